//! Gradient noise in 2D.

use std::f32::consts::SQRT_2;

use crate::cpu::{
    hash::table::Table,
    simd::{
        lanes::*,
        math::{cos_turns, sin_turns},
        shuffle::tabulated,
    },
};
use crate::recipe::Gradients;

/// A corner's slopes in x and y, and its height.
#[cfg_attr(optimized, inline(always))]
pub fn facet<S: Simd>(table: Table, hash: U<S>, gradients: Gradients) -> [F<S>; 3] {
    let (zero, one) = (splat(hash.token(), 0.0), splat(hash.token(), 1.0));
    match gradients {
        Gradients::Diagonal => {
            let [x, y] = tabulated::<S, 2>(
                hash,
                2,
                #[cfg_attr(optimized, inline(always))]
                |hash| [signed_by::<S>(one, hash, 0), signed_by::<S>(one, hash, 1)],
            );
            [x, y, zero]
        }
        Gradients::Six => {
            let index = (table.exact::<S>(hash) * 6) >> table.period().ilog2();
            let (sign, line) = (signed_by::<S>(one, index, 0), index >> 1);
            [line.simd_eq(1).select(zero, sign), line.simd_eq(0).select(zero, sign), zero]
        }
        Gradients::Unit => {
            let turns = float::<S>(table.exact::<S>(hash)) * (table.period() as f32).recip();
            [cos_turns::<S>(turns) * SQRT_2, sin_turns::<S>(turns) * SQRT_2, zero]
        }
    }
}
