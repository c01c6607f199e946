//! What `host` needs that differs from one version of wgpu to another. `gpu/version.rs` documents each.

pub use ::wgpu_30 as wgpu;
use wgpu::{Texture, TextureDescriptor, TextureFormat, TextureViewDimension};

use crate::error::TargetError;

pub fn unsupported(format: TextureFormat) -> TargetError {
    TargetError::FormatNamed(format!("{format:?}"))
}

pub fn is_srgb(format: TextureFormat) -> bool {
    format.is_srgb()
}

/// This version does not say.
pub fn fixed_view_dimension(_: &Texture) -> Option<TextureViewDimension> {
    None
}

/// This version takes no hint.
pub fn texture_descriptor(
    size: wgpu::Extent3d,
    mip_level_count: u32,
    dimension: wgpu::TextureDimension,
    format: TextureFormat,
    usage: wgpu::TextureUsages,
    _view_dimension: Option<TextureViewDimension>,
) -> TextureDescriptor<'static> {
    let label = Some("perlin");
    TextureDescriptor {
        label,
        size,
        mip_level_count,
        sample_count: 1,
        dimension,
        format,
        usage,
        view_formats: &[],
    }
}
