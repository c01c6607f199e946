//! Fills a texture's smaller mip levels from its first.

use super::wgpu::{
    self, CommandEncoder, ComputePipeline, Texture, TextureDimension, TextureFormat, TextureViewDimension,
};

use super::{
    formats,
    pipelines::view_dimension,
    recorder::{Output, Recorder, Step},
    resources::{Resources, bind},
    version,
};
use crate::{
    error::{Result, TargetError},
    gpu::{bind::Numbers, layout::Settings},
    recipe::{Content, Region, TexelBox},
    shader::variant::{Components, Dimension, Variant},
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
        let numbers = Numbers {
            settings: Settings { first_target: level - 1, ..Settings::default() },
            ..Numbers::default()
        };
        let step = Step { pipeline: pipeline.clone(), numbers, picture: Some(0), rows_per_invocation: 1 };
        let mut recorder = Recorder::of_texture(
            step,
            packing,
            source.clone(),
            Output::Scratch { copy_to: Some((texture, level)) },
        );
        let texels = TexelBox::new(Region::new(0, 0, size.width, size.height), 0, size.depth_or_array_layers);
        recorder.record_all(resources, encoder, recorder.load().tiles(texels, [0; 3]))?;
    }
    Ok(())
}
