//! A scatter's points, and the stamps around them.

use std::array::from_fn;

use super::{
    hash::mix,
    octaves::seed_and_salt,
    point::{Point, UNWRAPPED},
    resolved::Resolved,
    sample_point::SamplePoint,
};
use crate::recipe::{
    Noise, Scatter, Span,
    jitter::{self, Offsets, PER_CELL},
};

/// One axis of the lattice, which has a point for each cell.
#[derive(Clone, Copy, Debug)]
struct Axis {
    cell_size: f64,
    frequency: f64,
    /// In cells of the lattice: after which the points repeat, the table repeats, and the sway has its next knot.
    period: i64,
    table_side: i64,
    knot_spacing: i64,
}

#[derive(Clone, Debug)]
pub struct PreparedScatter {
    axes: [Axis; 2],
    offsets: Offsets,
    sway: f64,
    salt: u32,
    radius: Span,
    rotate: Span,
    stretch: Span,
    /// Tells this scatter's simulated errors from those of others.
    identity: usize,
}

#[derive(Clone, Copy)]
pub struct Stamp {
    /// The shift that takes the sample point to its point.
    pub shift: [f64; 2],
    radians: f64,
    length: f64,
    width: f64,
    /// What `stamp_random` starts from.
    pub seed: f64,
}

impl Stamp {
    /// `stamp_x` and `stamp_y`.
    pub fn own_axes(&self, at: SamplePoint) -> [f64; 2] {
        let ([right, down], (sin, cos)) =
            (from_fn(|axis| at.shift[axis] - self.shift[axis]), self.radians.sin_cos());
        [(right * cos - down * sin) / self.length, (right * sin + down * cos) / self.width]
    }

    pub fn point(&self, at: SamplePoint) -> SamplePoint {
        SamplePoint { shift: [self.shift[0], self.shift[1], at.shift[2]], ..at }
    }
}

impl Axis {
    fn new(spacing: f64, tile: Option<f64>) -> Self {
        let Some(width) = tile else {
            let cell_size = 1.38 * spacing;
            return Self {
                cell_size,
                frequency: 1.0 / cell_size,
                period: UNWRAPPED as i64,
                table_side: 64,
                knot_spacing: 128,
            };
        };
        let cells = (width / (1.38 * spacing)).ceil().min((width / spacing).floor()).max(1.0);
        let copies_per_knot = if cells > 256.0 { 2.0 } else { 1.0 };
        let copies = (cells / 64.0 / copies_per_knot).ceil() * copies_per_knot;
        let side = (cells / copies).ceil();
        let [period, table_side, knot_spacing] =
            [copies, 1.0, copies_per_knot].map(|count| (count * side) as i64);
        Self {
            cell_size: width / period as f64,
            frequency: period as f64 / width,
            period,
            table_side,
            knot_spacing,
        }
    }

    fn wrapped(self, cell: i64) -> u32 {
        cell.rem_euclid(self.period) as u32
    }
}

impl PreparedScatter {
    pub fn new(recipe: &Resolved, name: &str, scatter: &Scatter, identity: usize) -> Self {
        let spacing = 1.001 * scatter.spacing;
        let axes: [Axis; 2] =
            from_fn(|axis| Axis::new(spacing, recipe.tiles[axis].then_some(recipe.cells[axis])));
        let distance = (0.85 * axes[0].cell_size.min(axes[1].cell_size)).max(spacing);
        let repeating = axes.iter().filter(|axis| axis.period > axis.table_side);
        let between_knots = repeating.map(|axis| axis.knot_spacing as f64 * axis.cell_size).reduce(f64::min);
        let (_, salt) = seed_and_salt(recipe, &Noise::default().seed(scatter.own_seed(name)));
        Self {
            axes,
            offsets: jitter::offsets(
                axes.map(|axis| axis.table_side as u32),
                axes.map(|axis| axis.cell_size / distance),
                salt,
            ),
            sway: between_knots.map_or(0.0, |length| (1.0 - spacing / distance) * length / 4.0),
            salt,
            radius: scatter.radii(),
            rotate: scatter.rotate,
            stretch: scatter.stretch,
            identity,
        }
    }

    fn hash(&self, salt: u32, [column, row]: [i64; 2]) -> u32 {
        mix(mix(salt.wrapping_add(self.axes[1].wrapped(row))).wrapping_add(self.axes[0].wrapped(column)))
    }

    /// In the recipe's cells, at a place that is so many cells of the lattice `further` than `cell`.
    fn sway(&self, cell: [i64; 2], further: [f64; 2]) -> [f64; 2] {
        let knots: [[(i64, f64); 2]; 2] = from_fn(|axis| {
            let spacing = self.axes[axis].knot_spacing;
            let before = (cell[axis] + further[axis].floor() as i64).div_euclid(spacing) * spacing;
            let share = ((cell[axis] - before) as f64 + further[axis]) / spacing as f64;
            [(before, 1.0 - share), (before + spacing, share)]
        });
        let mut sway = [0.0; 2];
        for ((column, across), (row, down)) in
            (0..4).map(|corner| (knots[0][corner % 2], knots[1][corner / 2]))
        {
            let hash = self.hash(mix(self.salt), [column, row]);
            for (sway, bits) in sway.iter_mut().zip([hash & 0xffff, hash >> 16]) {
                *sway += self.sway * across * down * (f64::from(bits) / 32768.0 - 1.0);
            }
        }
        sway
    }

    /// The stamps of all the points that are within so many cells of the sample point along each axis, and of some more.
    pub fn around(&self, recipe: &Resolved, at: SamplePoint, distance: f64) -> Vec<Stamp> {
        let first = at.in_first_tile(recipe);
        let [(column, across), (row, down)] = from_fn(|axis| {
            let Axis { frequency, period, .. } = self.axes[axis];
            let [texels, more] = first.texel_parts(axis);
            let of_texels = [texels, more].into_iter().flat_map(|count| {
                let rounded = count * recipe.steps[axis];
                [rounded, count.mul_add(recipe.steps[axis], -rounded)]
            });
            let distances = of_texels.chain([recipe.pan[axis], first.point[axis], at.shift[axis]]);
            let place = distances.fold(Point::origin([period as f64; 4]), |place, cells| {
                place.plus_steps(cells, [frequency, 0.0, 0.0, 0.0])
            });
            (i64::from(place.corner(0, 0)), place.fraction[0])
        });
        let (here, sizes) = ([across, down], self.axes.map(|axis| axis.cell_size));
        // Where the sample point lay before the sway, which stretches by less than a fifth.
        let unswayed = (0..3).fold(here, |guess, _| {
            let sway = self.sway([column, row], guess);
            from_fn(|axis| here[axis] - sway[axis] / sizes[axis])
        });
        let halves = sizes.map(|size| 1.3 * distance / size + 0.1);
        let cells = |axis: usize| {
            (unswayed[axis] - halves[axis]).floor() as i64..=(unswayed[axis] + halves[axis]).ceil() as i64
        };
        let stamp = |ahead: [i64; 2]| {
            let cell = [column + ahead[0], row + ahead[1]];
            let [x, y] = from_fn(|axis| cell[axis].rem_euclid(self.axes[axis].table_side));
            let offset = self.offsets[(y * self.axes[0].table_side + x) as usize]
                .map(|offset| f64::from(offset) / f64::from(PER_CELL));
            if (0..2).any(|axis| (ahead[axis] as f64 + offset[axis] - unswayed[axis]).abs() > halves[axis]) {
                return None;
            }
            let (sway, hash) = (self.sway(cell, offset), self.hash(self.salt, cell));
            let within = |span: Span, first_bit: u32| {
                span.low + (span.high - span.low) * (f64::from(mix(hash) >> first_bit & 1023) + 0.5) / 1024.0
            };
            let error =
                |part: usize, size: f64| at.error(self.identity + 4 * (hash as usize % 1024) + part, size);
            let (length, radians) = (within(self.radius, 0), within(self.rotate, 10).to_radians());
            Some(Stamp {
                shift: from_fn(|axis| {
                    let gap = (ahead[axis] as f64 + offset[axis] - here[axis]) * sizes[axis] + sway[axis];
                    at.shift[axis] + gap + error(axis, sizes[axis] + self.sway + at.shift[axis].abs())
                }),
                radians: radians + error(2, 1.0 + radians.abs()),
                length,
                width: length / within(self.stretch, 20),
                seed: f64::from(hash >> 8),
            })
        };
        cells(1).flat_map(|down| cells(0).map(move |across| [across, down])).filter_map(stamp).collect()
    }

    /// The stamps that cover the sample point, whatever their chance.
    pub fn covering(&self, recipe: &Resolved, at: SamplePoint) -> Vec<Stamp> {
        let mut stamps =
            self.around(recipe, at, self.radius.greatest() * 1f64.hypot(1.0 / self.stretch.least()));
        stamps.retain(|stamp| stamp.own_axes(at).iter().all(|along| along.abs() <= 1.0));
        stamps
    }
}
