//! Fills a texture's smaller mip levels from its first.

use super::wgpu::{
    self, CommandEncoder, ComputePipeline, Texture, TextureDimension, TextureFormat, TextureViewDimension,
};
use bytemuck::bytes_of;

use super::{
    formats,
    pipelines::view_dimension,
    resources::{Resources, bind},
    target::TextureTarget,
    tile::{Dispatch, Load, Rows, copy_out, dispatch, quads},
    version,
};
use crate::shader::variant::{Components, Dimension, Variant};
use crate::{
    error::{Result, TargetError},
    gpu::layout::Tile,
    recipe::{Content, Region},
};

/// How a shader sees the texture. OpenGL fixes that when a texture is made, and cannot load from a cube.
pub fn dimension(texture: &Texture) -> Result<Dimension, TargetError> {
    match (version::fixed_view_dimension(texture), texture.dimension(), texture.depth_or_array_layers()) {
        (Some(TextureViewDimension::Cube | TextureViewDimension::CubeArray), ..) => {
            Err(TargetError::CubeMips)
        }
        (_, TextureDimension::D3, _) => Ok(Dimension::Volume),
        (Some(TextureViewDimension::D2), ..) | (None, _, 1) => Ok(Dimension::Flat),
        _ => Ok(Dimension::Array),
    }
}

pub fn variant(
    format: TextureFormat,
    dimension: Dimension,
    content: Content,
) -> Result<Variant, TargetError> {
    let packing = formats::packing(format)?;
    // Colour is weighted by alpha, and a normal needs its z.
    let content =
        if matches!(packing.components, Components::Gray | Components::Rg) { Content::Data } else { content };
    Ok(Variant::Mip { packing, srgb: version::is_srgb(format), dimension, content })
}

/// `pipeline` is that of the texture's [`variant`].
pub fn record(
    resources: &mut Resources,
    encoder: &mut CommandEncoder,
    texture: &Texture,
    pipeline: &ComputePipeline,
) -> Result<()> {
    let (packing, dimension) = (formats::packing(texture.format())?, view_dimension(dimension(texture)?));
    let usage = Some(wgpu::TextureUsages::TEXTURE_BINDING);
    let view = texture.create_view(&wgpu::TextureViewDescriptor {
        dimension: Some(dimension),
        usage,
        ..Default::default()
    });
    let source = bind(
        &resources.device,
        &pipeline.get_bind_group_layout(2),
        [wgpu::BindingResource::TextureView(&view)],
    );

    for level in 1..texture.mip_level_count() {
        let size = texture.size().mip_level_size(level, texture.dimension());
        let load = Load { pictures: 1, output_bytes: packing.bytes().into(), ..Load::default() };
        for tile in load.tiles(Region::new(0, 0, size.width, size.height), u64::MAX) {
            let rows = Rows::packed(tile, packing);
            for slices in rows.batches(size.depth_or_array_layers, 0) {
                let job = Tile { first_target: slices.start, mip_level: level - 1, ..quads(tile, packing) };
                let ([across, down], count) = (job.size_in_quads, slices.len() as u32);
                resources.reserve(0, 0, rows.slice_pitch * u64::from(count))?;
                resources.upload(encoder, 0, bytes_of(&job))?;
                let work = Dispatch {
                    pipeline: pipeline.clone(),
                    job: 0,
                    invocations: [across, down, count],
                    output: None,
                };
                dispatch(resources, encoder, &[&resources.groups[1], &source], &[work]);
                let target =
                    TextureTarget::new(texture).mip_level(level).origin([tile.x, tile.y, slices.start]);
                copy_out(resources, encoder, tile, count, packing, target);
            }
        }
    }
    Ok(())
}
