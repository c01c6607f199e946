//! Sizes, values and seams that other tools get wrong. Each check takes an engine: the CPU here, and the GPU in `gpu::cases`.

use wgpu_perlin::*;

use crate::{bases::noises, common::*};

pub fn odd_sizes_are_exact(engine: &Engine) {
    for size in [[1, 1], [1, 7], [7, 1], [63, 5], [65, 5], [257, 5], [20_000, 2]] {
        for recipe in
            [Recipe::new(size).scale(3.3).octaves(2), Recipe::new(size).ramp("fire".parse().unwrap())]
        {
            assert!(
                max_difference(&engine.render::<u8>(&recipe).unwrap(), &REFERENCE.render(&recipe).unwrap())
                    <= 1.0,
                "{size:?}"
            );
            assert!(
                max_difference(&engine.render::<u16>(&recipe).unwrap(), &REFERENCE.render(&recipe).unwrap())
                    <= 1.0,
                "{size:?}"
            );
        }
    }
    assert_eq!(assert_parity(engine, &Recipe::new([721, 1281])).texels, 721 * 1281);
    assert!(engine.render::<u8>(&Recipe::new([0, 7])).unwrap_err().to_string().contains("size"));
}

pub fn there_is_no_crease_at_the_origin(engine: &Engine) {
    let values: Vec<f32> = engine.render(&Recipe::new(64).offset([-4.0, -4.0])).unwrap();
    for (along, across) in [(1, 64), (64, 1)] {
        let bend = |line: usize| {
            mean(
                (0..64)
                    .map(|i| line * along + i * across)
                    .map(|i| (values[i - along] + values[i + along] - 2.0 * values[i]).abs()),
            )
        };
        assert!(bend(32) < 1.5 * [8, 16, 24, 40, 48, 56].map(bend).into_iter().fold(0.0, f64::max));
    }
}

pub fn a_whole_number_of_periods_away_is_the_same_picture(engine: &Engine) {
    let six = Noise::default().octaves(6);
    let stripes = Field::new(six.clone()).wave(Wave::Stripes([1.0, 3.0])).distortion(0.2);
    for (recipe, offset) in [
        (Recipe::new(32).field(six.clone()), [1e12, -1e12]),
        (
            Recipe::new(32).field(six.clone().scale(3.0)).scale(3.0).seamless(Seamless::All),
            [999_999_999_999.0, -3e11],
        ),
        (Recipe::new(32).scale(5.0).seamless(Seamless::Torus4), [1e12, -1e12]),
        (Recipe::new(32).field(stripes), [1e12, -1e12]),
        // Skewed, three periods along one axis are one along each.
        (Recipe::new(32).field(Noise::new(Basis::Simplex).octaves(6)), [768e9, 0.0]),
    ] {
        let near = recipe.clone().offset([-0.375, 0.625]);
        let far = recipe.offset([offset[0] - 0.375, offset[1] + 0.625]);
        for engine in [engine, &REFERENCE] {
            let error = max_difference(&engine.render::<f32>(&far).unwrap(), &engine.render(&near).unwrap());
            assert!(error < 1e-6, "{error} on {engine}\n{}", far.to_toml());
        }
    }
}

pub fn octaves_make_no_radial_pattern(engine: &Engine) {
    // Unshifted octaves are copies of each other about the origin, so the picture resembles itself at twice the size.
    let likeness = |shift: [f64; 3]| {
        let recipe =
            Recipe::new(128).z(0.0).field(Noise::default().octaves(8).persistence(1.0).octave_shift(shift));
        let [near, far] = [1.0, 2.0].map(|zoom| {
            engine.render::<f32>(&recipe.clone().scale(1.7 * zoom).offset([-0.85 * zoom; 2])).unwrap()
        });
        mean(near.iter().zip(&far).map(|(a, b)| (a - 0.5) * (b - 0.5)))
            / mean(near.iter().map(|a| (a - 0.5).powi(2)))
    };
    assert!(likeness([0.0; 3]) > 0.7);
    assert!(likeness(Noise::default().octave_shift).abs() < 0.25);
}

pub fn any_persistence_and_seed_stay_in_range(engine: &Engine) {
    for (persistence, seed) in [(0.0, 0), (0.5, 1_000_000), (1.0, u64::MAX), (2.0, 1)] {
        let recipe = Recipe::new(64)
            .scale(7.3)
            .seed(seed)
            .field(Noise::default().octaves(24).persistence(persistence));
        let (low, high) = extremes(&engine.render(&recipe).unwrap());
        assert!(low > -0.02 && high < 1.02 && high - low > 0.05);
        assert!(assert_parity(engine, &recipe).max_error < 1e-5);
    }
}

pub fn integers_clamp_and_floats_do_not(engine: &Engine) {
    let recipe = Recipe::new(64).base(-4.5).layers([Layer::default().amplitude(10.0)]);
    let values: Vec<f32> = engine.render(&recipe).unwrap();
    assert!(extremes(&values).0 < -1.0 && extremes(&values).1 > 2.0);
    for (value, code) in values.into_iter().zip(engine.render::<u8>(&recipe).unwrap()) {
        assert!((255.0 * value.clamp(0.0, 1.0) - f32::from(code)).abs() < 0.51);
    }
}

pub fn a_16_bit_heightmap_has_thousands_of_levels(engine: &Engine) {
    let levels: std::collections::HashSet<u16> =
        engine.render(&Recipe::new(256).scale(4.0)).unwrap().into_iter().collect();
    assert!(levels.len() > 10_000);
}

/// Asserts that a pan by all but one texel of the texture is the same as a pan back by one. Only
/// a picture that repeats, with no seam, can do that.
#[track_caller]
fn assert_tiles(engine: &Engine, recipe: &Recipe, axes: &[usize]) {
    let sides = [recipe.size.width, recipe.size.height, recipe.slices()];
    for &axis in axes {
        let panned = |texels: f64| {
            let mut recipe = recipe.clone();
            let by = texels * recipe.cells()[axis] / f64::from(sides[axis]);
            *recipe.offset.get_mut(axis).unwrap_or(&mut recipe.z) += by;
            engine.render::<f32>(&recipe).unwrap()
        };
        let (back, around) = (panned(-1.0), panned(f64::from(sides[axis] - 1)));
        let apart = back.iter().zip(&around).filter(|(a, b)| (*a - *b).abs() > 2e-3).count();
        assert!(apart <= back.len() / 2000, "axis {axis} on {engine}: {apart}\n{}", recipe.to_toml());
    }
}

/// The mean step from each layer of texels to the next along `axis`. The last is across the wrap.
fn steps(values: &[f32], sides: [usize; 3], axis: usize) -> Vec<f32> {
    let (stride, length) = (sides[..axis].iter().product::<usize>(), sides[axis]);
    let step = |layer: usize| {
        let texels = (0..values.len()).filter(|i| i / stride % length == layer);
        mean(texels.map(|i| (values[i] - values[i - layer * stride + (layer + 1) % length * stride]).abs()))
            as f32
    };
    (0..length).map(step).collect()
}

#[track_caller]
fn assert_no_jump(engine: &Engine, recipe: &Recipe, axes: &[usize]) {
    let values: Vec<f32> = engine.render(&recipe.clone().map(Map::Height)).unwrap();
    for &axis in axes {
        let steps = steps(
            &values,
            [recipe.size.width, recipe.size.height, recipe.slices()].map(|side| side as usize),
            axis,
        );
        let (&wrap, inner) = steps.split_last().unwrap();
        let (low, high) = extremes(inner);
        assert!(wrap < 1.25 * high && wrap > 0.7 * low, "axis {axis}: {steps:?}\n{}", recipe.to_toml());
    }
}

pub fn tiny_seamless_textures_tile_with_full_contrast(engine: &Engine) {
    for size in [[16, 16], [1, 64]] {
        let recipe = Recipe::new(size).scale([4.0, 4.0]).seamless(Seamless::All);
        assert_tiles(engine, &recipe, &[0, 1]);
        assert_parity(engine, &recipe);
        let (low, high) = extremes(&engine.render(&recipe).unwrap());
        assert!(high - low > 0.25, "{size:?}");
    }
}

pub fn every_octave_wraps_whatever_the_scale(engine: &Engine) {
    let recipe = Recipe::new([100, 60])
        .scale(3.7)
        .field(Noise::default().octaves(6).lacunarity(1.9))
        .seamless(Seamless::All);
    assert_tiles(engine, &recipe, &[0, 1]);
    assert_no_jump(engine, &recipe, &[0, 1]);
    assert!(recipe.notes()[0].contains("3.7 to 4 cells in x"));

    let one_way = recipe.seamless(Seamless::X);
    assert_tiles(engine, &one_way, &[0]);
    let down = steps(&engine.render::<f32>(&one_way).unwrap(), [100, 60, 1], 1);
    assert!(down[59] > 2.0 * extremes(&down[..59]).1);
}

pub fn cell_minus_one_is_cell_two(engine: &Engine) {
    let at = |x: f64| {
        engine.render::<f32>(&Recipe::new(48).scale(3.0).seamless(Seamless::All).offset([x, x])).unwrap()
    };
    assert_eq!(at(-1.0), at(2.0));
    assert!(max_difference(&at(-1.0), &at(1.0)) > 0.1);
}

pub fn every_basis_has_parity_joins_and_tiles(engine: &Engine) {
    for noise in noises() {
        let recipe = Recipe::new([48, 40]).scale(3.0).offset([-1e9, 1e9]).field(noise.clone().octaves(6));
        let report = assert_parity(engine, &recipe);
        assert!(report.max_unexcused_error < 1e-5 && report.edge_texels < 3);
        assert_chunk_joins(engine, &recipe, Region::new(17, 3, 29, 30));
        let seamless = match noise.basis {
            Basis::Simplex2 => continue,
            Basis::Simplex => Seamless::Torus,
            _ => Seamless::All,
        };
        let recipe = recipe.offset([-1.0, 0.5]).octaves(2).seamless(seamless);
        assert_parity(engine, &recipe);
        assert_tiles(engine, &recipe, &[0, 1]);
    }
}

pub fn warps_waves_tori_and_normals_tile(engine: &Engine) {
    let warped = Field::new(Noise::default().octaves(2)).warp(Warp::new(0.8, Noise::default().scale(0.7)));
    let base = Recipe::new([60, 44]).scale(2.6).seamless(Seamless::All);
    for recipe in [
        base.clone().field(warped.clone().wave(Wave::Stripes([1.3, -0.9]))).map(Map::Normal),
        base.clone().field(warped.clone().wave(Wave::Rings(1.5))),
        base.clone().field(warped.clone()).seamless(Seamless::Torus),
        base.field(warped).seamless(Seamless::Torus4),
    ] {
        assert_parity(engine, &recipe);
        assert_tiles(engine, &recipe, &[0, 1]);
        assert_no_jump(engine, &recipe, &[0, 1]);
    }
}

pub fn loops_and_volumes_close(engine: &Engine) {
    let animation = Recipe::new(24).scale(5.0).octaves(3).frames(20).speed(1.7).looped(true);
    assert_no_jump(engine, &animation, &[2]);
    assert_tiles(engine, &animation, &[2]);
    let open = steps(&engine.render::<f32>(&animation.looped(false)).unwrap(), [24, 24, 20], 2);
    assert!(open[19] > 2.0 * extremes(&open[..19]).1);

    let volume = Recipe::preset("cloud-volume").unwrap().size([24, 20, 16]).scale(2.0);
    assert_parity(engine, &volume);
    assert_no_jump(engine, &volume, &[0, 1, 2]);
    assert_tiles(engine, &volume, &[0, 1, 2]);
}

pub fn normalised_chunks_join(engine: &Engine) {
    let recipe = Recipe::new(64).octaves(3).normalize(true);
    let codes: Vec<u16> = engine.render(&recipe).unwrap();
    assert_eq!((codes.iter().min(), codes.iter().max()), (Some(&0), Some(&65_535)));
    assert_parity(engine, &recipe);
    for (x, y) in [(0, 0), (32, 0), (0, 32), (32, 32)] {
        assert_chunk_joins(engine, &recipe, Region::new(x, y, 32, 32));
    }
}

pub fn an_offset_pans_all_layers_and_warps_together(engine: &Engine) {
    let recipe = Recipe::preset("terrain").unwrap().size(48).seamless(Seamless::None);
    let panned: Vec<f32> =
        engine.render_region(&recipe.clone().offset([1.0, 0.5]), Region::new(0, 0, 32, 40)).unwrap();
    assert!(
        max_difference(&panned, &engine.render_region(&recipe, Region::new(16, 8, 32, 40)).unwrap()) < 1e-3
    );
}

pub fn every_preset_has_parity_and_joins(engine: &Engine) {
    for recipe in presets().map(|recipe| recipe.size([90, 70])) {
        assert!(assert_parity(engine, &recipe).edge_texels < 20);
        assert_chunk_joins(engine, &recipe, Region::new(33, 17, 57, 20));
        if recipe.seamless != Seamless::None {
            assert_tiles(engine, &recipe.size(64), &[0, 1]);
        }
    }
}

pub fn the_far_corner_of_the_largest_texture_is_exact(engine: &Engine) {
    let (side, comparison) = (1 << 24, Comparison::default());
    for recipe in [
        Recipe::new(side).scale(1e5 / 3.0),
        Recipe::new(side).scale(1e11 / 7.0),
        Recipe::new(side).scale(1e5).seamless(Seamless::All),
    ] {
        let report = comparison
            .clone()
            .region(Region::new(side - 40, side - 9, 40, 9))
            .engine(&recipe.octaves(8), engine)
            .unwrap();
        assert!(report.max_error < 1e-5, "{report:?}");
    }
}

pub fn points_match_the_reference(engine: &Engine) {
    let points: Vec<_> =
        (0..700).map(|i| [0.0137, -0.0091, 0.0053].map(|step| (i - 300) as f32 * step)).collect();
    let far = Recipe::default().offset([1e9, -1e9]).octaves(6).range([-2.0, 3.0]);
    let simplex =
        Recipe::default().field(Field::new(Noise::new(Basis::Simplex)).warp(0.3).wave(Wave::Rings(1.0)));
    let [water, caustics] = ["water", "caustics"].map(|name| Recipe::preset(name).unwrap().size(128));
    let no_choice_shared = Recipe::from_toml(
        r#"map = "shaded"
        size = 64
        layer = [
            { basis = "perlin2", gradients = "six", fade = "cubic", mask = { basis = "value", fade = "cosine" } },
            { basis = "perlin2", gradients = "unit", fractal = "ridged", amplitude = 0.3 },
            { basis = "worley", worley = "second", fractal = "billow", amplitude = 0.3 },
            { basis = "worley", amplitude = 0.3 },
        ]"#,
    );
    for (recipe, tolerance) in [
        (far, 1e-5),
        (no_choice_shared.unwrap(), 1e-4),
        (simplex, 1e-4),
        (water, 1e-3),
        (caustics, 1e-4),
        (Recipe::default().seamless(Seamless::Torus4), 1e-5),
    ] {
        let difference = max_difference(
            &engine.points(&recipe, &points).unwrap(),
            &REFERENCE.points(&recipe, &points).unwrap(),
        );
        assert!(difference < tolerance, "{difference}\n{}", recipe.to_toml());
    }
    assert!(engine.points(&Recipe::default(), &[]).unwrap().is_empty());
    assert_eq!(engine.points(&Recipe::default(), &[[f32::NAN, f32::INFINITY, 1e38]]).unwrap().len(), 1);
}

/// Makes a test of each check above, on one engine.
macro_rules! cases_on {
    ($engine:ident) => {
        $crate::values::cases_on!($engine:
            odd_sizes_are_exact, there_is_no_crease_at_the_origin, a_whole_number_of_periods_away_is_the_same_picture,
            octaves_make_no_radial_pattern,
            any_persistence_and_seed_stay_in_range, integers_clamp_and_floats_do_not,
            a_16_bit_heightmap_has_thousands_of_levels, tiny_seamless_textures_tile_with_full_contrast,
            every_octave_wraps_whatever_the_scale, cell_minus_one_is_cell_two,
            every_basis_has_parity_joins_and_tiles, warps_waves_tori_and_normals_tile, loops_and_volumes_close,
            normalised_chunks_join, an_offset_pans_all_layers_and_warps_together, every_preset_has_parity_and_joins,
            the_far_corner_of_the_largest_texture_is_exact, points_match_the_reference
        );
    };
    ($engine:ident: $($name:ident),+) => {
        $(#[test]
        fn $name() {
            $crate::values::$name(&$crate::common::$engine);
        })+
    };
}
pub(crate) use cases_on;

mod cpu {
    super::cases_on!(CPU);
}

#[test]
fn the_top_terrace_is_white_where_rounding_reaches_it() {
    // In f64 the plateau stays a hair below the top, and in f32 it is there.
    let plateau = Field::default().shape(Shape::default().levels([0.2, 0.5]));
    let recipe = Recipe::new(16).field(plateau).shape(Shape::default().levels([0.0, 1.0 + 1e-9]).terraces(2));
    assert_eq!(extremes(&floats(&recipe)).1, 1.0);
}
