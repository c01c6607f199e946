//! The GPU kernel beside a textbook shader on the same adapter, and the host's cost of a frame.

#[path = "../../src/bin/perlin/bench/clock.rs"]
mod clock;
#[path = "../../src/bin/perlin/bench/device.rs"]
mod device;
#[path = "../../src/bin/perlin/bench/track.rs"]
mod track;

use wgpu_perlin::{
    Backend, BufferTarget, Chunk, Comparison, Engine, Field, Layer, Mips, Noise, Recipe, Region, wgpu,
};

use self::track::{Times, Track};
use crate::timing::*;

fn open() -> Track {
    let adapter = wgpu_perlin::adapters().into_iter().next().expect("an adapter");
    let info = adapter.get_info();
    eprintln!("adapter: {} ({}, {:?})", info.name, info.backend, info.device_type);
    Track::open(&adapter).unwrap()
}

/// By the GPU's clock where it has one.
fn time(times: wgpu_perlin::Result<Times>) -> f64 {
    let Times { wall, gpu, .. } = times.unwrap();
    gpu.unwrap_or(wall)
}

pub fn kernels() {
    let track = open();
    let ours = |recipe: &Recipe| time(track.ours(recipe, recipe.size.width));
    for (work, cell_size) in [("GPU, standard", STANDARD), ("GPU, fine", FINE)] {
        let recipe = workload(SIDE, cell_size);
        let times = race(5, || ours(&recipe), || time(track.textbook(SIDE, cell_size, recipe.z)));
        print_rates(work, "textbook shader", SIDE * SIDE, times);
        // A race means nothing unless both sides draw the same picture.
        let comparison = Comparison::default().region(Region::new(0, 0, SIDE, 1)).tolerance(1e-4);
        assert!(comparison.samples(&recipe, &track.first_samples(SIDE as usize).unwrap()).unwrap().passed());
    }
    let plain = workload(SIDE, STANDARD);
    let layered =
        plain.clone().layers([1, 2, 3].map(|seed| Layer::new(Noise::default().octaves(6).seed(seed))));
    let times = race(3, || ours(&layered), || 3.0 * ours(&plain));
    print_rates("GPU, three layers of 6 octaves", "three plain renders", SIDE * SIDE, times);

    let warped = workload(1024, STANDARD).field(Field::new(Noise::default().octaves(6)).warp(0.5));
    let times = race(5, || ours(&warped), || time(track.textbook(1024, STANDARD, warped.z)));
    print_rates("GPU, 6 octaves and a warp", "textbook shader, no warp", 1024 * 1024, times);

    let engine = Engine::new(Backend::Gpu).unwrap();
    let to_memory =
        best_of(1, (SIDE * SIDE) as usize, |out| engine.fill(&plain, plain.size.into(), out).unwrap());
    print_rates(
        "GPU, standard, read back",
        "left on the GPU",
        SIDE * SIDE,
        race(5, to_memory, || ours(&plain)),
    );
}

pub fn stamps() {
    let track = open();
    let ours = |recipe: &Recipe| time(track.ours(recipe, recipe.size.width));
    for (work, stamps, worley) in crate::scatter::stamps_and_worley() {
        let times = race(5, || ours(&stamps), || ours(&worley));
        print_rates(
            &format!("GPU: {work}"),
            "4 octaves of `worley2`",
            stamps.size.width * stamps.size.height,
            times,
        );
    }
}

pub fn chunks() {
    let (track, recipe) = (open(), workload(SIDE, STANDARD));
    let chunks: Vec<_> = (0..2000).map(|i| Chunk::flat([i % 50, i / 50], 64).shared_border(true)).collect();
    let render =
        |target: BufferTarget| track.run(|encoder| track.renderer.render_buffer(encoder, &recipe, target));
    let many = BufferTarget::new(&track.texels).chunks(&chunks);
    let whole = BufferTarget::new(&track.texels).region(Region::new(0, 0, 50 * 65, 40 * 65));
    let times = race(5, || time(render(many)), || time(render(whole)));
    print_rates("GPU, 2,000 chunks of 65² in one call", "the same area in one piece", 2000 * 65 * 65, times);

    let target = BufferTarget::new(&track.texels);
    let one_by_one = |encoder: &mut _| {
        chunks[..200]
            .iter()
            .try_for_each(|&chunk| track.renderer.render_buffer(encoder, &recipe, target.chunk(chunk)))
    };
    let costs =
        race(5, || render(many).unwrap().host / 2000.0, || track.run(one_by_one).unwrap().host / 200.0);
    print_costs("Host's share of each chunk", "a call for each", "µs", costs.map(|cost| 1e6 * cost));
}

pub fn frame() {
    let track = open();
    let (mut recipe, mut texture) = (Recipe::new(1024).octaves(6), None);
    let create = |encoder: &mut _| {
        texture = Some(track.renderer.create_texture(
            encoder,
            &recipe,
            wgpu::TextureFormat::R32Float,
            Mips::None,
        )?);
        Ok(())
    };
    track.run(create).unwrap();
    let texture = texture.unwrap();
    let median = |mut times: Vec<f64>| *times.select_nth_unstable_by(20, f64::total_cmp).1 * 1e6;
    let (mut ours, mut bare) = (Vec::new(), Vec::new());
    for _ in 0..41 {
        recipe.z += 0.01;
        ours.push(
            track.run(|encoder| track.renderer.render_texture(encoder, &recipe, &texture)).unwrap().host,
        );
        bare.push(track.textbook(1024, 128.0, recipe.z).unwrap().host);
    }
    print_costs(
        "Host's share of a 1024² frame",
        "one uniform, one bare dispatch",
        "µs",
        [median(ours), median(bare)],
    );

    let host_time = |change: fn(&mut Recipe, f64)| {
        let mut recipe = Recipe::preset("dissolve").unwrap().size(64);
        let frame = |number: u32| {
            change(&mut recipe, f64::from(number) / 100.0);
            track.run(|encoder| track.renderer.render_texture(encoder, &recipe, &texture)).unwrap().host
        };
        median((0..41).map(frame).collect())
    };
    let at_new_levels = host_time(|recipe, share| recipe.shape.levels = Some([share, share + 0.05]));
    let at_new_z = host_time(|recipe, share| recipe.z = share);
    print_costs("The same with `equalize`, at new levels", "at a new z", "µs", [at_new_levels, at_new_z]);
}
