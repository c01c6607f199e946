//! From lattice points to random numbers.

use super::{bytes::ByteTable, lanes::*};
use crate::program::Tables;

/// The pairs of hashes at the corners of a block's cells, by x and then y.
pub type CornerBlocks = [[Block<u32>; 2]; 2];

/// The cells of some lanes.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    /// Along x, y, z and w.
    pub indices: &'a [Block<u32>; 4],
    pub periods: [u32; 4],
    pub count: usize,
    pub is_2d: bool,
}

/// Lanes that are tested together for lying in one cell.
const GROUP: usize = 8;

/// One permutation table, with its entries in pairs as the program has them.
///
/// Unless it fits [in registers](Self::in_registers), lookups are scalar loops over whole rows. Moving lanes in and out of vectors to look them up, or
/// a gather instruction, takes twice as long.
#[derive(Clone, Copy)]
pub struct Table<'a> {
    entries: &'a [u32],
    /// Empty unless the period is 256.
    bytes: &'a [u8],
}

impl<'a> Table<'a> {
    /// The one that starts at `start`.
    #[cfg_attr(optimized, inline(always))]
    pub fn new(tables: &'a Tables, start: usize) -> Self {
        let range = start..start + tables.period as usize;
        Self { entries: &tables.entries[range.clone()], bytes: tables.bytes.get(range).unwrap_or_default() }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn in_registers<S: Simd>(self, simd: S) -> Option<ByteTable<S>> {
        ByteTable::new(simd, self.bytes)
    }

    /// A hash as a number below the period.
    #[cfg_attr(optimized, inline(always))]
    pub fn exact<S: Simd>(self, hash: U<S>) -> U<S> {
        hash & (self.period() - 1)
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn period(self) -> u32 {
        self.entries.len() as u32
    }

    /// `P[index]` and `P[index + 1]`.
    #[cfg_attr(optimized, inline(always))]
    pub fn get(self, index: u32) -> u32 {
        // With an empty table ruled out, the mask is the only bounds check that the compiler needs.
        self.entries.len().checked_sub(1).map_or(0, |last| self.entries[index as usize & last])
    }

    /// `P[hash + corner]` for the two corners of `cell`. The high half of `hash` is ignored, as the
    /// mask drops it. `period` is 0 if the axis does not wrap.
    #[cfg_attr(optimized, inline(always))]
    pub fn pair(self, hash: u32, cell: u32, period: u32) -> u32 {
        let both = self.get(hash.wrapping_add(cell));
        let is_seam = period != 0 && cell.wrapping_add(1) == period;
        if is_seam { both & 0xffff | self.get(hash) << 16 } else { both }
    }

    /// The pairs of hashes at the corners of one cell, in the order of [`CornerBlocks`].
    #[cfg_attr(optimized, inline(always))]
    pub fn of_cell(
        self,
        [x, y, z]: [u32; 3],
        [x_period, y_period, z_period]: [u32; 3],
        is_2d: bool,
    ) -> [u32; 4] {
        let columns = self.pair(0, x, x_period);
        let (left, right) = (self.pair(columns, y, y_period), self.pair(columns >> 16, y, y_period));
        let mut hashes = [left, left >> 16, right, right >> 16];
        for hash in hashes.iter_mut().filter(|_| !is_2d) {
            *hash = self.pair(*hash, z, z_period);
        }
        hashes
    }

    #[cfg_attr(optimized, inline(always))]
    fn of_lane(self, cells: &Cells, lane: usize) -> [u32; 4] {
        let ([x, y, z, _], [x_period, y_period, z_period, _]) = (cells.indices, cells.periods);
        self.of_cell([x[lane], y[lane], z[lane]], [x_period, y_period, z_period], cells.is_2d)
    }

    #[cfg_attr(optimized, inline(always))]
    fn of_groups(self, cells: Cells, corners: &mut CornerBlocks) {
        for first in (0..cells.count.min(BLOCK).div_ceil(GROUP)).map(|group| group * GROUP) {
            let (lanes, corners) = (first..first + GROUP, corners.as_flattened_mut());
            // Warped texels, and the vertices of a mesh, are mostly in the same cell as their neighbours.
            let is_even = |axis: &Block<u32>| {
                axis[lanes.clone()].iter().fold(0, |bits, cell| bits | (cell ^ axis[first])) == 0
            };
            if cells.indices[..if cells.is_2d { 2 } else { 3 }].iter().all(is_even) {
                for (block, hash) in corners.iter_mut().zip(self.of_lane(&cells, first)) {
                    block[lanes.clone()].fill(hash);
                }
                continue;
            }
            for lane in lanes {
                for (block, hash) in corners.iter_mut().zip(self.of_lane(&cells, lane)) {
                    block[lane] = hash;
                }
            }
        }
    }

    #[inline(never)]
    pub fn hash_corners(self, cells: Cells, corners: &mut CornerBlocks) {
        // A copy of the loop for each case, without the tests that the case does not need.
        match (cells.periods == [0; 4], cells.is_2d) {
            (true, true) => self.of_groups(Cells { periods: [0; 4], is_2d: true, ..cells }, corners),
            (true, false) => self.of_groups(Cells { periods: [0; 4], is_2d: false, ..cells }, corners),
            (false, true) => self.of_groups(Cells { is_2d: true, ..cells }, corners),
            (false, false) => self.of_groups(Cells { is_2d: false, ..cells }, corners),
        }
    }
}

/// Chris Wellons's `lowbias32`.
#[cfg_attr(optimized, inline(always))]
pub fn mix<S: Simd>(mut bits: U<S>) -> U<S> {
    bits = (bits ^ bits >> 16) * 0x7feb_352d;
    bits = (bits ^ bits >> 15) * 0x846c_a68b;
    bits ^ bits >> 16
}

/// A hash's top 24 bits as a value between −1 and 1.
#[cfg_attr(optimized, inline(always))]
pub fn signed<S: Simd>(hash: U<S>) -> F<S> {
    (float::<S>((hash >> 8) - (1 << 23)) + 0.5) * (1.0 / 8_388_608.0)
}
