//! The texture that holds a program's images, kept from render to render.

use std::sync::{
    Arc, Mutex,
    atomic::{AtomicBool, Ordering},
};

use super::{
    faults::guarded,
    resources::buffer,
    target::check_limit,
    version,
    wgpu::{
        self, Buffer, BufferUsages, CommandEncoder, Device, Texture, TextureUsages, TextureView,
        TextureViewDimension,
    },
};
use crate::{
    cache::{Allocation, Cache},
    error::{Error, Result},
    gpu::images::{Images, LAYER_ROWS, ROW_WORDS},
    lock::lock,
};

#[derive(Clone)]
pub struct ImageTexture {
    checksums: Vec<u64>,
    texture: Texture,
    pub view: TextureView,
    pub upload: Arc<Upload>,
}

/// An encoder that has recorded the copies into a texture may yet be dropped, be refused, or be submitted last. And wgpu
/// cannot tell one encoder from another. So every render records them, until one is seen to have run.
#[derive(Default)]
pub struct Upload {
    has_run: AtomicBool,
    /// What those copies come from, a buffer for each layer.
    staged: Mutex<Vec<Buffer>>,
}

impl Upload {
    pub fn finish(&self) {
        self.has_run.store(true, Ordering::Release);
        lock(&self.staged).clear();
    }

    /// Finishes once `encoder` has run. wgpu calls back after a refused submission too, so the encoder must leave a mark.
    fn finish_after(self: Arc<Self>, device: &Device, encoder: &mut CommandEncoder) -> Result<()> {
        const MARK: [u8; 4] = [1; 4];
        let mark = filled_buffer(device, MARK.len() as u64, [(0, &MARK[..])].into_iter())?;
        let receipt =
            buffer(device, "perlin receipt", mark.size(), BufferUsages::MAP_READ | BufferUsages::COPY_DST)?;
        encoder.copy_buffer_to_buffer(&mark, 0, &receipt, 0, mark.size());
        encoder.map_buffer_on_submit(&receipt.clone(), wgpu::MapMode::Read, .., move |mapped| {
            if mapped.is_ok() && receipt.get_mapped_range(..).is_ok_and(|bytes| bytes[..] == MARK) {
                self.finish();
            }
        });
        Ok(())
    }
}

/// A buffer to copy from, with each of the `pieces` at its offset.
fn filled_buffer<'a>(
    device: &Device,
    size: u64,
    pieces: impl Iterator<Item = (usize, &'a [u8])>,
) -> Result<Buffer> {
    let usage = BufferUsages::MAP_WRITE | BufferUsages::COPY_SRC;
    guarded(device, || {
        let buffer = device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("perlin images"),
            size,
            usage,
            mapped_at_creation: true,
        });
        let mut mapped = buffer.get_mapped_range_mut(..).map_err(Error::device_lost)?;
        pieces.for_each(|(at, bytes)| mapped.slice(at..at + bytes.len()).copy_from_slice(bytes));
        drop(mapped);
        buffer.unmap();
        Ok(buffer)
    })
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
            Ok(Self { checksums, texture, view, upload: Arc::default() })
        })
    }

    /// Those that are still to be copied.
    pub fn empty_layers(&self) -> std::ops::Range<u32> {
        0..if self.upload.has_run.load(Ordering::Acquire) { 0 } else { self.texture.depth_or_array_layers() }
    }

    pub fn stage_layer(&self, device: &Device, images: &Images, layer: u32) -> Result<Buffer> {
        let words = u64::from(self.texture.width() * self.texture.height());
        filled_buffer(
            device,
            4 * words,
            images.pieces(u64::from(layer) * words..u64::from(layer + 1) * words),
        )
    }

    pub fn copy_layer(&self, encoder: &mut CommandEncoder, buffer: &Buffer, layer: u32) {
        let first = u64::from(layer) * u64::from(LAYER_ROWS * ROW_WORDS);
        self.copy_rows(encoder, buffer, first..first + u64::from(self.texture.height() * ROW_WORDS));
    }

    /// Copies the start of `buffer` to these `words`, which are whole rows.
    pub fn copy_rows(&self, encoder: &mut CommandEncoder, buffer: &Buffer, words: std::ops::Range<u64>) {
        let [first, end] = [words.start, words.end].map(|word| (word / u64::from(ROW_WORDS)) as u32);
        for layer in first / LAYER_ROWS..end.div_ceil(LAYER_ROWS) {
            let rows = first.max(layer * LAYER_ROWS)..end.min((layer + 1) * LAYER_ROWS);
            let layout = wgpu::TexelCopyBufferLayout {
                offset: u64::from(rows.start - first) * u64::from(4 * ROW_WORDS),
                bytes_per_row: Some(4 * ROW_WORDS),
                rows_per_image: None,
            };
            encoder.copy_buffer_to_texture(
                wgpu::TexelCopyBufferInfo { buffer, layout },
                wgpu::TexelCopyTextureInfo {
                    origin: wgpu::Origin3d { x: 0, y: rows.start % LAYER_ROWS, z: layer },
                    ..self.texture.as_image_copy()
                },
                wgpu::Extent3d { width: ROW_WORDS, height: rows.len() as u32, depth_or_array_layers: 1 },
            );
        }
    }

    /// `None` if there are no images.
    pub fn find_or_create(kept: &Cache<Self>, device: &Device, images: &Images) -> Result<Option<Self>> {
        let checksums: Vec<_> = images.0.iter().map(|(pixels, _)| pixels.checksum).collect();
        let Some(hash) = checksums.iter().copied().reduce(|hash, next| hash.rotate_left(23) ^ next) else {
            return Ok(None);
        };
        if let Some(known) =
            kept.find(hash, |texture| (texture.checksums == checksums).then(|| texture.clone()))
        {
            return Ok(Some(known));
        }
        let new = Self::new(device, images, checksums)?;
        let identity = Arc::as_ptr(&new.upload).addr() as u64;
        kept.keep(hash, new.clone(), vec![Allocation { identity, bytes: 4 * images.word_count() as usize }]);
        Ok(Some(new))
    }

    /// Records the copies that it still needs.
    pub fn record_upload(
        &self,
        device: &Device,
        encoder: &mut CommandEncoder,
        images: &Images,
    ) -> Result<()> {
        let layers = self.empty_layers();
        if layers.is_empty() {
            return Ok(());
        }
        // No lock is held while wgpu works, since it may call back.
        let mut staged = lock(&self.upload.staged).clone();
        if staged.is_empty() {
            staged = layers.map(|layer| self.stage_layer(device, images, layer)).collect::<Result<_>>()?;
            lock(&self.upload.staged).clone_from(&staged);
        }
        (0..).zip(&staged).for_each(|(layer, buffer)| self.copy_layer(encoder, buffer, layer));
        self.upload.clone().finish_after(device, encoder)
    }
}
