//! Any basis at a vector of places, with the choice made at run time unless the caller fixes it.

#![warn(clippy::wildcard_enum_match_arm)]

use super::{
    coordinate::Point,
    corner::Corners,
    hash::Table,
    lanes::*,
    lattice::{InCell, lattice},
    perlin4::perlin4,
    simplex::{simplex, simplex2},
};
use crate::{program::Kind, recipe::Generator};

#[cfg_attr(optimized, inline(always))]
fn on_square_cells<S: Simd>(
    kind: Kind,
    table: Table,
    corners: Corners<S>,
    point: Point<S>,
    place: InCell<S>,
) -> F<S> {
    match kind.is_4d() {
        true => perlin4(point[0].cell.token(), table, corners, point[3], place),
        false => lattice(kind, table, corners, place),
    }
}

/// The noise of a basis that [uses a table](Generator::uses_table), or its `derivative` along an axis.
#[cfg_attr(optimized, inline(always))]
pub fn from_corners<S: Simd>(
    kind: Kind,
    table: Table,
    corners: Corners<S>,
    point: Point<S>,
    derivative: Option<usize>,
) -> F<S> {
    let simd = point[0].cell.token();
    match kind.generator {
        Generator::Simplex => simplex(simd, corners, point, derivative),
        Generator::Simplex2 => simplex2(simd, corners, point, derivative),
        Generator::Perlin | Generator::Perlin2 | Generator::Value => {
            let (place, mut slope) = (InCell::at(kind.fade, point), splat(simd, 0.0));
            let Some(axis) = derivative else { return on_square_cells(kind, table, corners, point, place) };
            for sign in [1.0, -1.0] {
                let place = place.along_tangent(kind.fade, axis, sign);
                slope = on_square_cells(kind, table, corners, point, place).mul_add(0.5 * sign, slope);
            }
            slope
        }
        // These use no table, and other kernels take them.
        Generator::White
        | Generator::Worley
        | Generator::Worley2
        | Generator::TilingSimplex
        | Generator::Gullies => splat(simd, 0.0),
    }
}
