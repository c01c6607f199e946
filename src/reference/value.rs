//! Value noise: a random value at each lattice point.

use super::{hash::Permutation, lattice::blend, point::Point};
use crate::recipe::Fade;

pub fn value(table: &Permutation, point: &Point, curve: Fade) -> f64 {
    let greatest = (table.entries().len() - 1) as f64;
    blend(point, curve, |corner: [u32; 3], _| 2.0 * table.hash(&corner) as f64 / greatest - 1.0)
}
