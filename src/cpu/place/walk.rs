//! The coordinates of a tile's columns or rows.

use super::{coordinate::unit_fraction, tile::Tile};
use crate::{
    cpu::simd::lanes::*,
    program::{Axis, split},
};

/// Texels are measured from the last multiple of this, whose own position is exact. So a texel's
/// coordinate is the same to the last bit in whichever tile it lies.
const ANCHOR_SPACING: usize = WIDEST;

/// One coordinate of each column, or of each row.
#[derive(Clone, Default)]
pub struct Walk {
    pub cells: Row<u32>,
    pub fractions: Row,
}

/// Texels in a line.
#[derive(Clone, Copy)]
pub struct Run {
    /// 0 along a row, and 1 down a column.
    pub along: usize,
    pub first: i64,
    pub count: usize,
    /// The coordinate at texel 0.
    pub origin: u128,
}

impl Walk {
    /// Only the first cell is wrapped, and the others count on from it.
    #[cfg_attr(optimized, inline(always))]
    pub fn fill<S: Simd>(&mut self, simd: S, axis: &Axis, run: Run) {
        self.fill_with(simd, axis, run, |anchor| anchor);
    }

    #[cfg_attr(optimized, inline(always))]
    fn fill_wrapped<S: Simd>(&mut self, simd: S, axis: &Axis, run: Run) {
        self.fill_with(simd, axis, run, |anchor| axis.wrap(anchor));
        if axis.period != 0 {
            let past_the_seam = self.cells[..run.count].iter_mut().filter(|cell| **cell >= axis.period);
            past_the_seam.for_each(|cell| *cell %= axis.period);
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn fill_with<S: Simd>(&mut self, simd: S, axis: &Axis, run: Run, wrap: impl Fn(u128) -> u128) {
        let (step, skipped) = (axis.steps[run.along], run.first.rem_euclid(ANCHOR_SPACING as i64));
        let (cell_step, fraction_step) = split(step);
        let mut anchor = axis.wrap(run.origin.wrapping_add(axis.distance(run.along, run.first - skipped)));
        for group in (0..run.count.min(SIDE).div_ceil(ANCHOR_SPACING)).map(|group| group * ANCHOR_SPACING) {
            let next = wrap(anchor.wrapping_add(step.wrapping_mul(ANCHOR_SPACING as u128)));
            let ((cell, fraction), (next_cell, next_fraction)) = (split(anchor), split(next));
            for at in row_vectors::<S>(ANCHOR_SPACING) {
                let texels = lane_numbers(simd) + (at as u32 + skipped as u32);
                let (is_next, steps) =
                    (texels.simd_ge(ANCHOR_SPACING as u32), texels & (ANCHOR_SPACING as u32 - 1));
                let start = is_next.select(splat_bits(simd, next_fraction), splat_bits(simd, fraction));
                // The integer sum is exact but drops its carries. The float sum is rough but counts them.
                let exact = unit_fraction::<S>(start + steps * fraction_step);
                let rough = float::<S>(steps)
                    .mul_add(fraction_step as f32 / 4_294_967_296.0, unit_fraction::<S>(start));
                let first_cell = is_next.select(splat_bits(simd, next_cell), splat_bits(simd, cell));
                store(
                    first_cell + steps * cell_step + whole::<S>(rough - exact + 0.5),
                    &mut self.cells,
                    group + at,
                );
                store(exact, &mut self.fractions, group + at);
            }
            anchor = next;
        }
    }
}

/// One coordinate over a tile: at a texel, it is that of its column plus that of its row.
#[derive(Clone, Default)]
pub struct Walks {
    pub columns: Walk,
    pub rows: Walk,
}

impl Walks {
    /// `is_x` keeps the whole of an x that is not skewed in the columns, even if it does not change.
    pub fn fill<S: Simd>(&mut self, simd: S, axis: &Axis, is_x: bool, tile: Tile) {
        let ([x, y, slice], pitch) = (tile.first, tile.pitch());
        // The origin goes with whichever part changes. If only one does, the other is 0 and adds no rounding.
        let origin = axis.in_slice(slice);
        let [column_origin, row_origin] = if axis.steps[0] == 0 && !is_x { [0, origin] } else { [origin, 0] };
        let across = Run { along: 0, first: x, count: pitch, origin: column_origin };
        let down = Run { along: 1, first: y, count: tile.rows, origin: row_origin };
        vectorized!(simd, || {
            self.columns.fill_wrapped(simd, axis, across);
            self.rows.fill_wrapped(simd, axis, down);
        });
    }
}
