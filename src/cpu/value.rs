//! Value noise: a random value at each lattice point.

use super::{corner::Corner, hash::Table, lanes::*};

/// A corner's slopes in x and y, and its height. It is level.
#[cfg_attr(optimized, inline(always))]
pub fn facet<S: Simd>(table: Table, corner: Corner<S>, faded_z: F<S>) -> [F<S>; 3] {
    let blended = lerp::<S>(
        float::<S>(table.exact::<S>(corner.front)),
        float::<S>(table.exact::<S>(corner.back)),
        faded_z,
    );
    let zero = splat(faded_z.token(), 0.0);
    [zero, zero, blended.mul_add(2.0 / (table.period() - 1) as f32, -1.0)]
}
