//! The few things that the benchmark asks of a device.

use std::sync::mpsc;

use wgpu_perlin::{
    Error, Result,
    wgpu::{self, Buffer, ComputePipeline, Device},
};

pub fn failed(cause: impl std::fmt::Display) -> Error {
    Error::Device(cause.to_string())
}

pub fn buffer(device: &Device, size: u64, usage: wgpu::BufferUsages) -> Buffer {
    device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
}

pub fn pipeline(device: &Device, wgsl: &str) -> ComputePipeline {
    let source = wgpu::ShaderSource::Wgsl(wgsl.into());
    device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    })
}

/// Group 0, with `buffers` at 0, 1 and so on.
pub fn bind(device: &Device, pipeline: &ComputePipeline, buffers: &[&Buffer]) -> wgpu::BindGroup {
    let entries: &Vec<_> = &(0..)
        .zip(buffers)
        .map(|(binding, buffer)| wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() })
        .collect();
    let layout = &pipeline.get_bind_group_layout(0);
    device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries })
}

/// The first `count` values of a buffer.
pub fn read<T: bytemuck::Pod + Send>(
    device: &Device,
    queue: &wgpu::Queue,
    buffer: &Buffer,
    count: usize,
) -> Result<Vec<T>> {
    let (sender, receiver) = mpsc::channel();
    let part = buffer.slice(..(count * size_of::<T>()) as u64);
    wgpu::util::DownloadBuffer::read_buffer(device, queue, &part, move |bytes| {
        drop(sender.send(bytes.map(|bytes| bytemuck::pod_collect_to_vec(&bytes))));
    });
    device.poll(wgpu::PollType::wait_indefinitely()).map_err(failed)?;
    receiver.recv().map_err(failed)?.map_err(failed)
}
