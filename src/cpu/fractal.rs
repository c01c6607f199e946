//! What each fractal makes of an octave.

use std::ops::Range;

use super::lanes::*;
use crate::recipe::Fractal;

/// One octave's noise, and what a sum carries from octave to octave.
#[derive(Default)]
pub struct Terms {
    pub noise: Block,
    /// Per unit of the shift, if the sum's derivative is wanted.
    pub noise_derivative: Block,
    /// The hybrid's share of detail, which starts at 1.
    detail: Block,
    detail_derivative: Block,
}

impl Terms {
    /// Starts a sum of `count` lanes.
    #[inline(always)]
    pub fn start(&mut self, fractal: Fractal, count: usize, total: &mut Block) {
        total[..count].fill(0.0);
        if fractal == Fractal::Hybrid {
            self.detail[..count].fill(1.0);
            self.detail_derivative[..count].fill(0.0);
        }
    }

    /// Adds the noise, which starts at index 0, to some `lanes` of `total`.
    pub fn add<S: Simd>(
        &mut self,
        simd: S,
        fractal: Fractal,
        weight: f32,
        lanes: Range<usize>,
        total: &mut Block,
    ) {
        macro_rules! each {
            (|$n:ident, $lane:pat_param| $term:expr) => {
                for at in vectors::<S>(lanes.len()) {
                    let lane = in_block(lanes.start + at);
                    let ($n, $lane) = (load(simd, &self.noise, at), lane);
                    store($term.mul_add(weight, load(simd, total, lane)), total, lane);
                }
            };
        }
        simd.vectorize(
            #[inline(always)]
            || match fractal {
                Fractal::Fbm => each!(|n, _| n),
                Fractal::Turbulence => each!(|n, _| n.abs().mul_add(2.0, -1.0)),
                Fractal::Billow => each!(|n, _| -ridge::<S>(n)),
                Fractal::Ridged => each!(|n, _| ridge::<S>(n)),
                Fractal::PingPong => {
                    each!(|n, _| (n + n - (n + n).round_ties_even()).abs().mul_add(4.0, -1.0))
                }
                Fractal::Hybrid => each!(|n, lane| {
                    let detail = load(simd, &self.detail, lane);
                    store(saturate::<S>(detail * n.mul_add(1.5, 1.0)), &mut self.detail, lane);
                    detail * n
                }),
            },
        );
    }

    /// The same for the derivative of the sum.
    pub fn add_derivative<S: Simd>(
        &mut self,
        simd: S,
        fractal: Fractal,
        weight: f32,
        lanes: Range<usize>,
        total: &mut Block,
    ) {
        simd.vectorize(
            #[inline(always)]
            || {
                for at in vectors::<S>(lanes.len()) {
                    let (n, slope) = (load(simd, &self.noise, at), load(simd, &self.noise_derivative, at));
                    let (lane, slope_of_abs) = (in_block(lanes.start + at), times_sign::<S>(slope, n));
                    let term = match fractal {
                        Fractal::Fbm => slope,
                        Fractal::Turbulence => slope_of_abs * 2.0,
                        Fractal::Billow => slope_of_abs * n.abs().mul_add(-4.0, 4.0),
                        Fractal::Ridged => slope_of_abs * n.abs().mul_add(4.0, -4.0),
                        Fractal::PingPong => times_sign::<S>(slope, n + n - (n + n).round_ties_even()) * 8.0,
                        Fractal::Hybrid => {
                            let (detail, growth) =
                                (load(simd, &self.detail, lane), load(simd, &self.detail_derivative, lane));
                            let term = growth.mul_add(n, detail * slope);
                            let next = detail * n.mul_add(1.5, 1.0);
                            let is_free = next.simd_gt(0.0) & next.simd_lt(1.0);
                            store(saturate::<S>(next), &mut self.detail, lane);
                            store(
                                is_free.select(term.mul_add(1.5, growth), splat(simd, 0.0)),
                                &mut self.detail_derivative,
                                lane,
                            );
                            term
                        }
                    };
                    store(term.mul_add(weight, load(simd, total, lane)), total, lane);
                }
            },
        );
    }
}

#[inline(always)]
fn ridge<S: Simd>(n: F<S>) -> F<S> {
    let depth = n.abs() - 1.0;
    (depth * depth).mul_add(2.0, -1.0)
}
