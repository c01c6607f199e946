//! A permutation table of 256 entries, held in four registers.
//!
//! With vectors of 64 bytes, two shuffles look up 64 entries: four corners for each of sixteen lanes. That
//! is several times faster than memory. Narrower vectors would need more shuffles than they save loads.

use crate::cpu::{place::coordinate::Coordinate, simd::lanes::*};

/// Four bytes for each lane: one for each corner of a square, at `x + 2 y`.
pub type Quads<S> = <S as Simd>::u8s;

/// A 1 in the bytes of the corners on that side.
const RIGHT: u32 = 0x0100_0100;
const BELOW: u32 = 0x0101_0000;

#[derive(Clone, Copy)]
pub struct ByteTable<S: Simd> {
    pub quarters: [Quads<S>; 4],
}

/// The lowest byte of each lane, in all four.
#[cfg_attr(optimized, inline(always))]
pub fn spread<S: Simd>(lanes: U<S>) -> Quads<S> {
    let sources = (lane_numbers(lanes.token()) & 3) * 0x0404_0404;
    lanes.to_bytes().swizzle_dyn_within_blocks(sources.to_bytes())
}

/// Each corner's index along one axis. `far_corners` has a 1 in the bytes of those on the cell's far side.
#[cfg_attr(optimized, inline(always))]
fn indices<S: Simd>(along: Coordinate<S>, far_corners: u32) -> Quads<S> {
    let far_corners = splat_bits(along.cell.token(), far_corners).to_bytes();
    match along.period {
        None => spread::<S>(along.cell) + far_corners,
        Some(_) => far_corners.simd_eq(1).select(spread::<S>(along.next_corner()), spread::<S>(along.cell)),
    }
}

impl<S: Simd> ByteTable<S> {
    /// `None` unless the vectors are wide enough.
    #[cfg_attr(optimized, inline(always))]
    pub fn new(simd: S, hashes: &[u8; 256]) -> Option<Self> {
        if Quads::<S>::LEN != 64 {
            return None;
        }
        let mut quarters = [Quads::<S>::splat(simd, 0); 4];
        for (quarter, entries) in quarters.iter_mut().zip(hashes.chunks_exact(64)) {
            *quarter = Quads::<S>::from_slice(simd, entries);
        }
        Some(Self { quarters })
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn get(self, indices: Quads<S>) -> Quads<S> {
        let ([a, b, c, d], in_half) = (self.quarters, indices & 127);
        indices.simd_ge(128).select(c.concat_swizzle_dyn(d, in_half), a.concat_swizzle_dyn(b, in_half))
    }

    /// `P[X] + Y` for each corner: where its hash in 2D is in the table. `masks` wrap cells that have no period of their own.
    #[cfg_attr(optimized, inline(always))]
    pub fn places(self, x: Coordinate<S>, y: Coordinate<S>, masks: [u8; 2]) -> Quads<S> {
        self.get(indices(x, RIGHT) & masks[0]) + (indices(y, BELOW) & masks[1])
    }

    /// The hashes in front and behind in `z`, given those in 2D.
    #[cfg_attr(optimized, inline(always))]
    pub fn through(self, in_2d: Quads<S>, z: Coordinate<S>) -> [U<S>; 2] {
        let (front, back) =
            (self.get(in_2d + spread::<S>(z.cell)), self.get(in_2d + indices(z, RIGHT | BELOW | 1)));
        [U::<S>::from_bytes(front), U::<S>::from_bytes(back)]
    }

    /// The [codes](super::table::Hashes) of each lane's cell. `z` is `None` in 2D.
    #[cfg_attr(optimized, inline(always))]
    pub fn codes(self, x: Coordinate<S>, y: Coordinate<S>, z: Option<Coordinate<S>>) -> U<S> {
        let in_2d = self.get(self.places(x, y, [255; 2]));
        let Some(z) = z else {
            let corners = U::<S>::from_bytes(in_2d);
            return corners & 0x0f0f | corners >> 12 & 0xf0f0;
        };
        let [front, back] = self.through(in_2d, z);
        // Each corner behind joins the byte of the one in front. That leaves x and y in each other's places.
        let codes = front & 0x0f0f_0f0f | back << 4 & 0xf0f0_f0f0;
        let sources = (lane_numbers(codes.token()) & 3) * 0x0404_0404 + 0x0301_0200;
        U::<S>::from_bytes(codes.to_bytes().swizzle_dyn_within_blocks(sources.to_bytes()))
    }
}
