//! Value noise: a random value at each lattice point.

use super::{hash::Table, lanes::*, point::Coordinate};

/// A corner's plane, which is level.
#[inline(always)]
pub fn value<S: Simd>(table: Table, hash: U<S>, z: Coordinate<S>, faded_z: F<S>) -> [F<S>; 3] {
    let [front, back] = table.pair(hash, z);
    let blended = lerp::<S>(float::<S>(front), float::<S>(back), faded_z);
    let zero = splat(hash.token(), 0.0);
    [zero, zero, blended.mul_add(2.0 / (table.period() - 1) as f32, -1.0)]
}
