//! Where a recipe is sampled.

use super::{
    hash::{mix, signed},
    resolved::Resolved,
};

/// The sum of a texel, a point and a shift. They are kept apart, so that a small one is not lost beside a
/// large one.
#[derive(Clone, Copy, Default)]
pub struct SamplePoint {
    /// Column, row and slice, anywhere in the endless world.
    pub texel: [i64; 3],
    /// The level of detail: neighbouring samples are `2^lod` texels apart.
    pub lod: u32,
    /// A further distance in the recipe's cells, of any size.
    pub point: [f64; 3],
    /// How far warps have moved it, in the recipe's cells. On a globe that is through space.
    pub shift: [f64; 3],
    /// Octaves of this frequency or more count as 0, but for a sum's first.
    pub cutoff: Option<f64>,
    /// While a slope is measured, how far to each side of a crease its two sides are averaged. Otherwise 0.
    pub bevel: f64,
    /// Whether an image's slope goes on past its edge, as it does for a normal.
    pub has_sloped_edges: bool,
    /// Whether it is a point with no size, which `antialias` does not spread over a texel.
    pub is_exact: bool,
    /// Which of a texel's samples it is, from 1; or 0.
    pub sample: u32,
    pub doubt: Doubt,
}

/// Simulated rounding errors: a blend of two patterns of them, which go by numbers. Pattern 0 has no errors.
#[derive(Clone, Copy, Default)]
pub struct Doubt {
    pub from: u32,
    pub to: u32,
    /// From 0 for the first pattern to 1 for the second.
    pub share: f64,
}

impl Doubt {
    /// The largest error, as a share of the number that has it: about sixteen roundings of an f32.
    const SIZE: f64 = 1e-6;

    /// The share of that which is as small as the rounding of the reference's own f64.
    pub const TIE: f64 = 1e-8;

    /// That share of one pattern's errors.
    pub fn of(pattern: u32, share: f64) -> Self {
        Self { from: 0, to: pattern, share }
    }
}

/// The fraction of a product, with its sign, and with no rounding before the whole part is dropped.
pub fn fraction_of(a: f64, b: f64) -> f64 {
    (a * b).fract() + a.mul_add(b, -(a * b))
}

impl SamplePoint {
    /// The texel along an axis as two floats whose sum is exact. The second is 0 up to 2^53.
    pub fn texel_parts(&self, axis: usize) -> [f64; 2] {
        let rounded = self.texel[axis] as f64;
        [rounded, (self.texel[axis] - rounded as i64) as f64]
    }

    /// Cells from the first texel, before any warp.
    pub fn on_texture(&self, recipe: &Resolved, axis: usize) -> f64 {
        self.texel[axis] as f64 * recipe.steps[axis] + self.point[axis]
    }

    /// Cells from the first texel. A warp does not move a globe's texture, only what lies under it.
    pub fn distance(&self, recipe: &Resolved, axis: usize) -> f64 {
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

    /// So many cells from the first texel in x and y.
    pub fn anchored(self, [x, y]: [f64; 2]) -> Self {
        Self {
            texel: [0, 0, self.texel[2]],
            point: [0.0, 0.0, self.point[2]],
            shift: [x, y, self.shift[2]],
            ..self
        }
    }

    /// The same place, less the whole tiles along each axis on which the picture repeats.
    pub fn in_first_tile(mut self, recipe: &Resolved) -> Self {
        for axis in (0..3).filter(|&axis| recipe.tiles[axis]) {
            self.texel[axis] %= recipe.texels[axis] as i64;
            self.point[axis] %= recipe.cells[axis];
        }
        self
    }

    /// The error that f32 could have left in a number of this size, as this point's doubt has it.
    /// `source` tells one number's error from another's.
    pub fn error(&self, source: usize, size: f64) -> f64 {
        let Doubt { from, to, share } = self.doubt;
        if from == 0 && to == 0 {
            return 0.0;
        }
        let [from, to] = [from, to].map(|pattern| self.unit_error(pattern, source, size));
        Doubt::SIZE * size * (from + (to - from) * share)
    }

    /// From −1 to 1. Real rounding gives equal numbers equal errors, which lines them up along the columns and
    /// rows of a regular pattern. So the patterns take turns in what tells one error from another.
    fn unit_error(&self, pattern: u32, source: usize, size: f64) -> f64 {
        let [column, row] = [0, 1].map(|axis| self.texel[axis] as u32);
        let keys = match pattern % 4 {
            _ if pattern == 0 => return 0.0,
            // Larger errors would change the numbers that key the later ones.
            0 if self.doubt.from == 0 && self.doubt.share <= Doubt::TIE => [(size as f32).to_bits(), 0],
            0 => [0, 0],
            1 => [column, 0],
            2 => [0, row],
            _ => [column, row],
        };
        // Half of the patterns also tell a texel's samples apart.
        let source = source as u32 ^ if pattern / 4 % 2 == 1 { mix(self.sample) } else { 0 };
        signed([source].into_iter().chain(keys).fold(mix(pattern), |hash, key| mix(hash ^ key)))
    }
}
