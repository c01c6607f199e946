//! What was made of the last few recipes.

use std::sync::{Arc, Mutex};

use crate::{
    error::RecipeError,
    lock::lock,
    prepare::{Groundwork, lower_reusing},
    program::{Program, View},
    recipe::Recipe,
};

/// Enough for a game's few recipes, each at several levels of detail.
const CAPACITY: usize = 32;

struct Entry<T> {
    recipe: Recipe,
    view: View,
    groundwork: Groundwork,
    made: Arc<T>,
}

pub struct Cache<T> {
    /// The one that was used last is first.
    entries: Mutex<Vec<Entry<T>>>,
}

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Self { entries: Mutex::default() }
    }
}

impl<T> Cache<T> {
    /// What `make` gives for the program of a valid recipe. A recipe that has changed, as in an animation,
    /// is lowered again but finds its groundwork here.
    pub fn get(
        &self,
        recipe: &Recipe,
        view: View,
        make: impl FnOnce(Program) -> T,
    ) -> Result<Arc<T>, RecipeError> {
        let known: Vec<_> = {
            let mut entries = lock(&self.entries);
            if let Some(index) =
                entries.iter().position(|entry| entry.view == view && entry.recipe == *recipe)
            {
                entries[..=index].rotate_right(1);
                return Ok(entries[0].made.clone());
            }
            entries.iter().map(|entry| entry.groundwork.clone()).collect()
        };
        let (program, groundwork) = lower_reusing(recipe, view, &known)?;
        let made = Arc::new(make(program));
        let mut entries = lock(&self.entries);
        entries.truncate(CAPACITY - 1);
        entries.insert(0, Entry { recipe: recipe.clone(), view, groundwork, made: made.clone() });
        Ok(made)
    }
}
