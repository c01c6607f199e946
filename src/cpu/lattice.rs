//! What the bases on square cells share.
//!
//! At a fixed z, each corner of a square cell stands for a plane `[slope x, slope y, height]`, and the
//! noise is a blend of four planes. A basis only has to say what a corner's plane is.

use super::{
    hash::Table,
    lanes::*,
    math::sin_turns,
    perlin::perlin,
    perlin2::perlin2,
    point::{Coordinate, Point},
    value::value,
};
use crate::{
    plan::Kind,
    recipe::{Basis, Fade},
};

#[inline(always)]
pub fn fade<S: Simd>(curve: Fade, t: F<S>) -> F<S> {
    match curve {
        Fade::Quintic => t * t * t * t.mul_add(t.mul_add(6.0, -15.0), 10.0),
        Fade::Cubic => t * t * t.mul_add(-2.0, 3.0),
        Fade::Cosine => {
            let sine = sin_turns::<S>(t * 0.25);
            sine * sine
        }
        Fade::Linear => t,
    }
}

/// The plane of the corner whose x and y hash to `hash`.
#[inline(always)]
pub fn plane<S: Simd>(kind: Kind, table: Table, hash: U<S>, z: Coordinate<S>, faded_z: F<S>) -> [F<S>; 3] {
    match kind.basis {
        Basis::Perlin2 => perlin2::<S>(table, hash, kind.gradients),
        Basis::Value => value(table, hash, z, faded_z),
        _ => perlin(table, hash, z, faded_z),
    }
}

/// The noise at points that share nothing.
#[inline(always)]
pub fn lattice<S: Simd>(simd: S, kind: Kind, table: Table, [x, y, z, _]: Point<S>) -> F<S> {
    let (faded_y, faded_z) = (fade::<S>(kind.fade, y.fraction), fade::<S>(kind.fade, z.fraction));
    let columns = table.pair(splat_bits(simd, 0), x);
    let mut sides = [splat(simd, 0.0); 2];
    for i in 0..2 {
        let [top, bottom] = table.pair(columns[i], y);
        let (top, bottom) = (plane(kind, table, top, z, faded_z), plane(kind, table, bottom, z, faded_z));
        let dx = x.fraction - i as f32;
        let top = top[0].mul_add(dx, top[1].mul_add(y.fraction, top[2]));
        let bottom = bottom[0].mul_add(dx, bottom[1].mul_add(y.fraction - 1.0, bottom[2]));
        sides[i] = lerp::<S>(top, bottom, faded_y);
    }
    lerp::<S>(sides[0], sides[1], fade::<S>(kind.fade, x.fraction))
}
