//! Fills a texture's smaller mip levels from its first.

use bytemuck::bytes_of;
use wgpu::{CommandEncoder, Texture, TextureDimension, TextureViewDimension};

use super::{
    layout::Tile,
    resources::{Resources, bind},
    target::TextureTarget,
    tile::{Dispatch, Rows, copy_out, dispatch, quads, tiles},
    variant::{Packing, Variant},
};
use crate::{
    error::{Result, TargetError},
    recipe::{Channels, Content, Region},
};

/// How a shader sees the texture. OpenGL fixes that when a texture is made, and cannot load from a cube.
fn view_dimension(texture: &Texture) -> Result<TextureViewDimension, TargetError> {
    match (texture.texture_binding_view_dimension(), texture.dimension(), texture.depth_or_array_layers()) {
        (Some(TextureViewDimension::Cube | TextureViewDimension::CubeArray), ..) => {
            Err(TargetError::CubeMips)
        }
        (Some(fixed), ..) => Ok(fixed),
        (None, TextureDimension::D3, _) => Ok(TextureViewDimension::D3),
        (None, _, 1) => Ok(TextureViewDimension::D2),
        (None, ..) => Ok(TextureViewDimension::D2Array),
    }
}

pub fn record(
    resources: &mut Resources,
    encoder: &mut CommandEncoder,
    texture: &Texture,
    packing: Packing,
    content: Content,
) -> Result<()> {
    let (dimension, srgb) = (view_dimension(texture)?, texture.format().has_srgb_suffix());
    let content = if packing.channels == Channels::Gray { Content::Data } else { content };
    let pipeline = resources.pipeline(Variant::Mip { packing, srgb, dimension, content })?;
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
        for tile in tiles(Region::new(0, 0, size.width, size.height), 0, 1, packing, u64::MAX) {
            let rows = Rows::packed(tile, packing);
            for slices in rows.batches(size.depth_or_array_layers, 0) {
                let job = Tile { first_target: slices.start, mip_level: level - 1, ..quads(tile, packing) };
                let ([across, down], count) = (job.invocations, slices.len() as u32);
                resources.reserve(0, 0, rows.slice_pitch * u64::from(count))?;
                resources.upload(encoder, 0, bytes_of(&job))?;
                let work =
                    Dispatch { pipeline: pipeline.clone(), job: 0, invocations: [across, down, count] };
                dispatch(resources, encoder, &[&resources.groups[1], &source], &[work]);
                let target =
                    TextureTarget::new(texture).mip_level(level).origin([tile.x, tile.y, slices.start]);
                copy_out(resources, encoder, tile, count, packing, target);
            }
        }
    }
    Ok(())
}
