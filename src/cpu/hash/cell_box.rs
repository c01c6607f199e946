//! The hashes of all the cells that a bundle of warped texels can reach, at one z.
//!
//! A lane then needs one load, at any period, with wrapping built in.

use super::table::{Table, takes_codes};
use crate::{
    cpu::{
        place::{coordinate::next_index, places::Sampling},
        simd::lanes::*,
    },
    program::Shift,
    recipe::{Fade, Generator},
};

/// With more cells than a bundle has texels, there is nothing to share.
const MOST_CELLS: usize = BUNDLE;

#[derive(Default)]
pub struct CellBox {
    /// The [codes](super::table::Hashes) of each cell, row after row. The last column and row are corners only.
    codes: Bundle<u32>,
    /// Each column's part of an index into them, before the shift, and each row's.
    pub columns: Row<u32>,
    pub rows: Row<u32>,
    pub width: u32,
}

/// The lattice points along one axis.
struct Side {
    first: u32,
    count: usize,
    period: u32,
}

impl Side {
    /// For texels in these `cells`, which a shift moves. `indices` gets the place of each among the points.
    #[cfg_attr(optimized, inline(always))]
    fn new(cells: &[u32], period: u32, [least, greatest]: [f32; 2], scale: f32, indices: &mut [u32]) -> Self {
        // A texel's own fraction takes it up to one cell further, and rounding a little more.
        let (least, greatest) = (f64::from(least * scale), f64::from(greatest * scale));
        let rounding = 0.01 + 1e-6 * greatest.max(-least);
        let (back, on) = ((least - rounding).floor(), (greatest + 1.0 + rounding).floor());
        let mut last = 0;
        for (index, cell) in indices.iter_mut().zip(cells) {
            let ahead = cell.wrapping_sub(cells[0]);
            // Beyond a seam the cells start again at 0. As unsigned numbers, the one that is in range is the least.
            let ahead = ahead.min(ahead.wrapping_add(period));
            (*index, last) = (ahead.wrapping_sub(back as i64 as u32), last.max(ahead));
        }
        let first = match period {
            0 => cells[0].wrapping_add(back as i64 as u32),
            _ => (f64::from(cells[0]) + back).rem_euclid(period.into()) as u32,
        };
        let count = (f64::from(last) + on - back + 2.0).min(MOST_CELLS as f64);
        Self { first, count: (count as usize).max(2), period }
    }

    #[cfg_attr(optimized, inline(always))]
    fn points(&self) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(self.first), |&index| Some(next_index(index, self.period)))
            .take(self.count)
    }
}

impl CellBox {
    /// Whether it can serve an octave: Perlin noise with the usual choices, square to the texels and at one z.
    pub fn suits(sampling: &Sampling, derivative: Option<usize>) -> bool {
        let kind = sampling.sum.kind;
        let is_usual = match (kind.generator, derivative) {
            (Generator::Perlin, None | Some(0 | 1)) | (Generator::Perlin2, None) => {
                kind.fade == Fade::Quintic && takes_codes(kind)
            }
            _ => false,
        };
        let is_level = kind.shift <= Shift::Xy && !kind.is_rotated && sampling.lanes.points.is_none();
        is_usual && is_level && (0..2).all(|axis| !sampling.can_pass_period(axis))
    }

    /// Hashes the cells, or gives `false` if there are too many.
    #[cfg_attr(optimized, inline(always))]
    pub fn fill<S: Simd>(&mut self, simd: S, sampling: &Sampling, table: Table) -> bool {
        let &Sampling { sum, octave, lanes, walks, spans, .. } = sampling;
        let ([x_axis, y_axis, z_axis], [x_scale, y_scale, _]) = (&octave.axes, octave.shift_scale);
        let columns = &walks[0].columns.cells[..lanes.pitch];
        let x = Side::new(columns, x_axis.period, spans[0], x_scale, &mut self.columns);
        let rows = &walks[1].rows.cells[lanes.first_row..][..lanes.rows];
        let y = Side::new(rows, y_axis.period, spans[1], y_scale, &mut self.rows);
        if x.count > SIDE || x.count * y.count > MOST_CELLS {
            return false;
        }
        self.width = x.count as u32;

        // First each point gets its own codes, in front and behind, and then those of its cell's other corners.
        let (is_2d, z, mut of_columns) = (sum.kind.generator.is_2d(), walks[2].rows.cells[0], [0; SIDE]);
        of_columns.iter_mut().zip(x.points()).for_each(|(hash, column)| *hash = table.get(column));
        for (codes, row) in self.codes.chunks_exact_mut(x.count).zip(y.points()) {
            for (codes, hash) in codes.iter_mut().zip(&of_columns) {
                let in_2d = table.get(hash.wrapping_add(row));
                *codes = if is_2d { in_2d & 0xf } else { table.pair(in_2d, z, z_axis.period) & 0x000f_000f };
            }
        }
        for at in vectors::<S>(x.count * (y.count - 1)) {
            let (top, bottom) = (&self.codes[at..], &self.codes[at + x.count..]);
            let (mut sides, below) = ([splat_bits(simd, 0); 2], if is_2d { 4 } else { 8 });
            for (column, side) in sides.iter_mut().enumerate() {
                let apart = load_bits(simd, top, column) | load_bits(simd, bottom, column) << below;
                *side = (apart | apart >> 12) & 0xffff;
            }
            store(sides[0] | sides[1] << (2 * below), &mut self.codes, at);
        }
        true
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn codes<S: Simd>(&self, indices: U<S>) -> U<S> {
        let indices = indices & (MOST_CELLS as u32 - 1);
        U::<S>::from_fn(
            indices.token(),
            #[cfg_attr(optimized, inline(always))]
            |lane| self.codes[indices[lane] as usize],
        )
    }
}
