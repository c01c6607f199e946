//! A voxel chunk's mesh beside `quick-noise` with `fast-surface-nets`, and what `time` costs.

use wgpu_perlin::{Chunk, Mesh, MeshOptions, Recipe, Sampler};

use crate::timing::*;

/// As many as the rival has, in the same places.
const CHUNKS: i64 = 32;
const INSTANTS: u32 = 15;

pub fn voxels() {
    for cell_size in [64.0, 16.0] {
        let (world, mut mesh) = (
            Sampler::new(&Recipe::new([256; 3]).scale(256.0 / cell_size).octaves(3).seed(7)).unwrap(),
            Mesh::default(),
        );
        let mut fill = |i: i64| {
            world
                .fill_mesh(Chunk::volume([i % 4, i / 4 % 4, i / 16], 32), &MeshOptions::default(), &mut mesh)
                .unwrap()
        };
        let ours = best_of(10, 0, |_| (0..CHUNKS).for_each(&mut fill));
        let times = race(4, ours, rival("mesh", 1024, cell_size, 10)).map(|time| time * 1e6 / CHUNKS as f64);
        print_costs(
            &format!("A 32³ chunk's mesh, {cell_size} samples a cell"),
            "`quick-noise`, `fast-surface-nets`",
            "µs",
            times,
        );
    }
}

pub fn time() {
    for octaves in [1, 6] {
        let still = Recipe::new([128; 3]).scale(2.0).octaves(octaves);
        let sampled = |recipe: Recipe| {
            let worlds: Vec<_> =
                (0..INSTANTS).map(|frame| Sampler::new(&recipe.instant(frame)).unwrap()).collect();
            best_of(3, 1 << 18, move |out| {
                worlds.iter().for_each(|world| world.fill(Chunk::volume([0; 3], 64), out).unwrap())
            })
        };
        // In each octave, these instants lie evenly between keyframes.
        let times =
            race(4, sampled(still.clone().time(0.0).speed(25.0 / 1.5 / f64::from(INSTANTS))), sampled(still));
        print_rates(
            &format!("A volume of {octaves} octave(s) with `time`"),
            "without it",
            INSTANTS << 18,
            times,
        );
    }
}
