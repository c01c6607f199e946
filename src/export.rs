//! A recipe as a shader for another engine.

use std::collections::HashSet;

use naga::back::{glsl, hlsl, msl, spv};

use crate::{
    error::{Error, Result},
    gpu::{layout, source, variant::Function},
    plan::{Plan, Tables},
    recipe::{Recipe, words::words},
};

words! {
    /// A shading language.
    Language, "language" {
        /// WGSL, as it is written in this crate, with its comments.
        Wgsl = "wgsl",
        /// GLSL 4.50.
        Glsl = "glsl",
        /// HLSL for shader model 5.1.
        Hlsl = "hlsl",
        /// The Metal Shading Language 2.0.
        Msl = "msl",
        /// SPIR-V 1.0, for Vulkan.
        Spirv = "spirv",
    }
}

const ENTRY_POINT: &str = "perlin_main";

/// A whole recipe as a function of position, with a small compute entry point.
///
/// The code depends only on the recipe's structure. Every number is in `data`, and no text of a recipe
/// is in either. `docs/embedding.md` lists the functions and bindings.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shader {
    /// UTF-8 source, or little-endian SPIR-V words.
    pub code: Vec<u8>,
    /// The contents of the read-only storage buffer.
    pub data: Vec<u8>,
}

impl Shader {
    /// Exports `recipe`. The data is read at `binding` of `group`, and the entry point writes to the next binding.
    pub fn new(recipe: &Recipe, language: Language, group: u8, binding: u8) -> Result<Self> {
        if binding > 28 {
            return Err(Error::Input(format!(
                "binding: expected a number from 0 to 28, which every language can use, not {binding}"
            )));
        }
        recipe.validate()?;
        let plan = Plan::new(recipe, &Tables::default())?;
        let function = source::function(&Function::of(&plan), group.into(), binding.into());
        let wgsl = prefixed(&[HEADING, &function, include_str!("../shaders/entry/export.wgsl")].concat());
        let code = translate(wgsl, language, group, binding)
            .map_err(|error| Error::Input(format!("cannot write {language} ({error}); use wgsl")))?;
        Ok(Self { code, data: layout::whole_recipe(&plan) })
    }
}

const HEADING: &str = "// A recipe from wgpu-perlin. Call perlin_at, perlin_at_uv or perlin_at_texel, near the end of this file.\n\n";

/// Starts every top-level name with `perlin_`, so that the code can be pasted into any shader. A local
/// or a field of the same name is renamed with it, which does no harm.
fn prefixed(wgsl: &str) -> String {
    let is_gap = |c: char| !c.is_ascii_alphanumeric() && c != '_';
    fn declared(line: &str) -> Option<&str> {
        let after_var =
            || line.starts_with(['@', 'v']).then(|| line.split_once("var<")?.1.split_once("> ")).flatten();
        ["fn ", "struct ", "const "]
            .iter()
            .find_map(|word| line.strip_prefix(word))
            .or_else(|| Some(after_var()?.1))
    }
    let names: HashSet<_> = wgsl.lines().filter_map(|line| declared(line)?.split(is_gap).next()).collect();
    let mut out = String::new();
    for line in wgsl.split_inclusive('\n') {
        let (code, comment) = line.split_at(line.find("//").unwrap_or(line.len()));
        for token in code.split_inclusive(is_gap) {
            if names.contains(token.trim_end_matches(is_gap)) {
                out += if token.starts_with(char::is_uppercase) { "Perlin_" } else { "perlin_" };
            }
            out += token;
        }
        out += comment;
    }
    out
}

fn translate(
    wgsl: String,
    language: Language,
    group: u8,
    binding: u8,
) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let module = naga::front::wgsl::parse_str(&wgsl)?;
    let info =
        naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::empty())
            .validate(&module)?;
    let slots = [binding, binding + 1]
        .map(|slot| (naga::ResourceBinding { group: group.into(), binding: slot.into() }, slot));
    let mut text = String::new();
    match language {
        Language::Wgsl => text = wgsl,
        Language::Glsl => {
            let options = glsl::Options {
                version: glsl::Version::Desktop(450),
                binding_map: slots.into(),
                ..Default::default()
            };
            let stage = glsl::PipelineOptions {
                shader_stage: naga::ShaderStage::Compute,
                entry_point: ENTRY_POINT.into(),
                multiview: None,
            };
            glsl::Writer::new(&mut text, &module, &info, &options, &stage, Default::default())?.write()?;
        }
        Language::Hlsl => {
            let options = hlsl::Options { force_loop_bounding: false, ..Default::default() };
            hlsl::Writer::new(&mut text, &options, &Default::default()).write(&module, &info, None)?;
        }
        Language::Msl => {
            let target = |(binding, slot)| {
                (
                    binding,
                    msl::BindTarget { buffer: Some(slot), mutable: slot != slots[0].1, ..Default::default() },
                )
            };
            let resources = msl::EntryPointResources {
                resources: slots.map(target).into(),
                sizes_buffer: Some(binding + 2),
                ..Default::default()
            };
            let per_entry_point_map = [(ENTRY_POINT.into(), resources)].into();
            let options = msl::Options {
                lang_version: (2, 0),
                per_entry_point_map,
                force_loop_bounding: false,
                ..Default::default()
            };
            text = msl::write_string(&module, &info, &options, &Default::default())?.0;
        }
        Language::Spirv => {
            let options = spv::Options {
                fake_missing_bindings: true,
                force_loop_bounding: false,
                ..Default::default()
            };
            return Ok(spv::write_vec(&module, &info, &options, None)?
                .into_iter()
                .flat_map(u32::to_le_bytes)
                .collect());
        }
    }
    Ok(text.into_bytes())
}
