//! A comparison must be able to fail.

use wgpu_perlin::*;

use crate::common::*;

fn spoiled(recipe: &Recipe, index: usize, spoil: impl Fn(f32) -> f32) -> Report {
    let mut samples = floats(recipe);
    assert!(Comparison::default().samples(recipe, &samples).unwrap().passed());
    samples[index] = spoil(samples[index]);
    Comparison::default().heatmap(true).samples(recipe, &samples).unwrap()
}

#[test]
fn one_wrong_texel_fails_and_is_found() {
    let report = spoiled(&Recipe::new([50, 40]).octaves(4), 17 * 50 + 31, |value| value + 2e-5);
    assert!(!report.passed());
    assert_eq!((report.worst, report.tolerance), ([31, 17, 0], 1e-5));
    assert!(
        (report.max_error - 2e-5).abs() < 1e-6
            && report.mean_error < report.rms_error
            && report.rms_error < 1e-6
    );

    let heatmap = report.heatmap.unwrap();
    let difference = &heatmap.rgb[3 * (18 * heatmap.width as usize - 50)..];
    assert_eq!((&difference[3 * 31..][..3], difference[3 * 30] < 30), (&[255; 3][..], true));
}

#[test]
fn nan_fails() {
    let report = spoiled(&Recipe::new(20), 5, |_| f32::NAN);
    assert_eq!((report.passed(), report.not_finite, report.worst), (false, 1, [5, 0, 0]));
}

#[test]
fn a_wrong_terrace_is_not_excused_as_an_edge() {
    let recipe = Recipe::new(40).shape(Shape::default().terraces(4));
    let report = spoiled(&recipe, 777, |value| value + 1.0 / 3.0);
    assert_eq!((report.passed(), report.wrong_texels), (false, 1));
    assert_eq!([report.differing_codes_8, report.differing_codes_16], [1 + report.edge_texels; 2]);
}

#[test]
fn every_preset_notices_an_error_of_one_code() {
    for recipe in presets() {
        let size = if recipe.scatters.is_empty() { [1024, 2] } else { [64, 32] };
        assert!(!spoiled(&recipe.size(size), 1000, |value| value + 1.0 / 255.0).passed());
    }
}

#[test]
fn integers_pass_within_their_rounding_and_no_further() {
    let recipe = Recipe::new(40);
    let mut codes: Vec<u8> = CPU.render(&recipe).unwrap();
    assert!(Comparison::default().samples(&recipe, &codes).unwrap().passed());
    codes[9] += 2;
    assert!(!Comparison::default().samples(&recipe, &codes).unwrap().passed());
    assert!(Comparison::default().samples(&recipe, &codes[1..]).unwrap_err().is_bad_input());
}

/// A formula that no f32 can follow so far from the origin.
fn far(offset: f64) -> Recipe {
    let formula = "0.5 + 0.5 * sin(12 * a + 20 * x)".parse::<Formula>().unwrap();
    Recipe::new(96).offset([offset, 0.0]).named_field("a", Noise::default().octaves(3)).field(formula)
}

#[test]
fn another_seeds_picture_fails_where_rounding_could_explain_anything() {
    let folder = Folder::new();
    folder.write("far.toml", far(1e6).size(40).to_toml());
    folder.render("far.toml --seed 4 --depth 16", "w.png");
    let ran = folder.run("compare far.toml --file w.png");
    assert!(
        ran.status == 1 && ran.text().contains("FAIL") && ran.text().contains("seven digits"),
        "{}",
        ran.text()
    );
}

#[test]
fn a_comparison_that_excuses_much_fails_and_shows_the_true_error() {
    let recipe = far(2e4).size(40);
    let report = Comparison::default().engine(&recipe, &CPU).unwrap();
    let true_error = max_difference(&floats(&recipe), &REFERENCE.render(&recipe).unwrap());
    assert!(true_error > 0.01 && (report.max_error - true_error).abs() < 1e-6, "{report:?}");
    assert!(report.max_unexcused_error <= report.tolerance && report.edge_texels > 1000, "{report:?}");
    assert!(report.failure.unwrap().contains("more than 1 in 100"));
}

#[test]
fn a_few_wrong_texels_cannot_hide_where_every_texel_is_doubtful() {
    let mut samples: Vec<f32> = REFERENCE.render(&far(1e6)).unwrap();
    assert!(Comparison::default().samples(&far(1e6), &samples).unwrap().passed());
    samples[500..504].iter_mut().for_each(|value| *value = 1.0 - *value);
    let report = Comparison::default().samples(&far(1e6), &samples).unwrap();
    assert!(report.edge_texels == 4 && !report.passed(), "{report:?}");
}

/// Perlin noise is 0 at a lattice point, so the first texel lies on the jump.
#[test]
fn a_texel_on_a_jump_may_hold_either_side_and_nothing_else() {
    let recipe = Recipe::new(13).z(0.0).ramp("steps(red, lime)".parse().unwrap());
    for (color, passes) in [
        ([1.0, 0.0, 0.0], true),
        ([0.0, 1.0, 0.0], true),
        ([0.5, 0.5, 0.0], false),
        ([1.0, 1.0, 0.0], false),
        ([-1.0, 2.0, 0.0], false),
    ] {
        // On the jump, and a hair beside it.
        for recipe in [recipe.clone(), recipe.clone().offset([1e-7, 0.0])] {
            let mut samples = floats(&recipe);
            samples[..3].copy_from_slice(&color);
            assert_eq!(
                Comparison::default().samples(&recipe, &samples).unwrap().passed(),
                passes,
                "{color:?}"
            );
        }
    }
}

pub fn check_regular_patterns(engine: &Engine) {
    let bricks = "step(0.1, fract(5 * u + 0.5 * floor(10 * v))) * step(0.2, fract(10 * v))";
    let mut most_ties = 0;
    for (formula, map, sides) in [
        ("2 * fract((floor(x) + floor(y)) / 2)", Map::Color, &[24, 56, 96, 392][..]),
        (bricks, Map::Color, &[50, 150, 350]),
        (bricks, Map::Orm, &[50, 150, 350]),
    ] {
        for &side in sides {
            let recipe = Recipe::new([side, 50]).field(formula.parse::<Formula>().unwrap()).map(map);
            let report = assert_parity(engine, &recipe);
            most_ties = most_ties.max(100 * report.tie_texels / report.texels);
        }
    }
    assert!(most_ties > 1, "no pattern needed more than the share for edges");
}

#[test]
fn regular_patterns_pass_though_many_texels_lie_on_their_jumps() {
    check_regular_patterns(&CPU);
}

#[test]
fn a_picture_of_nothing_but_ties_fails_if_it_takes_the_other_side_of_them_all() {
    let recipe = Recipe::new(8).field("floor(x) / 8".parse::<Formula>().unwrap());
    let shifted: Vec<_> = floats(&recipe).into_iter().map(|value| value - 0.125).collect();
    assert!(
        Comparison::default().samples(&recipe, &shifted).unwrap().failure.unwrap().contains("half a texel")
    );
}

#[test]
fn a_plateau_on_a_threshold_is_no_tie() {
    // A third of each row is level, at 0.3.
    let formula = "step(0.3, min(u + 0.001, 0.3) + max(u - 0.6, 0))".parse::<Formula>().unwrap();
    let recipe = Recipe::new(30).field(formula);
    let other_side: Vec<_> = (0..900).map(|texel| f32::from(texel % 30 > 18)).collect();
    let report = Comparison::default().samples(&recipe, &other_side).unwrap();
    assert!(!report.passed() && report.edge_texels - report.tie_texels >= 270, "{report:?}");
}

#[test]
fn chunks_surfaces_and_points_are_compared_and_can_fail() {
    let recipe = Recipe::new(96).scale(3.0).octaves(7).band_limit(true).range([-200.0, 800.0]);
    let (sampler, comparison) = (Sampler::new(&recipe).unwrap(), Comparison::default());
    let chunk = Chunk::volume([-3, 1_000_000_000_000, 5], 6).lod(2).shared_border(true);
    let next = Chunk::volume([-2, 1_000_000_000_000, 5], 6).lod(2).shared_border(true);

    let mut codes = [0u16; 343];
    sampler.fill(chunk, &mut codes).unwrap();
    assert!(comparison.chunk(&recipe, chunk, &codes).unwrap().passed());
    assert!(!comparison.chunk(&recipe, next, &codes).unwrap().passed());
    assert!(!comparison.chunk(&recipe, chunk.lod(1), &codes).unwrap().passed());

    let mut surface = [Surface::default(); 343];
    sampler.fill_surface(chunk, &mut surface).unwrap();
    assert!(comparison.surface(&recipe, chunk, &surface).unwrap().passed());
    for part in 0..4 {
        let mut spoiled = surface;
        bytemuck::cast_slice_mut::<_, f32>(&mut spoiled)[4 * (49 + 2 * 7 + 3) + part] +=
            [1e-3, 1.0][part / 3];
        let report = comparison.surface(&recipe, chunk, &spoiled).unwrap();
        assert_eq!((report.passed(), report.worst), (false, [3, 2, 1]));
    }

    let (points, mut values) = ([[0.3, -7.1, 0.2], [1e9, 2.5, 0.0], [4.4, 4.4, -3.0]], [0.0; 3]);
    sampler.fill_points(&points, &mut values).unwrap();
    assert!(comparison.points(&recipe, &points, &values).unwrap().passed());
    values[1] += 0.1;
    let report = comparison.points(&recipe, &points, &values).unwrap();
    assert_eq!((report.passed(), report.worst), (false, [1, 0, 0]));

    assert!(comparison.chunk(&recipe, chunk, &codes[1..]).unwrap_err().is_bad_input());
    assert!(comparison.points(&recipe, &[[f32::NAN; 3]], &[0.0]).unwrap_err().is_bad_input());
    assert!(comparison.points::<f64>(&recipe, &[], &[]).unwrap_err().is_bad_input());
    assert!(
        comparison.region(Region::new(0, 0, 1, 1)).chunk(&recipe, chunk, &codes).unwrap_err().is_bad_input()
    );
}

#[test]
fn every_presets_chunks_and_surfaces_pass_at_a_coarse_level() {
    for recipe in presets().map(|recipe| CPU.baked(&recipe.size(128).dither(true)).unwrap()) {
        let (sampler, chunk) = (Sampler::new(&recipe).unwrap(), Chunk::flat([1, 0], 12).lod(2));
        let (mut samples, mut surface) =
            (vec![0.0f32; 144 * recipe.output_channels().count()], [Surface::default(); 144]);
        sampler.fill(chunk, &mut samples).and(sampler.fill_surface(chunk, &mut surface)).unwrap();
        let comparison = Comparison::default();
        for report in
            [comparison.chunk(&recipe, chunk, &samples), comparison.surface(&recipe, chunk, &surface)]
        {
            assert_eq!(report.unwrap().failure, None, "{}", recipe.to_toml());
        }
    }
}

#[test]
fn a_heightmap_with_eight_codes_added_fails() {
    let recipe = CPU.normalized(&Recipe::preset("mountains").unwrap().size(192).map(Map::Height)).unwrap();
    let codes: Vec<u16> = CPU.render(&recipe).unwrap();
    for (added, passes) in [(0, true), (8, false)] {
        let codes: Vec<_> = codes.iter().map(|code| code.saturating_add(added)).collect();
        assert_eq!(Comparison::default().samples(&recipe, &codes).unwrap().passed(), passes);
    }
}

#[test]
fn each_presets_tolerance_is_within_a_small_factor_of_its_honest_error() {
    for (preset, recipe) in Preset::ALL.iter().zip(presets()) {
        let report = assert_parity(&CPU, &recipe.size(125).frames(1));
        let allowed = (25.0 * report.max_unexcused_error).max(2e-5);
        assert!(report.tolerance <= allowed, "{}: {report:?}", preset.name());
    }
}
