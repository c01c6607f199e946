//! A recipe as a shader for another engine.

pub use crate::shader::options::{Language, ShaderOptions};

use crate::{
    engine::{Backend, Engine},
    error::{Error, Result},
    gpu::function::Function,
    program::{Product, View},
    recipe::{Recipe, advice::is_identifier, limits},
    shader::{standalone, translate},
    stages::lower,
};

/// A whole recipe as a function of position. `docs/shaders.md` lists the functions and bindings.
///
/// No text of a recipe becomes code. With `data`, the code depends only on the recipe's structure. A
/// standalone shader has the numbers written in, and the names of fields once they have been checked.
///
/// ```
/// use wgpu_perlin::{Language, Recipe, Shader, ShaderOptions};
///
/// let options = ShaderOptions::default().language(Language::Glsl).standalone(true).prefix("rock");
/// let shader = Shader::with_options(&Recipe::preset("stone")?, &options)?;
/// assert!(String::from_utf8_lossy(&shader.code).contains("vec4 rock_at_uv(vec2 uv)") && shader.data.is_empty());
/// # Ok::<(), wgpu_perlin::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shader {
    /// UTF-8 source, or little-endian SPIR-V words.
    pub code: Vec<u8>,
    /// The contents of the read-only storage buffer. A standalone shader has none.
    pub data: Vec<u8>,
}

impl Shader {
    /// Exports `recipe` with a small compute entry point. The data is read at `binding` of `group`, and the
    /// entry point writes to the next binding.
    pub fn new(recipe: &Recipe, language: Language, group: u8, binding: u8) -> Result<Self> {
        Self::with_options(recipe, &ShaderOptions::default().language(language).group(group).binding(binding))
    }

    /// Exports `recipe` in any of the ways.
    pub fn with_options(recipe: &Recipe, options: &ShaderOptions) -> Result<Self> {
        let prefix = &options.prefix;
        let is_reserved =
            ["gl", "webgl"].contains(&&*prefix.split('_').next().unwrap_or_default().to_lowercase());
        if !is_identifier(prefix) || is_reserved {
            return Err(Error::Input(format!(
                "prefix: expected up to {} letters, digits and single underscores, with a letter first and no gl_, not {prefix:?}",
                limits::NAME
            )));
        }
        recipe.validate()?;
        if recipe.fields().any(|field| field.image.is_some()) {
            return Err(Error::Input(
                "an exported shader has no texture to read the recipe's image from; sample the image in your own shader, or render the recipe to a file".into(),
            ));
        }
        if recipe.has_bakes() {
            return Err(Error::Input(
                "an exported shader has no texture to hold a bake, which rivers, lakes, blur and distance need; render the recipe to a file".into(),
            ));
        }
        let measured = recipe
            .may_have_stages()
            .then(|| Engine::new(Backend::Cpu)?.with_stages(recipe.clone()))
            .transpose()?;
        let recipe = measured.as_ref().unwrap_or(recipe);
        let program =
            lower(recipe, View { lod: 0, product: options.globe.map_or(Product::Picture, Product::Toward) })?;
        if options.standalone || options.language == Language::Godot {
            return Ok(Self {
                code: standalone::export(recipe, program, options)?.into_bytes(),
                data: Vec::new(),
            });
        }
        if options.uniforms {
            return Err(Error::Input(
                "uniforms are for a standalone shader; add --standalone, or export new data for each value"
                    .into(),
            ));
        }
        let Function { shape, data } = Function::new(&program);
        Ok(Self { code: translate::export(&shape, options)?, data })
    }
}
