//! Where the rain on each sample goes, through lakes and over flats, until it leaves the map.
//!
//! The method is that of Cordonnier, Bovy and Braun (2019). Water first runs downhill, which parts the map into basins. The lowest
//! passes that join all basins to the outlets are a minimum spanning tree, and each basin spills over its pass in that tree.

use std::{
    collections::HashMap,
    hash::{BuildHasherDefault, Hasher},
};

use rayon::prelude::*;

use super::grid::Grid;

/// The basin of all that reaches an outlet without climbing.
const DRAINED: u32 = 0;
const UNSEEN: u32 = u32::MAX;

pub struct Drainage {
    /// The neighbour that each sample's water goes to. An outlet is its own.
    pub receivers: Vec<u32>,
    basins: Vec<u32>,
    /// For each basin, the level at which it spills.
    spill_levels: Vec<f32>,
}

/// The lowest way from one basin to another.
#[derive(Clone, Copy)]
struct Pass {
    level: f32,
    /// A sample in each.
    sides: [u32; 2],
}

/// Bits that look random. No two indices have the same.
#[inline(always)]
pub fn scrambled(index: usize) -> u32 {
    let bits = (index as u32 ^ (index as u32 >> 16)).wrapping_mul(0x7feb_352d);
    let bits = (bits ^ (bits >> 15)).wrapping_mul(0x846c_a68b);
    bits ^ (bits >> 16)
}

/// The standard hasher would take most of the time of finding passes.
#[derive(Default)]
struct PairHasher(u64);

impl Hasher for PairHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(self.0 ^ u64::from(byte)));
    }

    fn write_u64(&mut self, pair: u64) {
        self.0 = pair.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// Each sample's steepest neighbour. An outlet or a pit is its own.
fn downhill(grid: &Grid, heights: &[f32], is_outlet: impl Fn(usize, usize) -> bool + Sync) -> Vec<u32> {
    let [across, down, diagonal, ..] = grid.step_lengths().map(f32::recip);
    let receiver = |column: usize, row: usize| {
        let index = row * grid.width + column;
        if is_outlet(column, row) {
            return index;
        }
        // A diagonal counts as 1 to 2 samples long, by lot (Fairfield and Leymarie 1991). On the whole, water then follows a
        // slope in any direction, and not the nearest of eight.
        let (here, lot) = (heights[index], scrambled(index));
        let diagonal = diagonal * std::f32::consts::SQRT_2 / (1.0 + (lot >> 8) as f32 / (1 << 24) as f32);
        let (neighbours, per_length) = (grid.neighbours(column, row), [across, down, diagonal, diagonal]);
        let (mut steepest, mut lowest) = (0.0, index);
        for (way, neighbour) in neighbours.into_iter().enumerate() {
            let slope = (here - heights[neighbour]) * per_length[way % 4];
            lowest = std::hint::select_unpredictable(slope > steepest, neighbour, lowest);
            steepest = if slope > steepest { slope } else { steepest };
        }
        if lowest != index {
            return lowest;
        }
        // On a flat, lots stand in for heights. So it has a winding net of streams, and few pits.
        let level = neighbours.into_iter().filter(|&neighbour| heights[neighbour] == here);
        level.chain([index]).min_by_key(|&neighbour| scrambled(neighbour)).unwrap_or(index)
    };
    grid.map(|column, row| receiver(column, row) as u32)
}

/// The basin of each sample, and how many there are.
fn basins(grid: &Grid, receivers: &[u32], is_outlet: impl Fn(usize, usize) -> bool) -> (Vec<u32>, usize) {
    let (mut basins, mut count, mut path) = (vec![UNSEEN; receivers.len()], DRAINED + 1, Vec::new());
    for start in 0..receivers.len() {
        let mut index = start;
        while basins[index] == UNSEEN && receivers[index] as usize != index {
            path.push(index);
            index = receivers[index] as usize;
        }
        if basins[index] == UNSEEN {
            let is_pit = !is_outlet(index % grid.width, index / grid.width);
            basins[index] = if is_pit { count } else { DRAINED };
            count += u32::from(is_pit);
        }
        let basin = basins[index];
        path.drain(..).for_each(|upstream| basins[upstream] = basin);
    }
    (basins, count as usize)
}

/// One for each two basins that touch, the lowest first.
fn passes(grid: &Grid, heights: &[f32], basins: &[u32]) -> Vec<Pass> {
    const ROWS: usize = 64;
    let in_band = |band: usize| {
        let mut lowest = HashMap::<u64, Pass, BuildHasherDefault<PairHasher>>::default();
        for row in band * ROWS..grid.height.min((band + 1) * ROWS) {
            for column in 0..grid.width {
                let (index, neighbours) = (row * grid.width + column, grid.neighbours(column, row));
                for &neighbour in
                    neighbours[..4].iter().filter(|&&neighbour| basins[neighbour] != basins[index])
                {
                    let [a, b] = [basins[index], basins[neighbour]].map(u64::from);
                    let level =
                        if heights[index] > heights[neighbour] { heights[index] } else { heights[neighbour] };
                    let pass = Pass { level, sides: [index as u32, neighbour as u32] };
                    let known = lowest.entry(a.min(b) << 32 | a.max(b)).or_insert(pass);
                    if level < known.level {
                        *known = pass;
                    }
                }
            }
        }
        lowest.into_values()
    };
    let mut passes: Vec<_> = (0..grid.height.div_ceil(ROWS)).into_par_iter().flat_map_iter(in_band).collect();
    let lot = |pass: &Pass| pass.sides.map(|side| scrambled(side as usize));
    passes.sort_unstable_by(|a, b| a.level.total_cmp(&b.level).then_with(|| lot(a).cmp(&lot(b))));
    passes
}

/// For each basin but the drained one, the pass that it spills over, with its own side first.
fn spillways(passes: &[Pass], basins: &[u32], basin_count: usize) -> Vec<Pass> {
    // Kruskal's method. Each basin keeps the exclusive or of the numbers of its passes in the tree, so a leaf knows its only one.
    let mut parents: Vec<_> = (0..basin_count).collect();
    let (mut pass_counts, mut pass_numbers) = (vec![0u32; basin_count], vec![0; basin_count]);
    let joined_by = |pass: &Pass| pass.sides.map(|side| basins[side as usize] as usize);
    for (number, pass) in passes.iter().enumerate() {
        let [a, b] = joined_by(pass).map(|mut basin| {
            while parents[basin] != basin {
                parents[basin] = parents[parents[basin]];
                basin = parents[basin];
            }
            basin
        });
        if a != b {
            parents[a.max(b)] = a.min(b);
            for basin in joined_by(pass) {
                pass_counts[basin] += 1;
                pass_numbers[basin] ^= number;
            }
        }
    }
    // Leaves are plucked until the drained basin is left, so upstream comes first.
    let mut spillways = Vec::with_capacity(basin_count);
    for mut basin in 0..basin_count {
        while basin != DRAINED as usize && pass_counts[basin] == 1 {
            let (number, mut pass) = (pass_numbers[basin], passes[pass_numbers[basin]]);
            if joined_by(&pass)[0] != basin {
                pass.sides.reverse();
            }
            pass_counts[basin] = 0;
            basin = joined_by(&pass)[1];
            pass_counts[basin] -= 1;
            pass_numbers[basin] ^= number;
            spillways.push(pass);
        }
    }
    spillways
}

impl Drainage {
    /// Water leaves at an edge that does not wrap, and wherever the ground is no higher than the `sea`. If there is no such
    /// place, it leaves at the lowest sample.
    pub fn new(grid: &Grid, heights: &[f32], sea: f32) -> Self {
        let lowest = (grid.wraps == [true; 2])
            .then(|| (0..heights.len()).min_by(|&a, &b| heights[a].total_cmp(&heights[b])))
            .flatten();
        let is_outlet = |column: usize, row: usize| {
            let index = row * grid.width + column;
            heights[index] <= sea || grid.is_on_edge(column, row) || Some(index) == lowest
        };
        let mut receivers = downhill(grid, heights, is_outlet);
        let (basins, basin_count) = basins(grid, &receivers, is_outlet);
        let mut spill_levels = vec![f32::MIN; basin_count];
        for Pass { level, sides: [inside, outside] } in
            spillways(&passes(grid, heights, &basins), &basins, basin_count).into_iter().rev()
        {
            let beyond = spill_levels[basins[outside as usize] as usize];
            spill_levels[basins[inside as usize] as usize] = if beyond > level { beyond } else { level };
            // The way from the pass down to the pit is turned around.
            let (mut index, mut next) = (inside, outside);
            while index != next {
                (index, next) = (std::mem::replace(&mut receivers[index as usize], next), index);
            }
        }
        Self { receivers, basins, spill_levels }
    }

    /// A sample under this level is in a lake.
    pub fn spill_level(&self, index: usize) -> f32 {
        self.spill_levels[self.basins[index] as usize]
    }

    /// Every sample, each after its receiver.
    pub fn upstream_order(&self) -> Vec<u32> {
        let (mut order, mut is_listed) =
            (Vec::with_capacity(self.receivers.len()), vec![false; self.receivers.len()]);
        for start in 0..self.receivers.len() {
            let (first, mut index) = (order.len(), start);
            while !std::mem::replace(&mut is_listed[index], true) {
                order.push(index as u32);
                index = self.receivers[index] as usize;
            }
            order[first..].reverse();
        }
        order
    }

    /// For each sample, the samples whose rain passes it, with itself. They are whole, since an f32 stops counting at 2^24.
    pub fn catchments(&self, upstream_order: &[u32]) -> Vec<u32> {
        let mut counts = vec![1; self.receivers.len()];
        for &index in upstream_order.iter().rev() {
            let receiver = self.receivers[index as usize];
            counts[receiver as usize] += if receiver == index { 0 } else { counts[index as usize] };
        }
        counts
    }
}
