//! Worley noise: distances to one scattered point in each cell.

use super::{
    hash::{mix, signed},
    lanes::*,
    point::Point,
};
use crate::recipe::Worley;

const JITTER: f32 = 0.8;
const REACH: f32 = 1.5 - JITTER / 2.0;

/// The points of the 27 cells around each lane. They are kept from one vector to the next, which in
/// a coarse octave is nearly always in the same cells.
pub struct Neighbourhood<S: Simd> {
    cells: Option<[U<S>; 3]>,
    /// Each point's hash, and ten bits of it for each axis, left where they lie.
    points: [(U<S>, [F<S>; 3]); 27],
}

impl<S: Simd> Neighbourhood<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { cells: None, points: [(splat_bits(simd, 0), [splat(simd, 0.0); 3]); 27] }
    }

    #[inline(always)]
    fn move_to(&mut self, salt: u32, [x, y, z, _]: Point<S>) {
        if let Some([a, b, c]) = self.cells.replace([x.cell, y.cell, z.cell])
            && (a.simd_eq(x.cell) & b.simd_eq(y.cell) & c.simd_eq(z.cell)).all_true()
        {
            return;
        }
        let (columns, rows) = ([x.corner(-1), x.cell, x.corner(1)], [y.corner(-1), y.cell, y.corner(1)]);
        for (slab, ahead) in self.points.chunks_exact_mut(9).zip(-1..2) {
            let hash = mix::<S>(z.corner(ahead) + salt);
            for (line, y) in slab.chunks_exact_mut(3).zip(rows) {
                let hash = mix::<S>(hash + y);
                for (point, x) in line.iter_mut().zip(columns) {
                    let hash = mix::<S>(hash + x);
                    *point = (
                        hash,
                        [
                            float::<S>(hash & 1023),
                            float::<S>(hash & (1023 << 10)),
                            float::<S>(hash & (1023 << 20)),
                        ],
                    );
                }
            }
        }
    }
}

#[inline(always)]
pub fn worley<S: Simd>(
    simd: S,
    measure: Worley,
    salt: u32,
    around: &mut Neighbourhood<S>,
    point: Point<S>,
) -> F<S> {
    around.move_to(salt, point);
    // For each axis and neighbour, the gap to the lowest place that its point can have.
    let mut gaps = [[splat(simd, 0.0); 3]; 3];
    for (gaps, along) in gaps.iter_mut().zip(point) {
        let own = -along.fraction + (0.5 - JITTER / 2.0);
        *gaps = [own - 1.0, own, own + 1.0];
    }
    let (mut nearest, mut second, mut owner) = (splat(simd, 100.0), splat(simd, 100.0), splat_bits(simd, 0));
    for (slab, gap_z) in around.points.chunks_exact(9).zip(gaps[2]) {
        for (line, gap_y) in slab.chunks_exact(3).zip(gaps[1]) {
            for (&(hash, [x, y, z]), gap_x) in line.iter().zip(gaps[0]) {
                let dx = x.mul_add(JITTER / 1023.0, gap_x);
                let dy = y.mul_add(JITTER / 1023.0 / 1024.0, gap_y);
                let dz = z.mul_add(JITTER / 1023.0 / 1_048_576.0, gap_z);
                let squared = dx.mul_add(dx, dy.mul_add(dy, dz * dz));
                if measure == Worley::Cell {
                    owner = squared.simd_lt(nearest).select(hash, owner);
                }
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
