//! Endless worlds at every SIMD level of this machine.

use super::*;
use crate::{cpu::levels, recipe::*, reference::Reference};

/// Sixteen texels to a cell, so that points and offsets stand for texels exactly.
fn worlds() -> Vec<Recipe> {
    let plain = |noise: Noise| Recipe::new(48).scale(3.0).seed(5).field(noise.octaves(6));
    let warped = |basis| plain(Noise::default()).field(Field::new(Noise::new(basis).octaves(3)).warp(0.4));
    let bases = [Basis::Perlin, Basis::Perlin2, Basis::Value, Basis::Simplex, Basis::Simplex2, Basis::Worley];
    let mut worlds: Vec<_> =
        bases.into_iter().flat_map(|basis| [plain(Noise::new(basis)), warped(basis)]).collect();
    worlds.extend([
        plain(Noise::default().fractal(Fractal::Hybrid)).period(1024),
        plain(Noise::default().lacunarity(2.7)).seamless(Seamless::All),
        warped(Basis::Perlin).seamless(Seamless::X),
        plain(Noise::default()).field(Field::default().wave(Wave::Stripes([0.75, 0.25])).distortion(0.3)),
    ]);
    worlds
}

/// Chunks of 16 texels: across zero, and a trillion cells out.
const PLACES: [[i64; 2]; 3] = [[-1, -1], [1_000_000_000_000, -1_000_000_000_000], [-1_000_000_000_001, 7]];

fn samplers() -> impl Iterator<Item = Sampler> {
    levels().into_iter().flat_map(|(_, level)| {
        worlds().into_iter().map(move |recipe| Sampler::with_level(&recipe, level).unwrap())
    })
}

fn floats(sampler: &Sampler, chunk: Chunk) -> Vec<f32> {
    let mut floats = vec![f32::NAN; chunk.sample_count()];
    sampler.fill(chunk, &mut floats).unwrap();
    floats
}

/// The point of each sample.
fn points(chunk: Chunk) -> Vec<[f64; 3]> {
    let (Size { width, height, .. }, side) = (chunk.samples(), i64::from(chunk.size.width));
    let (width, height) = (i64::from(width), i64::from(height));
    let point = |i: i64| {
        let within = [i % width, i / width % height, i / width / height];
        std::array::from_fn(|axis| ((chunk.position[axis] * side + within[axis]) << chunk.lod) as f64 / 16.0)
    };
    (0..chunk.sample_count() as i64).map(point).collect()
}

#[test]
fn chunks_and_points_match_the_reference_at_every_level() {
    for sampler in samplers() {
        let reference = Reference::new(sampler.recipe()).unwrap();
        let chunks = PLACES.map(|place| Chunk::flat(place, 16).size([16, 16]).shared_border(true));
        let coarse =
            [Chunk::flat([-1, 50_000_000_000], 5).lod(3), Chunk::volume([-1, 3, -250_000_000_000], 4).lod(1)];
        for chunk in chunks.into_iter().chain(coarse) {
            let (points, samples) = (points(chunk), floats(&sampler, chunk));
            let mut values = vec![0.0; points.len()];
            sampler.fill_points(&points, &mut values).unwrap();
            for (i, &point) in points.iter().enumerate().step_by(7) {
                for found in [samples[i], values[i], sampler.height(point).unwrap()] {
                    let error = (f64::from(found) - reference.height(point)).abs();
                    assert!(
                        error < 1e-5,
                        "{error} at {i} of {chunk:?}, {:?}, {sampler:?}",
                        sampler.prepared.level
                    );
                }
            }
        }
    }
}

#[test]
fn neighbours_join_byte_for_byte_at_every_level() {
    for sampler in samplers() {
        for ([x, y], lod) in PLACES.into_iter().zip([1, 0, 2]) {
            let chunk = |x, y| Chunk::flat([x, y], 11).lod(lod).shared_border(true);
            let [here, right, below] = [chunk(x, y), chunk(x + 1, y), chunk(x, y + 1)].map(|chunk| {
                let mut surface = vec![Surface::default(); 144];
                sampler.fill_surface(chunk, &mut surface).unwrap();
                floats(&sampler, chunk).into_iter().zip(surface).collect::<Vec<_>>()
            });
            for i in 0..12 {
                assert!(
                    here[12 * i + 11] == right[12 * i] && here[132 + i] == below[i],
                    "{x}, {y}: {sampler:?}"
                );
            }
        }
        let [front, back] =
            [-1, 0].map(|z| floats(&sampler, Chunk::volume([-1, 0, z], 5).shared_border(true)));
        assert!(front[180..] == back[..36], "{sampler:?}");
    }
}

#[test]
fn gradients_match_the_references_differences_at_every_level() {
    let points = [[0.37, -1.21, 0.43], [-77.013, 5.671, -2.09], [1e9 + 0.3, -1e9 - 0.6, 0.17]];
    for sampler in samplers() {
        let (reference, mut probes) = (Reference::new(sampler.recipe()).unwrap(), [Probe::default(); 3]);
        sampler.fill_probes(&points, &mut probes).unwrap();
        for (point, many) in points.into_iter().zip(probes) {
            // A power of two, which a billion can still take exactly.
            let step = 0.5f64.powi(20);
            for axis in 0..3 {
                let height = |by: f64| {
                    reference.height(std::array::from_fn(|i| point[i] + if i == axis { by } else { 0.0 }))
                };
                let expected = (height(step) - height(-step)) / (2.0 * step);
                for probe in [many, sampler.probe(point).unwrap()] {
                    assert!((f64::from(probe.height) - height(0.0)).abs() < 1e-5);
                    let error = (f64::from(probe.gradient[axis]) - expected).abs();
                    assert!(error < 1e-4, "{error} along {axis} at {point:?}, {sampler:?}");
                }
            }
        }
    }
}
