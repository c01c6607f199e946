//! The reference against values from outside the project, and against the textbook's formulas.

use wgpu_perlin::{
    reference::{Permutation, Reference, noise},
    *,
};

use crate::common::*;

fn data(name: &str) -> String {
    std::fs::read_to_string(project("tests/data/reference").join(name)).unwrap()
}

/// Asserts that `engine` draws the independent pictures.
pub fn assert_known_pictures(engine: &Engine) {
    let classics = ["sand", "grass", "clouds", "water"].map(|name| {
        (Recipe::preset(&format!("classic-{name}")).unwrap(), format!("classic-{name}-256.png"), 2.0)
    });
    for (recipe, file, codes) in
        classics.into_iter().chain([(Recipe::default().scale(10.0), "plain-256x256.png".into(), 1.0)])
    {
        let expected = image::open(project("tests/data/reference").join(&file)).unwrap().into_rgb8();
        assert!(
            max_difference(&engine.image(&recipe.size(256)).unwrap().into_rgb8(), &expected) <= codes,
            "{file} on {engine}"
        );
    }
}

#[test]
fn noise_matches_perlins_program() {
    let points = data("points.csv");
    for line in points.lines().skip(1) {
        let numbers: Vec<f64> = line.split(',').map(|number| number.parse().unwrap()).collect();
        assert!((noise(numbers[0], numbers[1], numbers[2]) - numbers[3]).abs() < 1e-12, "{line}");
    }
    assert_eq!(points.lines().count(), 301);
}

#[test]
fn the_reference_and_the_cpu_draw_the_known_pictures() {
    assert_known_pictures(&REFERENCE);
    assert_known_pictures(&CPU);
}

#[test]
fn the_default_table_is_perlins() {
    let expected: Vec<u32> =
        data("permutation.txt").split_whitespace().map(|entry| entry.parse().unwrap()).collect();
    assert_eq!(Permutation::default().entries(), expected);
}

#[test]
fn a_seed_shuffles_from_the_top_with_splitmix64() {
    // SplitMix64's published first outputs for seed 0. Each picks the entry that settles on top.
    let outputs: [u64; 3] = [0xe220_a839_7b1d_cdaf, 0x6e78_9e6a_a1b9_65f4, 0x06c4_5d18_8009_454f];
    for period in [256, 65_536] {
        let table = Permutation::new(Some(0), period).unwrap();
        for (i, output) in (1..=period).rev().zip(outputs) {
            assert_eq!(u64::from(table.entries()[i as usize - 1]), output % u64::from(i));
        }
        let mut sorted = table.entries().to_vec();
        sorted.sort();
        assert!(sorted.into_iter().eq(0..period));
    }
}

#[test]
fn a_texel_is_the_textbook_sum_at_its_place() {
    let noise = Noise::default().octaves(5).lacunarity(1.9).persistence(0.6);
    let reference =
        Reference::new(&Recipe::new([40, 30]).scale(3.5).offset([-7.25, 1e3]).z(2.1).seed(9).field(noise))
            .unwrap();
    for (x, y) in [(0, 0), (39, 29), (17, 4)] {
        let p = [-7.25 + f64::from(x) * 3.5 / 40.0, 1e3 + f64::from(y) * 3.5 / 40.0, 2.1];
        let octave = |i: i32| {
            Permutation::seeded(9).noise(
                [0, 1, 2].map(|axis| 1.9f64.powi(i) * p[axis] + f64::from(i) * [19.19, 47.31, 73.77][axis]),
            )
        };
        let n = (0..5).map(|i| 0.6f64.powi(i) * octave(i)).sum::<f64>()
            / (0..5).map(|i| 0.6f64.powi(i)).sum::<f64>();
        assert!((reference.texel(x, y, 0)[0] - (1.0 + n) / 2.0).abs() < 1e-10);
    }
}

#[test]
fn the_gradient_is_the_slope_of_the_noise() {
    let table = Permutation::seeded(3);
    for i in 0..200 {
        let p = [0.37, -0.61, 0.23].map(|step| f64::from(i) * step);
        for axis in 0..3 {
            let at = |by: f64| table.noise(std::array::from_fn(|a| p[a] + if a == axis { by } else { 0.0 }));
            assert!((table.gradient(p)[axis] - (at(1e-6) - at(-1e-6)) / 2e-6).abs() < 1e-6);
        }
    }
}

/// The value of `recipe` at one point, and the plain noise there.
fn sample(recipe: Recipe) -> ([f64; 4], f64) {
    (Reference::new(&recipe).unwrap().point([1.3, 2.4, 0.0]), noise(1.3, 2.4, 0.8))
}

#[test]
fn curves_and_fractals_follow_their_formulas() {
    let n = sample(Recipe::default()).1;
    let g = (1.0 + n) / 2.0;
    let shaped = |shape: Shape| Field::default().shape(shape);
    let fractal = |fractal| Field::new(Noise::default().fractal(fractal));
    let pi = std::f64::consts::PI;
    for (field, expected) in [
        (Field::default().abs(true), n.abs()),
        (shaped(Shape::default().levels([0.2, 0.9])), (g - 0.2) / 0.7),
        (shaped(Shape::default().levels([1.0, 0.0])), 1.0 - g),
        (shaped(Shape::default().bias(0.25)), g * g),
        (
            shaped(Shape::default().gain(0.75)),
            if g < 0.5 { 2.0 * g * g } else { 1.0 - 2.0 * (1.0 - g).powi(2) },
        ),
        (shaped(Shape::default().terraces(5)), (5.0 * g).floor() / 4.0),
        (shaped(Shape::default().terraces(5).riser(1.0)), 1.25 * g),
        (fractal(Fractal::Turbulence), n.abs()),
        (fractal(Fractal::Ridged), (1.0 - n.abs()).powi(2)),
        (fractal(Fractal::Billow), 1.0 - (1.0 - n.abs()).powi(2)),
        (fractal(Fractal::PingPong), 1.0 - (4.0 * n.abs() % 2.0 - 1.0).abs()),
        (Field::default().wave(Wave::Stripes([2.0, 0.5])), (1.0 + (2.0 * pi * (2.6 + 1.2 + n)).sin()) / 2.0),
        (
            Field::default().wave(Wave::Rings(3.0)),
            (1.0 + (2.0 * pi * (3.0 * 2.7f64.hypot(1.6) + n)).sin()) / 2.0,
        ),
    ] {
        assert!((sample(Recipe::default().field(field.clone())).0[0] - expected).abs() < 1e-12, "{field:?}");
    }
}

#[test]
fn layers_blend_through_opacity_and_mask() {
    let g = (1.0 + sample(Recipe::default()).1) / 2.0;
    let (under, paint) = (0.3, 2.0 * g * 0.4);
    for (blend, full) in [
        (Blend::Add, under + paint),
        (Blend::Multiply, under * paint),
        (Blend::Mix, paint),
        (Blend::Min, f64::min(under, paint)),
        (Blend::Max, f64::max(under, paint)),
    ] {
        let layer = Layer::default()
            .amplitude(2.0)
            .color([0.4, 0.0, -1.0])
            .blend(blend)
            .opacity(0.5)
            .mask(Noise::default());
        let red = sample(Recipe::default().base(under).layers([layer])).0[0];
        assert!((red - (under + (full - under) * 0.5 * g)).abs() < 1e-12, "{blend}");
    }
}

#[test]
fn four_fields_pack_into_four_channels() {
    let noises = [1, 2, 3, 4].map(|seed| Noise::default().seed(seed));
    let layers: Vec<_> = noises
        .iter()
        .zip([Paint::R, Paint::G, Paint::B, Paint::A])
        .map(|(noise, paint)| Layer::new(noise.clone()).paint(paint))
        .collect();
    let packed = Recipe::default().layers(layers);
    assert_eq!((packed.output_channels(), packed.is_color()), (Channels::Rgba, false));
    assert_eq!(sample(packed).0, noises.map(|noise| sample(Recipe::default().field(noise)).0[0]));
}

#[test]
fn normals_follow_the_analytic_slope_at_any_resolution() {
    let [dx, dy, _] = Permutation::default().gradient([1.3, 2.4, 0.8]).map(|slope| 3.0 * slope / 2.0);
    let length = (dx * dx + dy * dy + 1.0).sqrt();
    for size in [1024, 16_384] {
        // Rows run down, so ground that rises with y faces up the picture.
        for (normal_y, green) in [(NormalY::Up, dy), (NormalY::Down, -dy)] {
            let found = sample(Recipe::new(size).map(Map::Normal).strength(3.0).normal_y(normal_y)).0;
            assert!(
                max_difference(&found[..3], &[-dx, green, 1.0].map(|part| 0.5 + 0.5 * part / length)) < 1e-3
            );
        }
    }
}
