//! The list of stages that come before a recipe's own program.

use super::normalize::{bare_height, bare_layers};
use crate::recipe::{Channels, Projection, Recipe};

/// A step that works on a whole picture, and that picture.
#[derive(PartialEq)]
pub struct Stage {
    pub step: Step,
    /// It has only what its picture depends on, so that other changes do not run the stage again.
    pub input: Recipe,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// The share of the values that lies below each, for `equalize`.
    Shares,
    /// The least and the greatest value, for `normalize`.
    RangeOfLayers,
    RangeOfHeight,
}

impl Stage {
    fn new(step: Step, mut input: Recipe) -> Self {
        let used: Vec<_> = input.used_names().into_iter().map(String::from).collect();
        input.named_fields.retain(|name, _| used.contains(name));
        input.parameters.retain(|name, _| used.contains(name));
        input.layers.iter_mut().for_each(|layer| layer.name.clear());
        Self { step, input }
    }

    /// Those of a recipe, in order. A stage's input may have stages of its own.
    pub fn list(recipe: &Recipe) -> Vec<Self> {
        let mut stages = Vec::new();
        if recipe.normalize {
            stages.extend(bare_height(recipe).map(|height| Self::new(Step::RangeOfHeight, height)));
            stages.push(Self::new(Step::RangeOfLayers, bare_layers(recipe)));
        }
        if recipe.equalize {
            // Both projections of a globe share one measurement.
            let projection = if recipe.is_globe() { Projection::Sphere } else { recipe.projection };
            let input = bare_layers(recipe).equalize(false).projection(projection).channels(Channels::Gray);
            stages.push(Self::new(Step::Shares, input));
        }
        stages
    }
}
