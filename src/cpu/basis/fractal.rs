//! What each fractal makes of an octave.

use crate::cpu::simd::lanes::*;
use crate::recipe::{Fractal, limits::CREASE};

/// One octave's noise, and what a sum carries from octave to octave.
#[derive(Default)]
pub struct Terms {
    pub noise: Bundle,
    /// Per unit of the shift, if the sum's derivative is wanted.
    pub noise_derivative: Bundle,
    /// The hybrid's share of detail, which starts at 1.
    detail: Bundle,
    detail_derivative: Bundle,
}

impl Terms {
    /// Starts a sum of `count` lanes.
    #[cfg_attr(optimized, inline(always))]
    pub fn start(&mut self, fractal: Fractal, count: usize, total: &mut Bundle) {
        total[..count].fill(0.0);
        if fractal == Fractal::Hybrid {
            self.detail[..count].fill(1.0);
            self.detail_derivative[..count].fill(0.0);
        }
    }

    /// Adds the noise to the first `count` lanes of `total`.
    pub fn add<S: Simd>(&mut self, simd: S, fractal: Fractal, weight: f32, count: usize, total: &mut Bundle) {
        // A loop of its own for each fractal.
        macro_rules! loops {
            ($($name:ident)+) => {
                match fractal {
                    $(Fractal::$name => for at in vectors::<S>(count) {
                        let mut detail = self.detail_at(simd, at);
                        let term = term(Fractal::$name, load(simd, &self.noise, at), &mut detail);
                        store(term.mul_add(weight, load(simd, total, at)), total, at);
                        if Fractal::$name == Fractal::Hybrid {
                            store(detail.share, &mut self.detail, at);
                        }
                    })+
                }
            };
        }
        vectorized!(simd, move || loops!(Fbm Turbulence Billow Ridged PingPong Hybrid));
    }

    /// The same for the derivative of the sum.
    pub fn add_derivative<S: Simd>(
        &mut self,
        simd: S,
        fractal: Fractal,
        weight: f32,
        count: usize,
        total: &mut Bundle,
    ) {
        vectorized!(simd, move || {
            for at in vectors::<S>(count) {
                let (n, slope) = (load(simd, &self.noise, at), load(simd, &self.noise_derivative, at));
                let mut detail = self.detail_at(simd, at);
                let term = term_derivative(fractal, n, slope, &mut detail);
                store(term.mul_add(weight, load(simd, total, at)), total, at);
                store(detail.share, &mut self.detail, at);
                store(detail.derivative, &mut self.detail_derivative, at);
            }
        });
    }

    #[cfg_attr(optimized, inline(always))]
    fn detail_at<S: Simd>(&self, simd: S, lane: usize) -> Detail<S> {
        Detail {
            share: load(simd, &self.detail, lane),
            derivative: load(simd, &self.detail_derivative, lane),
        }
    }
}

/// How much of the next octave a hybrid keeps.
#[derive(Clone, Copy)]
pub struct Detail<S: Simd> {
    share: F<S>,
    derivative: F<S>,
}

impl<S: Simd> Detail<S> {
    /// For the first octave.
    #[cfg_attr(optimized, inline(always))]
    pub fn new(simd: S) -> Self {
        Self { share: splat(simd, 1.0), derivative: splat(simd, 0.0) }
    }
}

/// What the noise `n` adds to the sum, before it is weighted.
#[cfg_attr(optimized, inline(always))]
pub fn term<S: Simd>(fractal: Fractal, n: F<S>, detail: &mut Detail<S>) -> F<S> {
    match fractal {
        Fractal::Fbm => n,
        Fractal::Turbulence => n.abs().mul_add(2.0, -1.0),
        Fractal::Billow => -ridge::<S>(n),
        Fractal::Ridged => ridge::<S>(n),
        Fractal::PingPong => (n + n - (n + n).round_ties_even()).abs().mul_add(4.0, -1.0),
        Fractal::Hybrid => {
            let term = detail.share * n;
            detail.share = saturate::<S>(detail.share * n.mul_add(1.5, 1.0));
            term
        }
    }
}

/// The side of a crease, or 0 [on it](CREASE).
#[cfg_attr(optimized, inline(always))]
fn crease_side<S: Simd>(offset: F<S>) -> F<S> {
    let simd = offset.token();
    offset.abs().simd_lt(CREASE as f32).select(splat(simd, 0.0), times_sign::<S>(splat(simd, 1.0), offset))
}

/// The derivative of a [`term`], given the noise's own `slope`. On a crease it is the mean of both sides.
#[cfg_attr(optimized, inline(always))]
pub fn term_derivative<S: Simd>(fractal: Fractal, n: F<S>, slope: F<S>, detail: &mut Detail<S>) -> F<S> {
    let slope_of_abs = slope * crease_side::<S>(n);
    match fractal {
        Fractal::Fbm => slope,
        Fractal::Turbulence => slope_of_abs * 2.0,
        Fractal::Billow => slope_of_abs * n.abs().mul_add(-4.0, 4.0),
        Fractal::Ridged => slope_of_abs * n.abs().mul_add(4.0, -4.0),
        Fractal::PingPong => {
            let part = (n + n).round_ties_even().mul_add(-0.5, n);
            slope * crease_side::<S>(part) * crease_side::<S>(-part.abs() + 0.25) * 8.0
        }
        Fractal::Hybrid => {
            let term = detail.derivative.mul_add(n, detail.share * slope);
            let next = detail.share * n.mul_add(1.5, 1.0);
            // The share is clamped, so it has a crease where the noise takes it to 0, and another at 1.
            let to_full = (-next + 1.0) / (detail.share.max(1e-9) * 1.5);
            let unclamped = (crease_side::<S>(n + 2.0 / 3.0) + crease_side::<S>(to_full)) * 0.5;
            detail.derivative = term.mul_add(1.5, detail.derivative) * unclamped;
            detail.share = saturate::<S>(next);
            term
        }
    }
}

#[cfg_attr(optimized, inline(always))]
fn ridge<S: Simd>(n: F<S>) -> F<S> {
    let depth = n.abs() - 1.0;
    (depth * depth).mul_add(2.0, -1.0)
}
