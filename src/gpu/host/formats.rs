//! The texture formats that the renderer writes.

use super::{version, wgpu::TextureFormat};
use crate::{
    codec::Codec,
    error::TargetError,
    shader::variant::{Components, Encoding, Packing},
};

pub fn packing(format: TextureFormat) -> Result<Packing, TargetError> {
    let (encoding, components) = match format {
        TextureFormat::R8Unorm => (Encoding::U8, Components::Gray),
        TextureFormat::R16Unorm => (Encoding::U16, Components::Gray),
        TextureFormat::R16Float => (Encoding::F16, Components::Gray),
        TextureFormat::R32Float => (Encoding::F32, Components::Gray),
        TextureFormat::Rg8Unorm => (Encoding::U8, Components::Rg),
        TextureFormat::Rg16Unorm => (Encoding::U16, Components::Rg),
        TextureFormat::Rg16Float => (Encoding::F16, Components::Rg),
        TextureFormat::Rg32Float => (Encoding::F32, Components::Rg),
        TextureFormat::Rgba8Unorm | TextureFormat::Rgba8UnormSrgb => (Encoding::U8, Components::Rgba),
        TextureFormat::Bgra8Unorm | TextureFormat::Bgra8UnormSrgb => (Encoding::U8, Components::Bgra),
        TextureFormat::Rgba16Unorm => (Encoding::U16, Components::Rgba),
        TextureFormat::Rgba16Float => (Encoding::F16, Components::Rgba),
        TextureFormat::Rgba32Float => (Encoding::F32, Components::Rgba),
        _ => return Err(version::unsupported(format)),
    };
    Ok(Packing { encoding, components, storage: None })
}

pub fn is_storable(format: TextureFormat) -> bool {
    packing(format).ok().and_then(storage_format) == Some(format)
}

/// The format of a storage texture with this packing, if every device can write one.
pub fn storage_format(packing: Packing) -> Option<TextureFormat> {
    match (packing.encoding, packing.components) {
        (Encoding::U8, Components::Rgba) => Some(TextureFormat::Rgba8Unorm),
        (Encoding::F16, Components::Rgba) => Some(TextureFormat::Rgba16Float),
        (Encoding::F32, Components::Rgba) => Some(TextureFormat::Rgba32Float),
        (Encoding::F32, Components::Gray) => Some(TextureFormat::R32Float),
        _ => None,
    }
}

/// How a format is compressed, if it is one of those that are written.
pub fn codec(format: TextureFormat) -> Option<Codec> {
    match format {
        TextureFormat::Bc4RUnorm => Some(Codec::Bc4),
        TextureFormat::Bc5RgUnorm => Some(Codec::Bc5),
        TextureFormat::Bc7RgbaUnorm | TextureFormat::Bc7RgbaUnormSrgb => Some(Codec::Bc7),
        _ => None,
    }
}

/// The format that is rendered on the way to this one.
pub fn uncompressed(format: TextureFormat) -> TextureFormat {
    match format {
        TextureFormat::Bc7RgbaUnormSrgb => TextureFormat::Rgba8UnormSrgb,
        _ if codec(format).is_some() => TextureFormat::Rgba8Unorm,
        _ => format,
    }
}
