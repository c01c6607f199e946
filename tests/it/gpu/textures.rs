//! The host's own textures: further formats, and storage textures.

use wgpu::{TextureDimension, TextureFormat::*, TextureUsages};
use wgpu_perlin::*;

use super::readback::*;
use crate::common::*;

#[test]
fn two_channel_and_bgra_formats_hold_their_channels_in_order() {
    let (renderer, recipe) =
        (Renderer::new(&DEVICE.0).unwrap(), Recipe::preset("fire").unwrap().size([22, 6]));
    let rgba: Vec<f32> = REFERENCE.render(&recipe.clone().channels(Channels::Rgba)).unwrap();
    for (format, order, tolerance) in [
        (Rg8Unorm, &[0, 1][..], 2e-3),
        (Rg16Float, &[0, 1], 3e-4),
        (Rg32Float, &[0, 1], 1e-5),
        (Bgra8Unorm, &[2, 1, 0, 3], 2e-3),
        (Bgra8UnormSrgb, &[2, 1, 0, 3], 2e-3),
    ] {
        let texture = submit(|encoder| renderer.create_texture(encoder, &recipe, format, Mips::All)).unwrap();
        let expected: Vec<_> =
            rgba.chunks(4).flat_map(|texel| order.iter().map(|&channel| texel[channel])).collect();
        assert!(max_difference(&read_texture(&texture, 0), &expected) < tolerance, "{format:?}");
        if format == Bgra8UnormSrgb {
            // Its mip levels are averaged in linear light.
            continue;
        }
        let first_four = [0, 1, 22, 23].map(|texel| expected[texel * order.len()]);
        assert!(
            (f64::from(read_texture(&texture, 1)[0]) - mean(first_four)).abs() < 2.0 * tolerance,
            "{format:?}"
        );
    }
}

#[test]
fn unorm_16_on_a_device_without_it_names_the_feature() {
    let (device, _queue) = new_device();
    let mut encoder = device.create_command_encoder(&Default::default());
    let made =
        Renderer::new(&device).unwrap().create_texture(&mut encoder, &Recipe::new(8), R16Unorm, Mips::None);
    assert_eq!(made.unwrap_err().to_string(), TargetError::Feature("TEXTURE_FORMAT_16BIT_NORM").to_string());
}

#[test]
fn unorm_16_holds_the_codes_of_a_16_bit_render_where_the_device_has_it() {
    let (adapter, required_features) = (adapters().swap_remove(0), wgpu::Features::TEXTURE_FORMAT_16BIT_NORM);
    let required_features = required_features & adapter.features();
    let asked = wgpu::DeviceDescriptor { required_features, ..Default::default() };
    let (device, queue) = pollster::block_on(adapter.request_device(&asked)).unwrap();
    let renderer = Renderer::new(&device).unwrap();
    for (format, channels) in [(R16Unorm, 1), (Rg16Unorm, 2), (Rgba16Unorm, 4)] {
        let recipe = Recipe::new([128 / channels as u32, 2]).octaves(2);
        let recipe = if channels == 1 { recipe } else { recipe.ramp("terrain".parse().unwrap()) }
            .channels(Channels::Rgba);
        let mut encoder = device.create_command_encoder(&Default::default());
        let texture = renderer.create_texture(&mut encoder, &recipe, format, Mips::None);
        assert_eq!(texture.is_ok(), !required_features.is_empty(), "{texture:?}");
        let Ok(texture) = texture else { continue };
        let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
        let buffer = device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: 512,
            usage,
            mapped_at_creation: false,
        });
        let layout =
            wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(256), rows_per_image: None };
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            texture.size(),
        );
        queue.submit([encoder.finish()]);
        buffer.map_async(wgpu::MapMode::Read, .., Result::unwrap);
        device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        let codes: Vec<u16> = bytemuck::pod_collect_to_vec(&buffer.get_mapped_range(..).unwrap());
        let rgba: Vec<u16> = REFERENCE.render(&recipe).unwrap();
        let expected: Vec<_> = rgba.chunks(4).flat_map(|texel| &texel[..channels]).copied().collect();
        assert!(max_difference(&codes, &expected) <= 1.0, "{format:?}");
    }
}

#[test]
fn a_storage_texture_gets_the_bytes_that_a_copy_gives_and_needs_no_copy() {
    let renderer = Renderer::new(&DEVICE.0).unwrap();
    let (shaded, plain) =
        (Recipe::default().map(Map::Shaded).ramp("terrain".parse().unwrap()), Recipe::default().octaves(3));
    // OpenGL takes the slices only as layers.
    let is_opengl = GPU.adapter().unwrap().backend == wgpu::Backend::Gl;
    let volume = if is_opengl { TextureDimension::D2 } else { TextureDimension::D3 };
    for (format, dimension, recipe) in [
        (Rgba8Unorm, TextureDimension::D2, shaded.clone().size(40)),
        (Rgba16Float, TextureDimension::D2, plain.clone().size(40).frames(3).range([-3.0, 0.01])),
        (R32Float, volume, plain.size([40, 40, 3])),
        (Rgba32Float, TextureDimension::D2, shaded.size(40)),
    ] {
        let [copied, stored] = [TextureUsages::COPY_DST, TextureUsages::STORAGE_BINDING].map(|usage| {
            let layers = if recipe.slices() > 1 { 8 } else { 1 };
            let usage = usage | TextureUsages::COPY_SRC;
            let texture = DEVICE.0.create_texture(&wgpu::TextureDescriptor {
                usage,
                dimension,
                ..descriptor(format, [64, 48, layers], 2)
            });
            let target = TextureTarget::new(&texture)
                .mip_level(1)
                .origin([2, 3, layers / 8])
                .region(Region::new(5, 7, 27, 13));
            submit(|encoder| renderer.render_texture(encoder, &recipe, target)).unwrap();
            read_texture(&texture, 1)
        });
        assert!(copied == stored && copied.iter().any(|&value| value != 0.0), "{format:?}");
    }
}

/// Looks through the middle of each texel of a cube of 16, with the faces' directions from Vulkan's specification.
const SAMPLE_CUBE: &str = "
    @group(0) @binding(0) var cube: texture_cube<f32>;
    @group(0) @binding(1) var nearest: sampler;
    @group(0) @binding(2) var<storage, read_write> found: array<f32>;
    @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {
        let p = (vec2f(id.xy) + 0.5) / 8.0 - 1.0;
        var directions = array(
            vec3(1, -p.y, -p.x), vec3(-1, -p.y, p.x), vec3(p.x, 1, p.y),
            vec3(p.x, -1, -p.y), vec3(p.x, -p.y, 1), vec3(-p.x, -p.y, -1));
        found[id.x + 16 * id.y + 256 * id.z] = textureSampleLevel(cube, nearest, directions[id.z], 0.0).r;
    }";

/// By sampling, since OpenGL cannot copy a cube to a buffer.
#[test]
fn a_cube_fills_the_six_faces_of_a_cube_texture() {
    let (device, recipe) = (&DEVICE.0, Recipe::new(16).projection(Projection::Cube));
    let (renderer, format) = (Renderer::new(device).unwrap(), wgpu::TextureFormat::R16Float);
    let texture = submit(|encoder| renderer.create_texture(encoder, &recipe, format, Mips::None)).unwrap();
    let view = texture.create_view(&wgpu::TextureViewDescriptor {
        dimension: Some(wgpu::TextureViewDimension::Cube),
        ..Default::default()
    });
    let source = wgpu::ShaderSource::Wgsl(SAMPLE_CUBE.into());
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let (sampler, found) = (device.create_sampler(&Default::default()), blank(6 * 256));
    let resources = [
        wgpu::BindingResource::TextureView(&view),
        wgpu::BindingResource::Sampler(&sampler),
        found.as_entire_binding(),
    ];
    let entries: Vec<_> =
        (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
    let layout = &pipeline.get_bind_group_layout(0);
    let group =
        device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries });
    submit(|encoder| {
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &group, &[]);
        pass.dispatch_workgroups(16, 16, 6);
    });
    // Below 1, half floats round by up to 2⁻¹².
    let tolerance = 1.0 / 4096.0 + 1e-5;
    assert!(max_difference(&read_buffer(&found), &REFERENCE.render(&recipe).unwrap()) < tolerance);
}
