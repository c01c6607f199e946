//! Stamps, and the other ways to vary each piece of a pattern.

use wgpu_perlin::*;

use crate::{common::*, scatter::listed};

fn recipe(text: &str) -> Recipe {
    Recipe::from_toml(text).unwrap_or_else(|error| panic!("{error}"))
}

/// The pictures are drawn here from the listed points, by the words of the manual.
pub fn check_against_the_list(engine: &Engine) {
    let scatter = "scatter.s = { spacing = 0.5, chance = 'step(0.45, land)', radius = [0.2, 0.9], rotate = [0, 360], stretch = [1, 3] }";
    for (window, combine) in [("offset = [1e9, -3.3]", "add"), ("seamless = true", "max")] {
        let layer = format!(
            "layer = [{{ stamp = 's', combine = '{combine}', formula = '2 + stamp_x + stamp_y / 2' }}]"
        );
        let recipe =
            recipe(&format!("size = 48\nscale = 4\n{window}\nfield.land.octaves = 2\n{scatter}\n{layer}"));
        let points: Vec<_> = (0..9)
            .flat_map(|index| listed(&recipe, Chunk::flat([index % 3 - 1, index / 3 - 1], 48)))
            .collect();
        let texel = |index: usize| {
            let value = |point: &ScatterPoint| {
                let [right, down] = [(index % 48, 0), (index / 48, 1)]
                    .map(|(texel, axis)| (texel as f64 / 12.0 - point.position[axis]) as f32);
                let (sin, cos) = point.rotate.to_radians().sin_cos();
                let [x, y] = [right * cos - down * sin, (right * sin + down * cos) * point.stretch]
                    .map(|along| along / point.radius);
                (x.abs().max(y.abs()) <= 1.0).then_some(2.0 + x + y / 2.0)
            };
            points.iter().filter_map(value).fold(0.0, if combine == "add" { |a, b| a + b } else { f32::max })
        };
        let expected: Vec<_> = (0..48 * 48).map(texel).collect();
        assert!(extremes(&expected).1 > 3.0 && extremes(&expected).0 == 0.0);
        assert!(
            max_difference(&engine.render::<f32>(&recipe).unwrap(), &expected) < 2e-4,
            "{window} on {engine}"
        );
    }
}

#[test]
fn stamps_lie_on_the_listed_points() {
    check_against_the_list(&REFERENCE);
    check_against_the_list(&CPU);
}

#[test]
fn top_shows_the_uppermost_stamp_that_is_not_0() {
    let draw = |combine: &str| {
        let layer = format!(
            "stamp = 's', combine = '{combine}', formula = 'step(hypot(stamp_x, stamp_y), 1) * stamp_random(0)'"
        );
        floats(&recipe(&format!(
            "size = 64\nscatter.s = {{ spacing = 0.5, radius = 0.7 }}\nlayer = [{{ {layer} }}]"
        )))
    };
    assert!(draw("top") == draw("max") && draw("top") != draw("add"));
}

#[test]
fn a_stamp_shows_an_image_whole_and_upright() {
    let image = Image::from_u8([2, 2], [0, 85, 170, 255]).unwrap().filter(Filter::Nearest);
    let stamps = Recipe::new(64).offset([3.0, 1.0]).scatter("s", Scatter::new(2.0).radius(0.7));
    let quarters: Formula = "(step(0, stamp_x) + 2 * step(0, stamp_y)) / 3".parse().unwrap();
    let [found, expected] = [Field::from(image), Field::from(quarters)]
        .map(|field| floats(&stamps.clone().field(field.stamp("s"))));
    assert!(max_difference(&found, &expected) < 1e-6 && extremes(&found).1 == 1.0);
}

#[test]
fn chunks_far_out_and_points_have_the_stamps_of_the_reference() {
    let recipe = recipe(
        "size = 64\nfield.grain.octaves = 2\nscatter.s = { spacing = 2, radius = [1, 6], rotate = [0, 90], chance = 'grain' }
        layer = [{ stamp = 's', formula = 'max(1 - hypot(stamp_x, stamp_y), 0) * at(grain, stamp_x + 9 * stamp_random(1), stamp_y)' }]",
    );
    let (sampler, exact) = (Sampler::new(&recipe).unwrap(), reference::Reference::new(&recipe).unwrap());
    for chunk in
        [Chunk::flat([-1, 0], 16), Chunk::flat([500_000_000, -7], 16), Chunk::flat([3, 9], 16).lod(12)]
    {
        let place = |index: usize, axis: usize| {
            (chunk.position[axis] * 16 + [index % 16, index / 16][axis] as i64) << chunk.lod
        };
        let points: Vec<_> =
            (0..256).map(|index| [place(index, 0) as f64 / 8.0, place(index, 1) as f64 / 8.0, 0.0]).collect();
        let expected: Vec<_> = points.iter().map(|&point| exact.height(point) as f32).collect();
        let (mut texels, mut values) = ([0.0f32; 256], [0.0; 256]);
        sampler.fill(chunk, &mut texels).unwrap();
        sampler.fill_points(&points, &mut values).unwrap();
        let alone: Vec<_> = points.iter().map(|&point| sampler.probe(point).unwrap().height).collect();
        assert!(extremes(&expected).1 > 0.1);
        [&texels[..], &values, &alone]
            .iter()
            .for_each(|found| assert!(max_difference(found, &expected) < 2e-5, "{chunk:?}"));
    }
}

#[test]
fn a_field_keeps_its_slope_under_at_in_a_stamp() {
    let fields = [
        "field.f = { erosion = 0.3 }",
        "field.g = { rotate = 30, warp = 0.3 }\nfield.f = 'slope(g)'",
        "field.g = { stripes = [0.4, 0.2] }\nfield.f = 'slope(g)'",
        "field.g = 'x * x + 2 * y'\nfield.f = 'slope(g)'",
    ];
    for (field, place) in
        fields.iter().flat_map(|field| ["0.3, 0.3", "0.3, 0.7, 0.1"].map(|place| (field, place)))
    {
        let picture = |stamp: &str| {
            let layer = format!("layer = [{{ {stamp} formula = 'at(f, {place})' }}]");
            floats(&recipe(&format!(
                "size = 8\nscatter.s = {{ spacing = 0.5, radius = 1.5 }}\n{field}\n{layer}"
            )))
        };
        let (inside, outside) = (picture("stamp = 's',"), picture(""));
        assert!(
            outside[0] > 0.05 && max_difference(&inside, &outside) < 1e-4,
            "{field} at {place}: {inside:?}, {outside:?}"
        );
    }
}

#[test]
fn compare_fails_a_picture_that_lacks_one_small_stamp() {
    let recipe = recipe(
        "size = 256\nfield.land.octaves = 3\nscatter.s = { spacing = 0.4, radius = 0.09375, chance = 'step(0.45, land)' }
        layer = [{ stamp = 's', formula = 'max(1 - hypot(stamp_x, stamp_y), 0)' }]",
    );
    let right = floats(&recipe);
    assert!(Comparison::default().samples(&recipe, &right).unwrap().passed());
    for point in listed(&recipe, Chunk::flat([0, 0], 256)).iter().step_by(30) {
        let is_near = |index: usize| {
            ((index % 256) as f64 - 32.0 * point.position[0])
                .hypot((index / 256) as f64 - 32.0 * point.position[1])
                < 4.0
        };
        let lacking: Vec<_> = right
            .iter()
            .enumerate()
            .map(|(index, &value)| if is_near(index) { 0.0 } else { value })
            .collect();
        let report = Comparison::default().samples(&recipe, &lacking).unwrap();
        assert!(!report.passed() && report.wrong_texels > 0, "{report:?}");
    }
}

#[test]
fn close_calls_are_counted_and_capped() {
    let with_chance = |chance: &str| {
        let scatter = format!("scatter.s = {{ spacing = 0.5, radius = 0.02, chance = '{chance}' }}");
        recipe(&format!("size = 512\n{scatter}\nlayer = [{{ stamp = 's', formula = '1' }}]"))
    };
    // Rounding decides every point, so a picture with none is as right as one with all.
    let report = Comparison::default()
        .samples(&with_chance("step(0.3, 0.1 * 3)"), &floats(&with_chance("0")))
        .unwrap();
    assert!(report.wrong_texels == 0 && report.close_calls > 100, "{report:?}");
    assert!(report.failure.unwrap().contains("rounding keeps or drops"));
}

#[test]
fn limits_are_refused_with_their_remedies() {
    let stamp = "field.a = { stamp = 's', formula = 'stamp_x' }\nlayer = [{ formula = 'a' }]";
    for (text, words) in [
        ("scatter.s = { spacing = 0.1, radius = 0.5 }".into(), "scatter.s.radius: a radius is at most 4 spacings; use a smaller one, or a spacing over 0.125"),
        ("seamless = true\nscatter.s = 9".into(), "use a smaller spacing"),
        ("projection = 'sphere'\nscatter.s = 1".into(), "not on a globe"),
        (format!("scatter.t = 1\n{stamp}"), "unknown scatter \"s\""),
        (format!("scatter.s.chance = 'a'\n{stamp}"), "cannot depend on itself: a -> a"),
        (format!("scatter.s = 1\n{stamp}\nmaterial.height = {{ stamp = 's', formula = 'a' }}"), "bake these first"),
        ("scatter.s = 1\nlayer = [{ formula = 'stamp_random(1)' }]".into(), "only in a stamp"),
        ("scatter.s = 1\nfield.a = 'stamp_x'\nlayer = [{ stamp = 's', formula = 'at(a, 0, 0)' }]".into(), "not under at()"),
        ("scatter.s = { spacing = 1, radius = 4 }\nlayer = [{ stamp = 's', basis = 'worley', octaves = 8 }]".into(), "use smaller radii"),
    ] {
        let fault = Recipe::from_toml(&text).unwrap_err().to_string();
        assert!(fault.contains(words), "{fault}");
    }
    // The remedy for nesting works.
    assert_parity(
        &CPU,
        &recipe(&format!(
            "size = 24\nbake = 48\nscatter.s = 1\n{stamp}\nscatter.t.chance = 'blur(a, 0)'\nmaterial.height.stamp = 't'\nmap = 'height'"
        )),
    );
}

#[test]
fn a_stored_field_or_parameter_keeps_a_name_of_the_stamps() {
    assert_eq!(
        floats(&recipe(
            "size = 1\nparameter.stamp_x = 0.25\nfield.stamp_y = '0.5'\nlayer = [{ formula = 'stamp_x + stamp_y' }]"
        )),
        [0.75]
    );
}

#[test]
fn random_is_even_and_goes_by_the_floor_and_the_seed() {
    let draw = |formula: &str, seed: u64| {
        floats(&recipe(&format!(
            "size = 128\nscale = 128\nseed = {seed}\nlayer = [{{ formula = '{formula}' }}]"
        )))
    };
    let values = draw("random(x - 64, y)", 1);
    assert_eq!(values, draw("random(x - 63.5, y + 0.9)", 1));
    assert!(values.iter().all(|value| (0.0..1.0).contains(value) && (value * 16_777_216.0).fract() == 0.0));
    for tenth in 0..10 {
        let count = values.iter().filter(|&&value| (value * 10.0) as u32 == tenth).count();
        assert!(count.abs_diff(1638) < 160, "{count}");
    }
    for other in [
        draw("random(x - 64, y)", 2),
        draw("random(y, x - 64)", 1),
        draw("random(x - 63, y)", 1),
        draw("random(x - 64, y, 0)", 1),
    ] {
        assert!(mean(values.iter().zip(other).map(|(a, b)| (a - 0.5) * (b - 0.5))).abs() < 0.003);
    }
}

#[test]
fn hue_turns_a_colour_and_saturation_scales_it() {
    for (tint, expected) in [
        ("hue = 120", [0.1, 0.9, 0.2]),
        ("hue = -120", [0.2, 0.1, 0.9]),
        ("saturation = 0", [0.4; 3]),
        ("saturation = 0.5", [0.65, 0.3, 0.25]),
    ] {
        let recipe =
            recipe(&format!("size = 1\nlayer = [{{ formula = '1', color = [0.9, 0.2, 0.1], {tint} }}]"));
        for engine in [&CPU, &REFERENCE] {
            assert!(max_difference(&engine.render::<f32>(&recipe).unwrap(), &expected) < 1e-6, "{tint}");
        }
    }
}

#[test]
fn the_place_within_a_cell_is_as_long_as_the_distance_to_its_point() {
    let measure = |worley: &str| {
        floats(&recipe(&format!("size = 64\nlayer = [{{ basis = 'worley2', worley = '{worley}' }}]")))
    };
    let (dx, dy) = (measure("dx"), measure("dy"));
    let lengths: Vec<_> =
        dx.iter().zip(&dy).map(|(x, y)| (2.0 * x - 1.0).hypot(2.0 * y - 1.0).min(1.1) / 1.1).collect();
    assert!(max_difference(&lengths, &measure("nearest")) < 1e-6);
    // Within a cell it rises to the right, by half of a texel's eighth of a cell.
    assert!(dx.windows(2).filter(|pair| (pair[1] - pair[0] - 0.0625).abs() < 1e-6).count() > 3000);
}
