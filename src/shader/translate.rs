//! The export whose numbers are in a storage buffer: the renderer's own WGSL, translated by naga.

use naga::back::{glsl, hlsl, msl, spv};

use super::options::{Language, ShaderOptions};
use crate::{
    error::{Error, Result},
    gpu::function::Anywhere,
    program::Program,
    shader::prefixed,
};

/// The names that people's own code uses, after the prefix.
const PUBLIC_NAMES: [&str; 8] =
    ["at", "at_uv", "at_texel", "texture", "texel_count", "cell_count", "data", "main"];

/// The code and its data.
pub fn export(program: &Program, options: &ShaderOptions) -> Result<(Vec<u8>, Vec<u8>)> {
    let ShaderOptions { language, group, binding, ref prefix, .. } = *options;
    if binding > 28 {
        return Err(Error::Input(format!(
            "binding: expected a number from 0 to 28, which every language can use, not {binding}"
        )));
    }
    let Anywhere { shape, data } = Anywhere::new(program);
    let heading = format!(
        "// A recipe from wgpu-perlin. Call {prefix}_texture, {prefix}_at, {prefix}_at_uv or {prefix}_at_texel, near the end of this file.\n\n"
    );
    let function = super::renderer::function(&shape, group.into(), binding.into());
    let wgsl =
        prefixed(&[&heading, &function, include_str!("../../shaders/entry/export.wgsl")].concat(), prefix);
    let code = translate(wgsl, options)
        .map_err(|error| Error::Input(format!("cannot write {language} ({error}); use wgsl")))?;
    Ok((code, data))
}

/// naga gives a name to the first item that has it, and numbers the others. So locals give up the public ones.
fn free_public_names(module: &mut naga::Module, prefix: &str) {
    let free = |name: &mut String| {
        let unprefixed = name.strip_prefix(prefix).and_then(|rest| rest.strip_prefix('_'));
        if unprefixed.is_some_and(|name| PUBLIC_NAMES.contains(&name)) {
            *name += "_local";
        }
    };
    let functions = module.functions.iter_mut().map(|(_, function)| function);
    for function in functions.chain(module.entry_points.iter_mut().map(|entry| &mut entry.function)) {
        function.arguments.iter_mut().flat_map(|argument| &mut argument.name).for_each(free);
        function.local_variables.iter_mut().flat_map(|(_, local)| &mut local.name).for_each(free);
        function.named_expressions.values_mut().for_each(free);
    }
}

/// naga names a GLSL buffer by its place, and leaves out its descriptor set, which only Vulkan has.
fn with_glsl_bindings(glsl: &str, ShaderOptions { group, binding, prefix, .. }: &ShaderOptions) -> String {
    let set = format!("{}_SET", prefix.to_uppercase());
    let definitions = format!(
        "#ifdef VULKAN\n#define {set} set = {group},\n#else\n#define {set}\n#endif\n\
         #define {prefix}_data _group_{group}_binding_{binding}_cs\nlayout(local_size_x"
    );
    glsl.replacen("layout(local_size_x", &definitions, 1)
        .replace("layout(std430, ", &format!("layout(std430, {set} "))
}

fn translate(wgsl: String, options: &ShaderOptions) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let ShaderOptions { language, group, binding, .. } = *options;
    let entry_point = format!("{}_main", options.prefix);
    let mut module = naga::front::wgsl::parse_str(&wgsl)?;
    free_public_names(&mut module, &options.prefix);
    let info =
        naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::empty())
            .validate(&module)?;
    let slots = [binding, binding + 1]
        .map(|slot| (naga::ResourceBinding { group: group.into(), binding: slot.into() }, slot));
    let mut text = String::new();
    match language {
        Language::Wgsl => text = wgsl,
        Language::Godot => return Err("it has no storage buffers".into()),
        Language::Glsl => {
            let dialect = glsl::Options {
                version: glsl::Version::Desktop(450),
                binding_map: slots.into(),
                ..Default::default()
            };
            let stage = glsl::PipelineOptions {
                shader_stage: naga::ShaderStage::Compute,
                entry_point,
                multiview: None,
            };
            glsl::Writer::new(&mut text, &module, &info, &dialect, &stage, Default::default())?.write()?;
            text = with_glsl_bindings(&text, options);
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
            let per_entry_point_map = [(entry_point, resources)].into();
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
