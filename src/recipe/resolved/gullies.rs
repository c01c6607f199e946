//! The numbers of a field's erosion.
//!
//! The idea is that of Rune Skovbo Johansen's article "Fast and Gorgeous Erosion Filter" (2026), after work by
//! Clay John and Felix Westin: stripes along the slope, whose own slopes steer the next, finer stripes.

use std::f64::consts::TAU;

use super::noise::octaves;
use crate::recipe::{Basis, Erosion, Field, Noise};

/// Gullies across one cell of their lattice. With fewer, the lattice shows.
pub const GULLIES_PER_CELL: f64 = 1.25;
/// Gullies are at full depth where the slope is `amount` over this.
pub const ONSET: f64 = 0.6;
/// How much peaks rise and hollows sink where it is too flat for gullies, in depths of the first octave.
pub const PEAK: f64 = 3.0;
/// A field is all peak or all hollow from 1 over this away from 0.5.
pub const PEAK_CONTRAST: f64 = 6.0;
/// A smaller amount steers its gullies as this one does.
const LEAST_AMOUNT: f64 = 1e-3;

/// In the recipe's cells.
pub struct Gullies {
    /// Where their lattices lie.
    pub noise: Noise,
    /// Octaves with this many cells in one of the recipe's, or more, do not steer them.
    pub frequency: f64,
    /// The slope of their walls.
    pub slope: f64,
    /// The depth of the first octave, and of all together.
    pub first_depth: f64,
    pub depth: f64,
}

impl Gullies {
    pub fn new(erosion: Erosion, field: &Field) -> Self {
        let own = field.own_noise().cloned().unwrap_or_default();
        let lattice = Noise::new(Basis::Worley2).scale(erosion.scale * own.scale.x).octaves(erosion.octaves);
        let noise = Noise { seed: own.seed, drift: own.drift, persistence: 0.47, ..lattice };
        let first_depth = erosion.amount / (TAU * GULLIES_PER_CELL * erosion.scale);
        Self {
            frequency: GULLIES_PER_CELL * noise.scale.x,
            slope: erosion.amount.max(LEAST_AMOUNT) * own.scale.x,
            first_depth,
            depth: first_depth * octaves(&noise).map(|octave| octave.weight).sum::<f64>(),
            noise,
        }
    }
}
