//! `flooded` and `catchment`.

use rayon::prelude::*;

use super::{drainage::Drainage, grid::Grid};
use crate::recipe::limits::MAGNITUDE;

/// A level that no ground is under.
const DRY: f32 = -MAGNITUDE as f32;

/// The level of the lake that each sample is in or beside. The shore is then where the exact ground crosses that level.
pub fn lake_levels(grid: &Grid, heights: &[f32], sea: f32) -> Vec<f32> {
    let drainage = Drainage::new(grid, heights, sea);
    let level =
        |(index, &height): (usize, &f32)| Some(drainage.spill_level(index)).filter(|&level| level > height);
    let in_lakes: Vec<_> =
        heights.par_iter().enumerate().map(|sample| level(sample).unwrap_or(DRY)).collect();
    grid.map(|column, row| {
        let levels = grid.neighbours(column, row).map(|neighbour| in_lakes[neighbour]);
        levels.into_iter().fold(in_lakes[row * grid.width + column], |a, b| if b > a { b } else { a })
    })
}

/// The share of all samples whose rain passes each.
pub fn catchment(grid: &Grid, heights: &[f32], sea: f32) -> Vec<f32> {
    let drainage = Drainage::new(grid, heights, sea);
    let share = |count: u32| (f64::from(count) / heights.len() as f64) as f32;
    drainage.catchments(&drainage.upstream_order()).into_iter().map(share).collect()
}
