//! The export whose numbers are in a storage buffer: the renderer's own WGSL, translated by naga.

use naga::back::{glsl, hlsl, msl, spv};

use super::{
    names::{capitalized, prefixed},
    options::{Language, ShaderOptions},
    renderer::Parts,
    variant::FunctionShape,
};
use crate::error::{Error, Result};

/// The names that people's own code uses, after the prefix.
const PUBLIC_NAMES: [&str; 8] =
    ["at", "at_uv", "at_texel", "texture", "texel_count", "cell_count", "data", "main"];

pub fn export(shape: &FunctionShape, options: &ShaderOptions) -> Result<Vec<u8>> {
    let ShaderOptions { language, group, binding, ref prefix, .. } = *options;
    if binding > 28 {
        return Err(Error::Input(format!(
            "binding: expected a number from 0 to 28, which every language can use, not {binding}"
        )));
    }
    let heading = format!(
        "// A recipe from wgpu-perlin. Call {prefix}_texture, {prefix}_at, {prefix}_at_uv or {prefix}_at_texel, near the end of this file.\n\n"
    );
    let function = Parts::of_function(shape, group.into(), binding.into(), "entry::export").link();
    translate(heading + &prefixed(&function, prefix), options)
        .map_err(|error| Error::Input(format!("cannot write {language} ({error}); use wgsl")))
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

/// Metal has no global variables, so naga passes the buffer and its length to each function. These overloads need
/// only the buffer, and take whatever else a caller gives.
fn with_metal_overloads(msl: &str, prefix: &str) -> String {
    let mut overloads = format!("constant _mslBufferSizes {prefix}_no_sizes = {{}};\n");
    for (name, argument) in
        [("at", "float3"), ("at_uv", "float2"), ("at_texel", "uint2"), ("texture", "float2")]
    {
        overloads += &format!(
            "template <typename... Rest> metal::float4 {prefix}_{name}(metal::{argument} place, device {}_Data const& data, Rest...) \
             {{ return {prefix}_{name}(place, data, {prefix}_no_sizes); }}\n",
            capitalized(prefix)
        );
    }
    msl.replacen("kernel void", &(overloads + "\nkernel void"), 1)
}

fn translate(wgsl: String, options: &ShaderOptions) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let ShaderOptions { language, group, binding, ref prefix, .. } = *options;
    let entry_point = format!("{prefix}_main");
    let mut module = naga::front::wgsl::parse_str(&wgsl)?;
    free_public_names(&mut module, prefix);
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
            text = with_metal_overloads(&text, prefix);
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
