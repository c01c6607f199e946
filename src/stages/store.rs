//! From a recipe to its program, with what must be measured on the way.

pub mod cache;

use std::sync::Arc;

use crate::{
    cpu::{self, Executable},
    error::RecipeError,
    program::{self, Program, Tables, View},
    recipe::{Recipe, Stop, finish::equalizer},
};

/// What takes long in a lowering, kept for the next one. It outlasts most changes to a recipe.
#[derive(Clone)]
pub struct Groundwork {
    tables: Tables,
    equalizer: Option<Arc<Equalizer>>,
}

/// The curve that `equalize` comes to.
struct Equalizer {
    /// All that the curve depends on.
    measured: Recipe,
    stops: Vec<Stop>,
}

impl Equalizer {
    /// Always on the CPU, so that every back end gets the same curve.
    fn measure(measured: Recipe) -> Result<Self, RecipeError> {
        let executable = Executable::new(program::lower(&measured, View::default(), None, |_| None)?);
        let points = measured.equalizing_points();
        let mut values = vec![0.0; points.len()];
        cpu::points(cpu::level(), &executable, &points, &mut values);
        Ok(Self { measured, stops: equalizer(values.into_iter().map(f64::from).collect()) })
    }

    fn find_or_measure(recipe: &Recipe, known: &[Groundwork]) -> Result<Arc<Self>, RecipeError> {
        let measured = recipe.unequalized();
        let mut equalizers = known.iter().filter_map(|groundwork| groundwork.equalizer.as_ref());
        match equalizers.find(|equalizer| equalizer.measured == measured) {
            Some(equalizer) => Ok(equalizer.clone()),
            None => Self::measure(measured).map(Arc::new),
        }
    }
}

/// Lowers a valid recipe, from nothing.
pub fn lower(recipe: &Recipe, view: View) -> Result<Program, RecipeError> {
    lower_reusing(recipe, view, &[]).map(|(program, _)| program)
}

/// The same, with whatever fits of the groundwork of earlier lowerings.
pub fn lower_reusing(
    recipe: &Recipe,
    view: View,
    known: &[Groundwork],
) -> Result<(Program, Groundwork), RecipeError> {
    let equalizer = recipe.equalize.then(|| Equalizer::find_or_measure(recipe, known)).transpose()?;
    let known_tables = |seeds: &[Option<u64>]| {
        let mut all_tables = known.iter().map(|groundwork| &groundwork.tables);
        all_tables.find(|tables| tables.are_for(seeds, recipe.period)).cloned()
    };
    let stops = equalizer.as_ref().map(|equalizer| &equalizer.stops[..]);
    let program = program::lower(recipe, view, stops, known_tables)?;
    let groundwork = Groundwork { tables: program.tables.clone(), equalizer };
    Ok((program, groundwork))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::recipe::{Map, Shape};

    #[test]
    fn equalize_is_measured_again_only_when_the_layers_or_their_texels_change() {
        let recipe = Recipe::new(64).octaves(2).equalize(true);
        let known = [lower_reusing(&recipe, View::default(), &[]).unwrap().1];
        let is_reused = |recipe: Recipe, lod: u32| {
            let (_, found) = lower_reusing(&recipe, View { lod, ..View::default() }, &known).unwrap();
            Arc::ptr_eq(&found.equalizer.unwrap(), known[0].equalizer.as_ref().unwrap())
        };
        assert!(is_reused(recipe.clone(), 3));
        assert!(is_reused(recipe.clone().shape(Shape::default().levels([0.2, 0.25])), 0));
        assert!(is_reused(recipe.clone().map(Map::Normal).strength(0.3), 0));
        assert!(!is_reused(recipe.clone().octaves(3), 0));
        assert!(!is_reused(recipe.clone().seed(1), 0));
        assert!(!is_reused(recipe.z(5.5), 0));
    }
}
