//! One adapter, on which the renderer races the textbook shader.

use std::{sync::mpsc, time::Instant};

use wgpu_perlin::{
    BufferTarget, Error, Recipe, Region, Renderer, Result,
    reference::Permutation,
    wgpu::{self, BufferUsages as Usage, CommandEncoder, util::DeviceExt},
};

/// Floats in the buffer that both sides write.
pub const CAPACITY: u64 = 4096 * 4096;

/// Seconds of one render.
#[derive(Clone, Copy)]
pub struct Times {
    /// To record and finish the encoder.
    pub host: f64,
    /// From the start until the GPU has run it.
    pub wall: f64,
    /// By the GPU's own clock, if it has one.
    pub gpu: Option<f64>,
}

pub struct Track {
    device: wgpu::Device,
    queue: wgpu::Queue,
    pub renderer: Renderer,
    textbook: wgpu::ComputePipeline,
    group: wgpu::BindGroup,
    view: wgpu::Buffer,
    texels: wgpu::Buffer,
    /// Two timestamps, and the buffer that they are resolved to.
    clock: Option<(wgpu::QuerySet, wgpu::Buffer)>,
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::Device(cause.to_string())
}

impl Track {
    pub fn open(adapter: &wgpu::Adapter) -> Result<Self> {
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            required_limits: wgpu::Limits::default().or_worse_values_from(&adapter.limits()),
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).map_err(failed)?;
        let renderer = Renderer::new(&device)?;
        let buffer = |size, usage| {
            device.create_buffer(&wgpu::BufferDescriptor {
                label: None,
                size,
                usage,
                mapped_at_creation: false,
            })
        };
        let contents = &Permutation::default().as_bytes().repeat(2);
        let table = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents,
            usage: Usage::STORAGE,
        });
        let (texels, view) = (
            buffer(4 * CAPACITY, Usage::STORAGE | Usage::COPY_SRC),
            buffer(16, Usage::UNIFORM | Usage::COPY_DST),
        );
        let textbook = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: None,
            module: &device.create_shader_module(wgpu::include_wgsl!("textbook.wgsl")),
            entry_point: None,
            compilation_options: Default::default(),
            cache: None,
        });
        let entries: &Vec<_> = &(0..)
            .zip([&table, &texels, &view])
            .map(|(binding, buffer)| wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() })
            .collect();
        let layout = &textbook.get_bind_group_layout(0);
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries });
        let clock = device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| {
            let queries = wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 };
            (device.create_query_set(&queries), buffer(16, Usage::QUERY_RESOLVE | Usage::COPY_SRC))
        });
        Ok(Self { device, queue, renderer, textbook, group, view, texels, clock })
    }

    /// An empty pass, since not every adapter takes a timestamp between passes.
    fn stamp(&self, encoder: &mut CommandEncoder, index: u32) {
        let Some((query_set, _)) = &self.clock else { return };
        let stamp = wgpu::ComputePassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: None,
            end_of_pass_write_index: Some(index),
        };
        encoder
            .begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes: Some(stamp) });
    }

    /// Records, submits and waits.
    pub fn run(&self, record: impl FnOnce(&mut CommandEncoder) -> Result<()>) -> Result<Times> {
        let [mut before, mut after] =
            [(); 2].map(|()| self.device.create_command_encoder(&Default::default()));
        self.stamp(&mut before, 0);
        self.stamp(&mut after, 1);
        if let Some((queries, resolved)) = &self.clock {
            after.resolve_query_set(queries, 0..2, resolved, 0);
        }
        let [before, after] = [before, after].map(CommandEncoder::finish);

        let started = Instant::now();
        let mut encoder = self.device.create_command_encoder(&Default::default());
        record(&mut encoder)?;
        let commands = encoder.finish();
        let host = started.elapsed().as_secs_f64();
        self.queue.submit([before, commands, after]);
        self.device.poll(wgpu::PollType::wait_indefinitely()).map_err(failed)?;
        let wall = started.elapsed().as_secs_f64();

        let stamps = self.clock.as_ref().map(|(_, resolved)| self.read::<u64>(resolved, 2)).transpose()?;
        let ticks = stamps.map(|stamps| stamps[1].saturating_sub(stamps[0])).filter(|&ticks| ticks > 0);
        let gpu = ticks.map(|ticks| ticks as f64 * f64::from(self.queue.get_timestamp_period()) * 1e-9);
        Ok(Times { host, wall, gpu })
    }

    /// The top left square of a recipe that has one slice.
    pub fn ours(&self, recipe: &Recipe, side: u32) -> Result<Times> {
        let target = BufferTarget::new(&self.texels).region(Region::new(0, 0, side, side));
        self.run(|encoder| self.renderer.render_buffer(encoder, recipe, target))
    }

    /// Six octaves on a square whose `side` is a multiple of 8, with cells of `cell_size` texels.
    pub fn textbook(&self, side: u32, cell_size: f64, z: f64) -> Result<Times> {
        self.run(|encoder| {
            self.queue.write_buffer(
                &self.view,
                0,
                bytemuck::cast_slice(&[cell_size.recip() as f32, z as f32]),
            );
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_pipeline(&self.textbook);
            pass.set_bind_group(0, &self.group, &[]);
            pass.dispatch_workgroups(side / 8, side / 8, 1);
            Ok(())
        })
    }

    /// The first floats of the last render.
    pub fn first_samples(&self, count: usize) -> Result<Vec<f32>> {
        self.read(&self.texels, count)
    }

    fn read<T: bytemuck::Pod + Send>(&self, buffer: &wgpu::Buffer, count: usize) -> Result<Vec<T>> {
        let (sender, receiver) = mpsc::channel();
        let part = buffer.slice(..(count * size_of::<T>()) as u64);
        wgpu::util::DownloadBuffer::read_buffer(&self.device, &self.queue, &part, move |bytes| {
            drop(sender.send(bytes.map(|bytes| bytemuck::pod_collect_to_vec(&bytes))));
        });
        self.device.poll(wgpu::PollType::wait_indefinitely()).map_err(failed)?;
        receiver.recv().map_err(failed)?.map_err(failed)
    }
}
