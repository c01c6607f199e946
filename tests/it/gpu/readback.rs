//! What a host does around the renderer: make resources, submit, and read back.

use wgpu_perlin::wgpu::{self, TextureFormat, util::DeviceExt};

use crate::common::DEVICE;

pub fn submit<T>(record: impl FnOnce(&mut wgpu::CommandEncoder) -> T) -> T {
    let mut encoder = DEVICE.0.create_command_encoder(&Default::default());
    let result = record(&mut encoder);
    DEVICE.1.submit([encoder.finish()]);
    result
}

pub fn storage(contents: &[u8]) -> wgpu::Buffer {
    let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC | wgpu::BufferUsages::COPY_DST;
    DEVICE.0.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
}

/// A storage buffer of `count` floats, all -1.
pub fn blank(count: usize) -> wgpu::Buffer {
    storage(bytemuck::cast_slice(&vec![-1.0f32; count]))
}

pub fn descriptor(
    format: TextureFormat,
    [width, height, depth_or_array_layers]: [u32; 3],
    mip_level_count: u32,
) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers },
        mip_level_count,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: wgpu::TextureUsages::COPY_DST | wgpu::TextureUsages::COPY_SRC,
        view_formats: &[],
        texture_binding_view_dimension: None,
    }
}

/// A square with three mip levels, which shaders may read.
pub fn with_mips(device: &wgpu::Device, format: TextureFormat, side: u32) -> wgpu::Texture {
    let plain = descriptor(format, [side, side, 1], 3);
    device.create_texture(&wgpu::TextureDescriptor {
        usage: plain.usage | wgpu::TextureUsages::TEXTURE_BINDING,
        ..plain
    })
}

fn bytes(device: &wgpu::Device, queue: &wgpu::Queue, buffer: &wgpu::Buffer) -> Vec<u8> {
    let (sender, receiver) = std::sync::mpsc::channel();
    wgpu::util::DownloadBuffer::read_buffer(device, queue, &buffer.slice(..), move |bytes| {
        sender.send(bytes.unwrap().to_vec()).unwrap()
    });
    device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    receiver.recv().unwrap()
}

pub fn read_buffer(buffer: &wgpu::Buffer) -> Vec<f32> {
    bytemuck::pod_collect_to_vec(&bytes(&DEVICE.0, &DEVICE.1, buffer))
}

/// The stored values of every layer of a mip level.
pub fn read_texture(texture: &wgpu::Texture, mip_level: u32) -> Vec<f32> {
    read_texture_of(&DEVICE.0, &DEVICE.1, texture, mip_level)
}

pub fn read_texture_of(
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    texture: &wgpu::Texture,
    mip_level: u32,
) -> Vec<f32> {
    let (format, size) = (texture.format(), texture.size().mip_level_size(mip_level, texture.dimension()));
    let texel = format.block_copy_size(None).unwrap();
    let pitch = (size.width * texel).next_multiple_of(256);
    let buffer = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: u64::from(pitch * size.height * size.depth_or_array_layers),
        usage: wgpu::BufferUsages::COPY_SRC | wgpu::BufferUsages::COPY_DST,
        mapped_at_creation: false,
    });
    let layout = wgpu::TexelCopyBufferLayout {
        offset: 0,
        bytes_per_row: Some(pitch),
        rows_per_image: Some(size.height),
    };
    let source = wgpu::TexelCopyTextureInfo { mip_level, ..texture.as_image_copy() };
    let mut encoder = device.create_command_encoder(&Default::default());
    encoder.copy_texture_to_buffer(source, wgpu::TexelCopyBufferInfo { buffer: &buffer, layout }, size);
    queue.submit([encoder.finish()]);

    let tight: Vec<u8> = bytes(device, queue, &buffer)
        .chunks(pitch as usize)
        .flat_map(|row| &row[..(size.width * texel) as usize])
        .copied()
        .collect();
    match texel / u32::from(format.components()) {
        1 => tight.iter().map(|&code| f32::from(code) / 255.0).collect(),
        2 => tight.as_chunks().0.iter().map(|&bits| half::f16::from_le_bytes(bits).to_f32()).collect(),
        _ => bytemuck::pod_collect_to_vec(&tight),
    }
}

/// Runs a compute shader with `buffers` bound from `first_binding` of group 0.
pub fn dispatch(source: &str, first_binding: u32, buffers: &[&wgpu::Buffer], [x, y]: [u32; 2]) {
    let device = &DEVICE.0;
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(source.into()),
    });
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module,
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let entries: &Vec<_> = &(first_binding..)
        .zip(buffers)
        .map(|(binding, buffer)| wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() })
        .collect();
    let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries,
    });
    submit(|encoder| {
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &group, &[]);
        pass.dispatch_workgroups(x, y, 1);
    });
}
