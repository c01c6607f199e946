//! Gullies that run down a field's slopes.

use super::words::setters;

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

impl Erosion {
    setters! { scale: f64, octaves: u32 }
}
