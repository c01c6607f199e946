//! The texture that holds a program's images, kept from render to render.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use super::{
    faults::guarded,
    renderer::Renderer,
    target::check_limit,
    version,
    wgpu::{
        self, BufferUsages, CommandEncoder, Device, Texture, TextureUsages, TextureView, TextureViewDimension,
    },
};
use crate::{
    error::{Error, Result},
    gpu::images::{Images, LAYER_ROWS, ROW_WORDS},
    lock::lock,
    program::Program,
};

/// Sets of images that a renderer keeps.
const CAPACITY: usize = 4;

#[derive(Clone)]
pub struct ImageTexture {
    checksums: Vec<u64>,
    texture: Texture,
    pub view: TextureView,
    /// Set once copies into it have run. An encoder that only records them may yet be dropped, or be submitted last.
    pub is_filled: Arc<AtomicBool>,
}

impl ImageTexture {
    fn new(device: &Device, images: &Images, checksums: Vec<u64>) -> Result<Self> {
        let rows = images.word_count().div_ceil(ROW_WORDS.into());
        // OpenGL takes a texture with one layer for no array.
        let layers = rows.div_ceil(LAYER_ROWS.into()).max(2);
        check_limit!(device.limits(), max_texture_array_layers, layers)?;
        let size = wgpu::Extent3d {
            width: ROW_WORDS,
            height: rows.min(LAYER_ROWS.into()) as u32,
            depth_or_array_layers: layers as u32,
        };
        let (usage, dimension) =
            (TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST, Some(TextureViewDimension::D2Array));
        let descriptor = version::texture_descriptor(
            size,
            1,
            wgpu::TextureDimension::D2,
            wgpu::TextureFormat::R32Uint,
            usage,
            dimension,
        );
        guarded(device, || {
            let texture = device.create_texture(&descriptor);
            let view = texture.create_view(&wgpu::TextureViewDescriptor { dimension, ..Default::default() });
            Ok(Self { checksums, texture, view, is_filled: Arc::default() })
        })
    }

    /// Those that are still to be copied.
    pub fn empty_layers(&self) -> std::ops::Range<u32> {
        0..if self.is_filled.load(Ordering::Acquire) { 0 } else { self.texture.depth_or_array_layers() }
    }

    pub fn copy_layer(
        &self,
        device: &Device,
        encoder: &mut CommandEncoder,
        images: &Images,
        layer: u32,
    ) -> Result<()> {
        let size = wgpu::Extent3d { depth_or_array_layers: 1, ..self.texture.size() };
        let words = u64::from(size.width * size.height);
        let usage = BufferUsages::MAP_WRITE | BufferUsages::COPY_SRC;
        let descriptor = wgpu::BufferDescriptor {
            label: Some("perlin images"),
            size: 4 * words,
            usage,
            mapped_at_creation: true,
        };
        guarded(device, || {
            let buffer = &device.create_buffer(&descriptor);
            let mut mapped = buffer.get_mapped_range_mut(..).map_err(Error::device_lost)?;
            for (at, bytes) in images.pieces(u64::from(layer) * words..u64::from(layer + 1) * words) {
                mapped.slice(at..at + bytes.len()).copy_from_slice(bytes);
            }
            drop(mapped);
            buffer.unmap();
            let layout = wgpu::TexelCopyBufferLayout {
                offset: 0,
                bytes_per_row: Some(4 * ROW_WORDS),
                rows_per_image: None,
            };
            let origin = wgpu::Origin3d { x: 0, y: 0, z: layer };
            encoder.copy_buffer_to_texture(
                wgpu::TexelCopyBufferInfo { buffer, layout },
                wgpu::TexelCopyTextureInfo { origin, ..self.texture.as_image_copy() },
                size,
            );
            Ok(())
        })
    }
}

impl Renderer {
    /// `None` if there are no images.
    pub(crate) fn image_texture(&self, images: &Images) -> Result<Option<ImageTexture>> {
        let checksums: Vec<_> = images.0.iter().map(|(pixels, _)| pixels.checksum).collect();
        if checksums.is_empty() {
            return Ok(None);
        }
        let mut kept = lock(&self.images);
        let texture = match kept.iter().position(|texture| texture.checksums == checksums) {
            Some(index) => kept.remove(index),
            None => ImageTexture::new(&self.device, images, checksums)?,
        };
        kept.truncate(CAPACITY - 1);
        kept.insert(0, texture.clone());
        Ok(Some(texture))
    }

    /// Records the copies that the program's images still need, and gives their texture.
    pub(crate) fn upload_images(
        &self,
        encoder: &mut CommandEncoder,
        program: &Program,
    ) -> Result<Option<TextureView>> {
        let images = Images::of(program);
        let Some(texture) = self.image_texture(&images)? else { return Ok(None) };
        texture
            .empty_layers()
            .try_for_each(|layer| texture.copy_layer(&self.device, encoder, &images, layer))?;
        encoder.on_submitted_work_done(move || texture.is_filled.store(true, Ordering::Release));
        Ok(Some(texture.view))
    }
}
