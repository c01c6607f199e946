//! Where a bake's samples lie, and which are neighbours.

use rayon::prelude::*;

use crate::recipe::{Recipe, Resolved};

/// Samples row by row, from the top.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub width: usize,
    pub height: usize,
    /// Cells from one sample to the next, along x and y.
    pub spacing: [f64; 2],
    pub wraps: [bool; 2],
}

/// Columns and rows to the eight neighbours. The last four are the opposites of the first.
const STEPS: [[isize; 2]; 8] = [[1, 0], [0, 1], [1, 1], [-1, 1], [-1, 0], [0, -1], [-1, -1], [1, -1]];

impl Grid {
    /// That of a flat recipe's texels.
    pub fn of(recipe: &Recipe) -> Self {
        let Resolved { steps: [across, down, _], tiles: [in_x, in_y, _], .. } = Resolved::new(recipe);
        let (width, height) = (recipe.size.width as usize, recipe.size.height as usize);
        Self { width, height, spacing: [across, down], wraps: [in_x, in_y] }
    }

    pub fn sample_count(&self) -> usize {
        self.width * self.height
    }

    pub fn side(&self, axis: usize) -> usize {
        [self.width, self.height][axis]
    }

    pub fn transposed(&self) -> Self {
        let Self { width, height, spacing: [across, down], wraps: [in_x, in_y] } = *self;
        Self { width: height, height: width, spacing: [down, across], wraps: [in_y, in_x] }
    }

    /// The same area in half the columns and rows.
    pub fn halved(&self) -> Self {
        let sides @ [width, height] = [self.width.div_ceil(2), self.height.div_ceil(2)];
        let spacing = [0, 1].map(|axis| self.spacing[axis] * self.side(axis) as f64 / sides[axis] as f64);
        Self { width, height, spacing, wraps: self.wraps }
    }

    /// What `sample` gives for each column and row, on the current thread pool.
    pub fn map<T: Clone + Default + Send>(&self, sample: impl Fn(usize, usize) -> T + Sync) -> Vec<T> {
        let mut samples = vec![T::default(); self.sample_count()];
        samples.par_chunks_mut(self.width).enumerate().for_each(|(row, samples)| {
            samples.iter_mut().enumerate().for_each(|(column, out)| *out = sample(column, row));
        });
        samples
    }

    /// The index of the nearest sample that is on no edge, if there is one.
    pub fn inside_of(&self, column: usize, row: usize) -> usize {
        let [column, row] = [(0, column), (1, row)].map(|(axis, index)| {
            if self.wraps[axis] { index } else { index.max(1).min(self.side(axis).saturating_sub(2)) }
        });
        row * self.width + column
    }

    /// Whether water leaves the map at this sample.
    pub fn is_on_edge(&self, column: usize, row: usize) -> bool {
        (!self.wraps[0] && (column == 0 || column + 1 == self.width))
            || (!self.wraps[1] && (row == 0 || row + 1 == self.height))
    }

    /// The column or row `step` further along an axis. Beyond an edge it is the last one.
    #[inline(always)]
    pub fn along(&self, axis: usize, index: usize, step: isize) -> usize {
        let (side, moved) = (self.side(axis), index.wrapping_add_signed(step));
        match (moved < side, self.wraps[axis]) {
            (true, _) => moved,
            (false, true) => (index as isize + step).rem_euclid(side as isize) as usize,
            (false, false) => {
                if step < 0 {
                    0
                } else {
                    side - 1
                }
            }
        }
    }

    /// The indices of a sample's neighbours, in the order of `STEPS`.
    #[inline(always)]
    pub fn neighbours(&self, column: usize, row: usize) -> [usize; 8] {
        let [left, right] = [self.along(0, column, -1), self.along(0, column, 1)];
        let [above, here, below] =
            [self.along(1, row, -1), row, self.along(1, row, 1)].map(|row| row * self.width);
        [
            here + right,
            below + column,
            below + right,
            below + left,
            here + left,
            above + column,
            above + left,
            above + right,
        ]
    }

    /// The distance to each of them, in cells.
    pub fn step_lengths(&self) -> [f32; 8] {
        STEPS.map(|[x, y]| libm::hypot(x as f64 * self.spacing[0], y as f64 * self.spacing[1]) as f32)
    }
}

/// The same samples, with columns for rows.
pub fn transposed(samples: &[f32], width: usize) -> Vec<f32> {
    /// Squares of this side stay in the cache.
    const SIDE: usize = 16;
    let (height, mut turned) = (samples.len() / width, vec![0.0; samples.len()]);
    for top in (0..height).step_by(SIDE) {
        for column in 0..width {
            for row in top..height.min(top + SIDE) {
                turned[column * height + row] = samples[row * width + column];
            }
        }
    }
    turned
}
