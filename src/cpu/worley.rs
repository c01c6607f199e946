//! Worley noise: distances to one scattered point in each cell.

use super::{
    coordinate::Point,
    hash::{mix, signed},
    lanes::*,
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

/// The two nearest points so far.
struct Search<S: Simd> {
    /// Squared distances.
    nearest: F<S>,
    second: F<S>,
    /// The hash of the nearest point's cell.
    owner: U<S>,
    /// From the lanes to those two points, along the axis of a derivative.
    gap_to_nearest: F<S>,
    gap_to_second: F<S>,
}

/// With `derivative`, the noise's derivative along that axis.
#[inline(always)]
pub fn worley<S: Simd>(
    simd: S,
    measure: Worley,
    salt: u32,
    around: &mut Neighbourhood<S>,
    point: Point<S>,
    derivative: Option<usize>,
) -> F<S> {
    around.move_to(salt, point);
    // For each axis and neighbour, the gap to the lowest place that its point can have.
    let (zero, far) = (splat(simd, 0.0), splat(simd, 100.0));
    let mut gaps = [[zero; 3]; 3];
    for (gaps, along) in gaps.iter_mut().zip(point) {
        let own = -along.fraction + (0.5 - JITTER / 2.0);
        *gaps = [own - 1.0, own, own + 1.0];
    }
    let mut found = Search::<S> {
        nearest: far,
        second: far,
        owner: splat_bits(simd, 0),
        gap_to_nearest: zero,
        gap_to_second: zero,
    };
    for (slab, gap_z) in around.points.chunks_exact(9).zip(gaps[2]) {
        for (line, gap_y) in slab.chunks_exact(3).zip(gaps[1]) {
            for (&(hash, [x, y, z]), gap_x) in line.iter().zip(gaps[0]) {
                let dx = x.mul_add(JITTER / 1023.0, gap_x);
                let dy = y.mul_add(JITTER / 1023.0 / 1024.0, gap_y);
                let dz = z.mul_add(JITTER / 1023.0 / 1_048_576.0, gap_z);
                let squared = dx.mul_add(dx, dy.mul_add(dy, dz * dz));
                let is_nearest = squared.simd_lt(found.nearest);
                if measure == Worley::Cell {
                    found.owner = is_nearest.select(hash, found.owner);
                }
                if let Some(axis) = derivative {
                    let gap = [dx, dy, dz][axis % 3];
                    let to_second = squared.simd_lt(found.second).select(gap, found.gap_to_second);
                    found.gap_to_second = is_nearest.select(found.gap_to_nearest, to_second);
                    found.gap_to_nearest = is_nearest.select(gap, found.gap_to_nearest);
                }
                found.second = found.second.min(found.nearest.max(squared));
                found.nearest = found.nearest.min(squared);
            }
        }
    }
    let (nearest, second) = (found.nearest.sqrt(), found.second.sqrt());
    let (nearest, second, lowest) = match derivative {
        None => ((nearest * (2.0 / REACH)).min(2.0), (second * (2.0 / REACH)).min(2.0), -1.0),
        Some(_) => (
            distance_slope::<S>(nearest, found.gap_to_nearest),
            distance_slope::<S>(second, found.gap_to_second),
            0.0,
        ),
    };
    match measure {
        Worley::Nearest => nearest + lowest,
        Worley::Second => second + lowest,
        Worley::Difference => second - nearest + lowest,
        Worley::Cell => signed::<S>(mix::<S>(found.owner)),
    }
}

#[inline(always)]
fn distance_slope<S: Simd>(distance: F<S>, gap: F<S>) -> F<S> {
    distance.simd_lt(REACH).select(gap * (-2.0 / REACH) / distance.max(1e-9), splat(gap.token(), 0.0))
}
