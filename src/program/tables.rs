//! The permutation tables of a recipe, in the form that both fast back ends read.

use std::{array::from_fn, sync::Arc};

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
    /// The same tables for the CPU, if the period is 256.
    pub doubled: Arc<[DoubledTable]>,
}

/// A table of 256 entries written out twice, as Perlin's own is, so that a hash plus a cell needs no wrapping.
#[derive(Debug)]
pub struct DoubledTable {
    /// `P[i]`.
    pub hashes: [u8; 512],
    /// The lowest four bits of both halves of an entry, which choose gradients.
    pub codes: [u32; 512],
}

impl DoubledTable {
    fn new(entries: &[u32; 256]) -> Self {
        Self {
            hashes: from_fn(|i| entries[i % 256] as u8),
            codes: from_fn(|i| entries[i % 256] & 0x000f_000f),
        }
    }
}

impl Tables {
    pub fn new(seeds: Vec<Option<u64>>, period: u32) -> Self {
        let pairs = |&seed: &Option<u64>| {
            let table = permutation(seed, period);
            (0..table.len()).map(move |i| table[i] | table[(i + 1) & (table.len() - 1)] << 16)
        };
        let entries: Arc<[u32]> = seeds.iter().flat_map(pairs).collect();
        let doubled =
            entries.as_chunks().0.iter().take_while(|_| period == 256).map(DoubledTable::new).collect();
        Self { entries, doubled, seeds: seeds.into(), period }
    }

    pub fn are_for(&self, seeds: &[Option<u64>], period: u32) -> bool {
        *self.seeds == *seeds && self.period == period
    }
}
