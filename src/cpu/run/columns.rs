//! What is the same in every slice, kept for a render that takes one slice at a time, as a file does.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

use crate::{cpu::place::tile::Tile, lock::lock};

/// Tiles that come once this is full are computed again in each slice.
const MOST_BYTES: usize = 64 << 20;

/// The outputs of a routine over a tile.
pub type Planes = Arc<[Vec<f32>]>;

/// For one program.
#[derive(Default)]
pub struct Columns(Mutex<Kept>);

#[derive(Default)]
struct Kept {
    tiles: HashMap<Tile, Planes>,
    bytes: usize,
}

fn in_any_slice(tile: Tile) -> Tile {
    Tile { first: [tile.first[0], tile.first[1], 0], ..tile }
}

impl Columns {
    pub(super) fn get(&self, tile: Tile) -> Option<Planes> {
        lock(&self.0).tiles.get(&in_any_slice(tile)).cloned()
    }

    /// Keeps the first `length` values of each plane.
    pub(super) fn keep(&self, tile: Tile, planes: &[Vec<f32>], length: usize) {
        let (mut kept, bytes) = (lock(&self.0), planes.len() * length * size_of::<f32>());
        if kept.bytes + bytes <= MOST_BYTES {
            kept.bytes += bytes;
            kept.tiles
                .insert(in_any_slice(tile), planes.iter().map(|plane| plane[..length].to_vec()).collect());
        }
    }
}
