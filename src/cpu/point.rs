//! Positions on a lattice, a vector at a time.

use super::lanes::*;
use crate::plan::{Axis, split};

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

impl<S: Simd> Coordinate<S> {
    /// From a cell less than a period out of range, and a fraction of 32 bits.
    #[inline(always)]
    pub fn new(cell: U<S>, fraction: U<S>, period: u32) -> Self {
        let mut this = Self { cell, fraction: float::<S>(fraction >> 8) * (1.0 / 16_777_216.0), period };
        this.cell = this.corner(0);
        this
    }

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

    #[inline(always)]
    pub fn plus(mut self, mut distance: F<S>) -> Self {
        if self.period != 0 {
            let period = self.period as f32;
            distance -= (distance * period.recip()).round_ties_even() * period;
        }
        let cells = distance.floor();
        let fraction = self.fraction + (distance - cells);
        let carry = fraction.floor();
        self.fraction = fraction - carry;
        self.cell += whole::<S>(cells + carry);
        self.cell = self.corner(0);
        self
    }
}

/// The texels that a strip's lanes stand for.
#[derive(Clone, Copy)]
pub struct Span {
    /// The first column, counted from the margin.
    pub x: u32,
    /// Columns from lane to lane: 1 in a texture, and 0 for points, which all start from one texel.
    pub stride: u32,
    pub count: usize,
    pub slice: u32,
}

/// The part of an axis's coordinate that is the same in every row of a strip.
#[derive(Clone, Default)]
pub struct Columns {
    cell: Row<u32>,
    fraction: Row<u32>,
}

impl Columns {
    pub fn start(&mut self, axis: &Axis, span: Span) {
        let (mut position, step) = (axis.at(span.x, 0, span.slice), axis.steps[0] * u128::from(span.stride));
        for i in 0..span.count.next_multiple_of(WIDEST) {
            let (cell, fraction) = split(position);
            (self.cell[i], self.fraction[i]) = (axis.wrap(cell), fraction);
            position += step;
        }
    }

    /// The coordinates in row `y`.
    #[inline(always)]
    pub fn row(&self, axis: &Axis, y: u32) -> Line<'_> {
        let (cell, fraction) = split(axis.steps[1] * u128::from(y));
        Line { columns: self, cell: axis.wrap(cell), fraction, period: axis.period }
    }
}

/// One coordinate along one row of a strip.
pub struct Line<'a> {
    columns: &'a Columns,
    cell: u32,
    fraction: u32,
    period: u32,
}

impl Line<'_> {
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, at: usize) -> Coordinate<S> {
        let fraction = load_bits(simd, &self.columns.fraction, at) + self.fraction;
        let cell = load_bits(simd, &self.columns.cell, at) + self.cell;
        Coordinate::new(fraction.simd_lt(self.fraction).select(cell + 1, cell), fraction, self.period)
    }
}
