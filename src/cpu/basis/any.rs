//! Any basis at a vector of places, with the choice made at run time unless the caller fixes it.

#![warn(clippy::wildcard_enum_match_arm)]

use super::{
    lattice::{InCell, blend, facets},
    perlin4::perlin4,
    simplex::{simplex, simplex2},
    tiling_simplex::tiling_simplex,
    white::white,
    worley::Sites,
};
use crate::{
    cpu::{
        hash::table::{Hashes, Table},
        place::coordinate::Point,
        simd::lanes::*,
    },
    program::{Kind, OctaveSum},
    recipe::{Fade, Generator},
};

/// The `noise` of square cells at a point, or its `derivative` along an axis.
#[cfg_attr(optimized, inline(always))]
pub fn in_cell<S: Simd>(
    curve: Fade,
    point: Point<S>,
    derivative: Option<usize>,
    noise: impl Fn(InCell<S>) -> F<S>,
) -> F<S> {
    let place = InCell::at(curve, point);
    let Some(axis) = derivative else { return noise(place) };
    let mut slope = splat(point[0].cell.token(), 0.0);
    for sign in [1.0, -1.0] {
        slope = noise(place.along_tangent(curve, axis, sign)).mul_add(0.5 * sign, slope);
    }
    slope
}

/// Where a generator's randomness comes from: the `hashes` if it [uses a table](Generator::uses_table), and else the sum's salt.
#[derive(Clone, Copy)]
pub struct Randomness<'a, S: Simd> {
    pub table: Table<'a>,
    pub hashes: Hashes<S>,
    pub sum: &'a OctaveSum,
}

/// The noise at a point, or its `derivative` along an axis. `sites` may be left from the vector before.
#[cfg_attr(optimized, inline(always))]
pub fn noise<S: Simd>(
    kind: Kind,
    Randomness { table, hashes, sum }: Randomness<S>,
    sites: &mut Sites<S>,
    point: Point<S>,
    derivative: Option<usize>,
) -> F<S> {
    let simd = point[0].cell.token();
    match kind.generator {
        Generator::Simplex => simplex(simd, hashes[0], point, derivative),
        Generator::Simplex2 => simplex2(simd, hashes[0], point, derivative),
        Generator::Perlin | Generator::Perlin2 | Generator::Value => in_cell(
            kind.fade,
            point,
            derivative,
            #[cfg_attr(optimized, inline(always))]
            |place| match kind.is_4d() {
                true => perlin4(simd, table, hashes, point[3], place),
                false => blend(facets(kind, table, hashes, place), place),
            },
        ),
        Generator::Worley | Generator::Worley2 => sites.noise(kind, sum, point, derivative),
        Generator::TilingSimplex => tiling_simplex(sum.salt, point, derivative),
        Generator::White if derivative.is_none() => white(sum.salt, point),
        // White noise has no slope, and with no slope to run down there are no gullies.
        Generator::White | Generator::Gullies => splat(simd, 0.0),
    }
}
