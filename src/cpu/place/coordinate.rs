//! Positions on a lattice, a vector at a time.

use crate::cpu::simd::lanes::*;

/// One coordinate of each lane, with cell and fraction apart.
#[derive(Clone, Copy)]
pub struct Coordinate<S: Simd> {
    pub cell: U<S>,
    pub fraction: F<S>,
    /// `None` if the axis does not wrap.
    pub period: Option<Period<S>>,
}

/// The cells after which each lane wraps.
#[derive(Clone, Copy)]
pub struct Period<S: Simd> {
    cells: U<S>,
    length: F<S>,
    inverse: F<S>,
    /// Whether a move may be longer than a period.
    pub can_be_passed: bool,
}

impl<S: Simd> Period<S> {
    /// The same for all lanes; 0 stands for none.
    #[cfg_attr(optimized, inline(always))]
    pub fn new(simd: S, cells: u32) -> Option<Self> {
        if cells == 0 { None } else { Some(Self::of_lanes(splat_bits(simd, cells))) }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn of_lanes(cells: U<S>) -> Self {
        Self { cells, length: float::<S>(cells), inverse: float::<S>(cells).recip(), can_be_passed: true }
    }
}

/// x, y, z and w.
pub type Point<S> = [Coordinate<S>; 4];

/// The lattice point after `index`, where 0 stands for no `period`.
#[cfg_attr(optimized, inline(always))]
pub fn next_index(index: u32, period: u32) -> u32 {
    if index.wrapping_add(1) == period { 0 } else { index.wrapping_add(1) }
}

/// Fractions of 32 bits as floats below 1.
#[cfg_attr(optimized, inline(always))]
pub fn unit_fraction<S: Simd>(bits: U<S>) -> F<S> {
    float::<S>(bits >> 8) * (1.0 / 16_777_216.0)
}

impl<S: Simd> Coordinate<S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn zero(simd: S) -> Self {
        Self { cell: splat_bits(simd, 0), fraction: splat(simd, 0.0), period: None }
    }

    /// The index of the lattice point `ahead` cells from the cell's first corner.
    #[cfg_attr(optimized, inline(always))]
    pub fn corner(self, ahead: i32) -> U<S> {
        let cell = self.cell + ahead as u32;
        match self.period {
            None => cell,
            // As unsigned numbers, the one that is in range is the least.
            Some(period) => cell.min(cell + period.cells).min(cell - period.cells),
        }
    }

    /// `corner(1)` of a cell that is in range.
    #[cfg_attr(optimized, inline(always))]
    pub fn next_corner(self) -> U<S> {
        let next = self.cell + 1;
        match self.period {
            None => next,
            Some(period) => next.min(next - period.cells),
        }
    }

    /// Moves by `distance` cells. The fraction may have been up to 2, and is at most 1 afterwards.
    #[cfg_attr(optimized, inline(always))]
    pub fn plus(self, distance: F<S>) -> Self {
        self.plus_product(distance, splat(distance.token(), 1.0))
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn plus_product(mut self, shift: F<S>, scale: F<S>) -> Self {
        let position = match self.period {
            Some(period) if period.can_be_passed => {
                let periods = (shift * (scale * period.inverse)).round_ties_even();
                periods.mul_add(-period.length, shift * scale) + self.fraction
            }
            _ => shift.mul_add(scale, self.fraction),
        };
        let cells = position.floor();
        (self.cell, self.fraction) = (self.cell + whole::<S>(cells), position - cells);
        self.cell = self.corner(0);
        self
    }
}
