//! The hashes at the corners of cells.

use super::lanes::*;

/// The hashes of a corner of a square, in front and behind in z. In 2D only the first counts. Bits above
/// those of the table's period may hold anything.
#[derive(Clone, Copy)]
pub struct Corner<S: Simd> {
    pub front: U<S>,
    pub back: U<S>,
}

impl<S: Simd> Corner<S> {
    /// From the two halves of each lane.
    #[cfg_attr(optimized, inline(always))]
    pub fn unpack(pair: U<S>) -> Self {
        Self { front: pair, back: pair >> 16 }
    }
}

/// By x and then y.
pub type Corners<S> = [[Corner<S>; 2]; 2];
