//! From lattice points to random numbers.

use super::bytes::ByteTable;
use crate::{
    cpu::{place::places::Places, simd::lanes::*},
    program::{Kind, LazySquares, Squares, Tables},
    recipe::{Generator, Gradients},
};

/// The hashes at the corners of each lane's cell.
///
/// The usual bases [need only](takes_codes) a hash's lowest four bits, its code. Then the first vector has them all: in 3D
/// from bit `16 x + 8 y + 4 z`, and in 2D from bit `8 x + 4 y`. Otherwise the vector `2 x + y` has that corner's hashes
/// in front and behind, in the halves of each lane. Bits above those of the table's period may hold anything.
pub type Hashes<S> = [U<S>; 4];

#[cfg_attr(optimized, inline(always))]
pub fn takes_codes(kind: Kind) -> bool {
    let has_few_gradients = kind.generator != Generator::Perlin2 || kind.gradients == Gradients::Diagonal;
    kind.generator != Generator::Value && has_few_gradients && !kind.is_4d()
}

/// One permutation table, with its entries in pairs as the program has them.
///
/// Unless it fits [in registers](Self::in_registers), lookups are scalar. A gather instruction is no faster.
#[derive(Clone, Copy)]
pub struct Table<'a> {
    entries: &'a [u32],
    /// `None` unless the period is 256.
    squares: Option<&'a LazySquares>,
}

/// The codes of any cell that is not at a seam, in one lookup in 2D and three in 3D.
#[derive(Clone, Copy)]
pub struct CodeTable<'a> {
    entries: &'a [u32; 256],
    squares: &'a Squares,
}

impl CodeTable<'_> {
    #[cfg_attr(optimized, inline(always))]
    pub fn of_cell(self, kind: Kind, cell: [u32; 3]) -> u32 {
        let [x, y, z] = cell.map(|index| index as u8);
        if kind.generator.is_2d() {
            return self.squares[usize::from(y)][usize::from(x)].into();
        }
        let (sides, columns) = (&self.squares[usize::from(z)], self.entries[usize::from(x)]);
        let side = |column: u32| u32::from(sides[usize::from(y.wrapping_add(column as u8))]);
        side(columns) | side(columns >> 16) << 16
    }

    /// The same in 2D, for the first `count` places. That costs less than finding out which lanes share a cell.
    #[cfg_attr(optimized, inline(always))]
    pub fn of_flat_cells<S: Simd>(self, simd: S, places: &Places, count: usize, out: &mut Bundle<u32>) {
        let [xs, ys, ..] = &places.cells;
        for at in vectors::<S>(count) {
            store(load_bits(simd, xs, at) & 0xff | load_bits(simd, ys, at) << 8, out, at);
        }
        for codes in out[..count].as_chunks_mut::<WIDEST>().0 {
            codes
                .iter_mut()
                .for_each(|codes| *codes = self.squares.as_flattened()[usize::from(*codes as u16)].into());
        }
    }
}

impl<'a> Table<'a> {
    /// The one that starts at `start`.
    #[cfg_attr(optimized, inline(always))]
    pub fn new(tables: &'a Tables, start: usize) -> Self {
        Self {
            entries: &tables.entries[start..][..tables.period as usize],
            squares: tables.squares.get(start / 256),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn in_registers<S: Simd>(self, simd: S) -> Option<ByteTable<S>> {
        ByteTable::new(simd, &self.squares?.hashes)
    }

    /// `None` unless there have been so many `lookups` in all that it pays.
    #[cfg_attr(optimized, inline(always))]
    pub fn codes(self, kind: Kind, lookups: usize) -> Option<CodeTable<'a>> {
        let squares = self.squares.filter(|_| takes_codes(kind))?.get(lookups)?;
        Some(CodeTable { entries: self.entries.first_chunk()?, squares })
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

    /// The [`Hashes`] of one cell, at any period.
    #[cfg_attr(optimized, inline(always))]
    pub fn of_cell(
        self,
        kind: Kind,
        [x, y, z]: [u32; 3],
        [x_period, y_period, z_period]: [u32; 3],
    ) -> [u32; 4] {
        let codes = |first: u32, second: u32| {
            let apart = first & 0x000f_000f | (second & 0x000f_000f) << 8;
            (apart | apart >> 12) & 0xffff
        };
        let columns = self.pair(0, x, x_period);
        let (left, right) = (self.pair(columns, y, y_period), self.pair(columns >> 16, y, y_period));
        let mut pairs = [left, left >> 16, right, right >> 16];
        if kind.generator.is_2d() {
            return if takes_codes(kind) { [codes(left, right); 4] } else { pairs };
        }
        for hash in &mut pairs {
            *hash = self.pair(*hash, z, z_period);
        }
        let [a, b, c, d] = pairs;
        if takes_codes(kind) { [codes(a, b) | codes(c, d) << 16; 4] } else { pairs }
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
