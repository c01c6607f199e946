//! The library's renderer on the browser's WebGPU, with a readback.

use futures_channel::oneshot;
use wasm_bindgen::JsError;
use wgpu_perlin::{Renderer, TextureTarget};

use crate::{Result, preview::Preview};

pub struct Gpu {
    pub adapter: wgpu::AdapterInfo,
    device: wgpu::Device,
    queue: wgpu::Queue,
    renderer: Renderer,
}

impl Gpu {
    pub async fn new() -> Result<Self> {
        let adapter = wgpu::Instance::default().request_adapter(&Default::default()).await?;
        let (device, queue) = adapter.request_device(&Default::default()).await?;
        Ok(Self { adapter: adapter.get_info(), renderer: Renderer::new(&device)?, device, queue })
    }

    /// Submits `count` renders into one new texture.
    async fn draw(
        &self,
        preview: &Preview,
        format: wgpu::TextureFormat,
        count: u32,
    ) -> Result<wgpu::Texture> {
        let faults = self.device.push_error_scope(wgpu::ErrorFilter::Validation);
        let size = preview.chunk.size;
        let texture = self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("preview"),
            size: wgpu::Extent3d { width: size.width, height: size.height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::STORAGE_BINDING | wgpu::TextureUsages::COPY_SRC,
            view_formats: &[],
            texture_binding_view_dimension: None,
        });
        let mut encoder = self.device.create_command_encoder(&Default::default());
        for _ in 0..count {
            let target = TextureTarget::new(&texture).chunk(preview.chunk);
            self.renderer.render_texture(&mut encoder, &preview.recipe, target)?;
        }
        self.queue.submit([encoder.finish()]);
        faults.pop().await.map_or(Ok(texture), |fault| Err(JsError::new(&fault.to_string())))
    }

    /// Renders `count` times, and waits for the last.
    pub async fn repeat(&self, preview: &Preview, count: u32) -> Result<()> {
        let texture = self.draw(preview, wgpu::TextureFormat::Rgba8Unorm, count).await?;
        let (sender, done) = oneshot::channel();
        self.queue.on_submitted_work_done(move || sender.send(()).unwrap_or_default());
        done.await?;
        texture.destroy();
        Ok(())
    }

    /// The texels' bytes, row by row.
    pub async fn read(&self, preview: &Preview, format: wgpu::TextureFormat) -> Result<Vec<u8>> {
        let texture = self.draw(preview, format, 1).await?;
        let row_bytes = texture.width() * format.block_copy_size(None).unwrap_or_default();
        let padded_row_bytes = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("readback"),
            size: u64::from(padded_row_bytes * texture.height()),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(padded_row_bytes), ..Default::default() };
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
        encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
        self.queue.submit([encoder.finish()]);

        let (sender, mapped) = oneshot::channel();
        buffer.map_async(wgpu::MapMode::Read, .., |result| drop(sender.send(result)));
        mapped.await??;
        let mut bytes = Vec::new();
        for row in buffer.get_mapped_range(..)?.chunks(padded_row_bytes as usize) {
            bytes.extend_from_slice(&row[..row_bytes as usize]);
        }
        // The browser would free these only when it collects garbage.
        buffer.destroy();
        texture.destroy();
        Ok(bytes)
    }
}
