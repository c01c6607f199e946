//! A host on wgpu 30: it animates a recipe on its own device, and holds the last frame against the reference.

use wgpu_perlin::{
    Comparison, Mips, Recipe,
    wgpu_30::{PrepareOptions, Renderer},
};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let instance = wgpu::Instance::default();
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let (renderer, format) = (Renderer::new(&device)?, wgpu::TextureFormat::Rgba32Float);
    let mut recipe = Recipe::preset("terrain")?.size(64).channels(wgpu_perlin::Channels::Rgba);
    renderer.prepare(&recipe, PrepareOptions::default().texture(format).mips(true))?;

    let mut encoder = device.create_command_encoder(&Default::default());
    let texture = renderer.create_texture(&mut encoder, &recipe, format, Mips::All)?;
    recipe.z += 0.3;
    renderer.render_texture(&mut encoder, &recipe, &texture)?;
    let refused = renderer.create_texture(&mut encoder, &recipe, wgpu::TextureFormat::R8Uint, Mips::None);
    assert!(refused.is_err_and(|error| error.to_string().contains("R8Uint")));

    let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
    let descriptor =
        wgpu::BufferDescriptor { label: None, size: 64 * 64 * 16, usage, mapped_at_creation: false };
    let buffer = device.create_buffer(&descriptor);
    let layout =
        wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(64 * 16), rows_per_image: None };
    let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
    encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
    queue.submit([encoder.finish()]);
    buffer.map_async(wgpu::MapMode::Read, .., Result::unwrap);
    device.poll(wgpu::PollType::wait_indefinitely())?;

    let bytes = buffer.get_mapped_range(..)?;
    let floats: Vec<_> = bytes.as_chunks().0.iter().map(|&bits| f32::from_ne_bytes(bits)).collect();
    let report = Comparison::default().samples(&recipe, &floats)?;
    assert!(report.passed(), "{report:?}");
    Ok(())
}
