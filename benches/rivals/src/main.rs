//! Other libraries at their best. `rivals NAME SIDE CELL_SIZE RUNS` prints the best time of
//! a workload to f32, and `rivals png FILE` writes the standard workload as a 16-bit PNG.

use std::{hint::black_box, time::Instant};

use fastnoise_lite::{FastNoiseLite, FractalType, NoiseType};
use noise::{MultiFractal, NoiseFn};
use quick_noise::{BatchNoise, Cellular, Fbm, Grid, Perlin, Simplex, Value};

const OCTAVES: usize = 6;
/// quick-noise is fastest on tiles of this side. They are left tile by tile, not put in rows.
const TILE: usize = 64;
/// The side of a chunk of voxels.
const CUBE: usize = 32;

fn tile(index: usize, side: usize) -> Grid<2> {
    Grid::<2>::new(TILE, TILE).grid_position((index % (side / TILE)) as f64, (index / (side / TILE)) as f64)
}

fn fill(name: &str, side: usize, frequency: f32, out: &mut [f32]) {
    macro_rules! grid {
        ($basis:ty) => {
            for (i, out) in out.chunks_exact_mut(TILE * TILE).enumerate() {
                tile(i, side).builder::<Fbm, $basis>().octaves(OCTAVES).frequency(frequency).fill(out);
            }
        };
    }
    macro_rules! batch {
        ($basis:ty) => {{
            let grid = Grid::<3>::new(side, side, 1).sample_position(0.0, 0.0, 400.0);
            let points = BatchNoise::<3, Fbm, $basis>::builder(grid.x_iter(), grid.y_iter(), grid.z_iter());
            points.octaves(OCTAVES).frequency(frequency).fill(out);
        }};
    }
    let place = |i: usize| ((i % side) as f32 * frequency, (i / side) as f32 * frequency);
    match name {
        "grid-perlin" => grid!(Perlin),
        "grid-value" => grid!(Value),
        "grid-cellular" => grid!(Cellular),
        "batch-perlin" => batch!(Perlin),
        "batch-simplex" => batch!(Simplex),
        "batch-cellular" => batch!(Cellular),
        "batch-simplex2" => {
            let grid = Grid::<2>::new(side, side);
            let points = BatchNoise::<2, Fbm, Simplex>::builder(grid.x_iter(), grid.y_iter());
            points.octaves(OCTAVES).frequency(frequency).fill(out);
        }
        "warp-perlin2" => {
            for (i, out) in out.chunks_exact_mut(TILE * TILE).enumerate() {
                let grid = tile(i, side);
                let [x, y] = [1, 2]
                    .map(|seed| grid.builder::<Fbm, Perlin>().octaves(2).seed(seed).frequency(frequency));
                let points = grid.warp_builder::<Fbm, Perlin>(0.5 / frequency, x.into_iter(), y.into_iter());
                points.octaves(OCTAVES).frequency(frequency).fill(out);
            }
        }
        // Chunks share one buffer, as in a game.
        "chunks-2d" => {
            for i in 0..(side / TILE).pow(2) {
                let noise = tile(i, side).seed(7).builder::<Fbm, Perlin>().octaves(OCTAVES);
                noise.frequency(frequency).fill(black_box(&mut out[..TILE * TILE]));
            }
        }
        "chunks-3d" => {
            for i in 0..side * side / CUBE.pow(3) {
                let grid = Grid::<3>::new(CUBE, CUBE, CUBE).grid_position(
                    (i % 4) as _,
                    (i / 4 % 4) as _,
                    (i / 16) as _,
                );
                let noise = grid.seed(7).builder::<Fbm, Perlin>().octaves(3);
                noise.frequency(frequency).fill(black_box(&mut out[..CUBE.pow(3)]));
            }
        }
        // Surface nets need a sample more on each side.
        "mesh" => {
            type Padded = fast_surface_nets::ndshape::ConstShape3u32<34, 34, 34>;
            let (mut mesh, density) =
                (fast_surface_nets::SurfaceNetsBuffer::default(), &mut out[..34 * 34 * 34]);
            for i in 0..side * side / CUBE.pow(3) {
                let grid =
                    Grid::<3>::new(34, 34, 34).grid_position((i % 4) as _, (i / 4 % 4) as _, (i / 16) as _);
                grid.seed(7).builder::<Fbm, Perlin>().octaves(3).frequency(frequency).fill(&mut *density);
                fast_surface_nets::surface_nets(density, &Padded {}, [0; 3], [33; 3], black_box(&mut mesh));
            }
        }
        // Its side is in spacings.
        "poisson" => {
            let points = fast_poisson::Poisson2D::new().with_dimensions([side as f64; 2], 1.0).with_seed(7);
            out[0] = points.generate().len() as f32;
        }
        "volume" => {
            let noise = Grid::<3>::new(side, side, side).builder::<Fbm, Perlin>();
            noise.octaves(3).frequency(frequency).fill(out);
        }
        "noise" => {
            let noise = noise::Fbm::<noise::Perlin>::new(0).set_octaves(OCTAVES);
            for (i, out) in out.iter_mut().enumerate() {
                let (x, y) = place(i);
                *out = noise.get([x.into(), y.into(), 0.8]) as f32;
            }
        }
        "lite-perlin" | "lite-value" => {
            let mut noise = FastNoiseLite::new();
            noise.set_noise_type(Some(if name == "lite-value" {
                NoiseType::Value
            } else {
                NoiseType::Perlin
            }));
            noise.set_fractal_type(Some(FractalType::FBm));
            noise.set_fractal_octaves(Some(OCTAVES as i32));
            noise.set_frequency(Some(1.0));
            for (i, out) in out.iter_mut().enumerate() {
                let (x, y) = place(i);
                *out = noise.get_noise_3d(x, y, 0.8);
            }
        }
        _ => panic!("no rival is called {name}"),
    }
}

fn png(path: &str) {
    const SIDE: usize = 4096;
    let (mut codes, mut values) = (vec![0u16; SIDE * SIDE], [0.0; TILE * TILE]);
    for i in 0..(SIDE / TILE).pow(2) {
        tile(i, SIDE).builder::<Fbm, Perlin>().octaves(OCTAVES).frequency(1.0 / 500.0).fill(&mut values[..]);
        let corner = i / (SIDE / TILE) * TILE * SIDE + i % (SIDE / TILE) * TILE;
        for (codes, values) in codes[corner..].chunks_mut(SIDE).zip(values.chunks_exact(TILE)) {
            codes.iter_mut().zip(values).for_each(|(code, n)| *code = (n * 32767.5 + 32768.0) as u16);
        }
    }
    let image = image::ImageBuffer::<image::Luma<u16>, _>::from_raw(SIDE as u32, SIDE as u32, codes);
    image.unwrap().save(path).unwrap();
}

fn main() {
    let args: Vec<_> = std::env::args().skip(1).collect();
    if args[0] == "png" {
        return png(&args[1]);
    }
    let (side, cell_size): (usize, f32) = (args[1].parse().unwrap(), args[2].parse().unwrap());
    let mut out = vec![1.0; side.pow(if args[0] == "volume" { 3 } else { 2 })];
    let run = |_| {
        let started = Instant::now();
        fill(&args[0], side, cell_size.recip(), black_box(&mut out));
        // Points are timed one by one, since each library finds another number of them.
        started.elapsed().as_secs_f64() / if args[0] == "poisson" { f64::from(out[0]) } else { 1.0 }
    };
    println!("{}", (0..args[3].parse().unwrap()).map(run).fold(f64::MAX, f64::min));
}
