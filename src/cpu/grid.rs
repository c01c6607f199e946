//! The shared-lookup kernel.
//!
//! Along one row of lattice points, the planes of the corners blend in x to a height and a slope in y
//! for each column. A texel is then a weighted sum of four numbers: height and slope on the lattice
//! row above it and on the one below. The weights depend on its row alone. So all hashing happens
//! once per row of cells, and a texel costs four multiply-adds an octave. All octaves are summed in
//! registers, for a block of rows at once, so that each load serves several rows.
//!
//! Evaluating each texel on its own, as `scattered` does, takes some thirty times as long.

use std::ops::Range;

use super::{
    fractal::Total,
    hash::Table,
    lanes::*,
    lattice::{fade, plane},
    pack::prefetch,
    point::{Coordinate, Span},
    schedule::{Place, Schedule, Term},
};
use crate::{
    plan::{Axis, Kind, Octave, Sum, split},
    recipe::Fractal,
};

/// One octave's columns in a strip.
#[derive(Clone, Default)]
struct Columns {
    fraction: Row,
    faded: Row,
    /// Each column's cell, counted from the strip's first.
    cell: Row<u32>,
    /// `P[X]` for each lattice column.
    hashes: Row<u32>,
    corners: usize,
}

/// One lattice row's corners.
#[derive(Default)]
struct Scratch {
    hashes: Row<u32>,
    planes: [Row; 3],
}

pub struct Grid<'a> {
    kind: Kind,
    table: Table<'a>,
    octaves: &'a [Octave],
    columns: Vec<Columns>,
    first_row: u32,
    schedule: Schedule,
    /// Heights and slopes of the lattice rows in use.
    slots: Vec<[Row; 2]>,
    scratch: Box<Scratch>,
}

#[inline(always)]
fn coordinate<S: Simd>(simd: S, axis: &Axis, y: u32, slice: u32) -> Coordinate<S> {
    let (cell, fraction) = split(axis.at(0, y, slice));
    Coordinate::new(splat_bits(simd, axis.wrap(cell)), splat_bits(simd, fraction), axis.period)
}

/// The sum of `terms` for two vectors from column `at`, in each row of a block.
#[inline(always)]
fn weigh<S: Simd>(simd: S, slots: &[[Row; 2]], terms: &[Term], at: usize) -> [[F<S>; 2]; BLOCK] {
    let mut sums = [[splat(simd, 0.0); 2]; BLOCK];
    for term in terms {
        for (row, weights) in slots[term.slot].iter().zip(&term.weights) {
            let (left, right) = (load(simd, row, at), load(simd, row, at + F::<S>::LEN));
            for (sums, &weight) in sums.iter_mut().zip(weights) {
                *sums = [left.mul_add(weight, sums[0]), right.mul_add(weight, sums[1])];
            }
        }
    }
    sums
}

impl<'a> Grid<'a> {
    /// Takes the first `count` octaves of `sum`, for texel `rows` counted from the margin.
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, sum: &'a Sum, count: usize, table: Table<'a>, rows: Range<u32>) -> Self {
        let (kind, octaves, first_row) = (sum.kind, &sum.octaves[..count], rows.start);
        let schedule = Schedule::new(
            count,
            rows,
            #[inline(always)]
            |octave, row| {
                let y = coordinate(simd, &octaves[octave].axes[1], row, 0);
                let (t, faded) = (y.fraction[0], fade::<S>(kind.fade, y.fraction)[0]);
                // Other fractals need the octave's own value before they weigh it.
                let weight = if kind.fractal == Fractal::Fbm { octaves[octave].weight } else { 1.0 };
                let (above, below) = (weight * (1.0 - faded), weight * faded);
                Place {
                    cells: [y.cell[0], y.corner(1)[0]],
                    weights: [[above, above * t], [below, below * (t - 1.0)]],
                }
            },
        );
        let (columns, slots) = (vec![Columns::default(); count], vec![Default::default(); schedule.slots]);
        Self { kind, table, octaves, columns, first_row, schedule, slots, scratch: Box::default() }
    }

    /// Moves to another strip.
    #[inline(always)]
    pub fn start<S: Simd>(&mut self, simd: S, span: Span) {
        let count = span.count.next_multiple_of(F::<S>::LEN);
        for (columns, octave) in self.columns.iter_mut().zip(self.octaves) {
            let (axis, fractions) = (&octave.axes[0], &mut self.scratch.hashes);
            let start = axis.at(span.x, 0, 0);
            let (mut fraction, mut cell) = (start as u64, 0);
            for (fractions, cells) in fractions[..count].iter_mut().zip(&mut columns.cell[..count]) {
                (*fractions, *cells) = ((fraction >> 32) as u32, cell);
                let (next, carry) = fraction.overflowing_add(axis.steps[0] as u64);
                (fraction, cell) = (next, cell + u32::from(carry));
            }
            for at in vectors::<S>(count) {
                let t = Coordinate::<S>::new(splat_bits(simd, 0), load_bits(simd, fractions, at), 0).fraction;
                store(t, &mut columns.fraction, at);
                store(fade::<S>(self.kind.fade, t), &mut columns.faded, at);
            }
            columns.corners = columns.cell[count - 1] as usize + 2;
            let mut x = axis.wrap(split(start).0);
            for hash in &mut columns.hashes[..columns.corners] {
                *hash = self.table.get(x);
                x = if x.wrapping_add(1) == axis.period { 0 } else { x.wrapping_add(1) };
            }
        }
    }

    /// Sets `total` to the sum of the octaves in texel row `y`. Rows must come in order.
    #[inline(always)]
    pub fn row<S: Simd>(&mut self, simd: S, span: Span, y: u32, total: &mut Total) {
        if self.octaves.is_empty() {
            return total.clear(self.kind.fractal, span.count);
        }
        let row = (y - self.first_row) as usize;
        if row.is_multiple_of(BLOCK) {
            self.block(simd, span, row / BLOCK, total);
        }
        total.row = row % BLOCK;
    }

    /// In place of a block's calls of [`row`](Self::row): stores `line[0] + sum * line[1]` as floats,
    /// straight from the registers, where the stores overlap the arithmetic. It needs a plain sum
    /// with no other octaves, and a full strip. `out` starts at the strip's place in row `y`.
    #[inline(always)]
    pub fn pour<S: Simd>(
        &mut self,
        simd: S,
        span: Span,
        y: u32,
        line: [f32; 2],
        out: &mut [u8],
        pitch: usize,
    ) {
        let index = (y - self.first_row) as usize / BLOCK;
        self.refresh(simd, span, index);
        let (terms, bytes) = (self.schedule.block(index), 4 * F::<S>::LEN);
        for at in vectors::<S>(STRIP / 2).map(|at| 2 * at) {
            for (row, sums) in weigh(simd, &self.slots, terms, at).into_iter().enumerate() {
                let out = &mut out[row * pitch + 4 * at..][..2 * bytes];
                prefetch(out, BLOCK * pitch);
                for (sum, out) in sums.into_iter().zip(out.chunks_exact_mut(bytes)) {
                    sum.mul_add(line[1], line[0]).to_bytes().store_slice(out);
                }
            }
        }
    }

    /// Fills the slots of the lattice rows that are new in a block.
    #[inline(always)]
    fn refresh<S: Simd>(&mut self, simd: S, span: Span, index: usize) {
        for term in self.schedule.block(index) {
            if let Some(y) = term.fresh {
                let (columns, z) = (
                    &self.columns[term.octave],
                    coordinate(simd, &self.octaves[term.octave].axes[2], 0, span.slice),
                );
                self.scratch.find_planes(
                    simd,
                    self.kind,
                    self.table,
                    &columns.hashes[..columns.corners],
                    y,
                    z,
                );
                self.scratch.blend(simd, columns, span.count, &mut self.slots[term.slot]);
            }
        }
    }

    #[inline(always)]
    fn block<S: Simd>(&mut self, simd: S, span: Span, index: usize, total: &mut Total) {
        self.refresh(simd, span, index);
        let (kind, terms) = (self.kind, self.schedule.block(index));
        let pairs = || vectors::<S>(span.count.div_ceil(2).min(STRIP / 2)).map(|at| 2 * at);
        if kind.fractal == Fractal::Fbm {
            for at in pairs() {
                for ([left, right], row) in
                    weigh(simd, &self.slots, terms, at).into_iter().zip(&mut total.sums)
                {
                    store(left, row, at);
                    store(right, row, at + F::<S>::LEN);
                }
            }
            return;
        }
        for row in 0..BLOCK {
            total.row = row;
            total.clear(kind.fractal, span.count);
        }
        for (terms, octave) in terms.chunk_by(|a, b| a.octave == b.octave).zip(self.octaves) {
            for at in pairs() {
                for (row, [left, right]) in weigh(simd, &self.slots, terms, at).into_iter().enumerate() {
                    total.row = row;
                    total.fold(simd, kind.fractal, at, left, octave.weight);
                    total.fold(simd, kind.fractal, at + F::<S>::LEN, right, octave.weight);
                }
            }
        }
    }
}

impl Scratch {
    /// Finds the planes of the corners in lattice row `y`, given `P[X]` for each.
    #[inline(always)]
    fn find_planes<S: Simd>(
        &mut self,
        simd: S,
        kind: Kind,
        table: Table,
        columns: &[u32],
        y: u32,
        z: Coordinate<S>,
    ) {
        let (cell, hashes) = (z.cell[0], self.hashes.iter_mut().zip(columns));
        if kind.basis.is_2d() {
            hashes.for_each(|(hash, column)| *hash = table.get(column.wrapping_add(y)) & 0xffff);
        } else {
            hashes.for_each(|(hash, column)| {
                *hash = table.pair::<true>(table.get(column.wrapping_add(y)), cell, z.period)
            });
        }
        let faded_z = fade::<S>(kind.fade, z.fraction);
        // A strip can have one corner more than it has columns.
        for at in (0..columns.len()).step_by(F::<S>::LEN) {
            let parts = plane::<S>(kind, table, load_bits(simd, &self.hashes, at), z.fraction, faded_z);
            for (part, row) in parts.into_iter().zip(&mut self.planes) {
                store(part, row, at);
            }
        }
    }

    /// Blends the planes in x, to a height and a slope for each column.
    #[inline(always)]
    fn blend<S: Simd>(&self, simd: S, columns: &Columns, count: usize, [heights, slopes]: &mut [Row; 2]) {
        for at in vectors::<S>(count) {
            let first = (columns.cell[at] as usize).min(STRIP - 1);
            let (mut left, mut right) = ([splat(simd, 0.0); 3], [splat(simd, 0.0); 3]);
            if columns.cell[at + F::<S>::LEN - 1] as usize == first {
                for (part, row) in self.planes.iter().enumerate() {
                    (left[part], right[part]) = (splat(simd, row[first]), splat(simd, row[first + 1]));
                }
            } else {
                // A vector's columns lie in no more cells than it has lanes, so a shuffle serves as a gather.
                let bytes = ((load_bits(simd, &columns.cell, at) - first as u32) * 0x0404_0404 + 0x0302_0100)
                    .to_bytes();
                for (part, row) in self.planes.iter().enumerate() {
                    (left[part], right[part]) = (
                        load(simd, row, first).swizzle_dyn(bytes),
                        load(simd, row, first + 1).swizzle_dyn(bytes),
                    );
                }
            }
            let (t, faded) = (load(simd, &columns.fraction, at), load(simd, &columns.faded, at));
            store(
                lerp::<S>(left[0].mul_add(t, left[2]), right[0].mul_add(t - 1.0, right[2]), faded),
                heights,
                at,
            );
            store(lerp::<S>(left[1], right[1], faded), slopes, at);
        }
    }
}
