//! Gradient noise in 2D.

use std::f64::consts::{SQRT_2, TAU};

use super::{
    hash::Permutation,
    lattice::{blend, dot, sign},
    point::Point,
};
use crate::recipe::{Fade, Gradients};

const SIX: [[f64; 2]; 6] = [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0], [1.0, 1.0], [-1.0, -1.0]];

pub fn perlin2(table: &Permutation, point: &Point, curve: Fade, gradients: Gradients) -> f64 {
    let period = table.entries().len();
    blend(point, curve, |corner: [u32; 2], to_point| {
        let hash = table.hash(&corner);
        let gradient = match gradients {
            Gradients::Diagonal => [sign(hash, 0), sign(hash, 1)],
            Gradients::Six => SIX[hash * 6 / period],
            // Unit vectors reach ±1/√2, so the noise is scaled to span −1 to 1 like the others.
            Gradients::Unit => {
                let (sin, cos) = (TAU * hash as f64 / period as f64).sin_cos();
                [SQRT_2 * cos, SQRT_2 * sin]
            }
        };
        dot(gradient, to_point)
    })
}
