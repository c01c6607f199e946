//! From lattice points to random numbers.

use super::bytes::ByteTable;
use crate::{
    cpu::{place::coordinate::next_index, simd::lanes::*},
    program::{DoubledTable, Kind, Tables},
    recipe::{Generator, Gradients},
};

/// The hashes at the corners of each lane's cell.
///
/// The usual bases [need only](takes_codes) a hash's lowest four bits, its code. Then the first vector has them all: in 3D
/// from bit `4 x + 8 y + 16 z`, and in 2D from bit `8 x + 16 y`. Otherwise the vector `2 x + y` has that corner's hashes
/// in front and behind, in the halves of each lane. Bits above those of the table's period may hold anything.
pub type Hashes<S> = [U<S>; 4];

#[cfg_attr(optimized, inline(always))]
pub fn takes_codes(kind: Kind) -> bool {
    let has_few_gradients = kind.generator != Generator::Perlin2 || kind.gradients == Gradients::Diagonal;
    kind.generator != Generator::Value && has_few_gradients && !kind.is_4d()
}

/// One permutation table, with its entries in pairs as the program has them.
///
/// Unless it fits [in registers](Self::in_registers), lookups are scalar. Moving lanes in and out of vectors to look
/// them up, or a gather instruction, takes twice as long.
#[derive(Clone, Copy)]
pub struct Table<'a> {
    entries: &'a [u32],
    /// `None` unless the period is 256.
    pub doubled: Option<&'a DoubledTable>,
}

impl<'a> Table<'a> {
    /// The one that starts at `start`.
    #[cfg_attr(optimized, inline(always))]
    pub fn new(tables: &'a Tables, start: usize) -> Self {
        Self {
            entries: &tables.entries[start..][..tables.period as usize],
            doubled: tables.doubled.get(start / 256),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn in_registers<S: Simd>(self, simd: S) -> Option<ByteTable<S>> {
        ByteTable::new(simd, self.doubled?)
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

    /// The [`Hashes`] of one cell.
    #[cfg_attr(optimized, inline(always))]
    pub fn of_cell(
        self,
        kind: Kind,
        [x, y, z]: [u32; 3],
        [x_period, y_period, z_period]: [u32; 3],
    ) -> [u32; 4] {
        const CODES: u32 = 0x000f_000f;
        let columns = self.pair(0, x, x_period);
        let (left, right) = (self.pair(columns, y, y_period), self.pair(columns >> 16, y, y_period));
        let mut pairs = [left, left >> 16, right, right >> 16];
        if kind.generator.is_2d() {
            return if takes_codes(kind) { [left & CODES | (right & CODES) << 8; 4] } else { pairs };
        }
        for hash in &mut pairs {
            *hash = self.pair(*hash, z, z_period);
        }
        let [a, b, c, d] = pairs;
        if takes_codes(kind) {
            [a & CODES | (b & CODES) << 8 | (c & CODES) << 4 | (d & CODES) << 12; 4]
        } else {
            pairs
        }
    }
}

/// The codes of one cell in 3D, in half the instructions of [`Table::of_cell`]. Only x and y may wrap, with these `periods`.
#[cfg_attr(optimized, inline(always))]
pub fn codes_of_cell(table: &DoubledTable, [x, y, z]: [u32; 3], periods: Option<[u32; 2]>) -> u32 {
    let index = |cell: u32| usize::from(cell as u8);
    let [right, bottom] = match periods {
        None => [index(x) + 1, index(y) + 1],
        Some([x_period, y_period]) => [index(next_index(x, x_period)), index(next_index(y, y_period))],
    };
    let (left, right) = (usize::from(table.hashes[index(x)]), usize::from(table.hashes[right]));
    let corner = |column: usize, row: usize| table.codes[usize::from(table.hashes[column + row]) + index(z)];
    corner(left, index(y))
        | corner(right, index(y)) << 4
        | corner(left, bottom) << 8
        | corner(right, bottom) << 12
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
