//! Tests of the comparison itself: it is fed wrong pictures, and must fail each one that truly differs.

use std::cell::Cell;

use wgpu_perlin::*;

use crate::{common::*, random};

/// The same recipe without the last octave of each of its layers and named fields.
fn with_an_octave_dropped(recipe: &Recipe) -> Recipe {
    let mut recipe = recipe.clone();
    for field in
        recipe.layers.iter_mut().map(|layer| &mut layer.field).chain(recipe.named_fields.values_mut())
    {
        field.noise.octaves = (field.noise.octaves - 1).max(1);
    }
    recipe
}

fn wrong_pictures(recipe: &Recipe, right: &[f32]) -> [(&'static str, Vec<f32>); 6] {
    let channels = recipe.output_channels().count();
    let row = recipe.size.width as usize * channels;
    let changed = |change: &dyn Fn(&mut Vec<f32>)| {
        let mut picture = right.to_vec();
        change(&mut picture);
        picture
    };
    let other_seed = floats(&recipe.clone().seed(recipe.seed.unwrap_or(0) ^ 1));
    let [low, high] = recipe.range.unwrap_or([0.0, 1.0]);
    let wrong_block = changed(&|picture| {
        for (row, other) in picture.chunks_mut(row).zip(other_seed.chunks(row)).take(4) {
            row.iter_mut().zip(other).rev().take(4 * channels).for_each(|(sample, other)| *sample = *other);
        }
    });
    [
        ("another seed", other_seed),
        (
            "a shift of one texel",
            changed(&|picture| picture.chunks_mut(row).for_each(|row| row.rotate_left(channels))),
        ),
        ("flat grey", vec![((low + high) / 2.0) as f32; right.len()]),
        ("swapped channels", changed(&|picture| picture.chunks_mut(channels).for_each(<[f32]>::reverse))),
        ("one wrong block", wrong_block),
        ("one dropped octave", floats(&with_an_octave_dropped(recipe))),
    ]
}

/// Gives how many of the wrong pictures differed. A recipe of one colour has none that do.
fn assert_wrong_pictures_fail(recipe: &Recipe) -> u32 {
    let (right, exact) = (floats(recipe), REFERENCE.render::<f32>(recipe).unwrap());
    let span = recipe.range.map_or(1.0, |[low, high]| high - low);
    let mut count = 0;
    for (fault, wrong) in wrong_pictures(recipe, &right) {
        let report = Comparison::default().samples(recipe, &wrong).unwrap();
        // On an edge the render and the reference may take different sides, and then either is right.
        let is_wrong = |((&wrong, &right), &exact): ((&f32, &f32), &f32)| {
            f64::from((wrong - right).abs().min((wrong - exact).abs())) / span > 1.01 * report.tolerance
        };
        if wrong.iter().zip(&right).zip(&exact).any(is_wrong) {
            assert!(!report.passed(), "{fault} passed: {report:?}\n{}", recipe.to_toml());
            count += 1;
        }
    }
    count
}

#[test]
fn no_wrong_picture_of_a_preset_passes() {
    for recipe in presets() {
        let recipe = recipe.size(20);
        let possible = if recipe.output_channels() == Channels::Gray { 5 } else { 6 };
        assert!(assert_wrong_pictures_fail(&recipe) >= possible - 1, "{}", recipe.to_toml());
    }
}

fn check(recipes: impl proptest::strategy::Strategy<Value = Recipe>) {
    let differing = Cell::new(0);
    let count = random::for_each(recipes, 40, |recipe, _| {
        differing.set(differing.get() + assert_wrong_pictures_fail(&recipe));
    });
    println!("{} wrong pictures of {count} recipes failed", differing.get());
    assert!(differing.get() > 2 * count);
}

#[test]
fn no_wrong_picture_of_random_recipes_passes() {
    check(random::recipe());
}

#[test]
fn no_wrong_picture_of_random_recipes_of_formulas_passes() {
    check(random::recipe_of_formulas());
}
