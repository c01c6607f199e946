//! Value noise: a random value at each lattice point.

use super::{hash::Table, lanes::*};

/// A corner's slopes in x and y, and its height. It is level.
#[inline(always)]
pub fn facet<S: Simd>(table: Table, hashes: U<S>, faded_z: F<S>) -> [F<S>; 3] {
    let blended = lerp::<S>(float::<S>(hashes & 0xffff), float::<S>(hashes >> 16), faded_z);
    let zero = splat(hashes.token(), 0.0);
    [zero, zero, blended.mul_add(2.0 / (table.period() - 1) as f32, -1.0)]
}
