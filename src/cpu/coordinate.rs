//! Positions on a lattice, a vector at a time.

use super::lanes::*;

/// One coordinate of each lane, with cell and fraction apart.
#[derive(Clone, Copy)]
pub struct Coordinate<S: Simd> {
    pub cell: U<S>,
    pub fraction: F<S>,
    /// 0 if the axis does not wrap.
    pub period: u32,
}

/// x, y, z and w.
pub type Point<S> = [Coordinate<S>; 4];

/// Fractions of 32 bits as floats below 1.
#[inline(always)]
pub fn unit_fraction<S: Simd>(bits: U<S>) -> F<S> {
    float::<S>(bits >> 8) * (1.0 / 16_777_216.0)
}

impl<S: Simd> Coordinate<S> {
    /// The index of the lattice point `ahead` cells from the cell's first corner.
    #[inline(always)]
    pub fn corner(self, ahead: i32) -> U<S> {
        let cell = self.cell + ahead as u32;
        if self.period == 0 {
            return cell;
        }
        // As unsigned numbers, the one that is in range is the least.
        cell.min(cell + self.period).min(cell - self.period)
    }

    /// Moves by `distance` cells. The fraction may have been up to 2, and is at most 1 afterwards.
    #[inline(always)]
    pub fn plus(mut self, mut distance: F<S>) -> Self {
        if self.period != 0 {
            let period = self.period as f32;
            distance -= (distance * period.recip()).round_ties_even() * period;
        }
        let position = self.fraction + distance;
        let cells = position.floor();
        (self.cell, self.fraction) = (self.cell + whole::<S>(cells), position - cells);
        self.cell = self.corner(0);
        self
    }
}
