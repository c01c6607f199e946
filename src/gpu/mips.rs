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
use crate::{error::Result, recipe::Region};

pub fn record(
    resources: &mut Resources,
    encoder: &mut CommandEncoder,
    texture: &Texture,
    packing: Packing,
) -> Result<()> {
    let dimension = match (texture.dimension(), texture.depth_or_array_layers()) {
        (TextureDimension::D3, _) => TextureViewDimension::D3,
        (_, 1) => TextureViewDimension::D2,
        _ => TextureViewDimension::D2Array,
    };
    let pipeline =
        resources.pipeline(Variant::Mip { packing, srgb: texture.format().has_srgb_suffix(), dimension });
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
        for slice in 0..size.depth_or_array_layers {
            for tile in tiles(Region::new(0, 0, size.width, size.height), 0, 1, packing, u64::MAX) {
                let job = Tile { index: slice, level: level - 1, ..quads(tile, packing) };
                resources.reserve(0, 0, Rows::packed(tile, packing).pitch * u64::from(tile.height));
                resources.upload(encoder, 0, bytes_of(&job))?;
                let work = Dispatch { pipeline: pipeline.clone(), job: 0, invocations: job.invocations };
                dispatch(resources, encoder, 0, &[&resources.groups[1], &source], &[work]);
                copy_out(
                    resources,
                    encoder,
                    tile,
                    packing,
                    TextureTarget::new(texture).mip_level(level).origin([tile.x, tile.y, slice]),
                );
            }
        }
    }
    Ok(())
}
