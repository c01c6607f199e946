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
    assert_eq!((report.passed(), report.differing_codes_8, report.differing_codes_16), (false, 1, 1));
}

#[test]
fn every_preset_notices_an_error_of_one_code() {
    for recipe in presets() {
        assert!(!spoiled(&recipe.size([1024, 2]), 1000, |value| value + 1.0 / 255.0).passed());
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
