//! Curves and ramps.

use super::{lanes::*, math::power};
use crate::plan::{Curves, Ramp};

/// Applies `curves` to the first `count` values of `row`.
#[inline(always)]
pub fn shape<S: Simd>(simd: S, curves: &Curves, row: &mut Row, count: usize) {
    if curves.is_identity() {
        return;
    }
    for at in vectors::<S>(count) {
        let mut g = load(simd, row, at);
        if let Some([low, slope]) = curves.levels {
            g = saturate::<S>((g - low) * slope);
        }
        if let Some(exponent) = curves.bias {
            g = power::<S>(g, exponent);
        }
        if let Some(exponent) = curves.gain {
            let half = power::<S>(g.min(-g + 1.0) * 2.0, exponent) * 0.5;
            g = g.simd_lt(0.5).select(half, -half + 1.0);
        }
        if let Some([count, slope]) = curves.terraces {
            let place = saturate::<S>(g) * count;
            let climb = (place - place.floor() - 1.0).mul_add(slope, 1.0).max(0.0);
            g = ((place.floor() + climb) / (count - 1.0)).min(1.0);
        }
        store(g, row, at);
    }
}

#[inline(always)]
pub fn ramp<S: Simd>(simd: S, ramp: &Ramp, height: F<S>) -> [F<S>; 4] {
    let [r, g, b, a] = ramp.first;
    let mut color = [splat(simd, r), splat(simd, g), splat(simd, b), splat(simd, a)];
    for segment in &ramp.segments {
        let share = saturate::<S>((height - segment.end).mul_add(segment.slope, 1.0));
        for (channel, change) in color.iter_mut().zip(segment.change) {
            *channel = share.mul_add(change, *channel);
        }
    }
    color
}
