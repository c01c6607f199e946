//! Where a render goes, and the checks that it can.

use super::wgpu::{Buffer, BufferUsages, Texture, TextureDimension, TextureFormat, TextureUsages};

use super::{formats, host_image::HostImage};
use crate::{
    error::{Error, TargetError},
    gpu::request::Request,
    recipe::{Chunk, Region, words::setters},
    shader::variant::Packing,
};

/// A place in a texture. A plain `&Texture` converts to its top left corner.
///
/// The texture needs `COPY_DST`. Or with `STORAGE_BINDING`, in `Rgba8Unorm`, `Rgba16Float`, `R32Float` or
/// `Rgba32Float`, it is written with no copy. The slices of a volume, or the frames of an animation, fill
/// successive layers.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TextureTarget<'a> {
    /// The texture.
    pub texture: &'a Texture,
    /// The mip level to write.
    pub mip_level: u32,
    /// The column, row and layer where the first texel lands.
    pub origin: [u32; 3],
    /// The part of the recipe's picture to render. By default all of it.
    pub region: Option<Region>,
    /// A chunk of the recipe's endless world to render, in place of a region.
    pub chunk: Option<Chunk>,
    /// Many chunks of one size, in place of that. They share their dispatches, and fill one slot after another.
    /// A slot is a layer, or as many as a chunk has slices.
    pub chunks: Option<&'a [Chunk]>,
    /// The slot for each of the `chunks`, if not 0, 1, 2 and so on. The others keep what they hold.
    pub slots: Option<&'a [u32]>,
    /// Renders each sample's normal and height as four floats, like a [`Surface`](crate::Surface), in place of
    /// the recipe's map.
    pub surface: bool,
    /// Textures of yours that stand for the recipe's images.
    pub images: &'a [HostImage<'a>],
}

impl<'a> From<&'a Texture> for TextureTarget<'a> {
    fn from(texture: &'a Texture) -> Self {
        Self::new(texture)
    }
}

impl<'a> TextureTarget<'a> {
    /// The top left corner of the first layer and mip level.
    pub fn new(texture: &'a Texture) -> Self {
        Self {
            texture,
            mip_level: 0,
            origin: [0; 3],
            region: None,
            chunk: None,
            chunks: None,
            slots: None,
            surface: false,
            images: &[],
        }
    }

    setters! { mip_level: u32, origin: [u32; 3], region: Region, chunk: Chunk, chunks: &'a [Chunk], slots: &'a [u32], surface: bool, images: &'a [HostImage<'a>] }

    pub(super) fn request(&self) -> Request<'a> {
        Request {
            region: self.region,
            chunk: self.chunk,
            chunks: self.chunks,
            slots: self.slots,
            is_surface: self.surface,
        }
    }

    /// `usage` is the one by which it will be written.
    pub(super) fn check(&self, size: [u64; 3], usage: TextureUsages) -> Result<Packing, TargetError> {
        let texture = self.texture;
        let packing = check_texture(texture, usage)?;
        if self.mip_level >= texture.mip_level_count() {
            return Err(TargetError::MipLevel(self.mip_level));
        }
        let level = texture.size().mip_level_size(self.mip_level, texture.dimension());
        let available = [level.width, level.height, level.depth_or_array_layers].map(u64::from);
        let needed = std::array::from_fn(|axis| u64::from(self.origin[axis]) + size[axis]);
        if (0..3).any(|axis| needed[axis] > available[axis]) {
            return Err(TargetError::TextureSize { needed, available });
        }
        Ok(packing)
    }
}

/// A place in a buffer. A plain `&Buffer` converts to its start.
///
/// The buffer needs `STORAGE`. It gets one `f32` for each of the recipe's
/// [channels](crate::Recipe::output_channels), row by row and slice by slice, with no padding.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct BufferTarget<'a> {
    /// The buffer.
    pub buffer: &'a Buffer,
    /// The index of the first `f32` to write.
    pub start: u64,
    /// The part of the recipe's picture to render. By default all of it.
    pub region: Option<Region>,
    /// A chunk of the recipe's endless world to render, in place of a region.
    pub chunk: Option<Chunk>,
    /// Many chunks of one size, in place of that. They share their dispatches, and fill one slot after another.
    /// A slot is as long as a chunk.
    pub chunks: Option<&'a [Chunk]>,
    /// The slot for each of the `chunks`, if not 0, 1, 2 and so on. The others keep what they hold.
    pub slots: Option<&'a [u32]>,
    /// Renders each sample's normal and height as four floats, like a [`Surface`](crate::Surface), in place of
    /// the recipe's map.
    pub surface: bool,
    /// Textures of yours that stand for the recipe's images.
    pub images: &'a [HostImage<'a>],
}

impl<'a> From<&'a Buffer> for BufferTarget<'a> {
    fn from(buffer: &'a Buffer) -> Self {
        Self::new(buffer)
    }
}

impl<'a> BufferTarget<'a> {
    /// The start of the buffer.
    pub fn new(buffer: &'a Buffer) -> Self {
        Self {
            buffer,
            start: 0,
            region: None,
            chunk: None,
            chunks: None,
            slots: None,
            surface: false,
            images: &[],
        }
    }

    setters! { start: u64, region: Region, chunk: Chunk, chunks: &'a [Chunk], slots: &'a [u32], surface: bool, images: &'a [HostImage<'a>] }

    pub(super) fn request(&self) -> Request<'a> {
        Request {
            region: self.region,
            chunk: self.chunk,
            chunks: self.chunks,
            slots: self.slots,
            is_surface: self.surface,
        }
    }
}

pub fn check_texture(texture: &Texture, usage: TextureUsages) -> Result<Packing, TargetError> {
    let packing = formats::packing(formats::uncompressed(texture.format()))?;
    if !texture.usage().contains(usage) {
        let missing = (usage - texture.usage()).bits();
        return Err(TargetError::TextureUsage(::wgpu::TextureUsages::from_bits_retain(missing)));
    }
    if texture.sample_count() != 1 || texture.dimension() == TextureDimension::D1 {
        return Err(TargetError::Kind);
    }
    Ok(packing)
}

pub fn check_surface(is_surface: bool, format: TextureFormat) -> Result<(), Error> {
    if !is_surface || matches!(format, TextureFormat::Rgba16Float | TextureFormat::Rgba32Float) {
        return Ok(());
    }
    Err(Error::Input(format!("{format:?} cannot hold a surface; use Rgba32Float or Rgba16Float")))
}

/// Checks a storage buffer that must hold `floats` values.
pub fn check_buffer(buffer: &Buffer, floats: u64) -> Result<(), TargetError> {
    let (needed, available) = (floats.saturating_mul(4), buffer.size());
    if !buffer.usage().contains(BufferUsages::STORAGE) {
        Err(TargetError::BufferUsage(::wgpu::BufferUsages::STORAGE))
    } else if needed > available {
        Err(TargetError::BufferSize { needed, available })
    } else {
        Ok(())
    }
}

/// Fails unless a field of [`wgpu::Limits`] is at least what is needed.
macro_rules! check_limit {
    ($limits:expr, $limit:ident, $needed:expr) => {{
        let (needed, available) = (u64::from($needed), u64::from($limits.$limit));
        if needed <= available {
            Ok(())
        } else {
            Err($crate::error::TargetError::Limit { limit: stringify!($limit), needed, available })
        }
    }};
}
pub(super) use check_limit;
