//! What an export can be asked for.

use crate::recipe::{
    GlobeQuery,
    words::{setters, words},
};

words! {
    /// A shading language.
    Language, "language" {
        /// WGSL, as it is written in this crate, with its comments.
        Wgsl = "wgsl",
        /// GLSL 4.50; standalone, GLSL ES 3.00.
        Glsl = "glsl",
        /// HLSL for shader model 5.1 and later.
        Hlsl = "hlsl",
        /// The Metal Shading Language 2.0. It has no standalone form.
        Msl = "msl",
        /// SPIR-V 1.0, for Vulkan. It has no standalone form.
        Spirv = "spirv",
        /// An include file for Godot's shaders. It is always standalone.
        Godot = "godot",
    }
}

/// How [`Shader::with_options`](crate::Shader::with_options) exports.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShaderOptions {
    /// Default WGSL.
    pub language: Language,
    /// Writes the numbers into one short file, which needs no buffer or binding.
    pub standalone: bool,
    /// Starts every name, so that several exports can share a module. Default `perlin`.
    pub prefix: String,
    /// The bind group, descriptor set or register space of the data.
    pub group: u8,
    /// The binding of the data. The entry point writes to the next.
    pub binding: u8,
    /// Leaves each [parameter](crate::Parameter) of a standalone shader to the engine, as the uniform `PREFIX_parameter_NAME`.
    pub uniforms: bool,
    /// Makes `PREFIX_at` take a direction from a globe's centre, and give this. The functions of texels then mean nothing.
    pub globe: Option<GlobeQuery>,
}

impl Default for ShaderOptions {
    fn default() -> Self {
        Self {
            language: Language::default(),
            standalone: false,
            prefix: "perlin".into(),
            group: 0,
            binding: 0,
            uniforms: false,
            globe: None,
        }
    }
}

impl ShaderOptions {
    setters! { language: Language, standalone: bool, prefix: &str, group: u8, binding: u8, uniforms: bool, globe: GlobeQuery }

    /// What people call in a standalone shader.
    pub(super) fn functions(&self) -> String {
        let prefix = &self.prefix;
        match self.globe {
            Some(_) => format!("{prefix}_at with a direction"),
            None => format!("{prefix}_texture, {prefix}_at or {prefix}_at_uv"),
        }
    }
}
