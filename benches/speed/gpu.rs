//! The GPU kernel beside a textbook shader on the same adapter, and the host's cost of a frame.

use wgpu_perlin::{
    Comparison, Layer, Mips, Noise, Recipe, Region, Renderer,
    reference::Permutation,
    wgpu::{self, BufferUsages as Usage, CommandEncoder, util::DeviceExt},
};

use crate::timing::*;

struct Bench {
    device: wgpu::Device,
    queue: wgpu::Queue,
    renderer: Renderer,
    textbook: wgpu::ComputePipeline,
    group: wgpu::BindGroup,
    view: wgpu::Buffer,
    texels: wgpu::Buffer,
}

impl Bench {
    fn new() -> Self {
        let adapter = wgpu_perlin::adapters().into_iter().next().expect("an adapter");
        let info = adapter.get_info();
        eprintln!("adapter: {} ({}, {:?})", info.name, info.backend, info.device_type);
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
        let buffer = |contents: &[u8], usage| {
            device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
        };
        let table = buffer(&Permutation::default().as_bytes().repeat(2), Usage::STORAGE);
        let texels = buffer(&vec![0; 4 * SIDE.pow(2) as usize], Usage::STORAGE | Usage::COPY_SRC);
        let view = buffer(&[0; 16], Usage::UNIFORM | Usage::COPY_DST);
        let module = &device.create_shader_module(wgpu::include_wgsl!("textbook.wgsl"));
        let textbook = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: None,
            module,
            entry_point: None,
            compilation_options: Default::default(),
            cache: None,
        });
        let entries: &Vec<_> = &(0..)
            .zip([&table, &texels, &view])
            .map(|(binding, buffer)| wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() })
            .collect();
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &textbook.get_bind_group_layout(0),
            entries,
        });
        Self { renderer: Renderer::new(&device).unwrap(), device, queue, textbook, group, view, texels }
    }

    /// Seconds to record and finish an encoder, and seconds until the GPU has run it.
    fn run(&self, record: impl FnOnce(&mut CommandEncoder)) -> [f64; 2] {
        let mut commands = None;
        let host = seconds(|| {
            let mut encoder = self.device.create_command_encoder(&Default::default());
            record(&mut encoder);
            commands = Some(encoder.finish());
        });
        let device = seconds(|| {
            self.queue.submit(commands);
            self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        });
        [host, host + device]
    }

    fn ours(&self, recipe: &Recipe) -> f64 {
        self.run(|encoder| self.renderer.render_buffer(encoder, recipe, &self.texels).unwrap())[1]
    }

    fn textbook(&self, side: u32, cell_size: f64, z: f32) -> [f64; 2] {
        self.run(|encoder| {
            self.queue.write_buffer(&self.view, 0, bytemuck::cast_slice(&[cell_size.recip() as f32, z]));
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_pipeline(&self.textbook);
            pass.set_bind_group(0, &self.group, &[]);
            pass.dispatch_workgroups(side / 8, side / 8, 1);
        })
    }

    /// A race means nothing unless both sides draw the same picture.
    fn check_first_row(&self, recipe: Recipe) {
        let (sender, receiver) = std::sync::mpsc::channel();
        let row = self.texels.slice(..4 * u64::from(SIDE));
        wgpu::util::DownloadBuffer::read_buffer(&self.device, &self.queue, &row, move |row| {
            sender.send(bytemuck::pod_collect_to_vec::<u8, f32>(&row.unwrap())).unwrap()
        });
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        let comparison = Comparison::default().region(Region::new(0, 0, SIDE, 1)).tolerance(1e-4);
        assert!(comparison.samples(&recipe, &receiver.recv().unwrap()).unwrap().passed());
    }
}

pub fn kernels() {
    let bench = Bench::new();
    for (work, cell_size) in [("GPU, standard", STANDARD), ("GPU, fine", FINE)] {
        let recipe = workload(SIDE, cell_size);
        print_rates(
            work,
            "textbook shader",
            SIDE * SIDE,
            race(3, || bench.ours(&recipe), || bench.textbook(SIDE, cell_size, 0.8)[1]),
        );
        bench.check_first_row(recipe);
    }
    let plain = workload(SIDE, STANDARD);
    let layered =
        plain.clone().layers([1, 2, 3].map(|seed| Layer::new(Noise::default().octaves(6).seed(seed))));
    print_rates(
        "GPU, three layers of 6 octaves",
        "three plain renders",
        SIDE * SIDE,
        race(3, || bench.ours(&layered), || 3.0 * bench.ours(&plain)),
    );

    let warped =
        workload(1024, STANDARD).field(wgpu_perlin::Field::new(Noise::default().octaves(6)).warp(0.5));
    print_rates(
        "GPU, 6 octaves and a warp",
        "textbook shader, no warp",
        1024 * 1024,
        race(3, || bench.ours(&warped), || bench.textbook(1024, STANDARD, 0.8)[1]),
    );
}

pub fn frame() {
    let bench = Bench::new();
    let (mut recipe, mut texture) = (Recipe::new(1024).octaves(6), None);
    bench.run(|encoder| {
        texture =
            bench.renderer.create_texture(encoder, &recipe, wgpu::TextureFormat::R32Float, Mips::None).ok()
    });
    let texture = texture.unwrap();
    let median = |mut times: Vec<f64>| *times.select_nth_unstable_by(20, f64::total_cmp).1 * 1e6;
    let mut times = (Vec::new(), Vec::new());
    for _ in 0..41 {
        recipe.z += 0.01;
        times
            .0
            .push(bench.run(|encoder| bench.renderer.render_texture(encoder, &recipe, &texture).unwrap())[0]);
        times.1.push(bench.textbook(1024, 128.0, recipe.z as f32)[0]);
    }
    print_costs(
        "Host's share of a 1024² frame",
        "one uniform, one bare dispatch",
        "µs",
        [median(times.0), median(times.1)],
    );
}
