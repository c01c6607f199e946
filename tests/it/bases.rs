//! Each basis's own mathematics.

use wgpu_perlin::{
    reference::{Permutation, Reference},
    *,
};

use crate::common::*;

/// Every basis, with each of its options.
pub fn noises() -> Vec<Noise> {
    let plain = [Basis::Perlin, Basis::Value, Basis::White, Basis::Simplex, Basis::Simplex2, Basis::Worley2]
        .map(Noise::new);
    let gradients = Gradients::ALL.iter().map(|&gradients| Noise::new(Basis::Perlin2).gradients(gradients));
    let measures = Worley::ALL.iter().map(|&measure| Noise::new(Basis::Worley).worley(measure));
    let fades = Fade::ALL[1..].iter().map(|&fade| Noise::default().fade(fade));
    plain.into_iter().chain(gradients).chain(measures).chain(fades).collect()
}

fn jumps(noise: &Noise) -> bool {
    noise.basis == Basis::White || matches!(noise.worley, Worley::Cell | Worley::Dx | Worley::Dy)
}

/// The noise from -1 to 1, at a point.
fn function(noise: &Noise) -> impl Fn([f64; 3]) -> f64 + use<> {
    let reference = Reference::new(&Recipe::default().z(0.0).field(noise.clone())).unwrap();
    move |point| 2.0 * reference.height(point) - 1.0
}

#[test]
fn each_basis_fills_its_range_around_its_mean() {
    for noise in noises() {
        let values = floats(&Recipe::new(700).scale(200.0).z(0.37).field(noise.clone()));
        let ((low, high), mean) = (extremes(&values), mean(values.iter().copied()));
        // A border is a distance in cells, and no place is much more than half a cell from an edge.
        let least_span = if noise.worley == Worley::Border { 0.5 } else { 0.6 };
        assert!(low > -0.02 && high < 1.02 && high - low > least_span, "{low} to {high}: {noise:?}");
        let expected = match (noise.basis, noise.worley) {
            (Basis::Worley, Worley::Nearest) => 0.4..0.52,
            (Basis::Worley, Worley::Second) => 0.58..0.7,
            (Basis::Worley, Worley::Difference) => 0.12..0.24,
            (Basis::Worley, Worley::Border) => 0.1..0.16,
            (Basis::Worley2, _) => 0.35..0.41,
            _ => 0.49..0.51,
        };
        assert!(expected.contains(&mean), "mean {mean}: {noise:?}");
    }
}

#[test]
fn smooth_bases_are_continuous_across_cells() {
    for noise in noises().iter().filter(|noise| !jumps(noise)) {
        let at = function(noise);
        let values: Vec<_> = (-6000..6000)
            .map(|i| at([1.0, 0.63, 0.41].map(|step| f64::from(i) * step * 1e-3 + 0.05)))
            .collect();
        assert!(max_difference(&values[1..], &values[..values.len() - 1]) < 0.01, "{noise:?}");
    }
}

#[test]
fn gradient_noise_is_zero_at_lattice_points() {
    for noise in noises() {
        let unskew = match noise.basis {
            Basis::Perlin | Basis::Perlin2 => 0.0,
            Basis::Simplex => 1.0 / 6.0,
            Basis::Simplex2 => (3.0 - 3f64.sqrt()) / 6.0,
            _ => continue,
        };
        for i in -20..20 {
            let corner =
                [i, 3 - 2 * i, if noise.basis == Basis::Simplex2 { 0 } else { i / 3 }].map(f64::from);
            assert!(
                function(&noise)(corner.map(|part| part - unskew * corner.iter().sum::<f64>())).abs() < 1e-9,
                "{noise:?}"
            );
        }
    }
    assert_eq!(Permutation::default().noise4([3.0, -1.0, 7.0, 2.0]), 0.0);
}

#[test]
fn value_noise_takes_the_tables_values_and_fades_between_them() {
    let table = Permutation::default();
    let p = |index: usize| table.entries()[index % 256] as usize;
    let corner = |x: usize| 2.0 * p(p(p(x) + 5) + 2) as f64 / 255.0 - 1.0;
    let quarter = [0.103_515_625, 0.156_25, (1.0 - 0.5f64.sqrt()) / 2.0, 0.25];
    for (&fade, share) in Fade::ALL.iter().zip(quarter) {
        let found = function(&Noise::new(Basis::Value).fade(fade))([3.25, 5.0, 2.0]);
        assert!((found - (corner(3) + share * (corner(4) - corner(3)))).abs() < 1e-12, "{fade}");
    }
}

#[test]
fn perlin2_has_the_gradients_that_it_names() {
    let slopes = |gradients| {
        let at = function(&Noise::new(Basis::Perlin2).gradients(gradients));
        let slope = move |i: i32| {
            [[1e-6, 0.0], [0.0, 1e-6]]
                .map(|[x, y]| (at([f64::from(i) + x, f64::from(i / 7) + y, 0.0]) * 1e9).round() as i32)
        };
        (0..400).map(slope).collect::<std::collections::BTreeSet<_>>()
    };
    assert!(slopes(Gradients::Diagonal).into_iter().eq([
        [-1000, -1000],
        [-1000, 1000],
        [1000, -1000],
        [1000, 1000]
    ]));
    assert!(slopes(Gradients::Six).into_iter().eq([
        [-1000, -1000],
        [-1000, 0],
        [0, -1000],
        [0, 1000],
        [1000, 0],
        [1000, 1000]
    ]));
    let unit = slopes(Gradients::Unit);
    assert!(
        unit.len() > 100 && unit.iter().all(|&[x, y]| (f64::from(x).hypot(y.into()) - 1414.2).abs() < 2.0)
    );
}

#[test]
fn worley_matches_a_search_of_a_far_wider_neighbourhood() {
    // The points as docs/noise.md defines them.
    let mix = |mut x: u32| {
        x = (x ^ (x >> 16)).wrapping_mul(0x7feb_352d);
        x = (x ^ (x >> 15)).wrapping_mul(0x846c_a68b);
        x ^ (x >> 16)
    };
    let feature = |i: i32| {
        let cell = [i % 12 - 6, i / 12 % 12 - 6, i / 144 - 6];
        let hash = cell.iter().rev().fold(0x2002, |hash: u32, &index| mix(hash.wrapping_add(index as u32)));
        [0, 1, 2]
            .map(|axis| f64::from(cell[axis]) + 0.1 + 0.8 * f64::from(hash >> (10 * axis) & 1023) / 1023.0)
    };
    let features: Vec<_> = (0..12 * 12 * 12).map(feature).collect();
    let [nearest, second, difference] = [Worley::Nearest, Worley::Second, Worley::Difference]
        .map(|measure| function(&Noise::new(Basis::Worley).worley(measure)));
    for i in 0..2000 {
        let p = [0.754_877, 0.569_840, 0.362_437].map(|step| (f64::from(i) * step).fract() * 6.0 - 3.0);
        let mut distances: Vec<_> = features
            .iter()
            .map(|f| (0..3).map(|a| (f[a] - p[a]).powi(2)).sum::<f64>().sqrt().min(1.1) / 1.1)
            .collect();
        distances.sort_by(f64::total_cmp);
        let expected =
            [distances[0], distances[1], distances[1] - distances[0]].map(|distance| 2.0 * distance - 1.0);
        assert!(max_difference(&[nearest(p), second(p), difference(p)], &expected) < 1e-12);
    }
}

#[test]
fn white_noise_is_independent_from_texel_to_texel_and_even_within_a_block() {
    let values = floats(&Recipe::new([520, 300]).field(Noise::new(Basis::White)));
    for lag in [1, 256, 520, 521] {
        assert!(
            mean(values.iter().zip(&values[lag..]).map(|(a, b)| 12.0 * (a - 0.5) * (b - 0.5))).abs() < 0.01,
            "lag {lag}"
        );
    }
    let blocks = floats(&Recipe::new(30).scale(7.0).field(Noise::new(Basis::White).block(3)));
    for i in 0..900 {
        assert_eq!(blocks[i], blocks[i / 90 * 90 + i % 30 / 3 * 3]);
    }
    assert_ne!(blocks[0], blocks[3]);
}

#[test]
fn unshifted_octaves_of_white_noise_keep_clear_of_their_edges() {
    let noise = Noise::new(Basis::White).block(2).octaves(6).octave_shift([0.0; 3]);
    assert_eq!(assert_parity(&CPU, &Recipe::new([22, 19]).scale(1.7).field(noise)).edge_texels, 0);
}

#[test]
fn white_noise_through_a_stepped_ramp_picks_evenly_from_a_palette() {
    let recipe =
        Recipe::new(200).field(Noise::new(Basis::White)).ramp("steps(red, lime, blue)".parse().unwrap());
    let texels: Vec<u8> = CPU.render(&recipe).unwrap();
    let counts = [[255, 0, 0], [0, 255, 0], [0, 0, 255]]
        .map(|color| texels.chunks(3).filter(|texel| *texel == color).count());
    assert!(
        counts.iter().sum::<usize>() == 40_000 && counts.iter().all(|count| count.abs_diff(13_333) < 400),
        "{counts:?}"
    );
}

#[test]
fn torus4_has_one_mean_slope_along_both_axes_and_everywhere() {
    for cells in [32.0, 64.0] {
        let values = floats(&Recipe::new(513).scale(cells).seamless(Seamless::Torus4));
        let slope = |quarter: usize, ahead: usize| {
            let texels =
                (0..256 * 256).map(|i| (quarter / 2 * 256 + i / 256) * 513 + quarter % 2 * 256 + i % 256);
            mean(texels.map(|i| (values[i + ahead] - values[i]).abs()))
        };
        let slopes: Vec<_> = (0..4)
            .flat_map(|quarter| [slope(quarter, 1), slope(quarter, 513)])
            .map(|slope| slope as f32)
            .collect();
        let (low, high) = extremes(&slopes);
        assert!(high / low < 1.15, "{slopes:?}");
    }
}

#[test]
fn a_longer_period_does_not_repeat_at_256_cells() {
    let at = |period, x| floats(&Recipe::new(16).period(period).offset([x, 0.0]));
    assert_eq!(at(256, 0.0), at(256, 256.0));
    assert!(max_difference(&at(1024, 0.0), &at(1024, 256.0)) > 0.1);
    assert_eq!(at(1024, 0.0), at(1024, 1024.0));
    assert!(Recipe::default().scale(300.0).notes()[0].contains("period of 512"));
    assert!(Recipe::default().scale(300.0).period(512).notes().is_empty());
}
