//! `rivers`: valleys by stream power.
//!
//! Where rock rises as fast as a river cuts it, the river's slope is the uplift over a power of its catchment (Braun and Willett
//! 2013). Here the field's height stands for the uplift. Each round finds where the water goes, and then sets every sample that
//! much above its receiver. Rounds start on a coarse grid, where valleys find their courses cheaply, and go on through finer
//! ones (Tzathas and others 2024).

use super::{
    drainage::Drainage,
    grid::Grid,
    resample::{between, lots, mean_around, resampled},
    worker::Worker,
};
use crate::{error::Result, recipe::pixels::extremes};

/// No longer side of the first grid has more samples.
const COARSEST: usize = 40;
/// On the finest grid, the next, and all others.
const ROUNDS: [usize; 3] = [4, 5, 12];
/// The share of the land's volume that an amount of 1 carries away.
const MOST_CARRIED: f32 = 0.8;
/// A share of the picture. Under this catchment a slope is a hillside, and grows no steeper.
const HILLSIDE: f32 = 5e-5;
/// The gentlest slope of sediment, as a share of the relief over the picture's side. Small streams leave it ten times as steep.
const SEDIMENT: f32 = 0.01;
/// How much harder or softer each level makes the rock, and how much of that the next one keeps.
const HARDNESS: f32 = 0.45;
const HARDNESS_KEPT: f32 = 0.8;
/// The samples by which each level bends the valleys of the one before. Without that they straighten along the grid.
const BEND: f32 = 2.5;

/// What all levels share.
#[derive(Clone, Copy)]
struct Land {
    amount: f32,
    sea: f32,
    /// The sea, or the lowest ground if that is higher; and how far the highest is above it.
    base: f32,
    relief: f32,
}

/// The work on one grid.
struct Level {
    land: Land,
    grid: Grid,
    /// Before the rivers, and so far.
    ground: Vec<f32>,
    heights: Vec<f32>,
    hardness: Vec<f32>,
    /// Scales every slope. Each round sets it anew, so that the land keeps the volume that the amount asks for.
    steepness: f32,
}

/// The finest first.
fn grids(finest: &Grid) -> Vec<Grid> {
    let coarser = |grid: &Grid| (grid.width.max(grid.height) > COARSEST).then(|| grid.halved());
    std::iter::successors(Some(*finest), coarser).collect()
}

fn rounds(depth: usize) -> usize {
    ROUNDS[depth.min(ROUNDS.len() - 1)]
}

pub fn work(finest: &Grid) -> usize {
    let of_level = |(depth, grid): (usize, Grid)| (1 + 3 * rounds(depth)) * grid.sample_count();
    grids(finest).into_iter().enumerate().map(of_level).sum::<usize>() + 2 * finest.sample_count()
}

/// What rivers add to each sample of the `ground`.
pub fn change(
    finest: &Grid,
    ground: Vec<f32>,
    amount: f32,
    sea: f32,
    worker: &mut impl Worker,
) -> Result<Vec<f32>> {
    let [lowest, highest] = extremes(&ground);
    let land = Land { amount, sea, base: lowest.max(sea), relief: highest - lowest.max(sea) };
    if amount == 0.0 || land.relief < f32::MIN_POSITIVE {
        return worker.run(work(finest), || vec![0.0; ground.len()]);
    }
    let (grids, mut grounds) = (grids(finest), vec![ground]);
    worker.run(finest.sample_count(), || {
        for [fine, coarse] in grids.array_windows() {
            let ground = &grounds[grounds.len() - 1];
            let smooth = fine.map(|column, row| mean_around(fine, ground, column, row));
            grounds.push(resampled(fine, &smooth, coarse));
        }
    })?;

    let mut level = Level::untouched(land, grids[grids.len() - 1], grounds[grounds.len() - 1].clone());
    for (depth, (grid, ground)) in grids.into_iter().zip(grounds).enumerate().rev() {
        let count = grid.sample_count();
        level = worker.run(count, || level.refined(grid, ground))?;
        for _ in 0..rounds(depth) {
            let drainage = worker.run(count, || Drainage::new(&grid, &level.heights, sea))?;
            let graded = worker.run(count, || level.graded(drainage))?;
            worker.run(count, || level.move_towards(&graded))?;
        }
    }
    worker.run(finest.sample_count(), || {
        level.fill_pits();
        level.change()
    })
}

impl Level {
    fn untouched(land: Land, grid: Grid, ground: Vec<f32>) -> Self {
        Self {
            land,
            grid,
            heights: ground.clone(),
            hardness: vec![0.0; ground.len()],
            ground,
            steepness: 0.4,
        }
    }

    fn change(&self) -> Vec<f32> {
        self.heights.iter().zip(&self.ground).map(|(height, ground)| height - ground).collect()
    }

    /// The same valleys in a finer `ground`.
    fn refined(self, grid: Grid, ground: Vec<f32>) -> Self {
        let (change, lattice) = (resampled(&self.grid, &self.change(), &grid), self.grid.halved());
        let salt = 3 * grid.sample_count();
        let [across, down] = [1, 2].map(|part| resampled(&lattice, &lots(&lattice, salt + part), &grid));
        let heights = grid.map(|column, row| {
            let index = row * grid.width + column;
            let place = [column as f32 + BEND * across[index], row as f32 + BEND * down[index]];
            self.settled(ground[index], ground[index] + between(&grid, &change, place))
        });
        let mut hardness = resampled(&self.grid, &self.hardness, &grid);
        hardness
            .iter_mut()
            .zip(lots(&grid, salt))
            .for_each(|(hard, lot)| *hard = HARDNESS_KEPT * *hard + HARDNESS * lot);
        Self { grid, ground, heights, hardness, ..self }
    }

    /// The sea's floor stays as it is, and the land stays above the sea.
    #[inline(always)]
    fn settled(&self, ground: f32, height: f32) -> f32 {
        let Land { sea, base, .. } = self.land;
        if ground <= sea { ground } else { height.max(base + 1e-3 * (ground - base)) }
    }

    /// A slope of the relief over the picture's longer side, as a rise per cell.
    fn unit_slope(&self) -> f32 {
        let [across, down] = [0, 1].map(|axis| self.grid.side(axis) as f64 * self.grid.spacing[axis]);
        self.land.relief / across.max(down) as f32
    }

    /// How far each sample's step to its receiver goes along the slope. Counting only that makes all directions alike.
    fn runs(&self, receivers: &[u32]) -> Vec<f32> {
        let (grid, heights, lengths) = (&self.grid, &self.heights, self.grid.step_lengths());
        grid.map(|column, row| {
            let (index, neighbours) = (row * grid.width + column, grid.neighbours(column, row));
            let receiver = receivers[index] as usize;
            let [across, down, diagonal, other_diagonal] = [0, 1, 2, 3].map(|way| {
                let drop = heights[index] - heights[neighbours[way]].min(heights[neighbours[way + 4]]);
                drop.max(0.0) / lengths[way]
            });
            let slope = (across * across + down * down)
                .max(diagonal * diagonal + other_diagonal * other_diagonal)
                .sqrt();
            let length = lengths[neighbours.iter().position(|&neighbour| neighbour == receiver).unwrap_or(0)];
            if slope > 0.0 {
                ((heights[index] - heights[receiver]) / slope).max(0.5 * length).min(length)
            } else {
                length
            }
        })
    }

    /// The heights at which every river has its steady slope. Only sediment lies above the ground.
    fn graded(&self, drainage: Drainage) -> Vec<f32> {
        let (order, runs) = (drainage.upstream_order(), self.runs(&drainage.receivers));
        let (catchments, Land { base, relief, .. }) = (drainage.catchments(&order), self.land);
        let (unit_slope, share_of_one) = (self.unit_slope(), 1.0 / order.len() as f32);
        let mut graded = self.heights.clone();
        for index in order.into_iter().map(|index| index as usize) {
            let receiver = drainage.receivers[index] as usize;
            if receiver == index {
                continue;
            }
            // The slope falls as the catchment to the power 3/8.
            let fourth_root = (catchments[index] as f32 * share_of_one + HILLSIDE).sqrt().sqrt();
            let (hardness, uplift) = (self.hardness[index], (self.ground[index] - base) / relief);
            let resistance = if hardness > 0.0 { 1.0 + hardness } else { 1.0 / (1.0 - hardness) };
            let rock = self.steepness * resistance * uplift / (fourth_root * fourth_root.sqrt());
            let (below, rise) = (graded[receiver].max(base), unit_slope * runs[index]);
            graded[index] =
                (below + rock * rise).min(self.ground[index]).max(below + SEDIMENT / fourth_root * rise);
        }
        graded
    }

    /// Half the way, so that the water can still change its course. Then soil creeps, which rounds what is one sample wide.
    fn move_towards(&mut self, graded: &[f32]) {
        let (grid, ground, Land { amount, base, .. }) = (self.grid, &self.ground, self.land);
        let volume =
            |heights: &[f32]| heights.iter().map(|height| f64::from((height - base).max(0.0))).sum::<f64>();
        let wanted = f64::from(1.0 - MOST_CARRIED * amount) * volume(ground);
        self.steepness =
            (self.steepness * (wanted / volume(graded).max(f64::MIN_POSITIVE)) as f32).clamp(0.02, 4.0);

        let halfway = |index: usize| 0.5 * (self.heights[index] + graded[index]);
        let moved = grid.map(|column, row| {
            let index = row * grid.width + column;
            if !grid.is_on_edge(column, row) {
                return halfway(index);
            }
            // No river cuts an outlet. So an edge sinks with the land beside it, and leaves no rim.
            let (inside, deepest) = (grid.inside_of(column, row), amount * (ground[index] - base).max(0.0));
            ground[index] - (ground[inside] - halfway(inside)).max(0.0).min(deepest)
        });
        self.heights = grid.map(|column, row| {
            let index = row * grid.width + column;
            let around = if grid.is_on_edge(column, row) {
                moved[index]
            } else {
                mean_around(&grid, &moved, column, row)
            };
            self.settled(ground[index], (0.5 * (moved[index] + around)).min(ground[index].max(moved[index])))
        });
    }

    /// With sediment that slopes enough to drain once the change has been added to the field, and rounded.
    fn fill_pits(&mut self) {
        let (drainage, Land { base, relief, .. }) =
            (Drainage::new(&self.grid, &self.heights, self.land.sea), self.land);
        let rounding = 1e-6 * base.abs().max((base + relief).abs());
        // Ground that is far from 0 beside its relief has too few digits to drain, and must not be buried for that.
        let rise = SEDIMENT * relief / self.grid.width.max(self.grid.height) as f32;
        let least_rise = rise.max(rounding).min(10.0 * rise);
        for index in drainage.upstream_order().into_iter().map(|index| index as usize) {
            let receiver = drainage.receivers[index] as usize;
            if receiver != index {
                self.heights[index] = self.heights[index].max(self.heights[receiver] + least_rise);
            }
        }
    }
}
