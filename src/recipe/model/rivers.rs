//! Valleys that water has cut.

use super::words::optional_setters;

/// Cuts branching valleys into a field, down to the sea or the picture's edge, and fills its pits with sediment.
///
/// It needs the whole picture, so it works on a [bake](crate::Recipe::bake). Its change is added to the exact field, which
/// keeps the detail that is finer than the bake.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rivers {
    /// How much of the land is carried away, from 0 to 1. Default 0.5, which is two fifths of it.
    pub amount: f64,
    /// The field's value at the coast, before its curves. Rivers end there, and the coast stays where it is.
    pub sea: Option<f64>,
}

impl Default for Rivers {
    fn default() -> Self {
        0.5.into()
    }
}

impl From<f64> for Rivers {
    fn from(amount: f64) -> Self {
        Self { amount, sea: None }
    }
}

impl Rivers {
    optional_setters! { sea: f64 }
}
