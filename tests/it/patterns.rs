//! Cells, rotation, drift, simplex that tiles, and the finishing touches.

use wgpu_perlin::*;

use crate::common::*;

/// One for each new kernel and operation, small enough for any driver.
pub fn recipes() -> Vec<Recipe> {
    let texts = [
        "seamless = true\nscale = 6\nlayer = [{ basis = 'simplex', octaves = 3, warp = 0.2 }]",
        "offset = [1e9, -1e9]\nlayer = [{ rotate = 30, scale = [1, 3], octaves = 3 }, { rotate = -100, basis = 'simplex2', warp = 0.3 }]",
        "layer = [{ basis = 'worley2', octaves = 3, jitter = 1 }, { basis = 'worley', metric = 'manhattan', worley = 'difference' }]",
        "seamless = true\nscale = 2\nlayer = [{ basis = 'worley2', worley = 'border' }, { basis = 'worley', worley = 'border', jitter = 0.4 }]",
        "dither = true\nequalize = true\nmap = 'flow'\nlayer = [{ basis = 'worley2', metric = 'chebyshev', octaves = 2 }]",
        "projection = 'cube'\nmap = 'shaded'\nfield.a = { warp = 0.3, rotate = 20 }\nlayer = [{ formula = 'a + latitude / 400' }]",
        "frames = 3\nloop = true\nspeed = 17\ndrift = [70, 0]\nlayer = [{ octaves = 2, erosion = { amount = 0.3, octaves = 2 } }]",
        "size = '20x20x3'\nmap = 'flow'\nlayer = [{ octaves = 2, rotate = 10 }]",
    ];
    let sized =
        |text: &&str| if text.contains("size") { text.to_string() } else { format!("size = 20\n{text}") };
    texts.iter().map(sized).map(|text| Recipe::from_toml(&text).expect(&text)).collect()
}

pub fn check_parity_and_joins(engine: &Engine) {
    for recipe in recipes() {
        assert_parity(engine, &recipe);
        assert_chunk_joins(engine, &recipe, Region::new(5, 3, 13, 9));
    }
}

/// `perlin2` is 0 along whole diagonals of its cells, so many texels lie exactly on a crease.
pub fn check_slopes_on_creases(engine: &Engine) {
    for crease in ["fractal = 'ridged'", "fractal = 'ping-pong'", "fractal = 'hybrid'", "abs = true"] {
        let text = format!(
            "size = 64\nfield.a = {{ basis = 'perlin2', octaves = 2, {crease} }}\n[[layer]]\nformula = 'slope(a) / 20'"
        );
        assert_eq!(assert_parity(engine, &Recipe::from_toml(&text).unwrap()).edge_texels, 0, "{crease}");
    }
    // The stops of `equalize` are the values of some of the texels.
    for size in [[7, 5, 3], [20, 20, 4]] {
        let flow = Recipe::new(size).scale(2.3).octaves(2).equalize(true).map(Map::Flow).strength(0.1);
        assert_eq!(assert_parity(engine, &flow).edge_texels, 0, "{size:?}");
    }
}

#[test]
fn texels_on_a_crease_have_the_references_slope() {
    check_slopes_on_creases(&CPU);
}

#[test]
fn each_kernel_has_parity_and_joins() {
    check_parity_and_joins(&CPU);
}

#[test]
fn points_and_their_gradients_match_the_reference() {
    for recipe in recipes().into_iter().map(|recipe| recipe.map(Map::Height).dither(false)) {
        let (sampler, exact) = (Sampler::new(&recipe).unwrap(), reference::Reference::new(&recipe).unwrap());
        let points: Vec<_> = (1..40).map(|i| [0.047 * f64::from(i), 0.031 * f64::from(i), 0.01]).collect();
        let mut values = vec![0.0; points.len()];
        sampler.fill_points(&points, &mut values).unwrap();
        for (&point, value) in points.iter().zip(values) {
            let (probe, height) = (sampler.probe(point).unwrap(), exact.height(point));
            assert!(
                (f64::from(value) - height).abs() < 2e-5 && (probe.height - value).abs() < 2e-5,
                "{}",
                recipe.to_toml()
            );
            // `worlds.rs` has the bound for erosion. The others are exact, but for the steps of `equalize`, whose
            // slopes carry the rounding of the values that it measured.
            if recipe.layers[0].field.erosion.is_none() {
                let slope = crate::worlds::slope_in_x(&exact, point, 1e-8);
                let error = (f64::from(probe.gradient[0]) - slope).abs();
                assert!(error < 1e-3 * (1.0 + slope.abs()), "{probe:?} {slope}\n{}", recipe.to_toml());
            }
        }
    }
}

#[test]
fn without_jitter_each_metric_measures_from_the_middle_of_a_cell() {
    let at = |noise: Noise| {
        Sampler::new(&Recipe::new(8).field(noise.jitter(0.0))).unwrap().height([2.8, 5.9, 0.0]).unwrap()
    };
    let flat = Noise::new(Basis::Worley2);
    for (metric, distance) in [(Metric::Euclidean, 0.5), (Metric::Manhattan, 0.7), (Metric::Chebyshev, 0.4)] {
        assert!((at(flat.clone().metric(metric)) - distance / 1.1).abs() < 1e-6, "{metric}");
    }
    assert!((at(flat.worley(Worley::Border)) - 0.1).abs() < 1e-6);
}

/// A crack is where the value is under a level, so its width is inversely as the slope at its side.
#[test]
fn cracks_from_border_are_even_and_those_from_difference_are_not() {
    let spread = |worley| {
        let sampler = Sampler::new(&Recipe::new(8).field(Noise::new(Basis::Worley2).worley(worley))).unwrap();
        let points: Vec<_> =
            (0..40_000).map(|i| [0.0713 * f64::from(i % 200), 0.0713 * f64::from(i / 200), 0.0]).collect();
        let mut heights = vec![0.0; points.len()];
        sampler.fill_points(&points, &mut heights).unwrap();
        let beside_cracks = points.iter().zip(heights).filter(|(_, height)| (0.02..0.05).contains(height));
        let mut widths: Vec<_> = beside_cracks
            .map(|(&[x, y, z], height)| {
                let [across, down] =
                    [[x + 1e-3, y, z], [x, y + 1e-3, z]].map(|point| sampler.height(point).unwrap() - height);
                1e-3 / across.hypot(down)
            })
            .collect();
        widths.sort_by(f32::total_cmp);
        // The few that straddle a corner are left out.
        widths[widths.len() * 98 / 100] / widths[widths.len() * 2 / 100]
    };
    assert!(
        spread(Worley::Border) < 1.1 && spread(Worley::Difference) > 1.5,
        "{} {}",
        spread(Worley::Border),
        spread(Worley::Difference)
    );
}

#[test]
fn rotation_turns_the_noise_anticlockwise() {
    let streaks = Noise::default().scale([0.01, 4.0]);
    let turned = Sampler::new(&Recipe::new(8).field(streaks.rotate(30.0))).unwrap();
    let (sin, cos) = 30f64.to_radians().sin_cos();
    for along in [0.3, 1.7, 4.1] {
        let expected = 0.5 + 0.5 * reference::noise(0.01 * along, 4.0 * 0.4, 0.8 * 0.01);
        // Up and to the right, and 0.4 cells to the side of that.
        let found = turned.height([along * cos + 0.4 * sin, -along * sin + 0.4 * cos, 0.0]).unwrap();
        assert!((f64::from(found) - expected).abs() < 1e-5);
    }
    let tiled = |noise: Noise| floats(&Recipe::new(16).seamless(Seamless::All).field(noise));
    assert_eq!(
        tiled(Noise::default().scale([1.0, 2.0, 1.0]).rotate(90.0)),
        tiled(Noise::default().scale([2.0, 1.0, 1.0]))
    );
}

#[test]
fn drift_carries_the_picture_so_many_cells_a_second() {
    // Two texels up in each frame, with nothing else changing.
    let frames = floats(
        &Recipe::new(16)
            .scale(4.0)
            .frames(2)
            .fps(10.0)
            .drift([0.0, -5.0])
            .field(Noise::new(Basis::Perlin2).octaves(2)),
    );
    assert!(
        max_difference(&frames[32..256], &frames[256..480]) < 1e-5
            && max_difference(&frames[..256], &frames[256..]) > 0.1
    );
}

#[test]
fn two_drifts_add_up_and_a_colour_multiplies_its_ramp() {
    let drawn = |text: &str| floats(&Recipe::from_toml(&format!("size = 16\nframes = 3\n{text}")).unwrap());
    let both = drawn("drift = [3, 0]\n[[layer]]\ndrift = [2, 1]");
    assert!(max_difference(&both, &drawn("drift = [5, 1]")) < 1e-6);

    let ramp = "[[layer]]\nramp = \"navy, orange\"\n";
    let red_only: Vec<_> = drawn(ramp).chunks(3).flat_map(|texel| [texel[0], 0.0, 0.0]).collect();
    assert!(max_difference(&drawn(&format!("{ramp}color = \"red\"")), &red_only) < 1e-6);
}

#[test]
fn the_last_step_of_a_drifting_loop_is_like_any_other() {
    for (seamless, basis) in
        [(Seamless::None, Basis::Perlin), (Seamless::All, Basis::Worley), (Seamless::X, Basis::Simplex)]
    {
        let field = Field::new(Noise::new(basis).octaves(2)).warp(0.2);
        let recipe = Recipe::new(48)
            .scale(6.0)
            .seamless(seamless)
            .frames(100)
            .looped(true)
            .drift([1.3, -1.7])
            .field(field);
        let frames = floats(&recipe);
        let frame = |index: usize| &frames[index % 100 * 48 * 48..][..48 * 48];
        let steps: Vec<_> = (0..100)
            .map(|i| mean(frame(i).iter().zip(frame(i + 1)).map(|(a, b)| (a - b).abs())) as f32)
            .collect();
        let (least, most) = extremes(&steps[..99]);
        assert!(
            steps[99] > 0.9 * least && steps[99] < 1.1 * most && most < 2.0 * least,
            "{basis}: {steps:?}"
        );
    }
}

#[test]
fn simplex_tiles_with_equal_slopes_in_x_and_y_and_no_jump() {
    const SIDE: usize = 384;
    let recipe =
        Recipe::new(SIDE as u32).scale(24.0).seamless(Seamless::All).field(Noise::new(Basis::Simplex));
    let (mut across, mut down) = (Vec::new(), Vec::new());
    for picture in (0..4).map(|seed| floats(&recipe.clone().seed(seed))) {
        // The last step of each row and column is over the seam.
        let at = |x: usize, y: usize| picture[y % SIDE * SIDE + x % SIDE];
        across.extend((0..SIDE * SIDE).map(|i| (at(i % SIDE + 1, i / SIDE) - at(i % SIDE, i / SIDE)).abs()));
        down.extend((0..SIDE * SIDE).map(|i| (at(i % SIDE, i / SIDE + 1) - at(i % SIDE, i / SIDE)).abs()));
    }
    // Simplex noise is nowhere steeper than 7, and a texel is a sixteenth of a cell.
    assert!(extremes(&across).1.max(extremes(&down).1) < 0.5 * 7.0 / 16.0);
    let ratio = mean(across) / mean(down);
    assert!((0.97..1.03).contains(&ratio), "{ratio}");
}

#[test]
fn each_tenth_of_an_equalised_texture_takes_a_tenth_of_it() {
    let equalized = |noise: Noise| Recipe::new([700, 300]).field(noise).equalize(true);
    let cracks = Noise::new(Basis::Worley2).worley(Worley::Border);
    let dissolve = Recipe::preset("dissolve").unwrap().size(100);
    for recipe in [
        equalized(Noise::default().octaves(6)),
        equalized(cracks),
        equalized(Noise::default()).size([40, 30, 20]),
        dissolve,
    ] {
        let values = floats(&recipe);
        for tenth in 0..10 {
            let share = mean(values.iter().map(|value| f32::from(((value * 10.0) as usize).min(9) == tenth)));
            assert!((share - 0.1).abs() < 0.01, "{share} in tenth {tenth} of\n{}", recipe.to_toml());
        }
    }
}

#[test]
fn an_equalised_texture_starts_and_ends_evenly() {
    let values = floats(&Recipe::new(256).octaves(5).equalize(true));
    for threshold in [0.005, 0.01, 0.02, 0.98, 0.99, 0.995] {
        let share = mean(values.iter().map(|&value| f32::from(f64::from(value) < threshold)));
        assert!((share - threshold).abs() < 0.002, "{share} lies below {threshold}");
    }
}

#[test]
fn dither_keeps_a_level_between_two_codes_and_leaves_black_and_white() {
    let codes = |level: &str| {
        CPU.render::<u8>(&Recipe::new(64).field(level.parse::<Formula>().unwrap()).dither(true)).unwrap()
    };
    assert!((mean(codes("100.3 / 255").into_iter().map(f32::from)) - 100.3).abs() < 0.03);
    assert!(codes("0").iter().all(|&code| code == 0) && codes("1").iter().all(|&code| code == 255));

    let folder = Folder::new();
    assert!(
        folder.ok("render --size 8 --dither --depth 16 -o a.png").stderr.contains("dither is for 8 bits")
    );
    assert!(folder.read("a.png") == folder.render("--size 8 --depth 16", "b.png"));
}

#[test]
fn a_range_of_seeds_gives_a_file_each_or_one_sheet() {
    let folder = Folder::new();
    folder.ok("render --size 48 --seed 7..9 --depth 8 -o v_{seed}.png");
    assert_eq!(folder.names(), ["v_7.png", "v_8.png", "v_9.png"]);
    assert!(folder.read("v_8.png") == folder.render("--size 48 --seed 8", "one.png"));

    folder.ok("render --size 48 --seed 7..9 --atlas -o sheet.png");
    let [sheet, second] = ["sheet.png", "v_8.png"].map(|name| image::open(folder.path(name)).unwrap());
    assert!(sheet.crop_imm(56, 4, 48, 48).to_rgb8() == second.to_rgb8());
    assert!(sheet.crop_imm(56, 53, 48, 18).to_luma8().iter().any(|&code| code < 160), "the label is missing");
    folder.run("render --seed 1..4 -o a.png").assert_failed(2, &["{seed}", "--atlas"]);
    folder.run("render --seed 4..1 -o a_{seed}.png").assert_failed(2, &["lower seed first"]);
}

#[test]
fn what_has_no_meaning_is_refused_with_a_remedy() {
    let folder = Folder::new();
    for (flags, words) in [
        ("--projection sphere --seamless", ["--seamless", "no seam"]),
        ("--projection cube --size 8x4", ["--size", "square"]),
        ("--projection sphere --basis worley2", ["--basis", "use worley"]),
        ("--projection sphere --frames 4 --loop", ["--loop", "drop the loop"]),
        ("--projection sphere --erosion 0.3", ["--erosion", "flat projection"]),
        ("--seamless --rotate 30", ["--rotate", "multiple of 90"]),
        ("--seamless --basis simplex2", ["--basis", "use simplex"]),
        ("--size 4x4x4 --drift 1,0", ["--drift", "not frames"]),
        ("--basis worley --worley border --metric manhattan", ["--metric", "euclidean"]),
        ("mountains --frames 2 --set layer[0].formula=slope(eroded)", ["erosion", "one frame"]),
    ] {
        folder.run(&format!("recipe {flags}")).assert_failed(2, &words);
    }
}
