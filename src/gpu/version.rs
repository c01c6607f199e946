//! What `host` needs that differs from one version of wgpu to another. This is for the crate's own, 31.

pub use wgpu;
use wgpu::{Texture, TextureDescriptor, TextureFormat, TextureViewDimension};

use crate::error::TargetError;

pub fn unsupported(format: TextureFormat) -> TargetError {
    TargetError::Format(format)
}

pub fn is_srgb(format: TextureFormat) -> bool {
    format.has_srgb_suffix()
}

/// How shaders must see the texture, if the device fixed that when it was made.
pub fn fixed_view_dimension(texture: &Texture) -> Option<TextureViewDimension> {
    texture.texture_binding_view_dimension()
}

/// A texture with one sample. `view_dimension` tells OpenGL whether six square layers are a cube.
pub fn texture_descriptor(
    size: wgpu::Extent3d,
    mip_level_count: u32,
    dimension: wgpu::TextureDimension,
    format: TextureFormat,
    usage: wgpu::TextureUsages,
    view_dimension: Option<TextureViewDimension>,
) -> TextureDescriptor<'static> {
    TextureDescriptor {
        label: Some("perlin"),
        size,
        mip_level_count,
        sample_count: 1,
        dimension,
        format,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: view_dimension,
    }
}
