//! Finds the stamps that cover each lane of a bundle.
//!
//! It goes through the points near the bundle, and gives each to the lanes under its stamp. A lane's first stamp is for the loop's first
//! round, and so on, so a loop has only as many rounds as stamps overlap. Lanes that lie far apart are searched one by one, with the
//! same arithmetic and in the same order.

use std::{array::from_fn, ops::Range};

use crate::{
    cpu::{
        place::{
            places::{Places, Sampling},
            tile::Lanes,
        },
        simd::lanes::*,
    },
    program::{Point, Points, StampPart},
};

/// Lanes whose cells are farther apart are never searched together. Up to here an f32 counts them exactly.
const WIDEST_BOX: f32 = 4096.0;

#[derive(Clone, Copy)]
struct Stamp {
    cos: f32,
    sin: f32,
    length: f32,
    width: f32,
    seed: f32,
}

/// For each lane, one stamp: the place in it, and its index.
#[derive(Default)]
struct Round {
    x: Bundle,
    y: Bundle,
    stamps: Bundle<u32>,
}

#[derive(Default)]
pub struct Stamps {
    places: Places,
    /// Each lane's cell along x and y, counted from the first lane's.
    cells: [Bundle; 2],
    stamps: Vec<Stamp>,
    /// How many cover each lane.
    counts: Bundle<u32>,
    rounds: Vec<Box<Round>>,
    pub round_count: usize,
}

/// The least and the greatest place of some lanes along an axis, in cells of the lattice.
type Extent = [f32; 2];

/// The lanes that one search is for.
struct Group<'a> {
    /// The cell that their `cells` count from.
    start: [u32; 2],
    /// Where the first vector starts, and each row after the one before.
    first: usize,
    pitch: usize,
    /// In x for each column of vectors, and in y for each row.
    columns: &'a [Extent],
    rows: &'a [Extent],
    /// Which of a vector's lanes belong to it.
    lanes: Range<u32>,
}

fn joined(extents: &[Extent]) -> Extent {
    extents
        .iter()
        .fold([f32::MAX, f32::MIN], |[least, greatest], [low, high]| [least.min(*low), greatest.max(*high)])
}

impl Stamps {
    pub fn find<S: Simd>(&mut self, simd: S, points: &Points, sampling: &Sampling) {
        let lanes = sampling.lanes;
        self.places.fill(simd, sampling);
        self.counts[..lanes.count()].fill(0);
        self.stamps.clear();
        self.round_count = 0;
        let start = [self.places.cells[0][0], self.places.cells[1][0]];
        let (mut columns, mut rows) = ([[0.0; 2]; SIDE / 4], [[0.0; 2]; BUNDLE / WIDEST]);
        let (columns, rows) = (&mut columns[..lanes.pitch / F::<S>::LEN], &mut rows[..lanes.rows]);
        vectorized!(simd, || self.measure(simd, points, lanes, columns, rows));

        let [width, height] = [joined(columns), joined(rows)].map(|[least, greatest]| greatest - least + 1.0);
        if width * height <= 4.0 * lanes.count() as f32 && width.max(height) < WIDEST_BOX {
            return self.search(
                simd,
                points,
                &Group { start, first: 0, pitch: lanes.pitch, columns, rows, lanes: 0..u32::MAX },
            );
        }
        self.cells.iter_mut().for_each(|cells| cells[..lanes.count()].fill(0.0));
        for lane in 0..lanes.count() {
            let [columns, rows] = from_fn(|axis| [[self.places.fractions[axis][lane]; 2]]);
            let (start, own) = (from_fn(|axis| self.places.cells[axis][lane]), lane % F::<S>::LEN);
            let lanes = own as u32..own as u32 + 1;
            self.search(
                simd,
                points,
                &Group { start, first: lane - own, pitch: 0, columns: &columns, rows: &rows, lanes },
            );
        }
    }

    /// Fills `cells`, and the extents of a [`Group`] of all the lanes.
    #[cfg_attr(optimized, inline(always))]
    fn measure<S: Simd>(
        &mut self,
        simd: S,
        points: &Points,
        lanes: Lanes,
        columns: &mut [Extent],
        rows: &mut [Extent],
    ) {
        for (axis, extents) in [columns, rows].into_iter().enumerate() {
            let (cells, fractions) = (&self.places.cells[axis], &self.places.fractions[axis]);
            let period = points.lattice.period[axis] as f32;
            let per_period = if period == 0.0 { 0.0 } else { period.recip() };
            let (steps, count) = match axis {
                0 => ([F::<S>::LEN, lanes.pitch], lanes.rows),
                _ => ([lanes.pitch, F::<S>::LEN], lanes.pitch / F::<S>::LEN),
            };
            for (line, extent) in extents.iter_mut().enumerate() {
                let (mut least, mut greatest) = (splat(simd, f32::MAX), splat(simd, f32::MIN));
                for at in (0..count).map(|index| in_bundle(line * steps[0] + index * steps[1])) {
                    // Across a tile's seam, the nearest copy.
                    let ahead = float::<S>(load_bits(simd, cells, at) - cells[0]);
                    let ahead = (ahead * per_period).round_ties_even().mul_add(-period, ahead);
                    store(ahead, &mut self.cells[axis], at);
                    let place = ahead + load(simd, fractions, at);
                    (least, greatest) = (least.min(place), greatest.max(place));
                }
                *extent = [least.reduce_min(), greatest.reduce_max()];
            }
        }
    }

    fn search<S: Simd>(&mut self, simd: S, points: &Points, group: &Group) {
        let extents = [joined(group.columns), joined(group.rows)];
        let corners = [(0, -1.0), (1, 1.0)].map(|(end, way)| {
            from_fn(|axis| {
                f64::from(extents[axis][end]) + way * points.reach / points.lattice.cell_size[axis]
            })
        });
        points.each_within(group.start, corners, |point| {
            vectorized!(simd, || self.cover(simd, points, point, group, extents));
        });
    }

    /// Gives a point's stamp to the lanes under it.
    #[cfg_attr(optimized, inline(always))]
    fn cover<S: Simd>(
        &mut self,
        simd: S,
        points: &Points,
        point: Point,
        group: &Group,
        extents: [Extent; 2],
    ) {
        let (shape, size) = (points.stamp(point), points.lattice.cell_size);
        let (length, width, (sin, cos)) =
            (shape.radius, shape.radius / shape.stretch, sin_cos(shape.degrees));
        let halves = [cos.abs() * length + sin.abs() * width, sin.abs() * length + cos.abs() * width];
        let bounds: [Extent; 2] = from_fn(|axis| {
            let (middle, half) =
                (point.ahead[axis] as f64 + point.further[axis], halves[axis] / size[axis] + 1e-3);
            [(middle - half) as f32, (middle + half) as f32]
        });
        let meets =
            |axis: usize, [least, greatest]: Extent| least <= bounds[axis][1] && greatest >= bounds[axis][0];
        if !meets(0, extents[0]) || !meets(1, extents[1]) {
            return;
        }
        let [x_right, x_down, y_right, y_down] =
            [cos * size[0] / length, -sin * size[1] / length, sin * size[0] / width, cos * size[1] / width]
                .map(|rate| rate as f32);
        let (ahead, further) =
            (point.ahead.map(|cells| cells as f32), point.further.map(|cells| cells as f32));
        let is_own =
            lane_numbers(simd).simd_ge(group.lanes.start) & lane_numbers(simd).simd_lt(group.lanes.end);
        let index = splat_bits(simd, self.stamps.len() as u32);
        let [cos, sin, length, width] = [cos, sin, length, width].map(|number| number as f32);
        self.stamps.push(Stamp { cos, sin, length, width, seed: point.seed() as f32 });

        for (column, _) in group.columns.iter().enumerate().filter(|(_, extent)| meets(0, **extent)) {
            for (row, _) in group.rows.iter().enumerate().filter(|(_, extent)| meets(1, **extent)) {
                let at = in_bundle(group.first + row * group.pitch + column * F::<S>::LEN);
                let right = (load(simd, &self.cells[0], at) - ahead[0])
                    + (load(simd, &self.places.fractions[0], at) - further[0]);
                let down = (load(simd, &self.cells[1], at) - ahead[1])
                    + (load(simd, &self.places.fractions[1], at) - further[1]);
                let (x, y) = (right.mul_add(x_right, down * x_down), right.mul_add(y_right, down * y_down));
                let mut waiting = x.abs().max(y.abs()).simd_le(1.0) & is_own;
                if !waiting.any_true() {
                    continue;
                }
                let counts = load_bits(simd, &self.counts, at);
                store(waiting.select(counts + 1, counts), &mut self.counts, at);
                // Most often, all these lanes have had as many stamps.
                while waiting.any_true() {
                    let number = waiting.select(counts, splat_bits(simd, u32::MAX)).reduce_min();
                    if number as usize == self.rounds.len() {
                        self.rounds.push(Box::default());
                    }
                    let (round, is_due) =
                        (&mut *self.rounds[number as usize], waiting & counts.simd_eq(number));
                    store(is_due.select(x, load(simd, &round.x, at)), &mut round.x, at);
                    store(is_due.select(y, load(simd, &round.y, at)), &mut round.y, at);
                    store(is_due.select(index, load_bits(simd, &round.stamps, at)), &mut round.stamps, at);
                    waiting &= !is_due;
                    self.round_count = self.round_count.max(number as usize + 1);
                }
            }
        }
    }

    /// Fills `out` with 1 where a lane has a stamp in this `round`, and else with 0.
    pub fn is_covered<S: Simd>(&self, simd: S, round: usize, count: usize, out: &mut Bundle) {
        vectorized!(simd, || {
            for at in vectors::<S>(count) {
                let is_covered = load_bits(simd, &self.counts, at).simd_gt(round as u32);
                store(is_covered.select(splat(simd, 1.0), splat(simd, 0.0)), out, at);
            }
        });
    }

    /// An idle lane gets something that is as good as any.
    pub fn part<S: Simd>(&self, simd: S, round: usize, part: StampPart, count: usize, out: &mut Bundle) {
        let of_round = &self.rounds[round];
        let of_stamp: fn(&Stamp) -> f32 = match part {
            StampPart::X => return out[..count].copy_from_slice(&of_round.x[..count]),
            StampPart::Y => return out[..count].copy_from_slice(&of_round.y[..count]),
            StampPart::Cos => |stamp| stamp.cos,
            StampPart::Sin => |stamp| stamp.sin,
            StampPart::Length => |stamp| stamp.length,
            StampPart::Width => |stamp| stamp.width,
            StampPart::Seed => |stamp| stamp.seed,
        };
        vectorized!(simd, || {
            let mut known = (0, splat(simd, of_stamp(&self.stamps[0])));
            for at in vectors::<S>(count) {
                let (indices, mut values) = (load_bits(simd, &of_round.stamps, at), known.1);
                let is_busy = load_bits(simd, &self.counts, at).simd_gt(round as u32);
                let mut waiting = is_busy & !indices.simd_eq(known.0);
                while waiting.any_true() {
                    let index = waiting.select(indices, splat_bits(simd, u32::MAX)).reduce_min();
                    known = (index, splat(simd, of_stamp(&self.stamps[index as usize])));
                    values = indices.simd_eq(index).select(known.1, values);
                    waiting &= !indices.simd_eq(index);
                }
                store(values, out, at);
            }
        });
    }
}

fn sin_cos(degrees: f64) -> (f64, f64) {
    libm::sincos(degrees.to_radians())
}
