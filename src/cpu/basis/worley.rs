//! The usual Worley noise in 3D: straight distances to the nearest points.

use std::f32::consts::SQRT_2;

use crate::cpu::{
    hash::table::{mix, signed},
    place::coordinate::Point,
    simd::lanes::*,
};
use crate::{
    program::{Kind, OctaveSum},
    recipe::{Generator, Metric, Worley},
};

pub fn fits(kind: Kind) -> bool {
    kind.generator == Generator::Worley && kind.metric == Metric::Euclidean && kind.worley != Worley::Border
}

/// How far a lane may move, in x and in y, before the neighbours that can matter are chosen again.
const LEEWAY: f32 = 0.1;
const ALL: [u8; 32] = [
    0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 0, 0,
    0, 0, 0,
];

/// A cell's point, from the first corner of the cell that a lane is in.
#[derive(Clone, Copy)]
struct Neighbour<S: Simd> {
    hash: U<S>,
    position: [F<S>; 3],
    /// The square of its distance in z from the lane.
    squared_depth: F<S>,
}

/// The points of the 27 cells around each lane. They are kept from one vector to the next, which in a coarse
/// octave is nearly always in the same cells, at the same depth, and nearest to the same few points.
pub struct Neighbourhood<S: Simd> {
    cells: Option<[U<S>; 3]>,
    /// The fractions at which `candidates` were chosen, or if they are all 27, those of the last vector.
    center: [F<S>; 3],
    neighbours: [Neighbour<S>; 27],
    /// The first `candidate_count` are the neighbours that can matter.
    candidates: [u8; 32],
    candidate_count: usize,
}

impl<S: Simd> Neighbourhood<S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(simd: S) -> Self {
        let (zero, hash) = (splat(simd, 0.0), splat_bits(simd, 0));
        let neighbours = [Neighbour { hash, position: [zero; 3], squared_depth: zero }; 27];
        Self { cells: None, center: [zero; 3], neighbours, candidates: ALL, candidate_count: 27 }
    }

    /// Leaves out the points that stay beyond `distance` from the center, however the lanes use their leeway.
    #[cfg_attr(optimized, inline(always))]
    fn prune(&mut self, distance: F<S>) {
        // The lane may come nearer to such a point, and go as much farther from the one at `distance`.
        let limit = distance + 2.01 * SQRT_2 * LEEWAY;
        self.candidate_count = 0;
        for (index, &Neighbour { position: [x, y, _], squared_depth, .. }) in
            self.neighbours.iter().enumerate()
        {
            let (dx, dy) = (x - self.center[0], y - self.center[1]);
            let is_near = dx.mul_add(dx, dy.mul_add(dy, squared_depth)).simd_lt(limit * limit);
            self.candidates[self.candidate_count % 32] = index as u8;
            self.candidate_count += usize::from(is_near.any_true());
        }
    }

    /// Gives whether the lanes move so slowly that pruning would pay.
    #[cfg_attr(optimized, inline(always))]
    fn move_to(&mut self, sum: &OctaveSum, point @ [x, y, z, _]: Point<S>) -> bool {
        let cells = self.cells.replace([x.cell, y.cell, z.cell]);
        let is_in_same_cells = cells.is_some_and(
            #[cfg_attr(optimized, inline(always))]
            |[a, b, c]| (a.simd_eq(x.cell) & b.simd_eq(y.cell) & c.simd_eq(z.cell)).all_true(),
        );
        let is_level = self.center[2].simd_eq(z.fraction).all_true();
        let moved = (x.fraction - self.center[0]).abs().max((y.fraction - self.center[1]).abs());
        let was_pruned = self.candidate_count < 27;
        if is_in_same_cells && is_level && was_pruned && moved.simd_lt(LEEWAY).all_true() {
            return false;
        }
        (self.center, self.candidates, self.candidate_count) =
            ([x.fraction, y.fraction, z.fraction], ALL, 27);
        if !is_in_same_cells {
            self.scatter(sum, point);
        } else if !is_level {
            for neighbour in &mut self.neighbours {
                let gap = neighbour.position[2] - z.fraction;
                neighbour.squared_depth = gap * gap;
            }
        }
        is_in_same_cells && is_level && (was_pruned || moved.simd_lt(LEEWAY / 4.0).all_true())
    }

    #[cfg_attr(optimized, inline(always))]
    fn scatter(&mut self, sum: &OctaveSum, [x, y, z, _]: Point<S>) {
        // The lowest place that a point can have in the cell before, in the lane's own, and in the one after.
        let lowest = [-0.5 - sum.jitter / 2.0, 0.5 - sum.jitter / 2.0, 1.5 - sum.jitter / 2.0];
        let (columns, rows) = ([x.corner(-1), x.cell, x.corner(1)], [y.corner(-1), y.cell, y.corner(1)]);
        for (k, slab) in self.neighbours.chunks_exact_mut(9).enumerate() {
            let hash = mix::<S>(z.corner(k as i32 - 1) + sum.salt);
            for (j, line) in slab.chunks_exact_mut(3).enumerate() {
                let hash = mix::<S>(hash + rows[j]);
                for (i, neighbour) in line.iter_mut().enumerate() {
                    // Ten bits for each axis, converted where they lie.
                    let hash = mix::<S>(hash + columns[i]);
                    let position = [
                        float::<S>(hash & 1023).mul_add(sum.jitter / 1023.0, lowest[i]),
                        float::<S>(hash & (1023 << 10)).mul_add(sum.jitter / 1023.0 / 1024.0, lowest[j]),
                        float::<S>(hash & (1023 << 20)).mul_add(sum.jitter / 1023.0 / 1_048_576.0, lowest[k]),
                    ];
                    let gap = position[2] - z.fraction;
                    *neighbour = Neighbour { hash, position, squared_depth: gap * gap };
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

impl<S: Simd> Search<S> {
    #[cfg_attr(optimized, inline(always))]
    fn consider(&mut self, neighbour: &Neighbour<S>, point: Point<S>, derivative: Option<usize>) {
        let &Neighbour { hash, position: [x, y, z], squared_depth } = neighbour;
        let (dx, dy) = (x - point[0].fraction, y - point[1].fraction);
        let squared = dx.mul_add(dx, dy.mul_add(dy, squared_depth));
        let is_nearest = squared.simd_lt(self.nearest);
        self.owner = is_nearest.select(hash, self.owner);
        if let Some(axis) = derivative {
            let gap = [dx, dy, z - point[2].fraction][axis % 3];
            let to_second = squared.simd_lt(self.second).select(gap, self.gap_to_second);
            self.gap_to_second = is_nearest.select(self.gap_to_nearest, to_second);
            self.gap_to_nearest = is_nearest.select(gap, self.gap_to_nearest);
        }
        self.second = self.second.min(self.nearest.max(squared));
        self.nearest = self.nearest.min(squared);
    }
}

/// With `derivative`, the noise's derivative along that axis.
#[cfg_attr(optimized, inline(always))]
pub fn worley<S: Simd>(
    simd: S,
    measure: Worley,
    sum: &OctaveSum,
    around: &mut Neighbourhood<S>,
    point: Point<S>,
    derivative: Option<usize>,
) -> F<S> {
    let is_slow = around.move_to(sum, point);
    let (zero, far) = (splat(simd, 0.0), splat(simd, 100.0));
    let mut found = Search::<S> {
        nearest: far,
        second: far,
        owner: splat_bits(simd, 0),
        gap_to_nearest: zero,
        gap_to_second: zero,
    };
    // A loop of a known length is much faster.
    if around.candidate_count == 27 {
        for neighbour in &around.neighbours {
            found.consider(neighbour, point, derivative);
        }
    } else {
        for &index in &around.candidates[..around.candidate_count] {
            found.consider(&around.neighbours[usize::from(index).min(26)], point, derivative);
        }
    }
    let (nearest, second) = (found.nearest.sqrt(), found.second.sqrt());
    if is_slow {
        around.prune(if matches!(measure, Worley::Nearest | Worley::Cell) { nearest } else { second });
    }
    let (nearest, second, lowest) = match derivative {
        None => ((nearest * (2.0 / sum.reach)).min(2.0), (second * (2.0 / sum.reach)).min(2.0), -1.0),
        Some(_) => (
            distance_slope::<S>(nearest, found.gap_to_nearest, sum.reach),
            distance_slope::<S>(second, found.gap_to_second, sum.reach),
            0.0,
        ),
    };
    match measure {
        Worley::Nearest => nearest + lowest,
        Worley::Second => second + lowest,
        Worley::Difference | Worley::Border => second - nearest + lowest,
        Worley::Cell => signed::<S>(mix::<S>(found.owner)),
    }
}

#[cfg_attr(optimized, inline(always))]
fn distance_slope<S: Simd>(distance: F<S>, gap: F<S>, reach: f32) -> F<S> {
    distance.simd_lt(reach).select(gap * (-2.0 / reach) / distance.max(1e-9), splat(gap.token(), 0.0))
}
