//! The crate as wasm: the renderer on the page's WebGPU, and the CPU's calls, against the reference.

use wasm_bindgen::prelude::*;
use wgpu_perlin::{
    Backend, Channels, Chunk, Comparison, Engine, Mips, Preset, Recipe, Renderer, Sampler, wgpu,
};

const SIDE: u32 = 32;

async fn on_gpu(device: &wgpu::Device, queue: &wgpu::Queue, recipe: &Recipe) -> Result<Vec<f32>, JsError> {
    let mut encoder = device.create_command_encoder(&Default::default());
    let format = wgpu::TextureFormat::Rgba32Float;
    let texture = Renderer::new(device)?.create_texture(&mut encoder, recipe, format, Mips::All)?;
    let (size, usage) =
        (u64::from(SIDE * SIDE * 16), wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ);
    let buffer =
        device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false });
    let layout =
        wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(SIDE * 16), rows_per_image: None };
    let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
    encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
    queue.submit([encoder.finish()]);

    let (sender, mapped) = futures_channel::oneshot::channel();
    buffer.map_async(wgpu::MapMode::Read, .., |result| drop(sender.send(result)));
    mapped.await??;
    Ok(buffer.get_mapped_range(..)?.as_chunks().0.iter().map(|&bits| f32::from_ne_bytes(bits)).collect())
}

/// Gives how many pictures matched, and throws at the first that does not.
#[wasm_bindgen]
pub async fn check() -> Result<u32, JsError> {
    let adapter = wgpu::Instance::default().request_adapter(&Default::default()).await?;
    let (device, queue) = adapter.request_device(&Default::default()).await?;
    let (engine, mut count) = (Engine::new(Backend::Auto)?, 0);
    for preset in Preset::ALL {
        let recipe =
            engine.baked(&Recipe::preset(preset.name())?.size(SIDE).bake(64).channels(Channels::Rgba))?;
        let mut chunk = vec![0.0; (SIDE * SIDE * 4) as usize];
        Sampler::new(&recipe)?.fill(Chunk::flat([0, 0], SIDE), &mut chunk)?;
        for floats in [on_gpu(&device, &queue, &recipe).await?, engine.render_async(&recipe).await?, chunk] {
            let report = Comparison::default().samples(&recipe, &floats)?;
            if !report.passed() {
                return Err(JsError::new(&format!("{}: {report:?}", preset.name())));
            }
            count += 1;
        }
    }
    let stretched: Vec<u8> = engine.render(&Recipe::new(SIDE).normalize(true))?;
    if !(stretched.contains(&0) && stretched.contains(&255)) {
        return Err(JsError::new("normalize does not fill the range"));
    }
    let blurred = Recipe::preset("panels")?.size(SIDE).bake(64).channels(Channels::Rgba);
    if !Comparison::default().samples(&blurred, &on_gpu(&device, &queue, &blurred).await?)?.passed() {
        return Err(JsError::new("the renderer's own blurs are wrong"));
    }
    Ok(count)
}

/// Of a recipe's floats, as `tests/bakes.toml` has it.
#[wasm_bindgen]
pub fn checksum(text: &str) -> Result<String, JsError> {
    let floats: Vec<f32> = wgpu_perlin::render(&Recipe::from_toml(text)?)?;
    let bytes: Vec<_> = floats.into_iter().flat_map(f32::to_le_bytes).collect();
    Ok(format!("{:016x}", twox_hash::XxHash3_64::oneshot(&bytes)))
}
