//! `equalize`: where values are measured, and the ramp that they come to.

use crate::recipe::{Resolved, Stop};

/// Places at which `equalize` measures. Its shares are then right to about a tenth of a percent.
const SAMPLES: u32 = 1 << 16;
/// Straight pieces of its curve.
const PIECES: usize = 32;
/// Steps that spread points evenly through a cube: the powers of 1 / x, where x⁴ = x + 1.
const SPREAD: [f64; 3] = [0.819_172_513_396_164_5, 0.671_043_606_703_789_3, 0.549_700_477_901_970_3];

/// One of a sequence of points that fill the unit cube evenly, however many are taken.
pub fn evenly_spread(index: u32) -> [f64; 3] {
    SPREAD.map(|step| (0.5 + step * f64::from(index)).fract())
}

/// A value, and the share of all values that lie below it.
struct Quantile {
    value: f64,
    share: f64,
}

/// The grey ramp that takes each of `values` to the share of them that lie below it.
pub fn equalizer(mut values: Vec<f64>) -> Vec<Stop> {
    values.sort_by(f64::total_cmp);
    // The pieces are shortest at the ends, where values are rare and the curve bends most.
    let quantile = |piece: usize| {
        let even = piece as f64 / PIECES as f64;
        let share = even * even * (3.0 - 2.0 * even);
        Quantile { value: values[(share * (values.len() - 1) as f64) as usize], share }
    };
    let quantiles: Vec<_> = (0..=PIECES).map(quantile).collect();
    // A flat area gets one value, in the middle of its share. A step there would let rounding pick the side.
    let least_gap = 1e-4 * (quantiles[PIECES].value - quantiles[0].value) + 1e-6;
    let stop = |equal: &[Quantile]| {
        let share = (equal[0].share + equal[equal.len() - 1].share) / 2.0;
        Stop { position: equal[0].value, color: [share, share, share, 1.0] }
    };
    quantiles.chunk_by(|a, b| b.value - a.value < least_gap).map(stop).collect()
}

/// On a globe they cover equal areas.
pub fn points(recipe: &Resolved) -> Vec<[f64; 3]> {
    let Resolved { texels, steps, cells, .. } = *recipe;
    let point = |index: u32| {
        let shares = evenly_spread(index);
        let [x, y, z] = [0, 1, 2].map(|axis| (shares[axis] * texels[axis]).floor() * steps[axis]);
        if !recipe.is_globe() {
            return [x, y, z];
        }
        let from_pole = libm::acos(1.0 - 2.0 * shares[1]) / std::f64::consts::PI;
        [shares[0] * cells[0] - steps[0] / 2.0, from_pole * cells[1] - steps[1] / 2.0, z]
    };
    (0..SAMPLES).map(point).collect()
}
