//! Noise called from your own fragment shader: `cargo run --release --example fragment`.

mod window;

use wgpu::util::DeviceExt;
use wgpu_perlin::{reference::Permutation, wgsl_library};
use window::{Demo, Fallible, Frame};

const SHADER: &str = "
// Seconds, an angle for the light, and the window's aspect.
@group(0) @binding(0) var<uniform> view: vec3<f32>;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4<f32> {
    return vec4(4.0 * vec2(f32(index & 1u), f32(index >> 1u)) - 1.0, 0.0, 1.0);
}

@fragment
fn fragment(@builtin(position) pixel: vec4<f32>) -> @location(0) vec4<f32> {
    // The gradient comes with the value, so lighting needs no extra samples.
    let noise = perlin_fbm_gradient(vec3(pixel.xy / 200.0, 0.1 * view.x), 5u, 2.0, 0.5);
    let light = dot(normalize(vec3(-noise.xy, 1.0)), normalize(vec3(-cos(view.y), -sin(view.y), 1.0)));
    return vec4(max(light, 0.05) * mix(vec3(0.25, 0.08, 0.03), vec3(0.9, 0.65, 0.35), 0.5 + noise.w), 1.0);
}
";

struct Fragment {
    pipeline: wgpu::RenderPipeline,
    group: wgpu::BindGroup,
    view: wgpu::Buffer,
}

impl Demo for Fragment {
    fn new(device: &wgpu::Device, format: wgpu::TextureFormat) -> Fallible<Self> {
        let table = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: Some("permutation"),
            contents: Permutation::seeded(7).as_bytes(),
            usage: wgpu::BufferUsages::STORAGE,
        });
        let (pipeline, group, view) =
            window::pipeline(device, format, &(wgsl_library(0, 1) + SHADER), &[table.as_entire_binding()]);
        Ok(Self { pipeline, group, view })
    }

    fn draw(&mut self, mut frame: Frame) -> Fallible<()> {
        frame.queue.write_buffer(&self.view, 0, bytemuck::cast_slice(&frame.view));
        frame.draw(&self.pipeline, &self.group, 3);
        Ok(())
    }
}

fn main() -> Fallible<()> {
    window::run::<Fragment>()
}
