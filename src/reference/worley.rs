//! Worley noise: distances to one scattered point in each cell.

use super::{
    hash::{mix, scatter, signed},
    point::Point,
};
use crate::recipe::Worley;

/// A cell's point lies in the middle of it, in a cube of this side.
const JITTER: f64 = 0.8;
/// No point outside the 27 cells around is nearer than this, so distances cut off here are exact.
const REACH: f64 = 1.5 - JITTER / 2.0;

pub fn worley(salt: u32, point: &Point, measure: Worley) -> f64 {
    let (mut nearest, mut second, mut owner) = (f64::MAX, f64::MAX, 0);
    for neighbour in 0..27 {
        let ahead = [neighbour % 3 - 1, neighbour / 3 % 3 - 1, neighbour / 9 - 1];
        let hash = scatter(salt, [0, 1, 2].map(|axis| point.corner(axis, ahead[axis])));
        let gap = |axis: usize| {
            let place = f64::from(hash >> (10 * axis) & 1023) / 1023.0;
            ahead[axis] as f64 + 0.5 + JITTER * (place - 0.5) - point.fraction[axis]
        };
        let distance = (0..3).map(|axis| gap(axis).powi(2)).sum::<f64>().sqrt();
        if distance < nearest {
            (second, nearest, owner) = (nearest, distance, hash);
        } else if distance < second {
            second = distance;
        }
    }
    let [nearest, second] = [nearest, second].map(|distance| (distance / REACH).min(1.0));
    match measure {
        Worley::Nearest => 2.0 * nearest - 1.0,
        Worley::Second => 2.0 * second - 1.0,
        Worley::Difference => 2.0 * (second - nearest) - 1.0,
        Worley::Cell => signed(mix(owner)),
    }
}
