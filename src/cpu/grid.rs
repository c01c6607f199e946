//! The grid kernel, where texels share lookups.
//!
//! Along one row of lattice points, the facets of the corners blend in x to a height and a slope in y for
//! each column. A texel is then a weighted sum of four numbers: height and slope on the lattice row above
//! it and on the one below. The weights depend on its row alone. So all hashing happens once per row of
//! cells, and a texel costs four multiply-adds an octave. All octaves are summed in registers, for a group
//! of rows at once, so that each load serves several rows.

use std::ops::Range;

use super::{
    coordinate::unit_fraction,
    hash::Table,
    lanes::*,
    lattice::{Facet, facet, fade},
    shuffle::pick,
    tile::{ROW_GROUP, Tile},
    walk::{Run, Walk},
};
use crate::{
    program::{Kind, Octave, split},
    recipe::Fractal,
};

/// Lattice rows that are kept at once. A group of texel rows touches five at the most.
const RING: usize = 8;

/// The noise along a lattice row, for each column of texels.
#[derive(Clone, Default)]
struct Edge {
    heights: Row,
    slopes_in_y: Row,
}

/// The facets of the corners in some lattice rows, row after row.
#[derive(Default)]
struct Facets {
    lattice_rows: Range<u32>,
    hashes: Row<u32>,
    slopes_in_x: Aligned<f32, { SIDE + 2 * WIDEST }>,
    slopes_in_y: Aligned<f32, { SIDE + 2 * WIDEST }>,
    heights: Aligned<f32, { SIDE + 2 * WIDEST }>,
}

/// One octave over one tile. Lattice rows and columns are counted from the tile's first.
#[derive(Default)]
pub struct Grid {
    pitch: usize,
    columns: Walk,
    faded_columns: Row,
    /// `P[X]` for each lattice column.
    column_hashes: Row<u32>,
    lattice_columns: usize,
    rows: Walk,
    /// For each texel row: of the height and the slope above, and of those below.
    weights: [Row; 4],
    first_lattice_row: u32,
    lattice_rows: u32,
    /// The slice's cell, and its fraction in 32 bits.
    z: (u32, u32),
    periods: [u32; 3],
    facets: Facets,
    /// Lattice row `r` is at `r & ring_mask`. A short ring stays in the cache.
    ring: [Edge; RING],
    ring_mask: usize,
    finished_edges: u32,
}

/// The lattice point after `index`.
#[inline(always)]
fn next_index(index: u32, period: u32) -> u32 {
    if index.wrapping_add(1) == period { 0 } else { index.wrapping_add(1) }
}

/// Makes the first `count` cells relative to the first, and gives that one, wrapped.
#[inline(always)]
fn make_relative<S: Simd>(simd: S, cells: &mut Row<u32>, count: usize, period: u32) -> u32 {
    let first = cells[0];
    for at in row_vectors::<S>(count) {
        store(load_bits(simd, cells, at) - first, cells, at);
    }
    if first < period || period == 0 { first } else { first % period }
}

impl Grid {
    /// Moves to another tile. A call of [`start_slice`](Self::start_slice) must follow.
    #[inline(always)]
    pub fn start_tile<S: Simd>(&mut self, simd: S, kind: Kind, table: Table, octave: &Octave, tile: Tile) {
        let ([x_axis, y_axis, z_axis], [x, y, _]) = (&octave.axes, tile.first);
        (self.pitch, self.periods) = (tile.pitch(), [x_axis.period, y_axis.period, z_axis.period]);

        self.columns.fill(simd, x_axis, Run { along: 0, first: x, count: self.pitch, origin: x_axis.origin });
        let mut column = make_relative(simd, &mut self.columns.cells, self.pitch, x_axis.period);
        for at in row_vectors::<S>(self.pitch) {
            store(fade::<S>(kind.fade, load(simd, &self.columns.fractions, at)), &mut self.faded_columns, at);
        }
        self.lattice_columns = self.columns.cells[self.pitch - 1] as usize + 2;
        for hash in &mut self.column_hashes[..self.lattice_columns] {
            (*hash, column) = (table.get(column), next_index(column, x_axis.period));
        }

        let rows = tile.rows.next_multiple_of(ROW_GROUP);
        self.rows.fill(simd, y_axis, Run { along: 1, first: y, count: rows, origin: y_axis.origin });
        self.first_lattice_row = make_relative(simd, &mut self.rows.cells, rows, y_axis.period);
        self.lattice_rows = self.rows.cells[rows - 1] + 2;
        // Other fractals need the octave's own value before they weigh it.
        let weight = if kind.fractal == Fractal::Fbm { octave.weight } else { 1.0 };
        for at in row_vectors::<S>(rows) {
            let t = load(simd, &self.rows.fractions, at);
            let below = fade::<S>(kind.fade, t) * weight;
            let above = -below + weight;
            for (weights, value) in self.weights.iter_mut().zip([above, above * t, below, below * (t - 1.0)])
            {
                store(value, weights, at);
            }
        }
        let is_under_half_a_cell = split(y_axis.steps[1]).1 < 1 << 31;
        self.ring_mask = if is_under_half_a_cell { RING / 2 - 1 } else { RING - 1 };
    }

    #[inline(always)]
    pub fn start_slice(&mut self, octave: &Octave, slice: i64) {
        self.z = split(octave.axes[2].at([0, 0, slice]));
        (self.facets.lattice_rows, self.finished_edges) = (0..0, 0);
    }

    /// Makes the edges that the group of rows from `row` needs. Groups must come in order.
    #[inline(always)]
    pub fn reach<S: Simd>(&mut self, simd: S, kind: Kind, table: Table, row: usize) {
        let last = self.rows.cells[(row + ROW_GROUP - 1) % SIDE] + 1;
        if self.finished_edges <= last {
            self.make_edges(simd, kind, table, last);
        }
    }

    #[inline(never)]
    fn make_edges<S: Simd>(&mut self, simd: S, kind: Kind, table: Table, last: u32) {
        simd.vectorize(
            #[inline(always)]
            || {
                for lattice_row in self.finished_edges..last + 1 {
                    if !self.facets.lattice_rows.contains(&lattice_row) {
                        self.find_facets(simd, kind, table, lattice_row);
                    }
                    self.blend(simd, lattice_row);
                }
                self.finished_edges = last + 1;
            },
        );
    }

    /// Finds the facets of as many lattice rows from `first` as there is room for.
    #[inline(always)]
    fn find_facets<S: Simd>(&mut self, simd: S, kind: Kind, table: Table, first: u32) {
        let (columns, facets) = (&self.column_hashes[..self.lattice_columns], &mut self.facets);
        let ([_, y_period, z_period], (z_cell, z_fraction)) = (self.periods, self.z);
        let mut y = self.first_lattice_row.wrapping_add(first);
        if y_period != 0 && y >= y_period {
            y %= y_period;
        }
        let (mut count, mut end) = (0, first);
        while end < self.lattice_rows && count + columns.len() <= facets.hashes.len() {
            let hashes = facets.hashes[count..].iter_mut().zip(columns);
            if kind.basis.is_2d() {
                hashes.for_each(|(hash, column)| *hash = table.get(column.wrapping_add(y)) & 0xffff);
            } else {
                hashes.for_each(|(hash, column)| {
                    *hash = table.pair(table.get(column.wrapping_add(y)), z_cell, z_period)
                });
            }
            (count, end, y) = (count + columns.len(), end + 1, next_index(y, y_period));
        }
        facets.lattice_rows = first..end;

        let z = unit_fraction::<S>(splat_bits(simd, z_fraction));
        let faded_z = fade::<S>(kind.fade, z);
        for at in (0..count.min(SIDE + WIDEST)).step_by(F::<S>::LEN) {
            let facet = facet::<S>(kind, table, load_bits(simd, &facets.hashes, at), z, faded_z);
            store(facet.slope_in_x, &mut facets.slopes_in_x, at);
            store(facet.slope_in_y, &mut facets.slopes_in_y, at);
            store(facet.height, &mut facets.heights, at);
        }
    }

    /// Blends a lattice row's facets in x, to its edge.
    #[inline(always)]
    fn blend<S: Simd>(&mut self, simd: S, lattice_row: u32) {
        let start = (lattice_row - self.facets.lattice_rows.start) as usize * self.lattice_columns;
        let edge = &mut self.ring[lattice_row as usize & self.ring_mask & (RING - 1)];
        for at in row_vectors::<S>(self.pitch) {
            // A vector's columns lie in no more cells than it has lanes, so a shuffle serves as a gather.
            let first_cell = self.columns.cells[at];
            let (first, cells) = (
                (start + first_cell as usize).min(SIDE + WIDEST - 1),
                load_bits(simd, &self.columns.cells, at) - first_cell,
            );
            let (left, right) =
                (self.facets.gather(simd, first, cells), self.facets.gather(simd, first + 1, cells));
            let (t, faded) = (load(simd, &self.columns.fractions, at), load(simd, &self.faded_columns, at));
            let (from_left, from_right) =
                (left.slope_in_x.mul_add(t, left.height), right.slope_in_x.mul_add(t - 1.0, right.height));
            store(lerp::<S>(from_left, from_right, faded), &mut edge.heights, at);
            store(lerp::<S>(left.slope_in_y, right.slope_in_y, faded), &mut edge.slopes_in_y, at);
        }
    }

    /// The four rows of numbers that a texel row in `cell` is a weighted sum of.
    #[inline(always)]
    fn sources(&self, cell: u32) -> [&Row; 4] {
        let mask = self.ring_mask & (RING - 1);
        let (above, below) = (&self.ring[cell as usize & mask], &self.ring[(cell as usize + 1) & mask]);
        [&above.heights, &above.slopes_in_y, &below.heights, &below.slopes_in_y]
    }
}

impl Facets {
    #[inline(always)]
    fn gather<S: Simd>(&self, simd: S, first: usize, cells: U<S>) -> Facet<S> {
        Facet {
            slope_in_x: pick::<S>(load(simd, &self.slopes_in_x, first), cells),
            slope_in_y: pick::<S>(load(simd, &self.slopes_in_y, first), cells),
            height: pick::<S>(load(simd, &self.heights, first), cells),
        }
    }
}

/// Where each pair of vectors starts in a row.
#[inline(always)]
pub fn vector_pairs<S: Simd>(pitch: usize) -> impl Iterator<Item = usize> {
    row_vectors::<S>(pitch.div_ceil(2).min(SIDE / 2)).map(|at| 2 * at)
}

/// The sum of the `octaves` for two vectors from column `at`, in each row of the group from `first_row`.
#[inline(always)]
pub fn weigh<S: Simd>(simd: S, octaves: &[Grid], first_row: usize, at: usize) -> [[F<S>; 2]; ROW_GROUP] {
    let (mut sums, first_row) = ([[splat(simd, 0.0); 2]; ROW_GROUP], first_row % SIDE);
    for octave in octaves {
        let cells = &octave.rows.cells[first_row..][..ROW_GROUP];
        // Both ways add the same terms in the same order.
        if cells[0] == cells[ROW_GROUP - 1] {
            for (source, weights) in octave.sources(cells[0]).into_iter().zip(&octave.weights) {
                let (left, right) = (load(simd, source, at), load(simd, source, at + F::<S>::LEN));
                for (sums, &weight) in sums.iter_mut().zip(&weights[first_row..][..ROW_GROUP]) {
                    *sums = [left.mul_add(weight, sums[0]), right.mul_add(weight, sums[1])];
                }
            }
            continue;
        }
        for (row, sums) in sums.iter_mut().enumerate() {
            for (source, weights) in octave.sources(cells[row]).into_iter().zip(&octave.weights) {
                let (left, right, weight) =
                    (load(simd, source, at), load(simd, source, at + F::<S>::LEN), weights[first_row + row]);
                *sums = [left.mul_add(weight, sums[0]), right.mul_add(weight, sums[1])];
            }
        }
    }
    sums
}
