//! A scatter's points. `shaders/portable/scatter.wesl` finds the same ones.

use std::array::from_fn;

use crate::recipe::{
    Resolved, Scatter, Span,
    jitter::{self, Offsets, PER_CELL},
    resolved::scatter::Lattice,
};

#[derive(Clone, Debug)]
pub struct Points {
    pub lattice: Lattice,
    pub offsets: Offsets,
    pub radius: Span,
    pub rotate: Span,
    pub stretch: Span,
    /// From a point to the farthest corner of its stamp.
    pub reach: f64,
    /// No place is within the reach of more points.
    pub most_within_reach: u32,
}

#[derive(Clone, Copy)]
pub struct Point {
    /// Within the lattice's period.
    pub cell: [u32; 2],
    /// How many cells that is from the one that the search began at, and how many more the point is.
    pub ahead: [i64; 2],
    pub further: [f64; 2],
    hash: u32,
}

/// What a point's stamp is like.
pub struct Stamp {
    pub radius: f64,
    pub degrees: f64,
    pub stretch: f64,
}

/// Chris Wellons's `lowbias32`.
fn scrambled(key: u32) -> u32 {
    let first = (key ^ (key >> 16)).wrapping_mul(0x7feb_352d);
    let second = (first ^ (first >> 15)).wrapping_mul(0x846c_a68b);
    second ^ (second >> 16)
}

impl Point {
    /// What `stamp_random` starts from.
    pub fn seed(self) -> u32 {
        self.hash >> 8
    }

    /// The same as `stamp_random` of a whole number.
    pub fn random(self, number: f64) -> f32 {
        (scrambled(scrambled(self.seed()).wrapping_add_signed(number as i32)) >> 8) as f32 / (1 << 24) as f32
    }
}

impl Points {
    pub fn new(recipe: &Resolved, name: &str, scatter: &Scatter) -> Self {
        let lattice = recipe.lattice(name, scatter);
        let cell_size = lattice.cell_size.map(|size| size / lattice.distance);
        Self {
            lattice,
            offsets: jitter::offsets(lattice.table_side, cell_size, lattice.salt),
            radius: scatter.radii(),
            rotate: scatter.rotate,
            stretch: scatter.stretch,
            reach: scatter.reach(),
            most_within_reach: scatter.most_within_reach(),
        }
    }

    /// The table with two offsets in a word, each as two bytes that count from −1.
    pub fn words(&self) -> impl Iterator<Item = u32> {
        let raised = |word: u32, &offset: &i8| word << 8 | (i32::from(offset) + PER_CELL) as u32;
        self.offsets.chunks(2).map(move |pair| pair.as_flattened().iter().rev().fold(0, raised))
    }

    /// For a shader: where a stamp's radius, its angle in turns and its stretch start, and how far they go from there.
    pub fn ranges(&self) -> [[f64; 3]; 2] {
        let spans = [(self.radius, 1.0), (self.rotate, 360.0), (self.stretch, 1.0)];
        [spans.map(|(span, unit)| span.low / unit), spans.map(|(span, unit)| (span.high - span.low) / unit)]
    }

    fn wrapped(&self, axis: usize, cell: u32, ahead: i64) -> u32 {
        match (i64::from(cell) + ahead, i64::from(self.lattice.period[axis])) {
            (cell, period) if period == 0 || (0..period).contains(&cell) => cell as u32,
            (cell, period) => cell.rem_euclid(period) as u32,
        }
    }

    /// How far the sway moves a place that is so many cells `further` than `cell`, in cells of the lattice.
    fn sway(&self, cell: [u32; 2], further: [f64; 2]) -> [f64; 2] {
        let Lattice { knot_spacing, sway, cell_size, salt, .. } = self.lattice;
        if sway == 0.0 {
            return [0.0; 2];
        }
        let [(left, right, across), (top, bottom, down)] = from_fn(|axis| {
            let whole = further[axis] as i64 - i64::from(further[axis] < (further[axis] as i64) as f64);
            let (cell, spacing) = (self.wrapped(axis, cell[axis], whole), knot_spacing[axis]);
            let (knot, rest) =
                (cell - cell % spacing, f64::from(cell % spacing) + (further[axis] - whole as f64));
            (knot, self.wrapped(axis, knot, spacing.into()), rest / f64::from(spacing))
        });
        let hashes = [top, bottom].map(|row| {
            let of_row = scrambled(scrambled(salt).wrapping_add(row));
            [left, right].map(|column| scrambled(of_row.wrapping_add(column)))
        });
        let lerp = |[a, b]: [f64; 2], share: f64| a + (b - a) * share;
        from_fn(|axis| {
            let knots =
                hashes.map(|row| row.map(|hash| f64::from((hash >> (16 * axis)) as u16) / 32768.0 - 1.0));
            lerp(knots.map(|row| lerp(row, across)), down) * (sway / cell_size[axis])
        })
    }

    /// Visits all the points in a box, and some around it, row by row. Its corners are in cells of the lattice from `start`.
    pub fn each_within(
        &self,
        start: [u32; 2],
        [least, greatest]: [[f64; 2]; 2],
        mut visit: impl FnMut(Point),
    ) {
        let Lattice { cell_size, strain, sway, table_side, salt, .. } = self.lattice;
        // The box as it lay before the sway.
        let middle: [f64; 2] = from_fn(|axis| (least[axis] + greatest[axis]) / 2.0);
        let guess = self.sway(start, middle);
        let moved = self.sway(start, from_fn(|axis| middle[axis] - guess[axis]));
        let length = |of: &dyn Fn(usize) -> f64| {
            ((of(0) * cell_size[0]).powi(2) + (of(1) * cell_size[1]).powi(2)).sqrt()
        };
        let farthest =
            length(&|axis| greatest[axis] - middle[axis]) + length(&|axis| moved[axis] - guess[axis]);
        let slack = (farthest * strain / (1.0 - strain)).min(2.0 * sway);
        let [columns, rows] = from_fn(|axis| {
            let slack = slack / cell_size[axis] + 1e-3;
            least[axis] - moved[axis] - slack..=greatest[axis] - moved[axis] + slack
        });
        let cells = |range: &std::ops::RangeInclusive<f64>| {
            range.start().floor() as i64..=range.end().floor() as i64 + 1
        };
        for down in cells(&rows) {
            let row = self.wrapped(1, start[1], down);
            let offsets = &self.offsets[(row % table_side[1] * table_side[0]) as usize..];
            let of_row = scrambled(salt.wrapping_add(row));
            for across in cells(&columns) {
                let cell = [self.wrapped(0, start[0], across), row];
                let offset = offsets[(cell[0] % table_side[0]) as usize]
                    .map(|offset| f64::from(offset) / f64::from(PER_CELL));
                if columns.contains(&(across as f64 + offset[0])) && rows.contains(&(down as f64 + offset[1]))
                {
                    let (sway, hash) = (self.sway(cell, offset), scrambled(of_row.wrapping_add(cell[0])));
                    visit(Point {
                        cell,
                        ahead: [across, down],
                        further: from_fn(|axis| offset[axis] + sway[axis]),
                        hash,
                    });
                }
            }
        }
    }

    pub fn stamp(&self, point: Point) -> Stamp {
        let bits = scrambled(point.hash);
        let within = |Span { low, high }, first_bit: u32| {
            low + (high - low) * (f64::from(bits >> first_bit & 1023) + 0.5) / 1024.0
        };
        Stamp {
            radius: within(self.radius, 0),
            degrees: within(self.rotate, 10),
            stretch: within(self.stretch, 20),
        }
    }
}
