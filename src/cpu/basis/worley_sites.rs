//! Worley noise of every kind, at places of their own. `worley` and `worley_grid` are faster ways for the usual ones.

use crate::cpu::{
    hash::table::{mix, signed},
    place::coordinate::{Coordinate, Point},
    simd::lanes::*,
};
use crate::{
    program::{Kind, OctaveSum},
    recipe::{Metric, Worley},
};

/// A cell's point, from the first corner of the cell that a lane is in.
#[derive(Clone, Copy)]
struct Site<S: Simd> {
    hash: U<S>,
    position: [F<S>; 3],
}

/// The points around each lane. They are kept from one vector to the next, which is mostly in the same cells.
pub struct Sites<S: Simd> {
    cells: Option<[U<S>; 3]>,
    sites: [Site<S>; 27],
}

/// A distance, and its derivative.
#[derive(Clone, Copy)]
struct Distance<S: Simd> {
    value: F<S>,
    rate: F<S>,
}

impl<S: Simd> Distance<S> {
    #[cfg_attr(optimized, inline(always))]
    fn unless(self, is_other: S::mask32s, other: Self) -> Self {
        Self { value: is_other.select(other.value, self.value), rate: is_other.select(other.rate, self.rate) }
    }

    /// From 0 to 2.
    #[cfg_attr(optimized, inline(always))]
    fn scaled(self, reach: f32) -> Self {
        let rate = self.value.simd_lt(reach).select(self.rate, splat(self.rate.token(), 0.0));
        Self { value: self.value.min(reach) * (2.0 / reach), rate: rate * (2.0 / reach) }
    }
}

#[cfg_attr(optimized, inline(always))]
fn dot<S: Simd>([a, b, c]: [F<S>; 3], [x, y, z]: [F<S>; 3]) -> F<S> {
    a.mul_add(x, b.mul_add(y, c * z))
}

#[cfg_attr(optimized, inline(always))]
fn minus<S: Simd>([a, b, c]: [F<S>; 3], [x, y, z]: [F<S>; 3]) -> [F<S>; 3] {
    [a - x, b - y, c - z]
}

/// The length of `gap`, and how fast that grows as its end moves along `axis`.
#[cfg_attr(optimized, inline(always))]
fn length<S: Simd>(metric: Metric, gap @ [x, y, z]: [F<S>; 3], axis: usize) -> Distance<S> {
    let (along, zero) = (gap[axis % 3], splat(x.token(), 0.0));
    let sign = times_sign::<S>(zero + 1.0, along);
    match metric {
        Metric::Euclidean => {
            let value = dot::<S>(gap, gap).sqrt();
            Distance { value, rate: along / value.max(1e-9) }
        }
        Metric::Manhattan => Distance { value: x.abs() + y.abs() + z.abs(), rate: sign },
        Metric::Chebyshev => {
            let value = x.abs().max(y.abs()).max(z.abs());
            Distance { value, rate: along.abs().simd_eq(value).select(sign, zero) }
        }
    }
}

/// The index of the cell up to two `ahead`. A period may be shorter than that.
#[cfg_attr(optimized, inline(always))]
fn cell_ahead<S: Simd>(along: Coordinate<S>, ahead: i32) -> U<S> {
    Coordinate { cell: along.corner(ahead / 2), ..along }.corner(ahead - ahead / 2)
}

/// Cells that are searched on each side in x and y, and in z.
#[cfg_attr(optimized, inline(always))]
fn radii(kind: Kind) -> (i32, i32) {
    match (kind.generator.is_2d(), kind.worley) {
        (true, Worley::Border) => (2, 0),
        (true, _) => (1, 0),
        (false, _) => (1, 1),
    }
}

impl<S: Simd> Sites<S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(simd: S) -> Self {
        Self { cells: None, sites: [Site { hash: splat_bits(simd, 0), position: [splat(simd, 0.0); 3] }; 27] }
    }

    #[cfg_attr(optimized, inline(always))]
    fn move_to(&mut self, kind: Kind, sum: &OctaveSum, [x, y, z]: [Coordinate<S>; 3]) -> &[Site<S>] {
        let (radius, depth) = radii(kind);
        let count = ((2 * radius + 1).pow(2) * (2 * depth + 1)) as usize;
        if let Some([a, b, c]) = self.cells.replace([x.cell, y.cell, z.cell])
            && (a.simd_eq(x.cell) & b.simd_eq(y.cell) & c.simd_eq(z.cell)).all_true()
        {
            return &self.sites[..count];
        }
        let (mut sites, spread, lowest) =
            (self.sites.iter_mut(), sum.jitter / 1023.0, 0.5 - sum.jitter / 2.0);
        for k in -depth..=depth {
            let hash = mix::<S>(z.corner(k) + sum.salt);
            for j in -radius..=radius {
                let hash = mix::<S>(hash + cell_ahead(y, j));
                for (i, site) in (-radius..=radius).zip(&mut sites) {
                    site.hash = mix::<S>(hash + cell_ahead(x, i));
                    for (axis, ahead) in [i, j, k].into_iter().enumerate().take(2 + depth as usize) {
                        let bits = float::<S>(site.hash >> (10 * axis as u32) & 1023);
                        site.position[axis] = bits.mul_add(spread, ahead as f32 + lowest);
                    }
                }
            }
        }
        &self.sites[..count]
    }

    /// The noise, or its `derivative` along an axis.
    #[cfg_attr(optimized, inline(always))]
    pub fn noise(
        &mut self,
        kind: Kind,
        sum: &OctaveSum,
        [x, y, z, _]: Point<S>,
        derivative: Option<usize>,
    ) -> F<S> {
        let simd = x.cell.token();
        let z = if kind.generator.is_2d() { Coordinate::zero(simd) } else { z };
        let (sites, here, axis) = (
            self.move_to(kind, sum, [x, y, z]),
            [x.fraction, y.fraction, z.fraction],
            derivative.unwrap_or(0),
        );
        let far = Distance::<S> { value: splat(simd, 100.0), rate: splat(simd, 0.0) };
        let (mut nearest, mut second, mut owner) = (far, far, sites[0]);
        for site in sites {
            let gap = minus::<S>(here, site.position);
            // A border needs only the order of the distances.
            let distance = match kind.worley {
                Worley::Border => Distance { value: dot::<S>(gap, gap), ..far },
                _ => length::<S>(kind.metric, gap, axis),
            };
            let is_nearest = distance.value.simd_lt(nearest.value);
            second =
                second.unless(distance.value.simd_lt(second.value), distance).unless(is_nearest, nearest);
            nearest = nearest.unless(is_nearest, distance);
            owner.hash = is_nearest.select(site.hash, owner.hash);
            for (own, along) in owner.position.iter_mut().zip(site.position) {
                *own = is_nearest.select(along, *own);
            }
        }
        let (nearest, second) = (nearest.scaled(sum.reach), second.scaled(sum.reach));
        let Distance { value, rate } = match kind.worley {
            Worley::Nearest => nearest,
            Worley::Second => second,
            Worley::Difference => {
                Distance { value: second.value - nearest.value, rate: second.rate - nearest.rate }
            }
            Worley::Cell => Distance { value: signed::<S>(mix::<S>(owner.hash)) + 1.0, ..far },
            Worley::Border => border(sites, owner, here, axis).scaled(1.0),
        };
        if derivative.is_some() { rate } else { value - 1.0 }
    }
}

/// The least distance to a plane halfway between `owner` and another of the sites.
#[cfg_attr(optimized, inline(always))]
fn border<S: Simd>(sites: &[Site<S>], owner: Site<S>, here: [F<S>; 3], axis: usize) -> Distance<S> {
    let (from_owner, simd) = (minus::<S>(here, owner.position), owner.hash.token());
    let mut least = Distance::<S> { value: splat(simd, 1.0), rate: splat(simd, 0.0) };
    for site in sites {
        let apart = minus::<S>(site.position, owner.position);
        let squared = dot::<S>(apart, apart);
        let per_length = squared.max(1e-12).sqrt().recip();
        let value = squared.mul_add(0.5, -dot::<S>(from_owner, apart)) * per_length;
        let distance = Distance { value, rate: -apart[axis % 3] * per_length };
        least = least.unless(squared.simd_gt(1e-8) & value.simd_lt(least.value), distance);
    }
    least
}
