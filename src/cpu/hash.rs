//! From lattice points to random numbers.

use super::{lanes::*, point::Coordinate};

/// One permutation table, with its entries in pairs as the plan has them.
#[derive(Clone, Copy)]
pub struct Table<'a>(pub &'a [u32]);

impl Table<'_> {
    #[inline(always)]
    pub fn period(self) -> u32 {
        self.0.len() as u32
    }

    /// Lane by lane, which on most processors is no slower than a gather instruction.
    #[inline(always)]
    fn entries<S: Simd>(self, index: U<S>) -> U<S> {
        // With an empty table ruled out, the mask is the only bounds check that the compiler needs.
        let Some(last) = self.0.len().checked_sub(1) else { return index };
        U::<S>::from_fn(
            index.token(),
            #[inline(always)]
            |lane| self.0[index[lane] as usize & last],
        )
    }

    /// `P[index]`
    #[inline(always)]
    pub fn get<S: Simd>(self, index: U<S>) -> U<S> {
        self.entries::<S>(index) & 0xffff
    }

    /// `P[hash + corner]` for the two corners of a coordinate's cell.
    #[inline(always)]
    pub fn pair<S: Simd>(self, hash: U<S>, along: Coordinate<S>) -> [U<S>; 2] {
        let entries = self.entries::<S>(hash + along.cell);
        let at_seam = along.period != 0 && along.corner(1).simd_eq(0).any_true();
        [entries & 0xffff, if at_seam { self.get::<S>(hash + along.corner(1)) } else { entries >> 16 }]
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
