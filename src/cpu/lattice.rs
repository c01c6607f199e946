//! What the bases on square cells share.
//!
//! At a fixed z, each corner of a square cell stands for a plane `[slope x, slope y, height]`, and the
//! noise is a blend of four planes. A basis only has to say what a corner's plane is.

use super::{
    hash::{Corners, Table},
    lanes::*,
    math::sin_turns,
    perlin::perlin,
    perlin2::perlin2,
    point::Point,
    value::value,
};
use crate::{
    plan::Kind,
    recipe::{Basis, Fade},
};

#[inline(always)]
pub fn fade<S: Simd>(curve: Fade, t: F<S>) -> F<S> {
    match curve {
        // About the middle, because 6t² − 15t + 10 cancels near 1 and loses three bits.
        Fade::Quintic => {
            let u = t - 0.5;
            (u * u).mul_add(6.0, -5.0).mul_add(u * u, 1.875).mul_add(u, 0.5)
        }
        Fade::Cubic => t * t * t.mul_add(-2.0, 3.0),
        Fade::Cosine => {
            let sine = sin_turns::<S>(t * 0.25);
            sine * sine
        }
        Fade::Linear => t,
    }
}

/// The plane of the corner with these `hashes`, at the fraction `z` of the cell.
#[inline(always)]
pub fn plane<S: Simd>(kind: Kind, table: Table, hashes: U<S>, z: F<S>, faded_z: F<S>) -> [F<S>; 3] {
    match kind.basis {
        Basis::Perlin2 => perlin2::<S>(table, hashes, kind.gradients),
        Basis::Value => value::<S>(table, hashes, faded_z),
        _ => perlin::<S>(hashes, z, faded_z),
    }
}

/// The noise at points that share nothing.
#[inline(always)]
pub fn lattice<S: Simd>(kind: Kind, table: Table, corners: Corners<S>, point: Point<S>) -> F<S> {
    let [x, y, z] = [point[0].fraction, point[1].fraction, point[2].fraction];
    let [faded_x, faded_y, faded_z] = match kind.fade {
        // Apart from the others, so that the usual case costs one branch.
        Fade::Quintic => {
            [fade::<S>(Fade::Quintic, x), fade::<S>(Fade::Quintic, y), fade::<S>(Fade::Quintic, z)]
        }
        curve => [fade::<S>(curve, x), fade::<S>(curve, y), fade::<S>(curve, z)],
    };
    let mut sides = [x, x - 1.0];
    for (side, [top, bottom]) in sides.iter_mut().zip(corners) {
        let (top, bottom) =
            (plane::<S>(kind, table, top, z, faded_z), plane::<S>(kind, table, bottom, z, faded_z));
        let top = top[0].mul_add(*side, top[1].mul_add(y, top[2]));
        let bottom = bottom[0].mul_add(*side, bottom[1].mul_add(y - 1.0, bottom[2]));
        *side = lerp::<S>(top, bottom, faded_y);
    }
    lerp::<S>(sides[0], sides[1], faded_x)
}
