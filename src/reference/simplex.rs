//! Simplex noise. The point arrives skewed, on the lattice where each cube holds the simplices.

use std::{array::from_fn, f64::consts::FRAC_PI_8};

use super::{
    hash::{Permutation, scatter},
    lattice::{dot, sign},
    perlin,
    point::Point,
};

/// Sums a bump around each corner of the point's simplex. A bump ends at a squared distance of 1/2,
/// which is the simplex's height, so the sum is continuous.
///
/// `gradient` gets how many cells ahead of the `fraction`'s own cell a corner is.
fn bumps<const N: usize>(fraction: [f64; 4], gradient: impl Fn([i64; N]) -> [f64; N]) -> f64 {
    let unskew = (1.0 - 1.0 / (N as f64 + 1.0).sqrt()) / N as f64;
    let mut axes: [usize; N] = from_fn(|axis| axis);
    axes.sort_by(|&a, &b| fraction[b].total_cmp(&fraction[a]));

    // The simplex's corners lie on the path that steps along the largest fraction first.
    let bump = |steps: usize| {
        let ahead: [i64; N] = from_fn(|axis| axes[..steps].contains(&axis).into());
        let skewed: [f64; N] = from_fn(|axis| fraction[axis] - ahead[axis] as f64);
        let to_point = skewed.map(|d| d - unskew * skewed.iter().sum::<f64>());
        (0.5 - dot(to_point, to_point)).max(0.0).powi(4) * dot(gradient(ahead), to_point)
    };
    (0..=N).map(bump).sum()
}

fn hash<const N: usize>(table: &Permutation, point: &Point, ahead: [i64; N]) -> usize {
    table.hash(&from_fn::<_, N, _>(|axis| point.corner(axis, ahead[axis])))
}

/// The factor brings the peaks to just under 1.
pub fn simplex(table: &Permutation, point: &Point) -> f64 {
    76.0 * bumps::<3>(point.fraction, |ahead| perlin::gradient(hash(table, point, ahead)))
}

/// The gradients are eight unit vectors, evenly spread and clear of the axes.
pub fn simplex2(table: &Permutation, point: &Point) -> f64 {
    let (short, long) = FRAC_PI_8.sin_cos();
    99.0 * bumps::<2>(point.fraction, |ahead| {
        let hash = hash(table, point, ahead);
        let [x, y] = if hash & 4 == 0 { [long, short] } else { [short, long] };
        [sign(hash, 0) * x, sign(hash, 1) * y]
    })
}

/// The point arrives unskewed. The lattice repeats every three cells along each axis, and each square cell holds
/// two of its corners. So a corner is hashed by the square cell that it lies in, which can wrap.
pub fn tiling_simplex(salt: u32, point: &Point) -> f64 {
    // A square cell's first corner is on the lattice if its coordinates add up to a multiple of 3.
    let past = (0..3).map(|axis| i64::from(point.corner(axis, 0) as i32)).sum::<i64>().rem_euclid(3);
    let [x, y, z, _] = point.fraction;
    let skewed = [x + past as f64, y, z, 0.0].map(|along| along + (x + past as f64 + y + z) / 3.0);
    76.0 * bumps::<3>(skewed.map(f64::fract), |ahead| {
        let corner: [i64; 3] = from_fn(|axis| skewed[axis] as i64 + ahead[axis]);
        let in_sixths = corner.map(|along| 6 * along - corner.iter().sum::<i64>());
        let cell = from_fn(|axis| {
            point.corner(axis, in_sixths[axis].div_euclid(6) - if axis == 0 { past } else { 0 })
        });
        let is_second = in_sixths[0].rem_euclid(6) >= 3;
        // The first twelve of Perlin's gradients are all the directions. With the other four, y would be steeper than x.
        perlin::gradient(
            ((scatter(salt, cell) >> if is_second { 16 } else { 0 } & 0xffff) as usize * 12) >> 16,
        )
    })
}
