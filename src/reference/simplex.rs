//! Simplex noise. The point arrives skewed, on the lattice where each cube holds the simplices.

use std::f64::consts::FRAC_PI_8;

use super::{
    hash::Permutation,
    lattice::{dot, sign},
    perlin,
    point::Point,
};

/// Sums a bump around each corner of the point's simplex. A bump ends at a squared distance of 1/2,
/// which is the simplex's height, so the sum is continuous.
fn bumps<const N: usize>(table: &Permutation, point: &Point, gradient: impl Fn(usize) -> [f64; N]) -> f64 {
    let unskew = (1.0 - 1.0 / (N as f64 + 1.0).sqrt()) / N as f64;
    let mut axes: [usize; N] = std::array::from_fn(|axis| axis);
    axes.sort_by(|&a, &b| point.fraction[b].total_cmp(&point.fraction[a]));

    // The simplex's corners lie on the path that steps along the largest fraction first.
    let bump = |steps: usize| {
        let ahead: [i64; N] = std::array::from_fn(|axis| axes[..steps].contains(&axis).into());
        let skewed: [f64; N] = std::array::from_fn(|axis| point.fraction[axis] - ahead[axis] as f64);
        let to_point = skewed.map(|d| d - unskew * skewed.iter().sum::<f64>());
        let corner: [u32; N] = std::array::from_fn(|axis| point.corner(axis, ahead[axis]));
        (0.5 - dot(to_point, to_point)).max(0.0).powi(4) * dot(gradient(table.hash(&corner)), to_point)
    };
    (0..=N).map(bump).sum()
}

/// The factor brings the peaks to just under 1.
pub fn simplex(table: &Permutation, point: &Point) -> f64 {
    76.0 * bumps(table, point, perlin::gradient)
}

/// The gradients are eight unit vectors, evenly spread and clear of the axes.
pub fn simplex2(table: &Permutation, point: &Point) -> f64 {
    let (short, long) = FRAC_PI_8.sin_cos();
    99.0 * bumps(table, point, |hash| {
        let [x, y] = if hash & 4 == 0 { [long, short] } else { [short, long] };
        [sign(hash, 0) * x, sign(hash, 1) * y]
    })
}
