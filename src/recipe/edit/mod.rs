//! The one way to change a recipe's keys. The command, Python, C and the studio all come here.

#[cfg(feature = "files")]
pub mod document;
pub mod extends;
pub mod give_way;
pub mod set;

use self::set::{LoneValue, set};
use super::{
    Map, Recipe, Resolved,
    advice::{looping_speed, validate},
    text::node::steps,
};
use crate::error::RecipeError;

/// Changes to a recipe's keys, made as a person would mean them.
///
/// A key is a path such as `field.land.octaves` or `layer.Bricks.ramp`, and a value is written as in a recipe file, but text needs no quotes.
/// `none` removes a key.
///
/// ```
/// use wgpu_perlin::{Recipe, editing::Edit};
///
/// let globe = Edit::new().set("projection", "sphere").set("octaves", "6").apply(&Recipe::new(256))?;
/// assert_eq!((globe.size.width, globe.layers[0].field.noise.octaves), (512, 6));
/// # Ok::<(), wgpu_perlin::RecipeError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Edit {
    changes: Vec<Change>,
    overwrites: Vec<Change>,
    lone_value: LoneValue,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Change {
    key: String,
    value: String,
}

impl Edit {
    /// One that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a change, to which other keys give way.
    ///
    /// - A key that only layers have, such as `octaves`, is set in each layer where it has an effect.
    /// - A lone value sets only its own key, so `warp = 0.3` keeps the warp's noise.
    /// - `normalize` and `equalize` drop `levels`. A globe drops `seamless`, and gets a size of its shape.
    /// - `pack` picks the packed map, a map that is no height drops `range`, and `loop` picks a speed that closes it well.
    #[must_use]
    pub fn set(mut self, key: &str, value: &str) -> Self {
        self.changes.push(Change { key: key.into(), value: value.into() });
        self
    }

    /// Adds a change that comes after those, and is made as [`Recipe::set`] makes it: nothing gives way.
    #[must_use]
    pub fn overwrite(mut self, key: &str, value: &str) -> Self {
        self.overwrites.push(Change { key: key.into(), value: value.into() });
        self
    }

    /// Has each lone value replace its whole table, so that `warp = 0.3` is a warp by the default noise.
    #[must_use]
    pub fn replacing_tables(self) -> Self {
        Self { lone_value: LoneValue::ReplacesTable, ..self }
    }

    /// The changed recipe, which is not yet [validated](Recipe::validate).
    pub fn apply(&self, recipe: &Recipe) -> Result<Recipe, RecipeError> {
        let sets = |name: &str| self.changes.iter().any(|change| steps(&change.key) == [name]);
        let changed = |recipe: Recipe| {
            self.changes
                .iter()
                .try_fold(recipe, |recipe, Change { key, value }| set(recipe, key, value, self.lone_value))
        };
        let wanted = changed(recipe.clone())?;
        let mut adapted = give_way::adapted(recipe, &wanted);
        if sets("pack") && wanted.pack.is_some() {
            adapted.map = Map::Packed;
        }
        let mut edited = if adapted == *recipe { wanted } else { changed(adapted)? };
        if !sets("range") {
            edited = edited.for_map(edited.map);
        }
        let picks_speed = edited.looped && !sets("speed") && give_way::leaves_speed_to_loop(recipe);
        for Change { key, value } in &self.overwrites {
            edited = set(edited, key, value, LoneValue::ReplacesTable)?;
        }
        if picks_speed && validate(&edited).is_ok() {
            edited.speed = looping_speed(&Resolved::new(&edited));
        }
        Ok(edited)
    }
}
