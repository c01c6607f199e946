//! Where a recipe is sampled.

use super::hash::{mix, signed};
use crate::recipe::Recipe;

/// The sum of a texel, a point and a shift. They are kept apart, so that a small one is not lost beside a
/// large one.
#[derive(Clone, Copy, Default)]
pub struct SamplePoint {
    /// Column, row and slice. Relief looks one texel beyond the texture's edge.
    pub texel: [f64; 3],
    /// A further distance in the recipe's cells, of any size.
    pub point: [f64; 3],
    /// How far warps have moved it, in the recipe's cells. On a globe that is through space.
    pub shift: [f64; 3],
    /// Octaves of this frequency or more count as 0, but for a sum's first.
    pub cutoff: Option<f64>,
    /// While a slope is measured, how far to each side of a crease its two sides are averaged. Otherwise 0.
    pub bevel: f64,
    /// Not zero to simulate rounding: it picks one pattern of tiny errors.
    pub doubt: u32,
}

/// The fraction of a product, with its sign, and with no rounding before the whole part is dropped.
pub fn fraction_of(a: f64, b: f64) -> f64 {
    (a * b).fract() + a.mul_add(b, -(a * b))
}

impl SamplePoint {
    /// Cells from the first texel, before any warp.
    pub fn on_texture(&self, recipe: &Recipe, axis: usize) -> f64 {
        self.texel[axis] * recipe.steps()[axis] + self.point[axis]
    }

    /// Cells from the first texel. A warp does not move a globe's texture, only what lies under it.
    pub fn distance(&self, recipe: &Recipe, axis: usize) -> f64 {
        self.on_texture(recipe, axis) + if recipe.is_globe() { 0.0 } else { self.shift[axis] }
    }

    /// The magnitude, with its crease bevelled.
    pub fn abs(&self, value: f64) -> f64 {
        value.abs().max(self.bevel)
    }

    pub fn moved_on_texture(mut self, axis: usize, cells: f64) -> Self {
        self.point[axis] += cells;
        self
    }

    pub fn shifted(self, by: [f64; 3]) -> Self {
        Self { shift: std::array::from_fn(|axis| self.shift[axis] + by[axis]), ..self }
    }

    /// The same place, less the whole tiles along each axis on which the picture repeats.
    pub fn in_first_tile(mut self, recipe: &Recipe) -> Self {
        for axis in (0..3).filter(|&axis| recipe.tiles()[axis]) {
            self.texel[axis] %= recipe.texels()[axis];
            self.point[axis] %= recipe.cells()[axis];
        }
        self
    }

    /// The error that f32 could have left in a number of this size, as this point's doubt has it.
    /// `source` tells one number's error from another's.
    pub fn error(&self, source: usize, size: f64) -> f64 {
        if self.doubt == 0 {
            return 0.0;
        }
        let keys = [source as u32, self.texel[0] as i64 as u32, self.texel[1] as i64 as u32];
        1e-6 * size * signed(keys.into_iter().fold(mix(self.doubt), |hash, key| mix(hash ^ key)))
    }
}
