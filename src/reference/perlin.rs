//! Ken Perlin's improved noise of 2002, its gradient, and its 4D form.

use super::{
    hash::Permutation,
    lattice::{blend, dot, fade, sign},
    point::Point,
};
use crate::recipe::Fade;

/// The twelve edges of a cube, and four of them again to make sixteen.
#[rustfmt::skip]
const GRADIENTS: [[i8; 3]; 16] = [
    [1, 1, 0], [-1, 1, 0], [1, -1, 0], [-1, -1, 0],
    [1, 0, 1], [-1, 0, 1], [1, 0, -1], [-1, 0, -1],
    [0, 1, 1], [0, -1, 1], [0, 1, -1], [0, -1, -1],
    [1, 1, 0], [0, -1, 1], [-1, 1, 0], [0, -1, -1],
];

pub fn gradient(hash: usize) -> [f64; 3] {
    GRADIENTS[hash & 15].map(f64::from)
}

pub fn perlin(table: &Permutation, point: &Point, curve: Fade) -> f64 {
    blend(point, curve, |corner: [u32; 3], to_point| dot(gradient(table.hash(&corner)), to_point))
}

/// The gradients are the 32 edges of a tesseract: bits 3 and 4 of the hash pick the axis that is 0,
/// and bits 0 to 2 the signs of the axes after it.
pub fn perlin4(table: &Permutation, point: &Point, curve: Fade) -> f64 {
    blend(point, curve, |corner: [u32; 4], to_point| {
        let hash = table.hash(&corner);
        (0..3).map(|bit| sign(hash, bit) * to_point[((hash >> 3) + 1 + bit) % 4]).sum()
    })
}

impl Permutation {
    /// Improved Perlin noise: about −1 to 1, and 0 at whole coordinates.
    pub fn noise(&self, [x, y, z]: [f64; 3]) -> f64 {
        perlin(self, &Point::at([x, y, z, 0.0]), Fade::Quintic)
    }

    /// Improved Perlin noise in four dimensions.
    pub fn noise4(&self, position: [f64; 4]) -> f64 {
        perlin4(self, &Point::at(position), Fade::Quintic)
    }

    /// The analytic gradient of [`noise`](Self::noise).
    pub fn gradient(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        let point = Point::at([x, y, z, 0.0]);
        let mut total = [0.0; 3];
        for corner in 0..8 {
            let side = [0, 1, 2].map(|axis| corner >> axis & 1);
            let gradient = gradient(self.hash(&[0, 1, 2].map(|axis| point.corner(axis, side[axis]))));
            let to_point = [0, 1, 2].map(|axis| point.fraction[axis] - side[axis] as f64);
            // The fade is symmetric, so a corner's weight is one less the fade of its distance.
            let weights = to_point.map(|d| 1.0 - fade(Fade::Quintic, d.abs()));
            let slopes = to_point.map(|d| -30.0 * d * d.abs() * (1.0 - d.abs()).powi(2));
            for axis in 0..3 {
                let others = weights[(axis + 1) % 3] * weights[(axis + 2) % 3];
                total[axis] +=
                    others * (weights[axis] * gradient[axis] + slopes[axis] * dot(gradient, to_point));
            }
        }
        total
    }
}
