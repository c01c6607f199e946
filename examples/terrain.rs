//! A lit, changing terrain in the host's own render pass: `cargo run --release --example terrain`.
//!
//! Each frame renders a height, a colour and a normal map into the frame's encoder, and then draws a
//! mesh with them. Nothing waits for the GPU, and nothing is read back.

mod window;

use wgpu::TextureFormat::{R16Float, Rgba8Unorm, Rgba8UnormSrgb};
use wgpu_perlin::{Map, Mips, Recipe, Renderer};
use window::{Demo, Fallible, Frame};

/// Quads along a side of the mesh, as in the shader.
const GRID: u32 = 200;

struct Terrain {
    renderer: Renderer,
    maps: Vec<(Recipe, wgpu::Texture)>,
    pipeline: wgpu::RenderPipeline,
    group: wgpu::BindGroup,
    view: wgpu::Buffer,
}

impl Demo for Terrain {
    fn new(device: &wgpu::Device, format: wgpu::TextureFormat) -> Fallible<Self> {
        let (renderer, mut encoder) =
            (Renderer::new(device)?, device.create_command_encoder(&Default::default()));
        let mut maps = Vec::new();
        for (map, format) in
            [(Map::Height, R16Float), (Map::Color, Rgba8UnormSrgb), (Map::Normal, Rgba8Unorm)]
        {
            let recipe = Recipe::preset("terrain")?.size(384).map(map);
            let texture = renderer.create_texture(&mut encoder, &recipe, format, Mips::None)?;
            maps.push((recipe, texture));
        }
        device.queue().submit([encoder.finish()]);

        let linear = wgpu::FilterMode::Linear;
        let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: linear,
            min_filter: linear,
            ..Default::default()
        });
        let views: Vec<_> =
            maps.iter().map(|(_, texture)| texture.create_view(&Default::default())).collect();
        let resources: Vec<_> = views
            .iter()
            .map(wgpu::BindingResource::TextureView)
            .chain([wgpu::BindingResource::Sampler(&sampler)])
            .collect();
        let (pipeline, group, view) =
            window::pipeline(device, format, include_str!("terrain.wgsl"), &resources);
        Ok(Self { renderer, maps, pipeline, group, view })
    }

    fn draw(&mut self, mut frame: Frame) -> Fallible<()> {
        for (recipe, texture) in &mut self.maps {
            recipe.z = 0.8 + 0.02 * f64::from(frame.view[0]);
            self.renderer.render_texture(frame.encoder, recipe, &*texture)?;
        }
        frame.queue.write_buffer(&self.view, 0, bytemuck::cast_slice(&frame.view));
        frame.draw(&self.pipeline, &self.group, 6 * GRID * GRID);
        Ok(())
    }
}

fn main() -> Fallible<()> {
    window::run::<Terrain>()
}
