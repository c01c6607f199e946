//! The table that takes a scatter's points off their lattice.
//!
//! Each cell has one point. They start on the lattice, and take random steps that bring none too near to another, until they lie as
//! the molecules of a liquid do. It is all in integers, and frozen: a released scatter keeps its points.

use std::sync::{Arc, Mutex};

use super::permutation::split_mix;
use crate::lock::lock;

/// An offset counts this many to a cell, and reaches one cell each way.
pub const PER_CELL: i32 = 128;
const SWEEPS: u32 = 160;
const LONGEST_STEP: i32 = 32;
/// A cell's side is given in this many parts of the least distance.
const PER_DISTANCE: i64 = 4096;
/// Tables that are kept, of at most 8 KiB each. A large one takes about 20 ms to make.
const KEPT: usize = 64;

/// Each cell's offset in x and y, row by row. The table wraps.
pub type Offsets = Arc<[[i8; 2]]>;

#[derive(Clone, Copy, PartialEq)]
struct Request {
    sides: [usize; 2],
    cell_size: [i64; 2],
    seed: u32,
}

/// The table with so many cells along its `sides`. `cell_size` is in least distances, and at least 1.
pub fn offsets(sides: [u32; 2], cell_size: [f64; 2], seed: u32) -> Offsets {
    static MADE: Mutex<Vec<(Request, Offsets)>> = Mutex::new(Vec::new());
    let cell_size = cell_size.map(|size| (size * PER_DISTANCE as f64) as i64);
    let request = Request { sides: sides.map(|side| side as usize), cell_size, seed };
    let known = lock(&MADE).iter().find(|(made_for, _)| *made_for == request).map(|(_, table)| table.clone());
    known.unwrap_or_else(|| {
        let (table, mut made) = (melt(request), lock(&MADE));
        made.truncate(KEPT - 1);
        made.insert(0, (request, table.clone()));
        table
    })
}

/// The other cells whose points can come near that of one cell: each one's index, and the way to it in parts of a cell.
fn neighbours([width, height]: [usize; 2], index: usize) -> Vec<(usize, [i32; 2])> {
    let wrapped =
        |place: usize, ahead: i32, side: usize| (place as i32 + ahead).rem_euclid(side as i32) as usize;
    let mut ways: Vec<[i32; 2]> = (0..25).map(|way| [way % 5 - 2, way / 5 - 2]).collect();
    // The nearest are the likeliest to be in the way.
    ways.sort_by_key(|[x, y]| x * x + y * y);
    let cell =
        |[x, y]: [i32; 2]| wrapped(index / width, y, height) * width + wrapped(index % width, x, width);
    let cells = ways.into_iter().map(|way| (cell(way), way.map(|cells| cells * PER_CELL)));
    cells.filter(|&(other, _)| other != index).collect()
}

fn melt(Request { sides, cell_size, seed }: Request) -> Offsets {
    let mut offsets = vec![[0i8; 2]; sides[0] * sides[1]];
    let around: Vec<_> = (0..offsets.len()).map(|index| neighbours(sides, index)).collect();
    let (mut state, least) = (u64::from(seed), (i64::from(PER_CELL) * PER_DISTANCE).pow(2));
    for _ in 0..SWEEPS {
        for (index, around) in around.iter().enumerate() {
            let bits = split_mix(&mut state);
            let moved = [0, 1].map(|axis| {
                let step = (i32::from((bits >> (16 * axis)) as u16) * (2 * LONGEST_STEP + 1)) >> 16;
                i32::from(offsets[index][axis]) + step - LONGEST_STEP
            });
            let is_clear = |&(other, way): &(usize, [i32; 2])| {
                let gap = |axis: usize| {
                    i64::from(way[axis] + i32::from(offsets[other][axis]) - moved[axis]) * cell_size[axis]
                };
                gap(0).pow(2) + gap(1).pow(2) >= least
            };
            if let [Ok(x), Ok(y)] = moved.map(i8::try_from)
                && around.iter().all(is_clear)
            {
                offsets[index] = [x, y];
            }
        }
    }
    offsets.into()
}
