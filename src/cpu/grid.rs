//! The shared-lookup kernel.
//!
//! Along one row of lattice points, the planes of the corners blend in x to a height and a slope in y
//! for each column. A texel is then a weighted sum of four numbers: height and slope on the lattice
//! row above it and on the one below. The weights depend on its row alone. So all hashing happens
//! once per row of cells, and a texel costs four multiply-adds an octave, with the sum in registers.
//!
//! Evaluating each texel on its own, as `scattered` does, is about fifty times the work.

use std::ops::Range;

use super::{
    fractal::Total,
    hash::Table,
    lanes::*,
    lattice::{fade, plane},
    point::{Coordinate, Span},
};
use crate::{
    plan::{Kind, Octave, Sum, split},
    recipe::Fractal,
};

/// Vectors summed at once: enough to hide a multiply-add's latency.
const GROUP: usize = 8;

/// A texel row's place in one octave.
#[derive(Clone, Copy)]
struct Place {
    /// The lattice rows above and below.
    cells: [u32; 2],
    /// For the height and slope above, then below.
    weights: [f32; 4],
}

/// One octave's state in a strip.
#[derive(Clone, Default)]
struct Cache {
    /// Height and slope on two lattice rows.
    rows: [[Row; 2]; 2],
    /// Which of `rows` is the upper.
    upper: usize,
    /// The lattice rows that `rows` hold.
    cells: Option<[u32; 2]>,
    fraction: Row,
    faded: Row,
    /// Each column's cell, counted from the strip's first.
    cell: Row<u32>,
    /// `P[X]` for each lattice column of the strip.
    hashes: Row<u32>,
    corners: usize,
}

pub struct Grid<'a> {
    kind: Kind,
    table: Table<'a>,
    octaves: &'a [Octave],
    caches: Vec<Cache>,
    first_row: u32,
    /// By row, then by octave.
    places: Vec<Place>,
    /// The planes of one lattice row's corners.
    planes: Box<[Row; 3]>,
}

#[inline(always)]
fn coordinate<S: Simd>(simd: S, octave: &Octave, axis: usize, y: u32, slice: u32) -> Coordinate<S> {
    let axis = &octave.axes[axis];
    let (cell, fraction) = split(axis.at(0, y, slice));
    Coordinate::new(splat_bits(simd, axis.wrap(cell)), splat_bits(simd, fraction), axis.period)
}

impl<'a> Grid<'a> {
    /// Takes the first `count` octaves of `sum`, for texel `rows` counted from the margin.
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, sum: &'a Sum, count: usize, table: Table<'a>, rows: Range<u32>) -> Self {
        let (kind, octaves, first_row) = (sum.kind, &sum.octaves[..count], rows.start);
        let mut places = Vec::with_capacity(rows.len() * count);
        for row in rows {
            for octave in octaves {
                let y = coordinate(simd, octave, 1, row, 0);
                let (t, faded) = (y.fraction[0], fade::<S>(kind.fade, y.fraction)[0]);
                // Other fractals need the octave's own value before they weigh it.
                let weight = if kind.fractal == Fractal::Fbm { octave.weight } else { 1.0 };
                let (above, below) = (weight * (1.0 - faded), weight * faded);
                places.push(Place {
                    cells: [y.cell[0], y.corner(1)[0]],
                    weights: [above, above * t, below, below * (t - 1.0)],
                });
            }
        }
        Self {
            kind,
            table,
            octaves,
            caches: vec![Cache::default(); count],
            first_row,
            places,
            planes: Box::default(),
        }
    }

    /// Moves to another strip.
    #[inline(always)]
    pub fn start<S: Simd>(&mut self, simd: S, span: Span) {
        let count = span.count.next_multiple_of(F::<S>::LEN);
        for (cache, octave) in self.caches.iter_mut().zip(self.octaves) {
            let axis = &octave.axes[0];
            let start = axis.at(span.x, 0, 0);
            let (mut fraction, mut cell, mut fractions) = (start as u64, 0, Row::default());
            for (fractions, cells) in fractions[..count].iter_mut().zip(&mut cache.cell[..count]) {
                (*fractions, *cells) = ((fraction >> 32) as u32, cell);
                let (next, carry) = fraction.overflowing_add(axis.steps[0] as u64);
                (fraction, cell) = (next, cell + u32::from(carry));
            }
            for at in vectors::<S>(count) {
                let t =
                    Coordinate::<S>::new(splat_bits(simd, 0), load_bits(simd, &fractions, at), 0).fraction;
                store(t, &mut cache.fraction, at);
                store(fade::<S>(self.kind.fade, t), &mut cache.faded, at);
            }
            cache.corners = cache.cell[count - 1] as usize + 2;
            let mut x = axis.wrap(split(start).0);
            for hash in &mut cache.hashes[..cache.corners] {
                *hash = self.table.0[x as usize & (self.table.0.len() - 1)] & 0xffff;
                x = if x.wrapping_add(1) == axis.period { 0 } else { x.wrapping_add(1) };
            }
            cache.cells = None;
        }
    }

    /// Fills `into` of an octave's cache with the lattice row `y`.
    #[inline(always)]
    fn blend_row<S: Simd>(&mut self, simd: S, span: Span, octave: usize, y: u32, into: usize) {
        let (kind, cache) = (self.kind, &mut self.caches[octave]);
        let z = coordinate(simd, &self.octaves[octave], 2, 0, span.slice);
        let faded_z = fade::<S>(kind.fade, z.fraction);
        for at in vectors::<S>(cache.corners) {
            let hash = self.table.get::<S>(load_bits(simd, &cache.hashes, at) + y);
            for (part, row) in
                plane(kind, self.table, hash, z, faded_z).into_iter().zip(self.planes.iter_mut())
            {
                store(part, row, at);
            }
        }
        let [heights, slopes] = &mut cache.rows[into];
        for at in vectors::<S>(span.count) {
            // A vector's columns lie in at most as many cells as it has lanes, so a shuffle serves as a gather.
            let first = cache.cell[at];
            let bytes = ((load_bits(simd, &cache.cell, at) - first) * 0x0404_0404 + 0x0302_0100).to_bytes();
            let first = (first as usize).min(STRIP - 1);
            let (mut left, mut right) = ([splat(simd, 0.0); 3], [splat(simd, 0.0); 3]);
            for part in 0..3 {
                left[part] = load(simd, &self.planes[part], first).swizzle_dyn(bytes);
                right[part] = load(simd, &self.planes[part], first + 1).swizzle_dyn(bytes);
            }
            let (t, faded) = (load(simd, &cache.fraction, at), load(simd, &cache.faded, at));
            store(
                lerp::<S>(left[0].mul_add(t, left[2]), right[0].mul_add(t - 1.0, right[2]), faded),
                heights,
                at,
            );
            store(lerp::<S>(left[1], right[1], faded), slopes, at);
        }
    }

    /// Sets `total` to the sum of the octaves in texel row `y`.
    #[inline(always)]
    pub fn row<S: Simd>(&mut self, simd: S, span: Span, y: u32, total: &mut Total) {
        let count = self.octaves.len();
        let first = (y - self.first_row) as usize * count;
        for octave in 0..count {
            let (cells, cache) = (self.places[first + octave].cells, &mut self.caches[octave]);
            if cache.cells == Some(cells) {
                continue;
            }
            let moved_by_one = cache.cells.is_some_and(|[_, lower]| lower == cells[0]);
            (cache.cells, cache.upper) = (Some(cells), cache.upper ^ 1);
            let upper = cache.upper;
            for (side, &y) in cells.iter().enumerate().skip(moved_by_one.into()) {
                self.blend_row(simd, span, octave, y, upper ^ side);
            }
        }

        let octaves = self.caches.iter().zip(&self.places[first..]);
        if self.kind.fractal != Fractal::Fbm || count == 0 {
            total.clear(self.kind.fractal, span.count);
            for ((cache, place), octave) in octaves.zip(self.octaves) {
                for at in vectors::<S>(span.count) {
                    let mut noise = [splat(simd, 0.0)];
                    cache.add(simd, place, at, &mut noise);
                    total.fold(simd, self.kind.fractal, at, noise[0], octave.weight);
                }
            }
            return;
        }
        let group = GROUP * F::<S>::LEN;
        for at in (0..STRIP / group).map(|i| i * group).take_while(|&at| at < span.count) {
            let mut sums = [splat(simd, 0.0); GROUP];
            for (cache, place) in octaves.clone() {
                cache.add(simd, place, at, &mut sums);
            }
            for (i, sum) in sums.into_iter().enumerate() {
                store(sum, &mut total.sum, at + i * F::<S>::LEN);
            }
        }
    }
}

impl Cache {
    /// Adds the octave to `N` vectors from column `at`.
    #[inline(always)]
    fn add<S: Simd, const N: usize>(&self, simd: S, place: &Place, at: usize, sums: &mut [F<S>; N]) {
        let (above, below) = (&self.rows[self.upper & 1], &self.rows[!self.upper & 1]);
        for (row, weight) in [&above[0], &above[1], &below[0], &below[1]].into_iter().zip(place.weights) {
            let (row, weight) = (&row[at..at + N * F::<S>::LEN], splat(simd, weight));
            for (i, sum) in sums.iter_mut().enumerate() {
                *sum = load(simd, row, i * F::<S>::LEN).mul_add(weight, *sum);
            }
        }
    }
}
