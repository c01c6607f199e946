//! What a stage does to its picture, and what comes of that.

use std::{fmt, sync::Arc};

use super::{Rivers, Stop, pixels::Pixels};
use crate::error::RecipeError;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Task {
    /// The share of the values that lies below each, for `equalize`.
    Shares,
    /// The least and the greatest value, for `normalize`.
    Range,
    Bake(Step),
}

/// What is done to a bake's samples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Blur {
        sigma: f64,
    },
    Distance {
        level: f64,
    },
    /// Gives the level of each lake, and far less elsewhere.
    Flooded {
        sea: Option<f64>,
    },
    Catchment {
        sea: Option<f64>,
    },
    /// Gives their change to the field.
    Rivers(Rivers),
}

/// What each kind of [`Task`] gives.
#[derive(Clone)]
pub enum Outcome {
    Equalizer(Arc<[Stop]>),
    Range([f64; 2]),
    Samples(Arc<Pixels>),
}

/// A task that has been done on an `input`.
pub struct Done<Input> {
    pub task: Task,
    pub input: Input,
    pub outcome: Outcome,
}

/// A recipe's stages that have run. They follow from it, so they never make two recipes differ.
#[derive(Clone, Default)]
pub struct Finished<Input>(pub Vec<Arc<Done<Input>>>);

impl<Input> PartialEq for Finished<Input> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<Input> fmt::Debug for Finished<Input> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list().entries(self.0.iter().map(|done| done.task)).finish()
    }
}

impl Task {
    /// The key or the function that asks for it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Shares => "equalize",
            Self::Range => "normalize",
            Self::Bake(Step::Blur { .. }) => "blur",
            Self::Bake(Step::Distance { .. }) => "distance",
            Self::Bake(Step::Flooded { .. }) => "flooded",
            Self::Bake(Step::Catchment { .. }) => "catchment",
            Self::Bake(Step::Rivers(_)) => "rivers",
        }
    }

    pub fn unfinished(self) -> RecipeError {
        let name = self.name();
        RecipeError::new(
            "bake",
            format!("{name} needs the whole picture first; pass the recipe through Engine::baked"),
        )
    }
}

impl Outcome {
    pub fn equalizer(&self) -> Option<&[Stop]> {
        if let Self::Equalizer(stops) = self { Some(stops) } else { None }
    }

    pub fn samples(&self) -> Option<&Arc<Pixels>> {
        if let Self::Samples(pixels) = self { Some(pixels) } else { None }
    }
}
