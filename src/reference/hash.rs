//! From lattice points to random numbers.

use crate::{
    error::RecipeError,
    recipe::permutation::{check_period, permutation},
};

/// A permutation table: the source of Perlin noise's randomness.
///
/// ```
/// use wgpu_perlin::reference::Permutation;
///
/// let noise = Permutation::default().noise([3.14, 42.0, 7.0]);
/// assert!((noise - 0.136_919_958_784).abs() < 1e-12);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Permutation(Vec<u32>);

/// Ken Perlin's own table.
impl Default for Permutation {
    fn default() -> Self {
        Self(permutation(None, 256))
    }
}

impl Permutation {
    /// The table of a recipe with this [`seed`](crate::Recipe::seed) and [`period`](crate::Recipe::period).
    pub fn new(seed: Option<u64>, period: u32) -> Result<Self, RecipeError> {
        check_period(period)?;
        Ok(Self(permutation(seed, period)))
    }

    /// The table of 256 entries for `seed`.
    pub fn seeded(seed: u64) -> Self {
        Self(permutation(Some(seed), 256))
    }

    /// The entries.
    pub fn entries(&self) -> &[u32] {
        &self.0
    }

    /// The entries as the storage buffer that [`wgsl_library`](crate::wgsl_library) reads.
    pub fn as_bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.0)
    }

    /// `P[P[P[x] + y] + z]`, and its like for other counts of coordinates.
    pub(super) fn hash(&self, corner: &[u32]) -> usize {
        let last = self.0.len() - 1;
        corner.iter().fold(0, |hash, &index| self.0[hash.wrapping_add(index as usize) & last] as usize)
    }
}

/// Chris Wellons's `lowbias32`: every bit of the input flips every bit of the output half the time.
pub fn mix(mut bits: u32) -> u32 {
    bits = (bits ^ (bits >> 16)).wrapping_mul(0x7feb_352d);
    bits = (bits ^ (bits >> 15)).wrapping_mul(0x846c_a68b);
    bits ^ (bits >> 16)
}

/// A hash that needs no table, and so does not repeat with one.
pub fn scatter(salt: u32, [x, y, z]: [u32; 3]) -> u32 {
    [z, y, x].into_iter().fold(salt, |hash, index| mix(hash.wrapping_add(index)))
}

/// A hash's top 24 bits as a value between −1 and 1.
pub fn signed(hash: u32) -> f64 {
    (f64::from(hash >> 8) + 0.5) / f64::from(1 << 23) - 1.0
}
