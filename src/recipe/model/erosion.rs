//! Gullies that run down a field's slopes.
//!
//! The idea is that of Rune Skovbo Johansen's article "Fast and Gorgeous Erosion Filter" (2026), after work by
//! Clay John and Felix Westin: stripes along the slope, whose own slopes steer the next, finer stripes.

use std::f64::consts::TAU;

use super::{Basis, Field, Noise, words::setters};

/// Gullies across one cell of their lattice. With fewer, the lattice shows.
pub(crate) const GULLIES_PER_CELL: f64 = 1.25;
/// Gullies are at full depth where the slope is `amount` over this.
pub(crate) const ONSET: f64 = 0.6;
/// How much peaks rise and hollows sink where it is too flat for gullies, in depths of the first octave.
pub(crate) const PEAK: f64 = 3.0;
/// A field is all peak or all hollow from 1 over this away from 0.5.
pub(crate) const PEAK_CONTRAST: f64 = 6.0;
/// A smaller amount steers its gullies as this one does.
const LEAST_AMOUNT: f64 = 1e-3;

/// Carves branching gullies into a field, which run down its slopes and leave ridges between them.
///
/// Each point is worked out alone, so it streams and chunks join. The gullies follow only the octaves that are
/// coarser than they are.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Erosion {
    /// How steep the gullies' walls are, as a change of the field per cell of its noise. Plain noise's own
    /// slopes are about 0.4.
    pub amount: f64,
    /// How fine the first gullies are, against the field's noise. Default 2.
    pub scale: f64,
    /// How many times the gullies branch. Default 5.
    pub octaves: u32,
}

impl From<f64> for Erosion {
    fn from(amount: f64) -> Self {
        Self { amount, scale: 2.0, octaves: 5 }
    }
}

/// A field's erosion, in the recipe's cells.
#[derive(Clone, Debug)]
pub(crate) struct Gullies {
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

impl Erosion {
    setters! { scale: f64, octaves: u32 }

    pub(crate) fn gullies(self, field: &Field) -> Gullies {
        let own = field.own_noise().cloned().unwrap_or_default();
        let lattice = Noise::new(Basis::Worley2)
            .scale(self.scale * own.scale.x)
            .octaves(self.octaves)
            .persistence(0.47);
        let noise = Noise { seed: own.seed, drift: own.drift, ..lattice };
        let first_depth = self.amount / (TAU * GULLIES_PER_CELL * self.scale);
        Gullies {
            frequency: GULLIES_PER_CELL * noise.scale.x,
            slope: self.amount.max(LEAST_AMOUNT) * own.scale.x,
            first_depth,
            depth: first_depth * noise.series().map(|octave| octave.weight).sum::<f64>(),
            noise,
        }
    }
}
