//! The permutation tables of a recipe, in the form that both fast back ends read.

use std::sync::Arc;

use super::squares::{self, LazySquares, Squares};
use crate::recipe::permutation::permutation;

/// One table for each distinct seed, end to end.
///
/// Entry `i` holds `P[i]` in its low half and `P[i + 1]` in its high half. Lattice points are looked
/// up in neighbouring pairs, so this halves the lookups.
#[derive(Clone, Debug)]
pub struct Tables {
    seeds: Arc<[Option<u64>]>,
    pub period: u32,
    pub entries: Arc<[u32]>,
    /// One for each table, if the period is 256.
    pub squares: Arc<[LazySquares]>,
}

impl Tables {
    pub fn new(seeds: Vec<Option<u64>>, period: u32) -> Self {
        let pairs = |&seed: &Option<u64>| {
            let table = permutation(seed, period);
            (0..table.len()).map(move |i| table[i] | table[(i + 1) & (table.len() - 1)] << 16)
        };
        let entries: Arc<[u32]> = seeds.iter().flat_map(pairs).collect();
        let usual = entries.as_chunks().0.iter().take_while(|_| period as usize == squares::PERIOD);
        let squares = usual.map(|pairs| LazySquares::new(pairs.map(|pair| pair as u8))).collect();
        Self { entries, squares, seeds: seeds.into(), period }
    }

    pub fn byte_count(&self) -> usize {
        size_of_val(&*self.entries) + self.squares.len() * size_of::<Squares>()
    }

    pub fn are_for(&self, seeds: &[Option<u64>], period: u32) -> bool {
        *self.seeds == *seeds && self.period == period
    }
}
