//! A permutation table of 256 entries, held in four registers.
//!
//! With vectors of 64 bytes, two shuffles look up 64 entries: four corners for each of sixteen lanes. That
//! is several times faster than memory. Narrower vectors would need more shuffles than they save loads.

use super::{
    coordinate::Coordinate,
    corner::{Corner, Corners},
    lanes::*,
};

/// Four bytes for each lane: one for each corner of a square, in the order of [`Corners`].
pub type Quads<S> = <S as Simd>::u8s;

/// A 1 in the bytes of the corners on that side.
const RIGHT: u32 = 0x0101_0000;
const BELOW: u32 = 0x0100_0100;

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

/// One corner's byte, at the bottom of each lane. The bytes above it are left there.
#[cfg_attr(optimized, inline(always))]
pub fn of_corner<S: Simd>(quads: Quads<S>, x: usize, y: usize) -> U<S> {
    U::<S>::from_bytes(quads) >> (16 * x + 8 * y) as u32
}

impl<S: Simd> ByteTable<S> {
    /// `None` unless the table has 256 entries and the vectors are wide enough.
    #[cfg_attr(optimized, inline(always))]
    pub fn new(simd: S, entries: &[u8]) -> Option<Self> {
        if Quads::<S>::LEN != 64 || entries.len() != 256 {
            return None;
        }
        let mut quarters = [Quads::<S>::splat(simd, 0); 4];
        for (quarter, entries) in quarters.iter_mut().zip(entries.chunks_exact(64)) {
            *quarter = Quads::<S>::from_slice(simd, entries);
        }
        Some(Self { quarters })
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn get(self, indices: Quads<S>) -> Quads<S> {
        let ([a, b, c, d], in_half) = (self.quarters, indices & 127);
        indices.simd_ge(128).select(c.concat_swizzle_dyn(d, in_half), a.concat_swizzle_dyn(b, in_half))
    }

    /// `P[X] + Y` for each corner: where its hash in 2D is in the table.
    #[cfg_attr(optimized, inline(always))]
    pub fn places(self, x: Coordinate<S>, y: Coordinate<S>) -> Quads<S> {
        self.get(indices(x, RIGHT)) + indices(y, BELOW)
    }

    /// The same for cells that have not been wrapped, on axes whose periods are one more than the `masks`.
    #[cfg_attr(optimized, inline(always))]
    pub fn masked_places(self, x: Coordinate<S>, y: Coordinate<S>, masks: [u8; 2]) -> Quads<S> {
        self.get(indices(x, RIGHT) & masks[0]) + (indices(y, BELOW) & masks[1])
    }

    /// The hashes in front and behind in `z`, given those in 2D.
    #[cfg_attr(optimized, inline(always))]
    pub fn through(self, flat: Quads<S>, z: Coordinate<S>) -> [Quads<S>; 2] {
        [self.get(flat + spread::<S>(z.cell)), self.get(flat + indices(z, RIGHT | BELOW | 1))]
    }

    /// Each corner's hashes in front and behind. `z` is `None` in 2D.
    #[cfg_attr(optimized, inline(always))]
    pub fn hashes(self, x: Coordinate<S>, y: Coordinate<S>, z: Option<Coordinate<S>>) -> [Quads<S>; 2] {
        let flat = self.get(self.places(x, y));
        match z {
            Some(z) => self.through(flat, z),
            None => [flat; 2],
        }
    }
}

#[cfg_attr(optimized, inline(always))]
pub fn corners<S: Simd>([front, back]: [Quads<S>; 2]) -> Corners<S> {
    let mut corners = [[Corner::unpack(U::<S>::from_bytes(front)); 2]; 2];
    for (x, y) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        corners[x][y] = Corner { front: of_corner::<S>(front, x, y), back: of_corner::<S>(back, x, y) };
    }
    corners
}
