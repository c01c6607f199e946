//! The host's compressed textures, as its own GPU decodes them.

use wgpu::{TextureFormat::*, util::DeviceExt as _};
use wgpu_perlin::*;

use super::readback::*;
use crate::common::*;

const DECODE: &str = "
    @group(0) @binding(0) var compressed: texture_2d<f32>;
    @group(0) @binding(1) var<storage, read_write> found: array<vec4f>;
    override level: u32;
    @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) size: vec3u) {
        found[id.x + size.x * id.y] = textureLoad(compressed, id.xy, level);
    }";

fn decoded(device: &wgpu::Device, queue: &wgpu::Queue, texture: &wgpu::Texture, level: u32) -> Vec<f32> {
    let [width, height] = [texture.width(), texture.height()].map(|side| (side >> level).max(1));
    let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(DECODE.into()),
    });
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &module,
        entry_point: None,
        compilation_options: wgpu::PipelineCompilationOptions {
            constants: &[("level", level.into())],
            ..Default::default()
        },
        cache: None,
    });
    let contents = &vec![0; (16 * width * height) as usize];
    let [found, copy] = [
        wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC,
        wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
    ]
    .map(|usage| {
        device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
    });
    let view = texture.create_view(&Default::default());
    let entries = &[
        wgpu::BindGroupEntry { binding: 0, resource: wgpu::BindingResource::TextureView(&view) },
        wgpu::BindGroupEntry { binding: 1, resource: found.as_entire_binding() },
    ];
    let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries,
    });
    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, &group, &[]);
    pass.dispatch_workgroups(width, height, 1);
    drop(pass);
    encoder.copy_buffer_to_buffer(&found, 0, &copy, 0, None);
    queue.submit([encoder.finish()]);
    copy.map_async(wgpu::MapMode::Read, .., Result::unwrap);
    device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    bytemuck::pod_collect_to_vec(&copy.get_mapped_range(..).unwrap())
}

#[test]
fn a_compressed_texture_is_near_the_plain_one_at_every_level() {
    let adapter = adapters().swap_remove(0);
    let asked = wgpu::DeviceDescriptor {
        required_features: wgpu::Features::TEXTURE_COMPRESSION_BC,
        ..Default::default()
    };
    let (device, queue) = pollster::block_on(adapter.request_device(&asked)).unwrap();
    let (renderer, smooth) = (Renderer::new(&device).unwrap(), Recipe::new([72, 40]).scale(2.0));
    let tinted = smooth.clone().ramp("#10203000, #f0a060".parse().unwrap());
    for (format, plain, channels, recipe) in [
        (Bc4RUnorm, R8Unorm, 1, smooth.clone()),
        (Bc5RgUnorm, Rg8Unorm, 2, smooth.map(Map::Normal)),
        (Bc7RgbaUnorm, Rgba8Unorm, 4, tinted.clone()),
        (Bc7RgbaUnormSrgb, Rgba8UnormSrgb, 4, tinted),
    ] {
        let mut encoder = device.create_command_encoder(&Default::default());
        let textures = [format, plain]
            .map(|format| renderer.create_texture(&mut encoder, &recipe, format, Mips::All).unwrap());
        // A piece rendered again must land where it was.
        let piece = TextureTarget::new(&textures[0]).origin([8, 12, 0]).region(Region::new(8, 12, 20, 8));
        renderer.render_texture(&mut encoder, &recipe, piece).unwrap();
        let between_blocks = TextureTarget::new(&textures[0]).region(Region::new(0, 0, 6, 4));
        assert!(
            renderer
                .render_texture(&mut encoder, &recipe, between_blocks)
                .unwrap_err()
                .to_string()
                .contains("multiple of 4")
        );
        queue.submit([encoder.finish()]);
        for (level, codes) in [(0, 7.0), (1, 12.0), (4, 12.0), (6, 2.0)] {
            let [found, expected] = textures.each_ref().map(|texture| -> Vec<f32> {
                decoded(&device, &queue, texture, level)
                    .chunks(4)
                    .flat_map(|texel| texel[..channels].to_vec())
                    .collect()
            });
            let error = 255.0 * max_difference(&found, &expected);
            assert!(error < codes && extremes(&expected).1 > 0.2, "{format:?}, level {level}: {error} codes");
        }
    }
}

#[test]
fn a_device_without_compression_names_the_feature() {
    let renderer = Renderer::new(&DEVICE.0).unwrap();
    let made = submit(|encoder| renderer.create_texture(encoder, &Recipe::new(8), Bc4RUnorm, Mips::None));
    assert!(made.unwrap_err().to_string().contains("TEXTURE_COMPRESSION_BC"));
}

#[test]
fn the_gpu_writes_blocks_to_files() {
    crate::blocks::check_files("gpu");
}
