//! Cuts an endless world into pages, within which a shader's 32-bit coordinates serve.
//!
//! A shader measures from its page's first texel, whose position is exact. Pages lie at fixed places, so a
//! texel is rounded the same way whichever chunk asks for it.

use super::layout::Anchor;
use crate::{
    program::{Program, split},
    recipe::{Region, TexelBox, limits},
};

/// The part of a box that lies in one page.
pub struct Piece {
    pub anchor: Anchor,
    /// From the anchor.
    pub region: Region,
    /// Its first column and row in the box.
    pub corner: [u32; 2],
}

/// Texels along a page. A texture fits in one. Along an axis that wraps, the count of cells must not overflow.
fn side(program: &Program) -> i64 {
    let axes = program.data.sums.iter().flat_map(|sum| &sum.octaves).flat_map(|octave| &octave.axes[..2]);
    let steps = axes.filter(|axis| axis.period != 0).flat_map(|axis| axis.steps);
    let most_cells = steps.map(|step| split(step).0 + 1).max().unwrap_or(1);
    ((1 << 30) / most_cells.next_power_of_two()).clamp(16, limits::SIDE).into()
}

pub fn pieces(program: &Program, TexelBox { first, size }: TexelBox) -> impl Iterator<Item = Piece> {
    let side = side(program);
    // For each page along an axis: where it starts, and where the box starts and ends in it.
    let along = move |axis: usize| {
        let (start, end) = (first[axis], first[axis] + size[axis] as i64);
        let pages = (start.div_euclid(side)..=(end - 1).div_euclid(side)).map(move |page| page * side);
        pages.map(move |page| (page, (start.max(page) - page) as u32..(end.min(page + side) - page) as u32))
    };
    along(1).flat_map(move |(top, rows)| {
        along(0).map(move |(left, columns)| Piece {
            anchor: [left, top, first[2]],
            region: Region::new(columns.start, rows.start, columns.len() as u32, rows.len() as u32),
            corner: [left + i64::from(columns.start) - first[0], top + i64::from(rows.start) - first[1]]
                .map(|at| at as u32),
        })
    })
}
