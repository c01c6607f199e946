//! Samples between one grid and another, for the levels that `rivers` works through.

use super::{drainage::scrambled, grid::Grid};

/// The value at a column and a row, by straight lines.
#[inline(always)]
pub fn between(grid: &Grid, samples: &[f32], [x, y]: [f32; 2]) -> f32 {
    // Without SSE4, `floor` is a call. No place is this far before the first sample.
    const BEFORE: isize = 16;
    let [(left, right, x), (top, bottom, y)] = [(0, x), (1, y)].map(|(axis, place)| {
        let whole = (place + BEFORE as f32) as isize - BEFORE;
        (grid.along(axis, 0, whole), grid.along(axis, 0, whole + 1), place - whole as f32)
    });
    let [above, below] = [top, bottom].map(|row| {
        let (left, right) = (samples[row * grid.width + left], samples[row * grid.width + right]);
        left + (right - left) * x
    });
    above + (below - above) * y
}

/// The same area on another grid. Where it does not wrap, the two grids share their edges.
pub fn resampled(from: &Grid, samples: &[f32], to: &Grid) -> Vec<f32> {
    let [across, down] = [0, 1].map(|axis| {
        let steps = |grid: &Grid| grid.side(axis) - usize::from(!grid.wraps[axis]);
        steps(from) as f32 / steps(to).max(1) as f32
    });
    to.map(|column, row| between(from, samples, [column as f32 * across, row as f32 * down]))
}

/// A sample's neighbours, with the nearer ones weighing more.
#[inline(always)]
pub fn mean_around(grid: &Grid, samples: &[f32], column: usize, row: usize) -> f32 {
    let [right, below, a, b, left, above, c, d] = grid.neighbours(column, row).map(|index| samples[index]);
    0.2 * ((right + left) + (below + above)) + 0.05 * ((a + c) + (b + d))
}

/// From -1 to 1, for each sample. `salt` tells one set from another.
pub fn lots(grid: &Grid, salt: usize) -> Vec<f32> {
    let salt = scrambled(salt + 1) as usize;
    grid.map(|column, row| {
        (scrambled((row * grid.width + column) ^ salt) >> 8) as f32 / (1 << 23) as f32 - 1.0
    })
}
