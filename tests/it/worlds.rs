//! Chunks and points of an endless world. `src/sampler/tests.rs` repeats parity and joins at every SIMD level.

use wgpu_perlin::{reference::Reference, *};

use crate::common::*;

/// A back end's floats for a chunk: the picture, or if asked the surface.
pub type Draw<'a> = &'a dyn Fn(&Recipe, Chunk, bool) -> Vec<f32>;

fn on_the_cpu(recipe: &Recipe, chunk: Chunk, is_surface: bool) -> Vec<f32> {
    let sampler = Sampler::new(recipe).unwrap();
    let channels = if is_surface { 4 } else { recipe.output_channels().count() };
    let mut floats = vec![f32::NAN; chunk.sample_count() * channels];
    match is_surface {
        true => sampler.fill_surface(chunk, bytemuck::cast_slice_mut(&mut floats)).unwrap(),
        false => sampler.fill(chunk, &mut floats).unwrap(),
    }
    floats
}

/// Each has 32 texels to a cell.
fn worlds() -> [Recipe; 4] {
    let world = Recipe::new(96).scale(3.0).seed(3).map(Map::Height).strength(0.4);
    let stripes = Field::default().wave(Wave::Stripes([0.75, 0.25])).distortion(0.3);
    [
        world.clone().octaves(7).range([-2.0, 3.0]),
        world.clone().field(Field::new(Noise::new(Basis::Simplex).octaves(3)).warp(0.4)),
        world.clone().field(Noise::default().octaves(12).lacunarity(2.9)).seamless(Seamless::All),
        world.field(stripes),
    ]
}

pub fn check_chunks_are_windows_on_the_world(draw: Draw) {
    for recipe in worlds() {
        for (position, lod) in
            [([-1, 0], 0), ([1_500_000_000_000, -2_000_000_000_000], 0), ([-250_000_000_001, 3], 2)]
        {
            let (chunk, comparison) = (Chunk::flat(position, 16).lod(lod), Comparison::default());
            let (heights, surface) = (draw(&recipe, chunk, false), draw(&recipe, chunk, true));
            let surface = comparison.surface(&recipe, chunk, bytemuck::cast_slice(&surface));
            for report in [comparison.chunk(&recipe, chunk, &heights).unwrap(), surface.unwrap()] {
                assert!(report.passed() && report.max_error < 2e-5, "{report:?}\n{}", recipe.to_toml());
            }
            // The comparison could share a mistake about where a chunk lies, so one sample is placed by hand.
            let cells = 0.5 * f64::from(1 << lod);
            let point = [(position[0] as f64 + 0.25) * cells, (position[1] as f64 + 0.5) * cells, 0.0];
            let expected = Reference::new(&recipe).unwrap().height(point);
            assert!(
                (f64::from(heights[8 * 16 + 4]) - expected).abs() < 2e-5,
                "{chunk:?}\n{}",
                recipe.to_toml()
            );
        }
    }
}

pub fn check_chunks_join(draw: Draw) {
    for recipe in worlds() {
        for ([x, y], lod) in
            [([-1, -1], 0), ([(1 << 20) - 1, -1], 0), ([-200_000_000_000, 100_000_000_000], 3), ([-1, 5], 27)]
        {
            let chunk = |x, y| Chunk::flat([x, y], 16).lod(lod).shared_border(true);
            let [here, right, below] =
                [chunk(x, y), chunk(x + 1, y), chunk(x, y + 1)].map(|chunk| draw(&recipe, chunk, true));
            for i in 0..17 {
                assert_eq!(here[4 * (17 * i + 16)..][..4], right[4 * 17 * i..][..4], "{x}, {y}");
                assert_eq!(here[4 * (17 * 16 + i)..][..4], below[4 * i..][..4], "{x}, {y}");
            }
            let coarse = draw(&recipe, Chunk::flat([x, y], 8).lod(lod + 1), true);
            for i in 0..64 {
                assert!(
                    (coarse[4 * i + 3] - here[4 * (34 * (i / 8) + 2 * (i % 8)) + 3]).abs() < 1e-5,
                    "{x}, {y}"
                );
            }
        }
        let [front, back] =
            [-1, 0].map(|z| draw(&recipe, Chunk::volume([-1, 7, z], 6).shared_border(true), false));
        assert!(front[6 * 49..] == back[..49] && front[..49] != back[..49]);
    }
}

#[test]
fn chunks_are_windows_on_the_world_and_join_on_the_cpu() {
    check_chunks_are_windows_on_the_world(&on_the_cpu);
    check_chunks_join(&on_the_cpu);
}

#[test]
fn a_chunk_inside_the_texture_is_that_region_of_it() {
    for recipe in presets().map(|recipe| CPU.baked(&recipe.size(96)).unwrap()) {
        let (sampler, mut codes) =
            (Sampler::new(&recipe).unwrap(), vec![0u16; 33 * 33 * recipe.output_channels().count()]);
        sampler.fill(Chunk::flat([1, 0], 32).shared_border(true), &mut codes).unwrap();
        assert!(codes == CPU.render_region::<u16>(&recipe, Region::new(32, 0, 33, 33)).unwrap());
    }
}

/// The reference's, as a difference over `step` to each side.
pub fn slope_in_x(reference: &Reference, [x, y, z]: [f64; 3], step: f64) -> f64 {
    (reference.height([x + step, y, z]) - reference.height([x - step, y, z])) / (2.0 * step)
}

/// No bound holds at every point. Gullies have creases, where the slope jumps; and on flat ground their direction
/// turns without limit. The probe takes a difference across those, and gets some slope of the neighbourhood.
///
/// Elsewhere the difference is limited by rounding. It spans 2/1000 of the finest gully's cell. A gully's height, from
/// -1 to 1, is rounded by about 2^-22 at each end, and is then scaled by the gullies' depth. Creases come within that
/// span of fewer than one point in ten, so nine in ten must keep the bound.
#[test]
fn eroded_gradients_are_as_near_as_a_difference_can_be() {
    for (amount, octaves) in [(0.3, 2), (0.6, 6)] {
        let field = Field::new(Noise::default().octaves(3)).erosion(Erosion::from(amount).octaves(octaves));
        let recipe = Recipe::new(64).field(field);
        // The first gullies are twice as fine as the noise, 1.25 to a cell, and each octave is 0.47 as deep.
        let (span, depth) =
            (0.002 / f64::from(1 << octaves), amount / (std::f64::consts::TAU * 2.5) / (1.0 - 0.47));
        // The ground's own slope steers them, and its second derivative is a difference too, good to a thousandth.
        let bound = |slope: f64| 2.0 * 2f64.powi(-22) * depth / span + 1e-3 * slope.abs().max(1.0);

        let (sampler, reference) = (Sampler::new(&recipe).unwrap(), Reference::new(&recipe).unwrap());
        let points: Vec<_> = (1..=200).map(|i| [0.047 * f64::from(i), 0.031 * f64::from(i), 0.01]).collect();
        let mut probes = vec![Probe::default(); points.len()];
        sampler.fill_probes(&points, &mut probes).unwrap();
        let is_beyond = |&(&point, many): &(&[f64; 3], Probe)| {
            // The reference's heights come from differences themselves, so its step cannot be shorter.
            let slope = slope_in_x(&reference, point, 1e-5);
            let found = [sampler.probe(point).unwrap().gradient[0], many.gradient[0]];
            max_difference(&found, &[slope as f32; 2]) > bound(slope)
        };
        let beyond = points.iter().zip(probes).filter(is_beyond).count();
        assert!(beyond <= points.len() / 10, "{beyond} with {octaves} octaves");
    }
}

#[test]
fn one_point_and_many_agree_with_the_reference_for_every_preset() {
    let points = [[0.31, 1.27, 0.0], [2.513, 0.771, 0.2], [1.9, 2.2, -0.4]];
    for recipe in endless_presets() {
        let (sampler, reference) = (Sampler::new(&recipe).unwrap(), Reference::new(&recipe).unwrap());
        let mut probes = [Probe::default(); 3];
        sampler.fill_probes(&points, &mut probes).unwrap();
        for (point, many) in points.into_iter().zip(probes) {
            let (one, expected) = (sampler.probe(point).unwrap(), reference.height(point) as f32);
            let heights = [sampler.height(point).unwrap(), one.height, many.height];
            assert!(
                max_difference(&heights, &[expected; 3]) < 1e-5,
                "{heights:?} {expected}\n{}",
                recipe.to_toml()
            );
            // `eroded_gradients_are_as_near_as_a_difference_can_be` has the recipes with erosion.
            if !recipe.to_toml().contains("erosion") {
                let slope = slope_in_x(&reference, point, 1e-10) as f32;
                let error = max_difference(&[one.gradient[0], many.gradient[0]], &[slope; 2]);
                assert!(
                    error < 1e-3 * f64::from(slope.abs().max(1.0)),
                    "{one:?} {slope}\n{}",
                    recipe.to_toml()
                );
            }
        }
    }
}

#[test]
fn a_probes_gradient_in_z_follows_a_rounded_loop_on_a_torus() {
    for (seamless, fractal) in [(Seamless::Torus, Fractal::Fbm), (Seamless::Torus4, Fractal::Hybrid)] {
        // The loop is 1.4 cells long, which the octaves round to 1, 3 and 6.
        let noise = Noise::default().octaves(3).fractal(fractal);
        let recipe = Recipe::new(32).scale(2.0).seamless(seamless).frames(70).looped(true).field(noise);
        let (sampler, reference) = (Sampler::new(&recipe).unwrap(), Reference::new(&recipe).unwrap());
        let points = [[0.31, 1.27, 0.1], [1.513, 0.771, 0.93]];
        let mut probes = [Probe::default(); 2];
        sampler.fill_probes(&points, &mut probes).unwrap();
        for (point @ [x, y, z], many) in points.into_iter().zip(probes) {
            let expected = (reference.height([x, y, z + 1e-7]) - reference.height([x, y, z - 1e-7])) / 2e-7;
            let found = [sampler.probe(point).unwrap().gradient[2], many.gradient[2]];
            assert!(max_difference(&found, &[expected as f32; 2]) < 1e-4, "{found:?} is not {expected}");
        }
    }
}

#[test]
fn a_sampler_allocates_nothing_in_steady_state_and_crosses_threads() {
    let sampler = Sampler::new(&Recipe::preset("terrain").unwrap()).unwrap();
    let job = sampler.clone();
    let count = std::thread::spawn(move || {
        let (mut codes, mut surface) = ([0u8; 3 * 17 * 17], [Surface::default(); 17 * 17]);
        let mut work = |x: i64| {
            let (chunk, point) = (Chunk::flat([x, -x], 16).lod(2).shared_border(true), [x as f64, 0.5, 0.0]);
            job.fill(chunk, &mut codes).unwrap();
            job.clone().fill_surface(chunk, &mut surface).unwrap();
            job.fill_points(&[point], &mut [0.0; 3]).unwrap();
            job.fill_probes(&[point], &mut [Probe::default()]).unwrap();
            assert!((job.height(point).unwrap() - job.probe(point).unwrap().height).abs() < 1e-6);
        };
        let first = allocation_counter::measure(|| work(0)).count_total;
        [first, allocation_counter::measure(|| [1, -77, 1 << 33].into_iter().for_each(&mut work)).count_total]
    });
    let [first, later] = count.join().unwrap();
    assert!(first > 0 && later == 0, "{first}, {later}");
}

#[test]
fn bad_chunks_and_points_are_typed_errors_and_write_nothing() {
    let (sampler, mut samples) = (Sampler::new(&Recipe::default()).unwrap(), [7.0f32; 16]);
    let cause = |result: Result<()>| match result {
        Err(Error::Sample(cause)) => cause,
        other => panic!("{other:?}"),
    };
    let chunk = Chunk::flat([0, 0], 4);
    let length = cause(sampler.fill(chunk.shared_border(true), &mut samples));
    assert!(matches!(length, SampleError::Length { needed: 25, found: 16, .. }));
    for (chunk, expected) in [
        (chunk.size(0), SampleError::ChunkSize([0, 0, 1])),
        (chunk.size([u32::MAX; 3]).shared_border(true), SampleError::ChunkSize([u32::MAX; 3])),
        (chunk.lod(31), SampleError::Lod(31)),
        (Chunk::flat([i64::MIN, 0], 4), SampleError::ChunkPosition([i64::MIN, 0, 0])),
        (Chunk::flat([0, 1 << 40], 4).lod(9), SampleError::ChunkPosition([0, 1 << 40, 0])),
        (Chunk::volume([0, 0, i64::MAX], 4), SampleError::ChunkPosition([0, 0, i64::MAX])),
    ] {
        assert_eq!(cause(sampler.fill(chunk, &mut samples)), expected);
        assert_eq!(cause(sampler.fill_surface(chunk, &mut [])), expected);
    }
    for bad in [f64::NAN, f64::NEG_INFINITY, 2e13] {
        let points = [[0.0; 3], [0.0, 0.0, bad]];
        assert!(matches!(
            cause(sampler.fill_points(&points, &mut samples[..2])),
            SampleError::Point { index: 1, .. }
        ));
        assert!(sampler.fill_probes(&points, &mut [Probe::default(); 2]).is_err());
        assert!(sampler.height(points[1]).unwrap_err().is_bad_input() && sampler.probe(points[1]).is_err());
    }
    assert_eq!(samples, [7.0; 16]);
    assert!(
        Sampler::new(&Recipe::default().normalize(true))
            .unwrap_err()
            .to_string()
            .contains("Engine::normalized")
    );
}

pub fn check_band_limit(engine: &Engine, draw: Draw) {
    // Cells of 6, 3, 1.5 and 0.75 texels: the third octave is kept by smoothstep(2/3) = 20/27, and no later one.
    let recipe = Recipe::new(48).scale(8.0).octaves(8).band_limit(true);
    let octave = |number: u32| {
        let noise: Vec<f32> =
            engine.render(&Recipe::new(48).field(Noise::default().first_octave(number))).unwrap();
        noise.into_iter().map(move |value| (value - 0.5) * 128.0 / 255.0 / (1 << number) as f32)
    };
    let expected: Vec<_> =
        octave(0).zip(octave(1)).zip(octave(2)).map(|((a, b), c)| 0.5 + a + b + c * 20.0 / 27.0).collect();
    assert!(max_difference(&engine.render(&recipe).unwrap(), &expected) < 1e-6);

    // A coarser level is limited as a smaller texture is.
    let smaller: Vec<f32> = engine.render(&recipe.clone().size(24)).unwrap();
    assert!(max_difference(&draw(&recipe, Chunk::flat([0, 0], 24).lod(1), false), &smaller) < 1e-6);
    let too_fine =
        Recipe::new(8).scale(99.0).field(Noise::new(Basis::Worley).fractal(Fractal::Ridged).octaves(3));
    assert_parity(engine, &too_fine.band_limit(true));
}

#[test]
fn band_limit_fades_fine_octaves_to_their_mean() {
    check_band_limit(&CPU, &on_the_cpu);
    for noise in crate::bases::noises().into_iter().filter(|noise| noise.basis != Basis::White) {
        for fractal in
            [Fractal::Fbm, Fractal::Turbulence, Fractal::Billow, Fractal::Ridged, Fractal::PingPong]
        {
            // Eight octaves of equal weight lie at eight depths.
            let noise = noise.clone().fractal(fractal).octaves(8).persistence(1.0).lacunarity(1.01);
            let recipe = Recipe::new(128).scale(213.7).field(noise);
            let (aliased, faded) = (mean(floats(&recipe)), floats(&recipe.clone().band_limit(true)));
            assert_eq!(extremes(&faded).0, extremes(&faded).1);
            assert!(
                (aliased - f64::from(faded[0])).abs() < 0.035,
                "{aliased} {}\n{}",
                faded[0],
                recipe.to_toml()
            );
        }
    }
    assert!(Folder::new().ok("recipe --band-limit").text().contains("band_limit = true"));
}

/// The manual's voxel world.
fn voxel_world() -> Recipe {
    let page = include_str!("../../docs/worlds.md").split("## Voxel ground").nth(1).unwrap();
    Recipe::from_toml(page.split("```toml").nth(1).unwrap().split("```").next().unwrap()).unwrap()
}

pub fn check_voxel_ground(draw: &dyn Fn(&Recipe, Chunk, bool) -> Vec<f32>) {
    let with = |formula: &str| voxel_world().layers([Layer::new(formula.parse::<Formula>().unwrap())]);
    let ([x, y, z], area) = ([-3, 70_000, -1], 33 * 33);
    let chunk = Chunk::volume([x, y, z], 32).shared_border(true);
    let land = draw(&with("land"), Chunk::flat([x, y], 32).shared_border(true), false);
    assert!(draw(&with("land"), chunk, false) == land.repeat(33));

    let world = voxel_world();
    let (caves, densities) = (draw(&with("caves"), chunk, false), draw(&world, chunk, false));
    for (index, density) in densities.into_iter().enumerate() {
        let height = world.z as f32 + z as f32 + (index / area) as f32 / 32.0;
        let expected = (4.0 * land[index % area] - 2.0 - height).min(0.65 - caves[index]);
        assert!((density - expected).abs() < 1e-6, "{density} for {expected} at {index}");
    }
}

#[test]
fn voxel_ground_is_the_flat_chunks_height() {
    check_voxel_ground(&|recipe, chunk, _| {
        let mut values = vec![0.0; chunk.sample_count()];
        Sampler::new(recipe).unwrap().fill(chunk, &mut values).unwrap();
        values
    });
}

#[test]
fn a_file_that_keeps_its_columns_has_the_bits_of_slices_that_do_not() {
    let world = voxel_world().size([300, 140, 3]).scale([3.0, 2.0, 1.0]);
    let (sampler, mut expected) = (Sampler::new(&world).unwrap(), vec![0.0f32; 300 * 140 * 3]);
    for (slice, out) in (0..).zip(expected.chunks_mut(300 * 140)) {
        sampler.fill(Chunk::volume([0, 0, slice], 1).size([300, 140, 1]), out).unwrap();
    }
    let mut file = Vec::new();
    CPU.write(&world, &mut file, &Output::default().format(Format::R32)).unwrap();
    assert!(file == bytemuck::cast_slice::<f32, u8>(&expected));
}

/// The CPU hashes a whole period at once only after many lookups, so a new sampler takes another way than a used one.
#[test]
fn a_chunk_has_the_same_bits_however_much_came_before() {
    let world = Recipe::new(64).scale(7.0).seed(5).map(Map::Height);
    let field = |basis| Field::new(Noise::new(basis).octaves(3)).warp(0.4);
    let points: Vec<_> = (0..100_000).map(|i| [0.37, -0.91, 0.113].map(|step| step * f64::from(i))).collect();
    for recipe in [
        world.clone().field(field(Basis::Perlin2)),
        world.clone().field(field(Basis::Simplex2)),
        world.clone().field(field(Basis::Simplex)),
        world.clone().field(field(Basis::Perlin2)).seamless(Seamless::All),
        world.clone().size([64, 64, 5]).field(field(Basis::Perlin)).seamless(Seamless::All),
        world.field(field(Basis::Perlin)),
    ] {
        let sampler = Sampler::new(&recipe).unwrap();
        let draw = || {
            let mut values = vec![0.0f32; 2 * 32 * 32];
            let (texels, at_points) = values.split_at_mut(32 * 32);
            sampler.fill(Chunk::flat([-1, 37], 32), texels).unwrap();
            sampler.fill_points(&points[..32 * 32], at_points).unwrap();
            values
        };
        let first = draw();
        sampler.fill_points(&points, &mut vec![0.0; points.len()]).unwrap();
        assert!(draw() == first, "{}", recipe.to_toml());
    }
}
