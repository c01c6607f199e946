//! The host's compressed textures, as its own GPU decodes them.

use wgpu::TextureFormat::*;
use wgpu_perlin::*;

use super::readback::*;
use crate::common::*;

// A fragment stage, since SwiftShader decodes blocks for draws only. In a compute pass it reads zeros.
const DECODE: &str = "
    @group(0) @binding(0) var compressed: texture_2d<f32>;
    override level: u32;
    @vertex fn cover(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
        return vec4f(4 * vec2f(vec2(corner % 2, corner / 2)) - 1, 0, 1);
    }
    @fragment fn decode(@builtin(position) texel: vec4f) -> @location(0) vec4u {
        return bitcast<vec4u>(textureLoad(compressed, vec2u(texel.xy), level));
    }";

fn decoded(device: &wgpu::Device, queue: &wgpu::Queue, texture: &wgpu::Texture, level: u32) -> Vec<f32> {
    let [width, height] = [texture.width(), texture.height()].map(|side| (side >> level).max(1));
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(DECODE.into()),
    });
    let compilation_options =
        wgpu::PipelineCompilationOptions { constants: &[("level", level.into())], ..Default::default() };
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: compilation_options.clone(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options,
            targets: &[Some(Rgba32Uint.into())],
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    });
    let view = texture.create_view(&Default::default());
    let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries: &[wgpu::BindGroupEntry { binding: 0, resource: wgpu::BindingResource::TextureView(&view) }],
    });
    let found = device.create_texture(&wgpu::TextureDescriptor {
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
        ..descriptor(Rgba32Uint, [width, height, 1], 1)
    });
    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &found.create_view(&Default::default()),
            depth_slice: None,
            resolve_target: None,
            ops: Default::default(),
        })],
        ..Default::default()
    });
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, &group, &[]);
    pass.draw(0..3, 0..1);
    drop(pass);
    queue.submit([encoder.finish()]);
    read_texture_of(device, queue, &found, 0)
}

fn device_with_compression(adapter: &wgpu::Adapter) -> (wgpu::Device, wgpu::Queue) {
    let asked = wgpu::DeviceDescriptor {
        required_features: wgpu::Features::TEXTURE_COMPRESSION_BC,
        ..Default::default()
    };
    pollster::block_on(adapter.request_device(&asked)).unwrap()
}

#[test]
fn a_chunks_mips_are_the_chunks_and_a_surface_is_refused_by_its_format() {
    let adapter = adapters().swap_remove(0);
    let (device, queue) = device_with_compression(&adapter);
    let (renderer, recipe) = (Renderer::new(&device).unwrap(), Recipe::new(32).scale(2.0));
    let mut encoder = device.create_command_encoder(&Default::default());
    let [blocks, plain] = [Bc4RUnorm, R8Unorm].map(|format| with_mips(&device, format, 32));
    let surface = TextureTarget::new(&blocks).surface(true);
    let refusal = renderer.render_texture(&mut encoder, &recipe, surface).unwrap_err().to_string();
    assert!(refusal.contains("Bc4RUnorm cannot hold a surface"), "{refusal}");

    let made = [&blocks, &plain].map(|texture| {
        let target = TextureTarget::new(texture).chunk(Chunk::flat([5, -3], 32));
        renderer.render_texture(&mut encoder, &recipe, target)?;
        renderer.update_mips_of(&mut encoder, &recipe, target)
    });
    let is_opengl = adapter.get_info().backend == wgpu::Backend::Gl;
    assert_eq!(made.map(|made| made.is_ok()), [!is_opengl, true]);
    if !is_opengl {
        queue.submit([encoder.finish()]);
        let [found, expected] = [&blocks, &plain].map(|texture| decoded(&device, &queue, texture, 1));
        assert!(max_difference(&found, &expected) < 12.0 / 255.0);
    }
}

#[test]
fn a_compressed_texture_is_near_the_plain_one_at_every_level_or_refused() {
    let adapter = adapters().swap_remove(0);
    let (device, queue) = device_with_compression(&adapter);
    let (renderer, smooth) = (Renderer::new(&device).unwrap(), Recipe::new([72, 40]).scale(2.0));
    if adapter.get_info().backend == wgpu::Backend::Gl {
        let mut encoder = device.create_command_encoder(&Default::default());
        let own = device.create_texture(&descriptor(Bc4RUnorm, [72, 40, 1], 2));
        for refused in [
            renderer.create_texture(&mut encoder, &smooth, Bc4RUnorm, Mips::None).map(drop),
            renderer.render_texture(&mut encoder, &smooth, &own),
            renderer.update_mips_for(&mut encoder, &smooth, &own),
        ] {
            assert!(matches!(refused, Err(Error::Target(TargetError::CompressedUnderOpenGl))), "{refused:?}");
        }
        return;
    }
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
    crate::blocks::check_bc7(&GPU);
}
