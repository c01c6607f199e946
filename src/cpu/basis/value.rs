//! Value noise: a random value at each lattice point.

use crate::cpu::{hash::table::Table, simd::lanes::*};

/// A corner's slopes in x and y, and its height. It is level. `pair` has its hashes in front and behind.
#[cfg_attr(optimized, inline(always))]
pub fn facet<S: Simd>(table: Table, pair: U<S>, faded_z: F<S>) -> [F<S>; 3] {
    let blended =
        lerp::<S>(float::<S>(table.exact::<S>(pair)), float::<S>(table.exact::<S>(pair >> 16)), faded_z);
    let zero = splat(faded_z.token(), 0.0);
    [zero, zero, blended.mul_add(2.0 / (table.period() - 1) as f32, -1.0)]
}
