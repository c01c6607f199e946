//! Hands each step to its file.

use super::{blur, distance::distance, grid::Grid, rivers, water, worker::Worker};
use crate::{error::Result, recipe::task::Step};

fn sea_level(sea: Option<f64>) -> f32 {
    sea.map_or(f32::MIN, |sea| sea as f32)
}

/// All that [`run`] will give its worker.
pub fn work(step: Step, grid: &Grid) -> usize {
    if let Step::Rivers(_) = step { rivers::work(grid) } else { grid.sample_count() }
}

pub fn run(step: Step, grid: &Grid, samples: Vec<f32>, worker: &mut impl Worker) -> Result<Vec<f32>> {
    let count = grid.sample_count();
    match step {
        Step::Blur { sigma } => worker.run(count, || blur::blurred(grid, samples, sigma)),
        Step::Distance { level } => worker.run(count, || distance(grid, &samples, level as f32)),
        Step::Flooded { sea } => worker.run(count, || water::lake_levels(grid, &samples, sea_level(sea))),
        Step::Catchment { sea } => worker.run(count, || water::catchment(grid, &samples, sea_level(sea))),
        Step::Rivers(key) => rivers::change(grid, samples, key.amount as f32, sea_level(key.sea), worker),
    }
}
