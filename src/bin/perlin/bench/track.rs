//! One adapter, on which the renderer races the textbook shader.

use std::time::Instant;

use wgpu_perlin::{
    BufferTarget, Recipe, Region, Renderer, Result,
    reference::Permutation,
    wgpu::{self, BufferUsages as Usage, CommandEncoder, util::DeviceExt},
};

use super::{
    clock::Clock,
    device::{bind, buffer, failed, pipeline, read},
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
    pub texels: wgpu::Buffer,
    clock: Option<Clock>,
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
        let contents = &Permutation::default().as_bytes().repeat(2);
        let table = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents,
            usage: Usage::STORAGE,
        });
        let texels = buffer(&device, 4 * CAPACITY, Usage::STORAGE | Usage::COPY_SRC);
        let view = buffer(&device, 16, Usage::UNIFORM | Usage::COPY_DST);
        let textbook = pipeline(&device, include_str!("textbook.wgsl"));
        let (group, clock) =
            (bind(&device, &textbook, &[&table, &texels, &view]), Clock::new(&device, &texels));
        Ok(Self { device, queue, renderer, textbook, group, view, texels, clock })
    }

    /// Records, submits and waits.
    pub fn run(&self, record: impl FnOnce(&mut CommandEncoder) -> Result<()>) -> Result<Times> {
        let [mut before, mut after] =
            [(); 2].map(|()| self.device.create_command_encoder(&Default::default()));
        if let Some(clock) = &self.clock {
            clock.start(&mut before);
            clock.stop(&mut after);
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

        let stamps = self
            .clock
            .as_ref()
            .map(|clock| read::<u64>(&self.device, &self.queue, &clock.stamps, 2))
            .transpose()?;
        let ticks = stamps.map(|stamps| stamps[1].saturating_sub(stamps[0])).filter(|&ticks| ticks > 0);
        let gpu = ticks.map(|ticks| ticks as f64 * f64::from(self.queue.get_timestamp_period()) * 1e-9);
        Ok(Times { host, wall, gpu })
    }

    /// The top left square of each slice.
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
        read(&self.device, &self.queue, &self.texels, count)
    }
}
