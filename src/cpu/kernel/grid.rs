//! The grid kernel, where texels share lookups.
//!
//! Along one row of lattice points, the facets of the corners blend in x to a height and a slope in y for
//! each column. A texel is then a weighted sum of four numbers: height and slope on the lattice row above
//! it and on the one below. The weights depend on its row alone. So all hashing happens once per row of
//! cells, and a texel costs four multiply-adds an octave. All octaves are summed in registers, for a group
//! of rows at once, so that each load serves several rows.

use std::ops::Range;

use crate::cpu::{
    basis::lattice::{Facet, facet, fade},
    hash::{bytes::spread, table::Table},
    place::{
        coordinate::{next_index, unit_fraction},
        tile::{ROW_GROUP, Tile},
        walk::{Run, Walk},
    },
    simd::{
        lanes::*,
        shuffle::{pick, pick_of_four},
    },
};
use crate::{
    program::{Kind, Octave, Tables, split},
    recipe::{Fade, Fractal, Generator},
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
    count: usize,
    /// The cell in z that the hashes are for. They serve all of a volume's slices in it.
    z_cell: u32,
    /// Whether the facets are those of the current slice.
    is_current: bool,
    hashes: Aligned<u32, { SIDE + 2 * WIDEST }>,
    slopes_in_x: Aligned<f32, { SIDE + 2 * WIDEST }>,
    slopes_in_y: Aligned<f32, { SIDE + 2 * WIDEST }>,
    heights: Aligned<f32, { SIDE + 2 * WIDEST }>,
}

/// One octave over one tile. Lattice rows and columns are counted from the tile's first.
#[derive(Default)]
pub struct Grid {
    table_start: usize,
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

/// Makes the first `count` cells relative to the first, and gives that one, wrapped.
#[cfg_attr(optimized, inline(always))]
fn make_relative<S: Simd>(simd: S, cells: &mut Row<u32>, count: usize, period: u32) -> u32 {
    let first = cells[0];
    for at in row_vectors::<S>(count) {
        store(load_bits(simd, cells, at) - first, cells, at);
    }
    if first < period || period == 0 { first } else { first % period }
}

impl Grid {
    /// Moves to another tile. A call of [`start_slice`](Self::start_slice) must follow.
    #[cfg_attr(optimized, inline(always))]
    pub fn start_tile<S: Simd>(&mut self, simd: S, kind: Kind, tables: &Tables, octave: &Octave, tile: Tile) {
        let table = Table::new(tables, octave.table_start);
        (self.table_start, self.facets.lattice_rows) = (octave.table_start, 0..0);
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
        self.ring_mask = if is_under_half_a_cell && self.pitch > SIDE / 4 { RING / 2 - 1 } else { RING - 1 };
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn start_slice(&mut self, octave: &Octave, slice: i64) {
        self.z = split(octave.axes[2].in_slice(slice));
        (self.facets.is_current, self.finished_edges) = (false, 0);
    }

    /// Makes the edges that the group of rows from `row` needs. Groups must come in order.
    #[cfg_attr(optimized, inline(always))]
    fn reach<S: Simd>(&mut self, simd: S, kind: Kind, tables: &Tables, row: usize) {
        if self.finished_edges > self.rows.cells[(row + ROW_GROUP - 1) % SIDE] + 1 {
            return;
        }
        // As many as the ring holds: making several at once costs little more than making one.
        let end = self.lattice_rows.min(self.rows.cells[row % SIDE] + self.ring_mask as u32 + 1);
        let table = Table::new(tables, self.table_start);
        while self.finished_edges < end {
            let first = self.finished_edges;
            let is_hashed = self.facets.lattice_rows.contains(&first) && self.facets.z_cell == self.z.0;
            if !is_hashed {
                self.hash(simd, kind, table, first);
            }
            if !self.facets.is_current {
                self.find_facets(simd, kind, table);
            }
            self.finished_edges = end.min(self.facets.lattice_rows.end);
            self.blend(simd, first..self.finished_edges);
        }
    }

    /// Hashes the corners of as many lattice rows from `first` as there is room for.
    #[cfg_attr(optimized, inline(always))]
    fn hash<S: Simd>(&mut self, simd: S, kind: Kind, table: Table, first: u32) {
        let (columns, facets) = (&self.column_hashes[..self.lattice_columns], &mut self.facets);
        let ([_, y_period, z_period], (z_cell, _)) = (self.periods, self.z);
        let mut y = self.first_lattice_row.wrapping_add(first);
        if y_period != 0 && y >= y_period {
            y %= y_period;
        }
        let (mut count, mut end) = (0, first);
        while end < self.lattice_rows && count + columns.len() <= SIDE + WIDEST {
            let hashes = facets.hashes[count..].iter_mut().zip(columns);
            if let Some(bytes) = table.in_registers(simd).filter(|_| columns.len() >= WIDEST / 2) {
                // The front corner's hash comes out in each lane's first byte, and the back corner's in its third.
                let z = splat_bits(simd, z_cell & 255 | next_index(z_cell, z_period) << 16).to_bytes();
                for at in (0..columns.len().div_ceil(F::<S>::LEN)).map(|i| i * F::<S>::LEN) {
                    let in_2d = bytes.get(spread::<S>(load_bits(simd, &self.column_hashes, at) + y));
                    let hashes = if kind.generator.is_2d() { in_2d } else { bytes.get(in_2d + z) };
                    store(U::<S>::from_bytes(hashes), &mut facets.hashes, count + at);
                }
            } else if kind.generator.is_2d() {
                hashes.for_each(|(hash, column)| *hash = table.get(column.wrapping_add(y)));
            } else {
                hashes.for_each(|(hash, column)| {
                    *hash = table.pair(table.get(column.wrapping_add(y)), z_cell, z_period)
                });
            }
            (count, end, y) = (count + columns.len(), end + 1, next_index(y, y_period));
        }
        (facets.lattice_rows, facets.count, facets.z_cell, facets.is_current) =
            (first..end, count, z_cell, false);
    }

    #[cfg_attr(optimized, inline(always))]
    fn find_facets<S: Simd>(&mut self, simd: S, kind: Kind, table: Table) {
        let (facets, z) = (&mut self.facets, unit_fraction::<S>(splat_bits(simd, self.z.1)));
        let faded_z = fade::<S>(kind.fade, z);
        for at in (0..facets.count.min(SIDE + WIDEST).div_ceil(F::<S>::LEN)).map(|i| i * F::<S>::LEN) {
            let facet = facet::<S>(kind, table, load_bits(simd, &facets.hashes, at), z, faded_z);
            store(facet.slope_in_x, &mut facets.slopes_in_x, at);
            store(facet.slope_in_y, &mut facets.slopes_in_y, at);
            store(facet.height, &mut facets.heights, at);
        }
        facets.is_current = true;
    }

    /// Blends the facets of some lattice rows in x, to their edges.
    #[cfg_attr(optimized, inline(always))]
    fn blend<S: Simd>(&mut self, simd: S, lattice_rows: Range<u32>) {
        let (facets, row_length) = (&self.facets, self.lattice_columns as u32);
        let first_start = (lattice_rows.start - facets.lattice_rows.start) * row_length;
        for at in row_vectors::<S>(self.pitch) {
            let (t, faded) = (load(simd, &self.columns.fractions, at), load(simd, &self.faded_columns, at));
            let cells = load_bits(simd, &self.columns.cells, at);
            macro_rules! each_row {
                (|$start:ident| $left_and_right:expr) => {{
                    let mut $start = first_start;
                    for lattice_row in lattice_rows.clone() {
                        let (left, right): (Facet<S>, Facet<S>) = $left_and_right;
                        let edge = &mut self.ring[lattice_row as usize & self.ring_mask & (RING - 1)];
                        let from_left = left.slope_in_x.mul_add(t, left.height);
                        let from_right = right.slope_in_x.mul_add(t - 1.0, right.height);
                        store(lerp::<S>(from_left, from_right, faded), &mut edge.heights, at);
                        store(lerp::<S>(left.slope_in_y, right.slope_in_y, faded), &mut edge.slopes_in_y, at);
                        $start += row_length;
                    }
                }};
            }
            // A vector's columns lie in no more cells than it has lanes, so a shuffle serves as a gather.
            let first_cell = self.columns.cells[at];
            let (cells, first) =
                (cells - first_cell, |start: u32| ((start + first_cell) as usize).min(SIDE + WIDEST - 1));
            if self.columns.cells[at + F::<S>::LEN - 1] - first_cell < 4 {
                each_row!(|start| (
                    facets.of_four(first(start), cells),
                    facets.of_four(first(start) + 1, cells)
                ))
            } else {
                each_row!(|start| (
                    facets.of_vector(first(start), cells),
                    facets.of_vector(first(start) + 1, cells)
                ))
            }
        }
    }

    /// The four rows of numbers that a texel row in `cell` is a weighted sum of.
    #[cfg_attr(optimized, inline(always))]
    fn sources(&self, cell: u32) -> [&Row; 4] {
        let mask = self.ring_mask & (RING - 1);
        let (above, below) = (&self.ring[cell as usize & mask], &self.ring[(cell as usize + 1) & mask]);
        [&above.heights, &above.slopes_in_y, &below.heights, &below.slopes_in_y]
    }
}

impl Facets {
    /// The facet that each lane's index names, among the four from `first`.
    #[cfg_attr(optimized, inline(always))]
    fn of_four<S: Simd>(&self, first: usize, indices: U<S>) -> Facet<S> {
        Facet {
            slope_in_x: pick_of_four::<S>(&self.slopes_in_x[first..], indices),
            slope_in_y: pick_of_four::<S>(&self.slopes_in_y[first..], indices),
            height: pick_of_four::<S>(&self.heights[first..], indices),
        }
    }

    /// The same among as many as a vector has lanes.
    #[cfg_attr(optimized, inline(always))]
    fn of_vector<S: Simd>(&self, first: usize, indices: U<S>) -> Facet<S> {
        Facet {
            slope_in_x: pick::<S>(load(indices.token(), &self.slopes_in_x, first), indices),
            slope_in_y: pick::<S>(load(indices.token(), &self.slopes_in_y, first), indices),
            height: pick::<S>(load(indices.token(), &self.heights, first), indices),
        }
    }
}

/// Makes the edges that the group of rows from `row` needs, and gives the first row that may need more.
/// Groups must come in order.
pub fn reach<S: Simd>(simd: S, kind: Kind, tables: &Tables, grids: &mut [Grid], row: usize) -> usize {
    macro_rules! run {
        ($kind:expr) => {
            vectorized!(simd, move || {
                let mut is_finished = true;
                for grid in grids {
                    grid.reach(simd, $kind, tables, row);
                    is_finished &= grid.finished_edges == grid.lattice_rows;
                }
                if is_finished { usize::MAX } else { row + ROW_GROUP }
            })
        };
    }
    // The usual case gets a function of its own, without the others' branches.
    match (kind.generator, kind.fade) {
        (Generator::Perlin, Fade::Quintic) => {
            run!(Kind { generator: Generator::Perlin, fade: Fade::Quintic, ..kind })
        }
        _ => run!(kind),
    }
}

/// Where each pair of vectors starts in a row.
#[cfg_attr(optimized, inline(always))]
pub fn vector_pairs<S: Simd>(pitch: usize) -> impl Iterator<Item = usize> {
    row_vectors::<S>(pitch.div_ceil(2).min(SIDE / 2)).map(|at| 2 * at)
}

/// The sum of the `octaves` for `N` vectors from column `at`, in each row of the group from `first_row`.
#[cfg_attr(optimized, inline(always))]
pub fn weigh<S: Simd, const N: usize>(
    simd: S,
    octaves: &[Grid],
    first_row: usize,
    at: usize,
) -> [[F<S>; N]; ROW_GROUP] {
    let (mut sums, first_row) = ([[splat(simd, 0.0); N]; ROW_GROUP], first_row % SIDE);
    for octave in octaves {
        let cells = &octave.rows.cells[first_row..][..ROW_GROUP];
        // Both ways add the same terms in the same order.
        if cells[0] == cells[ROW_GROUP - 1] {
            for (source, weights) in octave.sources(cells[0]).into_iter().zip(&octave.weights) {
                for (sums, &weight) in sums.iter_mut().zip(&weights[first_row..][..ROW_GROUP]) {
                    add_weighted(simd, &source[at..], weight, sums);
                }
            }
            continue;
        }
        for (row, sums) in sums.iter_mut().enumerate() {
            for (source, weights) in octave.sources(cells[row]).into_iter().zip(&octave.weights) {
                add_weighted(simd, &source[at..], weights[first_row + row], sums);
            }
        }
    }
    sums
}

#[cfg_attr(optimized, inline(always))]
fn add_weighted<S: Simd>(simd: S, source: &[f32], weight: f32, sums: &mut [F<S>]) {
    for (vector, sum) in sums.iter_mut().enumerate() {
        *sum = load(simd, source, vector * F::<S>::LEN).mul_add(weight, *sum);
    }
}
