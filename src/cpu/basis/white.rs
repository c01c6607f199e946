//! White noise: a random value for each cell.

use crate::cpu::{
    hash::table::{mix, signed},
    place::coordinate::Point,
    simd::lanes::*,
};

#[cfg_attr(optimized, inline(always))]
pub fn white<S: Simd>(salt: u32, [x, y, z, _]: Point<S>) -> F<S> {
    signed::<S>(mix::<S>(mix::<S>(mix::<S>(z.cell + salt) + y.cell) + x.cell))
}
