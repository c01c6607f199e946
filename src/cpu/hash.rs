//! From lattice points to random numbers.

use super::lanes::*;

/// The hashes of a cell's corners, by x and then y. In 3D each lane holds two: the front corner's in
/// its low half and the back corner's in its high half.
pub type Corners<S> = [[U<S>; 2]; 2];

/// Lanes that are tested together for lying in one cell.
const GROUP: usize = 8;

/// One permutation table, with its entries in pairs as the plan has them.
///
/// Lookups are scalar loops over whole rows. Moving lanes in and out of vectors to look them up, or
/// a gather instruction, takes twice as long.
#[derive(Clone, Copy)]
pub struct Table<'a> {
    entries: &'a [u32],
}

impl<'a> Table<'a> {
    /// `entries` has a power of two of them.
    pub fn new(entries: &'a [u32]) -> Self {
        Self { entries }
    }

    #[inline(always)]
    pub fn period(self) -> u32 {
        self.entries.len() as u32
    }

    /// `P[index]` and `P[index + 1]`.
    #[inline(always)]
    pub fn get(self, index: u32) -> u32 {
        // With an empty table ruled out, the mask is the only bounds check that the compiler needs.
        self.entries.len().checked_sub(1).map_or(0, |last| self.entries[index as usize & last])
    }

    /// `P[hash + corner]` for the two corners of `cell`. The high half of `hash` is ignored, as the
    /// mask drops it. `WRAPS` may be false if `period` is 0.
    #[inline(always)]
    pub fn pair<const WRAPS: bool>(self, hash: u32, cell: u32, period: u32) -> u32 {
        let both = self.get(hash.wrapping_add(cell));
        if WRAPS && cell.wrapping_add(1) == period { both & 0xffff | self.get(hash) << 16 } else { both }
    }

    #[inline(always)]
    fn of_lane<const WRAPS: bool, const SOLID: bool>(
        self,
        cells: &[Row<u32>; 3],
        periods: [u32; 3],
        lane: usize,
    ) -> [u32; 4] {
        let columns = self.pair::<WRAPS>(0, cells[0][lane], periods[0]);
        let left = self.pair::<WRAPS>(columns, cells[1][lane], periods[1]);
        let right = self.pair::<WRAPS>(columns >> 16, cells[1][lane], periods[1]);
        let mut hashes = [left, left >> 16, right, right >> 16];
        for hash in &mut hashes {
            *hash =
                if SOLID { self.pair::<WRAPS>(*hash, cells[2][lane], periods[2]) } else { *hash & 0xffff };
        }
        hashes
    }

    /// Fills `corners`, in the order of [`Corners`], for the first `count` of `cells`.
    #[inline(always)]
    pub fn corners<const WRAPS: bool, const SOLID: bool>(
        self,
        cells: &[Row<u32>; 3],
        periods: [u32; 3],
        count: usize,
        corners: &mut [[Row<u32>; 2]; 2],
    ) {
        for first in (0..count.min(STRIP).div_ceil(GROUP)).map(|group| group * GROUP) {
            let lanes = first..first + GROUP;
            // Warped texels, and the vertices of a mesh, are mostly in the same cell as their neighbours.
            let in_one_cell = cells
                .iter()
                .all(|row| row[lanes.clone()].iter().fold(0, |bits, cell| bits | (cell ^ row[first])) == 0);
            if in_one_cell {
                for (row, hash) in corners
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(self.of_lane::<WRAPS, SOLID>(cells, periods, first))
                {
                    row[lanes.clone()].fill(hash);
                }
                continue;
            }
            for lane in lanes {
                for (row, hash) in corners
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(self.of_lane::<WRAPS, SOLID>(cells, periods, lane))
                {
                    row[lane] = hash;
                }
            }
        }
    }
}

/// Chris Wellons's `lowbias32`.
#[inline(always)]
pub fn mix<S: Simd>(mut bits: U<S>) -> U<S> {
    bits = (bits ^ bits >> 16) * 0x7feb_352d;
    bits = (bits ^ bits >> 15) * 0x846c_a68b;
    bits ^ bits >> 16
}

/// A hash's top 24 bits as a value between −1 and 1.
#[inline(always)]
pub fn signed<S: Simd>(hash: U<S>) -> F<S> {
    (float::<S>((hash >> 8) - (1 << 23)) + 0.5) * (1.0 / 8_388_608.0)
}
