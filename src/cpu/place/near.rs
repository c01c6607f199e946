//! Places points that are near the first texel on one axis of a lattice, in plain f64.

use super::coordinate::{Coordinate, Period, unit_fraction};
use crate::{
    cpu::simd::lanes::*,
    program::{Octave, OctaveSum, split},
};

/// Lattice cells within which an f64 leaves 32 bits for the fraction, with one to spare.
const NEAR: f64 = (1 << 18) as f64;
/// Adding this to a near number leaves its fraction in the low 32 bits, and its cell just above.
const ALIGNER: f64 = (3 << 19) as f64;

/// As many f64 as a vector of f32 has lanes.
pub type Doubles<S> = [<S as Simd>::f64s; 2];

#[cfg_attr(optimized, inline(always))]
pub fn load_doubles<S: Simd>(simd: S, values: &[f64], at: usize) -> Doubles<S> {
    let (low, high) = values[at..at + F::<S>::LEN].split_at(S::f64s::LEN);
    [S::f64s::from_slice(simd, low), S::f64s::from_slice(simd, high)]
}

#[cfg_attr(optimized, inline(always))]
pub fn splat_doubles<S: Simd>(simd: S, value: f64) -> Doubles<S> {
    [S::f64s::splat(simd, value); 2]
}

/// How far a point may be from the first texel, along each axis, for [`Near`] to place it.
#[cfg_attr(optimized, inline(always))]
pub fn near_reach(sum: &OctaveSum, octave: &Octave) -> f64 {
    let [x, y, z] = octave.frequency;
    NEAR / (x.max(y).max(z)
        * (1.0 + 3.0 * sum.kind.generator.skew())
        * if sum.kind.is_rotated { 1.5 } else { 1.0 })
}

/// One axis of one octave's lattice.
#[derive(Clone, Copy, Default)]
pub struct Near<Real = f64, Whole = u32> {
    /// Lattice cells in one cell of the recipe, along x, y and z.
    pub factors: [Real; 3],
    pub period: Real,
    pub inverse_period: Real,
    pub aligned_origin: Real,
    pub origin_cell: Whole,
}

impl Near {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(sum: &OctaveSum, octave: &Octave, axis: usize) -> Self {
        let (skew, mut factors) = (sum.kind.generator.skew(), [0.0; 3]);
        for (own, frequency) in octave.frequency.into_iter().enumerate() {
            for (factor, share) in factors.iter_mut().zip(sum.rotation().row(own)) {
                *factor += frequency * share * (skew + f64::from(own == axis));
            }
        }
        let ((cell, fraction), period) =
            (split(octave.axes[axis].origin), f64::from(octave.axes[axis].period));
        Self {
            factors,
            period,
            inverse_period: period.max(1.0).recip(),
            aligned_origin: ALIGNER + f64::from(fraction) / 4_294_967_296.0,
            origin_cell: cell.wrapping_sub((ALIGNER.to_bits() >> 32) as u32),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn splat<S: Simd>(self, simd: S) -> Near<Doubles<S>, U<S>> {
        let [x, y, z] = self.factors;
        Near {
            factors: [splat_doubles(simd, x), splat_doubles(simd, y), splat_doubles(simd, z)],
            period: splat_doubles(simd, self.period),
            inverse_period: splat_doubles(simd, self.inverse_period),
            aligned_origin: splat_doubles(simd, self.aligned_origin),
            origin_cell: splat_bits(simd, self.origin_cell),
        }
    }
}

/// Lattice cells from the first texel, where only one coordinate counts.
#[cfg_attr(optimized, inline(always))]
pub fn along<S: Simd>(factor: Doubles<S>, coordinate: Doubles<S>) -> Doubles<S> {
    [factor[0] * coordinate[0], factor[1] * coordinate[1]]
}

/// The same where all three may.
#[cfg_attr(optimized, inline(always))]
pub fn skewed<S: Simd>(factors: [Doubles<S>; 3], point: [Doubles<S>; 3]) -> Doubles<S> {
    let mut sum = along::<S>(factors[0], point[0]);
    for (axis, half) in [(1, 0), (1, 1), (2, 0), (2, 1)] {
        sum[half] = factors[axis][half].mul_add(point[axis][half], sum[half]);
    }
    sum
}

/// The coordinate of each lane, from its distance.
#[cfg_attr(optimized, inline(always))]
pub fn locate<S: Simd>(
    near: Near<Doubles<S>, U<S>>,
    distances: Doubles<S>,
    period: Option<Period<S>>,
) -> Coordinate<S> {
    let mut halves = [near.origin_cell; 2];
    for (i, half) in halves.iter_mut().enumerate() {
        let mut distance = distances[i];
        if period.is_some() {
            distance -= (distance * near.inverse_period[i]).round_ties_even() * near.period[i];
        }
        *half = U::<S>::from_bytes((distance + near.aligned_origin[i]).to_bytes());
    }
    let (low_words, high_words) = halves[0].deinterleave(halves[1]);
    let (fraction, cells) =
        if cfg!(target_endian = "big") { (high_words, low_words) } else { (low_words, high_words) };
    let unwrapped =
        Coordinate { cell: near.origin_cell + cells, fraction: unit_fraction::<S>(fraction), period };
    Coordinate { cell: unwrapped.corner(0), ..unwrapped }
}

/// The same for one point, however far away, as a cell and a fraction.
#[cfg_attr(optimized, inline(always))]
pub fn locate_far(sum: &OctaveSum, octave: &Octave, point: [f64; 3]) -> [(u32, f32); 3] {
    let mut coordinates = [(0, 0.0); 3];
    for (coordinate, position) in coordinates.iter_mut().zip(sum.locate(octave, point)) {
        let (cell, fraction) = split(position);
        *coordinate = (cell, (fraction >> 8) as f32 / 16_777_216.0);
    }
    coordinates
}
