//! Where a recipe is sampled.

use super::hash::{mix, signed};

#[derive(Clone, Copy, Default)]
pub struct Site {
    /// Column, row and slice. Relief looks one texel beyond the texture's edge.
    pub texel: [f64; 3],
    /// A further distance, in the recipe's cells.
    pub push: [f64; 3],
    /// Not zero to simulate rounding: it picks one pattern of tiny errors.
    pub doubt: u32,
}

impl Site {
    /// The error that f32 could have left in a number of this size, as this site's doubt has it.
    pub fn error(&self, what: usize, size: f64) -> f64 {
        if self.doubt == 0 {
            return 0.0;
        }
        let keys = [what as u32, self.texel[0] as i64 as u32, self.texel[1] as i64 as u32];
        1e-6 * size * signed(keys.into_iter().fold(mix(self.doubt), |hash, key| mix(hash ^ key)))
    }
}
