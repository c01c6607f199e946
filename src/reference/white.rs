//! White noise: a random value for each cell.

use super::{
    hash::{scatter, signed},
    point::Point,
};

pub fn white(salt: u32, point: &Point) -> f64 {
    signed(scatter(salt, [0, 1, 2].map(|axis| point.corner(axis, 0))))
}
