//! What the bases on square cells share.
//!
//! At a fixed z, each corner of a square cell stands for a [`Facet`], and the noise is a blend of four
//! facets. A basis only has to say what a corner's facet is, if that is not Perlin's.

use super::{perlin, perlin2, value};
use crate::{
    cpu::{
        hash::table::{Hashes, Table, takes_codes},
        place::coordinate::Point,
        simd::{lanes::*, math::sin_turns},
    },
    program::Kind,
    recipe::{Fade, Generator},
};

/// A tilted flat surface through a corner.
#[derive(Clone, Copy)]
pub struct Facet<S: Simd> {
    pub slope_in_x: F<S>,
    pub slope_in_y: F<S>,
    /// At the corner itself.
    pub height: F<S>,
}

impl<S: Simd> Facet<S> {
    #[cfg_attr(optimized, inline(always))]
    fn new([slope_in_x, slope_in_y, height]: [F<S>; 3]) -> Self {
        Self { slope_in_x, slope_in_y, height }
    }

    #[cfg_attr(optimized, inline(always))]
    fn at(self, x: F<S>, y: F<S>) -> F<S> {
        self.slope_in_x.mul_add(x, self.slope_in_y.mul_add(y, self.height))
    }
}

/// A place in a cell along x, y, z and w, and the share that the far side has in the blend.
#[derive(Clone, Copy)]
pub struct InCell<S: Simd> {
    pub fractions: [F<S>; 4],
    pub faded: [F<S>; 4],
}

impl<S: Simd> InCell<S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn at(curve: Fade, [x, y, z, w]: Point<S>) -> Self {
        let fractions = [x.fraction, y.fraction, z.fraction, w.fraction];
        let mut faded = fractions;
        // Apart from the others, so that the usual case costs one branch.
        if curve == Fade::Quintic {
            for t in &mut faded {
                *t = fade::<S>(Fade::Quintic, *t);
            }
        } else {
            for t in &mut faded {
                *t = fade::<S>(curve, *t);
            }
        }
        Self { fractions, faded }
    }

    /// A whole cell further along the tangent in `axis`, or for a `sign` of −1 a cell back.
    ///
    /// A blend is linear in a fraction and in its fade, so along the tangent it is a parabola. Half the
    /// difference of those two values is therefore its derivative, exactly.
    #[cfg_attr(optimized, inline(always))]
    pub fn along_tangent(mut self, curve: Fade, axis: usize, sign: f32) -> Self {
        // An index that is not a constant would put all the vectors in memory.
        for (along, (fraction, faded)) in self.fractions.iter_mut().zip(&mut self.faded).enumerate() {
            if along == axis {
                *faded = fade_slope::<S>(curve, *fraction).mul_add(sign, *faded);
                *fraction += sign;
            }
        }
        self
    }
}

#[cfg_attr(optimized, inline(always))]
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

#[cfg_attr(optimized, inline(always))]
fn fade_slope<S: Simd>(curve: Fade, t: F<S>) -> F<S> {
    let hump = t * (-t + 1.0);
    match curve {
        Fade::Quintic => hump * hump * 30.0,
        Fade::Cubic => hump * 6.0,
        Fade::Cosine => sin_turns::<S>(t * 0.5) * std::f32::consts::FRAC_PI_2,
        Fade::Linear => splat(t.token(), 1.0),
    }
}

/// The facet of a corner, at the fraction `z` of the cell. `pair` has its hashes in front and behind.
#[cfg_attr(optimized, inline(always))]
pub fn facet<S: Simd>(kind: Kind, table: Table, pair: U<S>, z: F<S>, faded_z: F<S>) -> Facet<S> {
    Facet::new(match kind.generator {
        Generator::Perlin2 => perlin2::facet::<S>(table, pair, kind.gradients),
        Generator::Value => value::facet::<S>(table, pair, faded_z),
        _ => {
            let [front, _, back, _] = perlin::double_gradients::<S>(pair);
            perlin::facet::<S>(front, back, z, faded_z)
        }
    })
}

/// The blend of a cell's facets, by x and then y.
#[cfg_attr(optimized, inline(always))]
pub fn blend<S: Simd>(facets: [[Facet<S>; 2]; 2], place: InCell<S>) -> F<S> {
    let ([x, y, ..], [faded_x, faded_y, ..]) = (place.fractions, place.faded);
    let [[top_left, bottom_left], [top_right, bottom_right]] = facets;
    let left = lerp::<S>(top_left.at(x, y), bottom_left.at(x, y - 1.0), faded_y);
    let right = lerp::<S>(top_right.at(x - 1.0, y), bottom_right.at(x - 1.0, y - 1.0), faded_y);
    lerp::<S>(left, right, faded_x)
}

/// The facets of each lane's cell, by x and then y.
#[cfg_attr(optimized, inline(always))]
pub fn facets<S: Simd>(kind: Kind, table: Table, hashes: Hashes<S>, place: InCell<S>) -> [[Facet<S>; 2]; 2] {
    let (z, faded_z, codes) = (place.fractions[2], place.faded[2], hashes[0]);
    if kind.generator == Generator::Perlin {
        return [perlin_side(codes, z, faded_z), perlin_side(codes >> 16, z, faded_z)];
    }
    let [a, b, c, d] = if takes_codes(kind) { [codes, codes >> 4, codes >> 8, codes >> 12] } else { hashes };
    let left = [facet(kind, table, a, z, faded_z), facet(kind, table, b, z, faded_z)];
    [left, [facet(kind, table, c, z, faded_z), facet(kind, table, d, z, faded_z)]]
}

/// The facets at the top and the bottom of one side.
#[cfg_attr(optimized, inline(always))]
fn perlin_side<S: Simd>(codes: U<S>, z: F<S>, faded_z: F<S>) -> [Facet<S>; 2] {
    let [top_front, bottom_front, top_back, bottom_back] =
        perlin::double_gradients::<S>(codes & 0x0f0f | codes << 12 & 0x0f0f_0000);
    [
        Facet::new(perlin::facet::<S>(top_front, top_back, z, faded_z)),
        Facet::new(perlin::facet::<S>(bottom_front, bottom_back, z, faded_z)),
    ]
}
