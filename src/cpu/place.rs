//! Where each lane lies on one octave's lattice.

use super::{
    coordinate::{Coordinate, Point, unit_fraction},
    function::Operand,
    lanes::*,
    tile::{Lanes, Points},
    walk::Walks,
};
use crate::program::{Octave, OctaveSum, split};

/// Lattice cells within which an f64 leaves 32 bits for the fraction, with one to spare.
const NEAR: f64 = (1 << 18) as f64;
/// Adding this to a near number leaves its fraction in the low 32 bits, and its cell just above.
const ALIGNER: f64 = (3 << 19) as f64;

#[derive(Default)]
pub struct Places {
    pub cells: [Block<u32>; 4],
    pub fractions: [Block; 4],
    pub periods: [u32; 4],
}

/// One octave of a sum, over some lanes.
#[derive(Clone, Copy)]
pub struct Sampling<'a> {
    pub sum: &'a OctaveSum,
    pub octave: &'a Octave,
    pub lanes: Lanes<'a>,
    /// For texels.
    pub walks: &'a [Walks],
    pub shift: [Operand<'a>; 4],
    /// Where the lanes start in the shift's blocks.
    pub first_lane: usize,
}

impl Sampling<'_> {
    /// How far the shift moves the lanes from `at` along one axis of the lattice.
    #[inline(always)]
    fn distance<S: Simd>(&self, simd: S, axis: usize, at: usize) -> F<S> {
        let (kind, scale, at) = (self.sum.kind, self.octave.shift_scale, in_block(self.first_lane + at));
        let (moved_axes, skew) = (kind.shift.axis_count(), kind.basis.skew() as f32);
        let mut distance = splat(simd, 0.0);
        if axis < moved_axes {
            distance = self.shift[axis].load(simd, at) * scale[axis.min(2)];
        }
        if skew != 0.0 {
            for (shift, scale) in self.shift.iter().zip(scale).take(moved_axes) {
                distance = shift.load(simd, at).mul_add(scale * skew, distance);
            }
        }
        distance
    }
}

impl Places {
    #[inline(always)]
    pub fn coordinate<S: Simd>(&self, simd: S, axis: usize, at: usize) -> Coordinate<S> {
        let (cell, fraction) =
            (load_bits(simd, &self.cells[axis], at), load(simd, &self.fractions[axis], at));
        Coordinate { cell, fraction, period: self.periods[axis] }
    }

    #[inline(always)]
    pub fn point<S: Simd>(&self, simd: S, at: usize) -> Point<S> {
        [
            self.coordinate(simd, 0, at),
            self.coordinate(simd, 1, at),
            self.coordinate(simd, 2, at),
            self.coordinate(simd, 3, at),
        ]
    }

    #[inline(always)]
    fn put<S: Simd>(&mut self, axis: usize, at: usize, coordinate: Coordinate<S>) {
        store(coordinate.cell, &mut self.cells[axis], at);
        store(coordinate.fraction, &mut self.fractions[axis], at);
    }

    pub fn fill<S: Simd>(&mut self, simd: S, sampling: &Sampling) {
        let kind = sampling.sum.kind;
        let axis_count = if kind.basis.is_2d() { 2 } else { kind.shift.axis_count().max(3) };
        self.periods = [0, 1, 2, 2].map(|axis| sampling.octave.axes[axis].period);
        simd.vectorize(
            #[inline(always)]
            || match sampling.lanes.points {
                None => {
                    for axis in 0..axis_count.min(4) {
                        self.of_texels(simd, sampling, axis);
                    }
                }
                Some(points) => self.of_points(simd, sampling, points, axis_count.min(4)),
            },
        );
    }

    #[inline(always)]
    fn of_texels<S: Simd>(&mut self, simd: S, sampling: &Sampling, axis: usize) {
        let (Walks { columns, rows }, lanes) = (&sampling.walks[axis.min(2)], sampling.lanes);
        for row in 0..lanes.rows {
            let (row_cell, row_fraction) =
                (rows.cells[lanes.first_row + row], rows.fractions[lanes.first_row + row]);
            for column in row_vectors::<S>(lanes.pitch) {
                let at = in_block(row * lanes.pitch + column);
                let texel = Coordinate::<S> {
                    cell: load_bits(simd, &columns.cells, column) + row_cell,
                    fraction: load(simd, &columns.fractions, column) + row_fraction,
                    period: self.periods[axis],
                };
                self.put(axis, at, texel.plus(sampling.distance(simd, axis, at)));
            }
        }
    }

    #[inline(always)]
    fn of_points<S: Simd>(&mut self, simd: S, sampling: &Sampling, points: &Points, axis_count: usize) {
        let (&Sampling { sum, octave, .. }, count) = (sampling, sampling.lanes.pitch.min(SIDE));
        for axis in 0..axis_count {
            let near = Near::new(sum, octave, axis.min(2));
            for lane in 0..count {
                let (cell, fraction) = near.locate(points.get(lane));
                (self.cells[axis][lane], self.fractions[axis][lane]) = (cell, f32::from_bits(fraction));
            }
        }
        let reach = near_reach(sum, octave);
        for lane in (0..count).take_while(|_| points.reach > reach) {
            if points.get(lane).iter().any(|coordinate| coordinate.abs() > reach) {
                let place = sum.locate(octave, points.get(lane));
                for axis in 0..axis_count {
                    let (cell, fraction) = split(place[axis.min(2)]);
                    (self.cells[axis][lane], self.fractions[axis][lane]) = (cell, f32::from_bits(fraction));
                }
            }
        }
        for axis in 0..axis_count {
            for at in row_vectors::<S>(count) {
                let mut point = self.coordinate(simd, axis, at);
                (point.cell, point.fraction) =
                    (point.corner(0), unit_fraction::<S>(point.fraction.to_bits()));
                self.put(axis, at, point.plus(sampling.distance(simd, axis, at)));
            }
        }
    }
}

/// How far a point may be from the first texel, along each axis, for [`Near`] to place it.
#[inline(always)]
pub fn near_reach(sum: &OctaveSum, octave: &Octave) -> f64 {
    let [x, y, z] = octave.frequency;
    NEAR / (x.max(y).max(z) * (1.0 + 3.0 * sum.kind.basis.skew()))
}

/// Places points that are near the first texel on one axis of a lattice, in plain f64.
#[derive(Clone, Copy)]
pub struct Near {
    /// Of x, y and z.
    factors: [f64; 3],
    period: f64,
    origin_cell: u32,
    aligned_origin: f64,
}

impl Near {
    #[inline(always)]
    pub fn new(sum: &OctaveSum, octave: &Octave, axis: usize) -> Self {
        let (skew, (origin_cell, fraction)) = (sum.kind.basis.skew(), split(octave.axes[axis].origin));
        let mut factors = octave.frequency.map(|frequency| frequency * skew);
        factors[axis] += octave.frequency[axis];
        let aligned_origin = ALIGNER + f64::from(fraction) / 4_294_967_296.0;
        Self { factors, period: octave.axes[axis].period.into(), origin_cell, aligned_origin }
    }

    /// The cell, less than a period out of range, and 32 bits of fraction.
    #[inline(always)]
    pub fn locate(&self, [x, y, z]: [f64; 3]) -> (u32, u32) {
        let mut distance = x * self.factors[0] + y * self.factors[1] + z * self.factors[2];
        if self.period != 0.0 {
            distance -= (distance * self.period.recip()).round_ties_even() * self.period;
        }
        let bits = (distance + self.aligned_origin).to_bits().wrapping_sub(ALIGNER.to_bits());
        (self.origin_cell.wrapping_add((bits >> 32) as u32), bits as u32)
    }
}
