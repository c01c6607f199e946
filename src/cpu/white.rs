//! White noise: a random value for each cell.

use super::{
    hash::{mix, signed},
    lanes::*,
    point::Point,
};

#[inline(always)]
pub fn white<S: Simd>(salt: u32, [x, y, z, _]: Point<S>) -> F<S> {
    signed::<S>(mix::<S>(mix::<S>(mix::<S>(z.cell + salt) + y.cell) + x.cell))
}
