//! Worley noise: distances to one scattered point in each cell.

use super::{
    hash::{mix, scatter, signed},
    lattice::dot,
    point::Point,
};
use crate::recipe::{Basis, Metric, Noise, Worley};

/// A cell's point.
#[derive(Clone, Copy)]
struct Site {
    hash: u32,
    /// To it from the sample point.
    gap: [f64; 3],
}

fn length(metric: Metric, vector: [f64; 3]) -> f64 {
    match metric {
        Metric::Euclidean => dot(vector, vector).sqrt(),
        Metric::Manhattan => vector.iter().map(|part| part.abs()).sum(),
        Metric::Chebyshev => vector.iter().map(|part| part.abs()).fold(0.0, f64::max),
    }
}

/// Those of the cells around, by z, then y, then x.
fn sites(salt: u32, point: &Point, noise: &Noise) -> impl Iterator<Item = Site> + Clone {
    let axes = if noise.basis == Basis::Worley2 { 2 } else { 3 };
    let radius: i64 = if axes == 2 && noise.worley == Worley::Border { 2 } else { 1 };
    let side = 2 * radius + 1;
    (0..side.pow(axes)).map(move |neighbour| {
        let ahead =
            [0, 1, 2].map(|axis| if axis < axes { neighbour / side.pow(axis) % side - radius } else { 0 });
        let hash = scatter(salt, [0, 1, 2].map(|axis| point.corner(axis, ahead[axis])));
        let gap = |axis: usize| {
            let place = f64::from(hash >> (10 * axis) & 1023) / 1023.0;
            ahead[axis] as f64 + 0.5 + noise.jitter * (place - 0.5) - point.fraction[axis]
        };
        Site { hash, gap: [gap(0), gap(1), if axes == 3 { gap(2) } else { 0.0 }] }
    })
}

/// The distance to the plane halfway between `own` and `other`, unless they are the same.
fn distance_to_edge(own: Site, other: Site) -> Option<f64> {
    let apart = length(Metric::Euclidean, std::array::from_fn(|axis| other.gap[axis] - own.gap[axis]));
    (apart > 1e-4).then(|| (dot(other.gap, other.gap) - dot(own.gap, own.gap)) / (2.0 * apart))
}

pub fn worley(salt: u32, point: &Point, noise: &Noise) -> f64 {
    let sites = sites(salt, point, noise);
    let (mut nearest, mut second, mut owner) = (f64::MAX, f64::MAX, Site { hash: 0, gap: [0.0; 3] });
    for site in sites.clone() {
        let distance = length(noise.metric, site.gap);
        if distance < nearest {
            (second, nearest, owner) = (nearest, distance, site);
        } else if distance < second {
            second = distance;
        }
    }
    let reach = (1.5 - noise.jitter / 2.0).min(1.1);
    let [nearest, second] = [nearest, second].map(|distance| (distance / reach).min(1.0));
    match noise.worley {
        Worley::Nearest => 2.0 * nearest - 1.0,
        Worley::Second => 2.0 * second - 1.0,
        Worley::Difference => 2.0 * (second - nearest) - 1.0,
        Worley::Cell => signed(mix(owner.hash)),
        Worley::Dx => -owner.gap[0],
        Worley::Dy => -owner.gap[1],
        Worley::Border => {
            2.0 * sites.filter_map(|site| distance_to_edge(owner, site)).fold(1.0, f64::min) - 1.0
        }
    }
}
