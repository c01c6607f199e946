//! Sine and powers as polynomials, good to the last bit or two of an f32.

use std::f32::consts::{LN_2, LOG2_E, TAU};

use super::lanes::*;

/// `terms[0] + terms[1] x + ...`. The even and the odd terms are summed side by side, which halves the wait for the result.
#[cfg_attr(optimized, inline(always))]
fn polynomial<S: Simd, const N: usize>(x: F<S>, terms: [f32; N]) -> F<S> {
    let (square, mut sums) = (x * x, [splat(x.token(), terms[N - 1]), splat(x.token(), terms[N - 2])]);
    for i in (1..N - 2).rev() {
        sums = [sums[1], sums[0].mul_add(square, terms[i])];
    }
    sums[0].mul_add(x, sums[1]).mul_add(x, terms[0])
}

/// sin(2π turns), by Taylor's series on a quarter turn.
#[cfg_attr(optimized, inline(always))]
pub fn sin_turns<S: Simd>(turns: F<S>) -> F<S> {
    let near = turns - turns.round_ties_even();
    let x = near.abs().min(-near.abs() + 0.5).copysign(near) * TAU;
    x * polynomial::<S, 7>(
        x * x,
        [
            1.0,
            -1.0 / 6.0,
            1.0 / 120.0,
            -1.0 / 5040.0,
            1.0 / 362_880.0,
            -1.0 / 39_916_800.0,
            1.0 / 6_227_020_800.0,
        ],
    )
}

#[cfg_attr(optimized, inline(always))]
pub fn cos_turns<S: Simd>(turns: F<S>) -> F<S> {
    sin_turns::<S>(-(turns - turns.round_ties_even()).abs() + 0.25)
}

/// Of a tiny number if `value` is not above 0.
#[cfg_attr(optimized, inline(always))]
pub fn log2<S: Simd>(value: F<S>) -> F<S> {
    // value = 2^exponent * m, with m from 1/√2 to √2.
    let bits = value.max(f32::MIN_POSITIVE).to_bits();
    let exponent = ((bits - 0x3f35_04f3).cast_signed() >> 23).cast_unsigned();
    let m = F::<S>::from_bits(bits - (exponent << 23));
    let s = (m - 1.0) / (m + 1.0);
    let ln_m = s * polynomial::<S, 5>(s * s, [2.0, 2.0 / 3.0, 2.0 / 5.0, 2.0 / 7.0, 2.0 / 9.0]);
    ln_m.mul_add(LOG2_E, float::<S>(exponent))
}

/// From 2^-100 to 2^50, or 0 unless `base` is above 0.
#[cfg_attr(optimized, inline(always))]
pub fn power<S: Simd>(base: F<S>, exponent: F<S>) -> F<S> {
    let log = (log2::<S>(base) * exponent).max(-100.0).min(50.0);
    let rounded = log.round_ties_even();
    let rest = polynomial::<S, 8>(
        (log - rounded) * LN_2,
        [1.0, 1.0, 0.5, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0, 1.0 / 5040.0],
    );
    let power = rest * F::<S>::from_bits((whole::<S>(rounded) + 127) << 23);
    base.simd_gt(0.0).select(power, splat(base.token(), 0.0))
}
