//! Where each lane lies on one octave's lattice.

use super::{
    coordinate::{Coordinate, Period, Point},
    near::{self, Near, load_doubles, near_reach, splat_doubles},
    tile::{Lanes, Points},
    walk::Walks,
};
use crate::{
    cpu::simd::{lanes::*, operand::Operand},
    program::{Kind, Octave, OctaveSum, Shift},
};

#[derive(Default)]
pub struct Places {
    pub cells: [Bundle<u32>; 4],
    pub fractions: [Bundle; 4],
    pub periods: [u32; 4],
    /// 0 if z is the same in every lane, and only its first vector is filled. Otherwise all ones.
    pub depth_mask: usize,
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
    /// No shift is larger.
    pub largest_shift: f32,
    /// The least and the greatest shift of these lanes, in x and in y.
    pub spans: [[f32; 2]; 2],
}

/// How far a `shift` moves each lane along one axis of a lattice.
#[cfg_attr(optimized, inline(always))]
pub fn shift_distance<S: Simd>(kind: Kind, axis: usize, shift: [F<S>; 4], scales: [F<S>; 3]) -> F<S> {
    let (moved_axes, skew) = (kind.shift.axis_count(), kind.generator.skew() as f32);
    let mut distance = splat(shift[0].token(), -0.0);
    for along in 0..4 {
        let moved = shift[along] * scales[along.min(2)];
        if along < moved_axes && along == axis {
            distance += moved;
        }
        if along < moved_axes && skew != 0.0 {
            distance = moved.mul_add(skew, distance);
        }
    }
    distance
}

impl Sampling<'_> {
    /// Whether a shift may be longer than the period of an axis that wraps.
    #[cfg_attr(optimized, inline(always))]
    pub fn can_pass_period(&self, axis: usize) -> bool {
        let (cells, scale) = (self.octave.axes[axis.min(2)].period, self.octave.shift_scale[axis.min(2)]);
        cells != 0 && 1.01 * self.largest_shift * scale + 1.0 > cells as f32
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn period<S: Simd>(&self, simd: S, axis: usize) -> Option<Period<S>> {
        let mut period = Period::new(simd, self.octave.axes[axis.min(2)].period)?;
        period.can_be_passed = self.can_pass_period(axis);
        Some(period)
    }

    /// The [`shift_distance`] of the lanes from `at`.
    #[cfg_attr(optimized, inline(always))]
    fn distance<S: Simd>(&self, simd: S, axis: usize, at: usize) -> F<S> {
        let (kind, [x, y, z]) = (self.sum.kind, self.octave.shift_scale);
        if kind.generator.skew() == 0.0 {
            // An axis that is not moved has a shift of 0.
            return self.shift[axis].load(simd, at) * self.octave.shift_scale[axis.min(2)];
        }
        let [a, b, c, d] = self.shift;
        let shift = [a.load(simd, at), b.load(simd, at), c.load(simd, at), d.load(simd, at)];
        shift_distance::<S>(kind, axis, shift, [splat(simd, x), splat(simd, y), splat(simd, z)])
    }
}

impl Places {
    /// Whether z is the same in every lane.
    #[cfg_attr(optimized, inline(always))]
    pub fn is_level(&self) -> bool {
        self.depth_mask == 0
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn coordinate<S: Simd>(&self, simd: S, axis: usize, at: usize) -> Coordinate<S> {
        let at = if axis == 2 { in_bundle(at & self.depth_mask) } else { at };
        let (cell, fraction) =
            (load_bits(simd, &self.cells[axis], at), load(simd, &self.fractions[axis], at));
        Coordinate { cell, fraction, period: Period::new(simd, self.periods[axis]) }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn point<S: Simd>(&self, simd: S, at: usize) -> Point<S> {
        [
            self.coordinate(simd, 0, at),
            self.coordinate(simd, 1, at),
            self.coordinate(simd, 2, at),
            self.coordinate(simd, 3, at),
        ]
    }

    #[cfg_attr(optimized, inline(always))]
    fn put<S: Simd>(&mut self, axis: usize, at: usize, coordinate: Coordinate<S>) {
        store(coordinate.cell, &mut self.cells[axis], at);
        store(coordinate.fraction, &mut self.fractions[axis], at);
    }

    pub fn fill<S: Simd>(&mut self, simd: S, sampling: &Sampling) {
        let kind = sampling.sum.kind;
        let axis_count = if kind.generator.is_2d() { 2 } else { kind.shift.axis_count().max(3) };
        self.periods = [0, 1, 2, 2].map(|axis| sampling.octave.axes[axis].period);
        let is_tilted =
            sampling.lanes.points.is_some() || kind.shift > Shift::Xy || kind.generator.skew() != 0.0;
        self.depth_mask = if is_tilted && !kind.generator.is_2d() { usize::MAX } else { 0 };
        vectorized!(simd, move || match sampling.lanes.points {
            None => {
                for axis in 0..axis_count.min(4) {
                    self.of_texels(simd, *sampling, axis);
                }
            }
            Some(points) => self.of_points(simd, sampling, points, axis_count.min(4)),
        });
    }

    #[cfg_attr(optimized, inline(always))]
    fn of_texels<S: Simd>(&mut self, simd: S, sampling: Sampling, axis: usize) {
        let (Walks { columns, rows }, lanes) = (&sampling.walks[axis.min(2)], sampling.lanes);
        let (period, kind) = (sampling.period(simd, axis), sampling.sum.kind);
        let (pitch, row_count) =
            if axis == 2 && self.is_level() { (WIDEST, 1) } else { (lanes.pitch, lanes.rows) };
        let (shift, scale) = (sampling.shift[axis], splat(simd, sampling.octave.shift_scale[axis.min(2)]));
        // A loop of its own for each case.
        macro_rules! each_texel {
            ($period:expr, |$texel:ident, $at:ident| $place:expr) => {
                for row in 0..row_count {
                    let in_tile = (lanes.first_row + row) % SIDE;
                    let (row_cell, row_fraction) = (rows.cells[in_tile], rows.fractions[in_tile]);
                    for column in row_vectors::<S>(pitch) {
                        let $at = in_bundle(row * pitch + column);
                        let $texel = Coordinate::<S> {
                            cell: load_bits(simd, &columns.cells, column) + row_cell,
                            fraction: load(simd, &columns.fractions, column) + row_fraction,
                            period: $period,
                        };
                        self.put(axis, $at, $place);
                    }
                }
            };
        }
        if axis >= kind.shift.axis_count() && !kind.is_slanted() {
            each_texel!(period, |texel, at| texel)
        } else if kind.shift == Shift::None && period.is_none() {
            each_texel!(None, |texel, at| texel.plus(splat(simd, -0.0)))
        } else if kind.generator.skew() != 0.0 {
            each_texel!(period, |texel, at| texel.plus(sampling.distance(simd, axis, at)))
        } else if period.is_none() {
            each_texel!(None, |texel, at| texel.plus_product(shift.load(simd, at), scale))
        } else {
            each_texel!(period, |texel, at| texel.plus_product(shift.load(simd, at), scale))
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn of_points<S: Simd>(&mut self, simd: S, sampling: &Sampling, points: &Points, axis_count: usize) {
        let (&Sampling { sum, octave, .. }, count) = (sampling, sampling.lanes.pitch.min(SIDE));
        for axis in 0..axis_count {
            let (near, period) = (Near::new(sum, octave, axis.min(2)), Period::new(simd, self.periods[axis]));
            let (factor, near) = (splat_doubles(simd, near.factors[axis.min(2)]), near.splat(simd));
            if !sum.kind.is_slanted() {
                for at in row_vectors::<S>(count) {
                    let distance =
                        near::along::<S>(factor, load_doubles(simd, &points.axes[axis.min(2)], at));
                    self.put(axis, at, near::locate(near, distance, period));
                }
                continue;
            }
            for at in row_vectors::<S>(count) {
                let [x, y, z] = &points.axes;
                let point = [load_doubles(simd, x, at), load_doubles(simd, y, at), load_doubles(simd, z, at)];
                self.put(axis, at, near::locate(near, near::skewed::<S>(near.factors, point), period));
            }
        }
        let reach = near_reach(sum, octave);
        for lane in (0..count).take_while(|_| points.reach > reach) {
            if points.get(lane).iter().any(|coordinate| coordinate.abs() > reach) {
                let place = near::locate_far(sum, octave, points.get(lane));
                for axis in 0..axis_count {
                    (self.cells[axis][lane], self.fractions[axis][lane]) = place[axis.min(2)];
                }
            }
        }
        for axis in (0..axis_count).filter(|_| sum.kind.shift != Shift::None) {
            for at in row_vectors::<S>(count) {
                self.put(axis, at, self.coordinate(simd, axis, at).plus(sampling.distance(simd, axis, at)));
            }
        }
    }
}
