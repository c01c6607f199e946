//! Worley noise: distances to one scattered point in each cell.

use super::{
    hash::{mix, signed},
    lanes::*,
    point::Point,
};
use crate::recipe::Worley;

const JITTER: f32 = 0.8;
const REACH: f32 = 1.5 - JITTER / 2.0;

#[inline(always)]
pub fn worley<S: Simd>(simd: S, measure: Worley, salt: u32, point: Point<S>) -> F<S> {
    // For each axis and neighbour: its index, and the gap to the lowest place that its point can have.
    let mut around = [[(point[0].cell, point[0].fraction); 3]; 3];
    for (around, along) in around.iter_mut().zip(point) {
        for (neighbour, ahead) in around.iter_mut().zip(-1..=1) {
            *neighbour = (along.corner(ahead), -along.fraction + (ahead as f32 + 0.5 - JITTER / 2.0));
        }
    }
    let (mut nearest, mut second, mut owner) = (splat(simd, 100.0), splat(simd, 100.0), splat_bits(simd, 0));
    for &(z, gap_z) in &around[2] {
        let hash = mix::<S>(z + salt);
        for &(y, gap_y) in &around[1] {
            let hash = mix::<S>(hash + y);
            for &(x, gap_x) in &around[0] {
                let hash = mix::<S>(hash + x);
                // Each axis has ten bits, which are scaled where they lie.
                let dx = float::<S>(hash & 1023).mul_add(JITTER / 1023.0, gap_x);
                let dy = float::<S>(hash & 1023 << 10).mul_add(JITTER / 1023.0 / 1024.0, gap_y);
                let dz = float::<S>(hash & 1023 << 20).mul_add(JITTER / 1023.0 / 1_048_576.0, gap_z);
                let squared = dx.mul_add(dx, dy.mul_add(dy, dz * dz));
                owner = squared.simd_lt(nearest).select(hash, owner);
                second = second.min(nearest.max(squared));
                nearest = nearest.min(squared);
            }
        }
    }
    let (nearest, second) =
        ((nearest.sqrt() * (2.0 / REACH)).min(2.0), (second.sqrt() * (2.0 / REACH)).min(2.0));
    match measure {
        Worley::Nearest => nearest - 1.0,
        Worley::Second => second - 1.0,
        Worley::Difference => second - nearest - 1.0,
        Worley::Cell => signed::<S>(mix::<S>(owner)),
    }
}
