//! The blend over a cell's corners that Perlin and value noise share.

use std::f64::consts::PI;

use super::point::Point;
use crate::recipe::Fade;

pub fn fade(curve: Fade, t: f64) -> f64 {
    match curve {
        Fade::Quintic => t * t * t * (t * (t * 6.0 - 15.0) + 10.0),
        Fade::Cubic => t * t * (3.0 - 2.0 * t),
        Fade::Cosine => (1.0 - (PI * t).cos()) / 2.0,
        Fade::Linear => t,
    }
}

/// Blends `value(corner, vector from the corner to the point)` over the 2^N corners of the cell.
pub fn blend<const N: usize>(point: &Point, curve: Fade, value: impl Fn([u32; N], [f64; N]) -> f64) -> f64 {
    let indices: [_; N] = std::array::from_fn(|axis| [point.corner(axis, 0), point.corner(axis, 1)]);
    let weights: [_; N] = std::array::from_fn(|axis| {
        let far = fade(curve, point.fraction[axis]);
        [1.0 - far, far]
    });
    let term = |corner: usize| {
        let side = |axis: usize| corner >> axis & 1;
        let weight: f64 = (0..N).map(|axis| weights[axis][side(axis)]).product();
        let index = std::array::from_fn(|axis| indices[axis][side(axis)]);
        weight * value(index, std::array::from_fn(|axis| point.fraction[axis] - side(axis) as f64))
    };
    (0..1 << N).map(term).sum()
}

pub fn dot<const N: usize>(a: [f64; N], b: [f64; N]) -> f64 {
    (0..N).map(|axis| a[axis] * b[axis]).sum()
}

/// −1 if `bit` of `hash` is set, else 1.
pub fn sign(hash: usize, bit: usize) -> f64 {
    if hash >> bit & 1 == 1 { -1.0 } else { 1.0 }
}
