//! The work that games bring, on one thread: chunks, volumes, warps, other bases and points.

use std::hint::black_box;

use wgpu_perlin::{
    Basis, Chunk, Field, Format, Formula, Image, Layer, Noise, Output, Recipe, Region, Sampler, Warp,
};

use crate::timing::*;

const ROUNDS: usize = 6;
/// Texels along a side of the workloads, and across their cells.
const SIDE: u32 = 1024;
const CELL: f64 = 128.0;
/// Points in one call.
const BATCH: usize = 4096;
const TEXELS: u32 = SIDE * SIDE;

/// The time of a call for each of the `chunks`, all into one buffer.
fn sampled(recipe: &Recipe, chunks: Vec<Chunk>) -> impl FnMut() -> f64 + use<> {
    let sampler = Sampler::new(recipe).unwrap();
    best_of(20, chunks[0].sample_count(), move |out| {
        chunks.iter().for_each(|&chunk| sampler.fill(chunk, black_box(&mut *out)).unwrap())
    })
}

/// The same through `Engine::fill`, with a recipe and a region for each call.
fn filled(calls: Vec<(Recipe, Region)>) -> impl FnMut() -> f64 {
    let (engine, (recipe, region)) = (cpu_engine(1), &calls[0]);
    best_of(20, region.area() as usize * recipe.slices() as usize, move |out| {
        calls.iter().for_each(|(recipe, region)| engine.fill(recipe, *region, black_box(&mut *out)).unwrap())
    })
}

fn chunks() {
    let recipe = workload(SIDE, STANDARD).seed(7);
    let squares = (0..256).map(|i| Chunk::flat([i % 16, i / 16], 64)).collect();
    let regions = (0..256).map(|i| (recipe.clone(), Region::new(i % 16 * 64, i / 16 * 64, 64, 64))).collect();
    let grid = || rival("chunks-2d", SIDE, STANDARD, 20);
    print_rates(
        "64² chunks",
        "`quick-noise` grid, 2D",
        TEXELS,
        race(ROUNDS, sampled(&recipe, squares), grid()),
    );
    print_rates(
        "the same by `Engine::fill`",
        "`quick-noise` grid, 2D",
        TEXELS,
        race(ROUNDS, filled(regions), grid()),
    );

    let recipe = Recipe::new([128, 128, 32]).scale(2.0).octaves(3).seed(7);
    let cubes = (0..32).map(|i| Chunk::volume([i % 4, i / 4 % 4, i / 16], 32)).collect();
    // A region runs through every slice, so each layer of chunks is a recipe of its own.
    let region =
        |i: u32| (recipe.clone().z(f64::from(i / 16) / 2.0), Region::new(i % 4 * 32, i / 4 % 4 * 32, 32, 32));
    let (regions, grid) = ((0..32).map(region).collect(), || rival("chunks-3d", SIDE, 64.0, 20));
    print_rates(
        "32³ chunks",
        "`quick-noise` grid, 3D",
        TEXELS,
        race(ROUNDS, sampled(&recipe, cubes), grid()),
    );
    print_rates(
        "the same by `Engine::fill`",
        "`quick-noise` grid, 3D",
        TEXELS,
        race(ROUNDS, filled(regions), grid()),
    );

    let volume = sampled(&Recipe::new([128; 3]).scale(4.0).octaves(3), vec![Chunk::volume([0; 3], 128)]);
    print_rates(
        "A 128³ volume",
        "`quick-noise` grid, 3D",
        1 << 21,
        race(ROUNDS, volume, rival("volume", 128, 32.0, 20)),
    );
}

/// The voxel world of `docs/worlds.md`.
fn voxel_world() -> Recipe {
    let page = include_str!("../../docs/worlds.md").split("## Voxel ground").nth(1).unwrap();
    Recipe::from_toml(page.split("```toml").nth(1).unwrap().split("```").next().unwrap()).unwrap()
}

fn only(world: &Recipe, field: &str) -> Recipe {
    world.clone().layers([Layer::new(field.parse::<Formula>().unwrap())])
}

fn voxels() {
    let world = voxel_world();
    let cubes: Vec<_> = (0..32).map(|i| Chunk::volume([i % 8, i / 8, 0], 32)).collect();
    let [land, caves] = ["land", "caves"].map(|field| Sampler::new(&only(&world, field)).unwrap());
    let (all, mut heights) = (cubes.clone(), [0.0f32; 32 * 32]);
    let by_hand = best_of(20, 32 * 32 * 32, move |out| {
        for &cube @ Chunk { position: [x, y, _], .. } in &all {
            land.fill(Chunk::flat([x, y], 32), &mut heights).unwrap();
            caves.fill(cube, out).unwrap();
            for (slice, densities) in black_box(&mut *out).chunks_exact_mut(32 * 32).enumerate() {
                for (density, land) in densities.iter_mut().zip(&heights) {
                    *density = (4.0 * land - (2.0 + slice as f32 / 32.0)).min(0.65 - *density);
                }
            }
        }
    });
    print_rates(
        "32³ chunks of ground and caves",
        "its two parts, joined by hand",
        TEXELS,
        race(ROUNDS, sampled(&world, cubes), by_hand),
    );
}

/// The same world as a file of 256³, which takes one slice at a time.
fn voxels_to_a_file() {
    let (world, engine) = (voxel_world().size([256; 3]).scale(8.0), &cpu_engine(1));
    let time = |recipe: &Recipe| {
        1e3 * seconds(|| {
            engine.write(recipe, &mut std::io::sink(), &Output::default().format(Format::R32)).unwrap()
        })
    };
    let (caves, land) = (only(&world, "caves"), only(&world, "land").size(256));
    print_costs(
        "Ground and caves, 256³ to a file",
        "its two parts",
        "ms",
        race(ROUNDS, || time(&world), || time(&caves) + time(&land)),
    );
}

fn textures() {
    let plain = |basis| Field::new(Noise::new(basis).octaves(6));
    let warped = |basis| plain(basis).warp(Warp::new(0.5, Noise::new(basis).octaves(2)));
    for (work, field, name, label) in [
        ("Warped `perlin2`", warped(Basis::Perlin2), "warp-perlin2", "`quick-noise` warp, 2D"),
        ("Warped `perlin`", warped(Basis::Perlin), "batch-perlin", "`quick-noise` batch, 3D, no warp"),
        ("`simplex2`", plain(Basis::Simplex2), "batch-simplex2", "`quick-noise` batch, 2D"),
        ("`simplex`", plain(Basis::Simplex), "batch-simplex", "`quick-noise` batch, 3D"),
        ("`worley`", plain(Basis::Worley), "batch-cellular", "`quick-noise` batch, 3D"),
    ] {
        let ours = sampled(&workload(SIDE, CELL).field(field), vec![Chunk::flat([0, 0], SIDE)]);
        print_rates(work, label, TEXELS, race(ROUNDS, ours, rival(name, SIDE, CELL, 20)));
    }
    let long_table = workload(SIDE, CELL).field(warped(Basis::Perlin)).period(4096);
    let times =
        race(2, sampled(&long_table, vec![Chunk::flat([0, 0], SIDE)]), rival("batch-perlin", SIDE, CELL, 20));
    print_rates("Warped `perlin`, `period = 4096`", "`quick-noise` batch, 3D, no warp", TEXELS, times);
}

/// A cubic lookup in 16-bit pixels, enlarged twice and at its own size.
fn images() {
    let whole = || vec![Chunk::flat([0, 0], SIDE)];
    let warped = workload(SIDE, CELL).field(Field::default().warp(0.5));
    for (work, side) in [("An image, enlarged twice", SIDE / 2), ("An image, at its own size", SIDE)] {
        let pixels: Vec<_> =
            (0..side * side).map(|index| (index.wrapping_mul(0x9e37_79b9) >> 16) as u16).collect();
        let recipe = workload(SIDE, CELL).field(Image::from_u16([side; 2], pixels).unwrap());
        print_rates(
            work,
            "one warped octave",
            TEXELS,
            race(ROUNDS, sampled(&recipe, whole()), sampled(&warped, whole())),
        );
    }
}

fn points() {
    // Through a cube as wide as the workload, so that neighbours share nothing.
    let scatter =
        |i: u32| [0x9e37_79b9, 0x85eb_ca6b, 0xc2b2_ae35].map(|odd| f64::from(i.wrapping_mul(odd)) / 5e8);
    let points = &(0..TEXELS).map(scatter).collect::<Vec<_>>();
    let sampler = &Sampler::new(&workload(SIDE, CELL)).unwrap();
    let many = || {
        best_of(10, points.len(), move |out| {
            let batches = points.chunks(BATCH).zip(out.chunks_mut(BATCH));
            batches.for_each(|(points, out)| sampler.fill_points(points, out).unwrap())
        })
    };
    let times = race(ROUNDS, many(), rival("batch-perlin", SIDE, CELL, 10));
    print_rates("Scattered 3D points", "`quick-noise` batch, 3D", TEXELS, times);
    print_rates(
        "Scattered 3D points",
        "`fastnoise-lite`",
        TEXELS,
        race(2, many(), rival("lite-perlin", SIDE, CELL, 2)),
    );

    // `noise` gets points in rows through wide cells, where its branches are predicted best.
    for (work, start) in [("One point a call", 0.0), ("the same, a billion cells out", 1e9)] {
        let one = best_of(2, points.len(), move |out| {
            for (out, point) in out.iter_mut().zip(points) {
                *out = sampler.height(point.map(|coordinate| start + coordinate)).unwrap();
            }
        });
        let times = race(3, one, rival("noise", SIDE, STANDARD, 2));
        print_costs(work, "`noise`", "ns", times.map(|time| time * 1e9 / f64::from(TEXELS)));
    }
}

pub fn all() {
    chunks();
    voxels();
    voxels_to_a_file();
    textures();
    images();
    points();
}
