//! From a recipe to its program, with what must be measured on the way.

use fearless_simd::Level;

use crate::{
    cpu::{self, Executable},
    error::RecipeError,
    program::{self, Program, Tables, View},
    recipe::{Recipe, Stop, finish::equalizer},
};

/// Always on the CPU, so that every back end gets the same curve.
fn measure_equalizer(recipe: &Recipe) -> Result<Vec<Stop>, RecipeError> {
    let (bare, points) = recipe.equalizing_samples();
    let executable = Executable::new(program::lower(&bare, View::default(), None, |_| None)?);
    let mut values = vec![0.0; points.len()];
    cpu::points(Level::new(), &executable, &points, &mut values);
    Ok(equalizer(values.into_iter().map(f64::from).collect()))
}

/// Lowers a valid recipe. `known_tables` may give the tables for some seeds, which saves building them again.
pub fn lower(
    recipe: &Recipe,
    view: View,
    known_tables: impl FnOnce(&[Option<u64>]) -> Option<Tables>,
) -> Result<Program, RecipeError> {
    let equalizer = recipe.equalize.then(|| measure_equalizer(recipe)).transpose()?;
    program::lower(recipe, view, equalizer.as_deref(), known_tables)
}
