//! The export whose numbers are in a storage buffer: the renderer's own WGSL, translated by naga.

use naga::back::{glsl, hlsl, msl, spv};

use super::options::{Language, ShaderOptions};
use crate::{
    error::{Error, Result},
    gpu::{anywhere::Anywhere, source},
    program::Program,
    shader::prefixed,
};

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
        "// A recipe from wgpu-perlin. Call {prefix}_at, {prefix}_at_uv or {prefix}_at_texel, near the end of this file.\n\n"
    );
    let function = source::function(&shape, group.into(), binding.into());
    let wgsl =
        prefixed(&[&heading, &function, include_str!("../../shaders/entry/export.wgsl")].concat(), prefix);
    let code = translate(wgsl, options)
        .map_err(|error| Error::Input(format!("cannot write {language} ({error}); use wgsl")))?;
    Ok((code, data))
}

fn translate(wgsl: String, options: &ShaderOptions) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let ShaderOptions { language, group, binding, .. } = *options;
    let entry_point = format!("{}_main", options.prefix);
    let module = naga::front::wgsl::parse_str(&wgsl)?;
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
            let options = glsl::Options {
                version: glsl::Version::Desktop(450),
                binding_map: slots.into(),
                ..Default::default()
            };
            let stage = glsl::PipelineOptions {
                shader_stage: naga::ShaderStage::Compute,
                entry_point,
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
