//! What `equalize` and `normalize` make of a picture's values.

use std::f64::consts::PI;

use super::resolved::Resolved;
use crate::recipe::Stop;

/// The places at which `equalize` measures: a sequence that fills a cube evenly. On a sphere they cover equal areas.
pub fn equalizing_point(recipe: &Resolved, index: u32) -> [f64; 3] {
    let shares = [0.819_172_513_396_164_5, 0.671_043_606_703_789_3, 0.549_700_477_901_970_3]
        .map(|step| (0.5 + step * f64::from(index)).fract());
    std::array::from_fn(|axis| match axis {
        0 if recipe.is_globe() => shares[0] * recipe.cells[0] - recipe.steps[0] / 2.0,
        1 if recipe.is_globe() => {
            (1.0 - 2.0 * shares[1]).acos() / PI * recipe.cells[1] - recipe.steps[1] / 2.0
        }
        _ => (shares[axis] * recipe.texels[axis]).floor() * recipe.steps[axis],
    })
}

/// A grey ramp through 33 quantiles. Those that nearly coincide are one stop, in the middle of their shares.
pub fn equalizer(mut values: Vec<f64>) -> Vec<Stop> {
    values.sort_by(f64::total_cmp);
    let last = values.len() - 1;
    let shares: Vec<_> =
        (0..=32).map(|piece| f64::from(piece) / 32.0).map(|t| t * t * (3.0 - 2.0 * t)).collect();
    let value_at = |share: f64| values[(share * last as f64) as usize];
    let least_gap = 1e-4 * (values[last] - values[0]) + 1e-6;
    let stop = |shares: &[f64]| {
        let gray = (shares[0] + shares[shares.len() - 1]) / 2.0;
        Stop { position: value_at(shares[0]), color: [gray, gray, gray, 1.0] }
    };
    shares.chunk_by(|&a, &b| value_at(b) - value_at(a) < least_gap).map(stop).collect()
}

/// The value that becomes `share` when a picture with this range is stretched. A flat one becomes mid-grey.
pub fn unstretched([least, greatest]: [f64; 2], share: f64) -> f64 {
    if greatest - least < 1e-6 { least - 0.5 + share } else { least + share * (greatest - least) }
}
