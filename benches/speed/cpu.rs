//! The CPU back end beside other libraries, to f32 in memory.

use std::{hint::black_box, process::Command};

use wgpu_perlin::{Backend, Basis, Blend, Engine, Layer, Noise, Recipe};

use crate::timing::*;

const ROUNDS: usize = 4;
/// The side for per-point work, which is slow enough to need no more.
const SMALL: u32 = 1024;

fn engine(threads: usize) -> Engine {
    Engine::new(Backend::Cpu).unwrap().threads(threads)
}

/// The best of four runs into memory that has been touched, as the rivals measure themselves.
fn best_of_four(floats: usize, mut work: impl FnMut(&mut [f32])) -> impl FnMut() -> f64 {
    let mut out = vec![1.0; floats];
    move || (0..4).map(|_| seconds(|| work(black_box(&mut out)))).fold(f64::MAX, f64::min)
}

fn ours(recipe: Recipe, threads: usize) -> impl FnMut() -> f64 {
    let engine = engine(threads);
    best_of_four(recipe.size.width.pow(2) as usize, move |out| {
        engine.fill(&recipe, recipe.size.into(), out).unwrap()
    })
}

/// Points scattered through a cube as wide as the workload, so that neighbours share nothing.
fn ours_by_point() -> impl FnMut() -> f64 {
    let scatter =
        |i: u32| [0x9e37_79b9, 0x85eb_ca6b, 0xc2b2_ae35].map(|odd| i.wrapping_mul(odd) as f32 / 2e9);
    let points: Vec<_> = (0..SMALL * SMALL).map(scatter).collect();
    let engine = engine(1);
    best_of_four(points.len(), move |out| {
        engine.fill_points(&workload(SMALL, STANDARD), &points, out).unwrap()
    })
}

fn rival(name: &str, side: u32, cell_size: f64) -> impl FnMut() -> f64 {
    move || {
        let output =
            Command::new(&*RIVALS).args([name, &side.to_string(), &cell_size.to_string()]).output().unwrap();
        String::from_utf8_lossy(&output.stdout).trim().parse().expect("the rival prints its time")
    }
}

pub fn perlin() {
    let standard = || workload(SIDE, STANDARD);
    for (work, cell_size) in [("CPU, standard", STANDARD), ("CPU, fine", FINE)] {
        let times = race(ROUNDS, ours(workload(SIDE, cell_size), 1), rival("grid-perlin", SIDE, cell_size));
        print_rates(work, "`quick-noise` grid, 2D", SIDE, times);
    }
    print_rates(
        "CPU, standard, 2 threads",
        "1 thread",
        SIDE,
        race(ROUNDS, ours(standard(), 2), ours(standard(), 1)),
    );
    let fill = best_of_four(SIDE.pow(2) as usize, |out| out.fill(black_box(0.5)));
    print_rates("CPU, standard", "only filling the buffer", SIDE, race(ROUNDS, ours(standard(), 1), fill));

    let layers = [1, 2, 3].map(|seed| Layer::new(Noise::default().octaves(6).seed(seed)));
    let times = race(ROUNDS, ours(standard().layers(layers.clone()), 1), ours(standard(), 1));
    print_rates("CPU, three layers of 6 octaves", "three plain renders", SIDE, [times[0], 3.0 * times[1]]);

    let blended = layers.map(|layer| layer.blend(Blend::Screen));
    let times = race(ROUNDS, ours(standard().layers(blended), 1), ours(standard(), 1));
    print_rates("the same, blended by `screen`", "three plain renders", SIDE, [times[0], 3.0 * times[1]]);

    for (name, label) in
        [("noise", "`noise`"), ("lite-perlin", "`fastnoise-lite`"), ("batch-perlin", "`quick-noise` batch")]
    {
        print_rates("CPU, 3D points", label, SMALL, race(2, ours_by_point(), rival(name, SMALL, STANDARD)));
    }
}

pub fn bases() {
    for (basis, side, name, label) in [
        (Basis::Perlin2, SIDE, "grid-perlin", "`quick-noise` grid, 2D"),
        (Basis::Value, SIDE, "grid-value", "`quick-noise` grid, 2D"),
        (Basis::White, SMALL, "lite-value", "`fastnoise-lite` value, 3D"),
        (Basis::Simplex, SMALL, "batch-simplex", "`quick-noise` batch, 3D"),
        (Basis::Simplex2, SMALL, "batch-simplex2", "`quick-noise` batch, 2D"),
        (Basis::Worley, SMALL, "batch-cellular", "`quick-noise` batch, 3D"),
        (Basis::Worley, SMALL, "grid-cellular", "`quick-noise` grid, 2D"),
    ] {
        let recipe = workload(side, STANDARD).field(Noise::new(basis).octaves(6));
        print_rates(
            &format!("CPU, `{basis}`"),
            label,
            side,
            race(2, ours(recipe, 1), rival(name, side, STANDARD)),
        );
    }
}
