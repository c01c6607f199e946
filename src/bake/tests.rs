//! The steps on small grids, beside plain methods that are slow and evidently right.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{Grid, Worker, drainage::Drainage, resample::lots, run, work};
use crate::{
    engine::{Backend, Engine},
    error::Result,
    recipe::{Recipe, Rivers, task::Step},
};

#[derive(Default)]
struct Counter(usize);

impl Worker for Counter {
    fn run<T: Send>(&mut self, work: usize, part: impl FnOnce() -> T + Send) -> Result<T> {
        self.0 += work;
        Ok(part())
    }
}

fn result(step: Step, grid: &Grid, samples: &[f32]) -> Vec<f32> {
    let counter = &mut Counter::default();
    let result = run(step, grid, samples.to_vec(), counter).unwrap();
    assert_eq!(counter.0, work(step, grid));
    result
}

/// Every way to wrap, in shapes down to one sample, each with rough heights and with terraces of them.
fn cases() -> Vec<(Grid, Vec<f32>)> {
    let mut cases = Vec::new();
    for [width, height] in [[1, 1], [1, 7], [2, 2], [9, 2], [3, 3], [23, 17], [50, 70]] {
        for wraps in [[false, false], [true, false], [false, true], [true, true]] {
            let grid = Grid { width, height, spacing: [0.25, 0.4], wraps };
            let rough = lots(&grid, cases.len());
            cases.push((grid, rough.iter().map(|height| (2.0 * height).round() + 0.0).collect()));
            cases.push((grid, rough));
        }
    }
    cases
}

/// By a priority flood (Barnes, Lehman and Mulla 2014), from these outlets.
fn filled(grid: &Grid, heights: &[f32], is_outlet: impl Fn(usize) -> bool) -> Vec<f32> {
    let (mut levels, rank) = (vec![f32::NAN; heights.len()], |level: f32| (f64::from(level) * 1e15) as i64);
    let mut queue = BinaryHeap::new();
    for index in (0..heights.len()).filter(|&index| is_outlet(index)) {
        levels[index] = heights[index];
        queue.push(Reverse((rank(heights[index]), index)));
    }
    while let Some(Reverse((_, index))) = queue.pop() {
        for neighbour in grid.neighbours(index % grid.width, index / grid.width) {
            if levels[neighbour].is_nan() {
                levels[neighbour] = heights[neighbour].max(levels[index]);
                queue.push(Reverse((rank(levels[neighbour]), neighbour)));
            }
        }
    }
    levels
}

fn outlets(grid: &Grid, heights: &[f32], sea: f32) -> Vec<bool> {
    let mut outlets =
        grid.map(|column, row| grid.is_on_edge(column, row) || heights[row * grid.width + column] <= sea);
    let lowest = heights.iter().copied().fold(f32::MAX, f32::min);
    outlets[heights.iter().position(|&height| height == lowest).unwrap()] |= grid.wraps == [true; 2];
    outlets
}

#[test]
fn lakes_are_those_of_a_priority_flood_and_all_rain_leaves() {
    for ((grid, heights), sea) in cases().into_iter().zip([None, None, Some(-0.9)].into_iter().cycle()) {
        let outlets = outlets(&grid, &heights, sea.unwrap_or(-9.0) as f32);
        let levels = result(Step::Flooded { sea }, &grid, &heights);
        let flooded: Vec<_> = levels.iter().zip(&heights).map(|(level, height)| level.max(*height)).collect();
        assert_eq!(flooded, filled(&grid, &heights, |index| outlets[index]), "{grid:?}");

        let shares = result(Step::Catchment { sea }, &grid, &heights);
        let leaving: f32 =
            shares.iter().zip(&outlets).filter(|(_, is_outlet)| **is_outlet).map(|(share, _)| share).sum();
        assert!((leaving - 1.0).abs() < 1e-5, "{grid:?}: {leaving}");
    }
}

#[test]
fn a_catchment_counts_past_the_last_whole_f32() {
    // One line of samples that falls to its first, which has no edge.
    let grid = Grid { width: (1 << 24) + 3, height: 1, spacing: [1.0; 2], wraps: [true; 2] };
    let heights: Vec<_> =
        (0..grid.width as u32).map(|index| f32::from_bits(1f32.to_bits() + index)).collect();
    let drainage = Drainage::new(&grid, &heights, f32::MIN);
    assert_eq!(drainage.catchments(&drainage.upstream_order())[0] as usize, grid.width);
}

#[test]
fn a_distance_is_to_the_nearest_crossing() {
    for (grid, samples) in cases() {
        let (level, mut crossings) = (0.97, Vec::new());
        for (index, &here) in samples.iter().enumerate() {
            let (column, row) = (index % grid.width, index / grid.width);
            for (axis, next) in
                grid.neighbours(column, row)[..2].iter().map(|&next| samples[next]).enumerate()
            {
                let mut place = [column as f64, row as f64];
                place[axis] += f64::from((level - here) / (next - here));
                crossings.extend(((here > level) != (next > level)).then_some(place));
            }
        }
        let diagonal = (0.25 * grid.width as f64).hypot(0.4 * grid.height as f64);
        for (index, found) in
            result(Step::Distance { level: level.into() }, &grid, &samples).into_iter().enumerate()
        {
            let distance = |crossing: &[f64; 2]| {
                let [x, y] = [(0, index % grid.width), (1, index / grid.width)].map(|(axis, place)| {
                    let apart = (place as f64 - crossing[axis]).abs();
                    grid.spacing[axis]
                        * if grid.wraps[axis] { apart.min(grid.side(axis) as f64 - apart) } else { apart }
                });
                x.hypot(y)
            };
            let expected = crossings.iter().map(distance).fold(diagonal, f64::min)
                * if samples[index] > level { 1.0 } else { -1.0 };
            assert!((f64::from(found) - expected).abs() < 1e-5, "{grid:?} at {index}: {found}, {expected}");
        }
    }
}

#[test]
fn rivers_drain_any_ground_and_leave_the_sea_alone() {
    for ((grid, ground), sea) in cases().into_iter().zip([None, None, Some(-0.9)].into_iter().cycle()) {
        let (change, sea_level) =
            (result(Step::Rivers(Rivers { amount: 0.5, sea }), &grid, &ground), sea.unwrap_or(-9.0) as f32);
        let cut: Vec<_> = ground.iter().zip(&change).map(|(ground, change)| ground + change).collect();
        let outlets = outlets(&grid, &cut, sea_level);
        for index in 0..cut.len() {
            let neighbours = grid.neighbours(index % grid.width, index / grid.width);
            let is_flat = ground.iter().all(|&height| height == ground[0]);
            assert!(
                outlets[index] || is_flat || neighbours.iter().any(|&next| cut[next] < cut[index]),
                "{grid:?} at {index}"
            );
            assert_eq!(cut[index] <= sea_level, ground[index] <= sea_level);
            assert!(ground[index] > sea_level || change[index] == 0.0);
        }
    }
}

/// No release may change these, since one last bit can move a river. `scripts/neon` and `scripts/outside web` check them too.
#[test]
fn bakes_have_their_frozen_bits() {
    let (engine, text) = (Engine::new(Backend::Cpu).unwrap(), include_str!("../../tests/bakes.toml"));
    for (number, case) in text.split("\n# ---").skip(1).enumerate() {
        let (expected, recipe) = case.split_once('\n').unwrap();
        let samples: Vec<f32> =
            engine.clone().threads(1 + number % 3).render(&Recipe::from_toml(recipe).unwrap()).unwrap();
        assert_eq!(
            format!("{:016x}", twox_hash::XxHash3_64::oneshot(bytemuck::cast_slice(&samples))),
            expected.trim(),
            "{recipe}"
        );
    }
}
