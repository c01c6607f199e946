//! The per-point kernel: for warps, tori, lists of points, fine octaves, and bases without square cells.

use super::{
    fractal::Total,
    hash::{Corners, Table},
    lanes::*,
    lattice::lattice,
    math::{cos_turns, sin_turns},
    perlin4::perlin4,
    point::{Columns, Coordinate, Line, Point, Span},
    simplex::{simplex, simplex2},
    white::white,
    worley::{Neighbourhood, worley},
};
use crate::{
    plan::{Kind, Octave, Sum, Surface},
    recipe::Basis,
};

/// Each lane's distance from its texel in x, y and z, in the recipe's cells.
pub type Pushes = [Row; 3];

pub struct Scattered<'a> {
    sum: &'a Sum,
    table: Table<'a>,
    octaves: &'a [Octave],
    columns: Vec<[Columns; 3]>,
    torus: Option<Box<Torus>>,
    /// Made when first needed.
    stage: Option<Box<Stage>>,
}

#[derive(Default)]
struct Torus {
    angles: [Columns; 2],
    points: [Row; 4],
}

/// One octave's points along one row, and the hashes of their cells.
#[derive(Default)]
struct Stage {
    cells: [Row<u32>; 3],
    fractions: [Row; 3],
    w: (Row<u32>, Row),
    periods: [u32; 3],
    corners: [[Row<u32>; 2]; 2],
}

impl Stage {
    #[inline(always)]
    fn point<S: Simd>(&self, simd: S, at: usize) -> Point<S> {
        let mut point = [Coordinate {
            cell: load_bits(simd, &self.w.0, at),
            fraction: load(simd, &self.w.1, at),
            period: self.periods[2],
        }; 4];
        for (axis, along) in point.iter_mut().enumerate().take(3) {
            *along = Coordinate {
                cell: load_bits(simd, &self.cells[axis], at),
                fraction: load(simd, &self.fractions[axis], at),
                period: self.periods[axis],
            };
        }
        point
    }

    #[inline(always)]
    fn corners<S: Simd>(&self, simd: S, at: usize) -> Corners<S> {
        let [[a, b], [c, d]] = &self.corners;
        [[load_bits(simd, a, at), load_bits(simd, b, at)], [load_bits(simd, c, at), load_bits(simd, d, at)]]
    }

    #[inline(never)]
    fn hash(&mut self, kind: Kind, table: Table, count: usize) {
        let (cells, periods, corners) = (&self.cells, self.periods, &mut self.corners);
        match (kind.wraps, kind.basis.is_2d()) {
            (false, false) => table.corners::<false, true>(cells, periods, count, corners),
            (false, true) => table.corners::<false, false>(cells, periods, count, corners),
            (true, false) => table.corners::<true, true>(cells, periods, count, corners),
            (true, true) => table.corners::<true, false>(cells, periods, count, corners),
        }
    }
}

/// Finds the points of one octave along one row.
struct Walk<'a> {
    octave: &'a Octave,
    pushes: Option<&'a Pushes>,
    torus: Option<&'a [Row; 4]>,
    skew: f32,
}

impl Walk<'_> {
    /// How far the lanes are from their texels along an axis, in the octave's cells.
    #[inline(always)]
    fn distance<S: Simd>(&self, simd: S, axis: usize, at: usize) -> F<S> {
        let pushed = match self.pushes {
            Some(pushes) => load(simd, &pushes[axis.min(2)], at) * self.octave.frequency[axis.min(2)],
            None => splat(simd, 0.0),
        };
        match self.torus {
            Some(torus) => load(simd, &torus[axis], at).mul_add(self.octave.spread, pushed),
            None => pushed,
        }
    }

    #[inline(always)]
    fn along<S: Simd>(
        &self,
        simd: S,
        axis: usize,
        line: Line,
        count: usize,
        cells: &mut Row<u32>,
        fractions: &mut Row,
    ) {
        for at in vectors::<S>(count) {
            let mut coordinate = line.at(simd, at);
            if self.pushes.is_some() || self.torus.is_some() {
                let mut distance = self.distance(simd, axis, at);
                if self.skew != 0.0 {
                    distance += (self.distance(simd, 0, at)
                        + self.distance(simd, 1, at)
                        + self.distance(simd, 2, at))
                        * self.skew;
                }
                coordinate = coordinate.plus(distance);
            }
            store(coordinate.cell, cells, at);
            store(coordinate.fraction, fractions, at);
        }
    }
}

impl<'a> Scattered<'a> {
    /// Takes the octaves of `sum` after the first `skip`.
    pub fn new(sum: &'a Sum, skip: usize, table: Table<'a>) -> Self {
        let octaves = &sum.octaves[skip..];
        let torus = (sum.kind.surface != Surface::Plane).then(Box::default);
        Self { sum, table, octaves, columns: vec![Default::default(); octaves.len()], torus, stage: None }
    }

    pub fn is_empty(&self) -> bool {
        self.octaves.is_empty()
    }

    /// Moves to another strip.
    pub fn start(&mut self, span: Span) {
        let octaves =
            self.columns.iter_mut().flatten().zip(self.octaves.iter().flat_map(|octave| &octave.axes));
        let angles = self.torus.iter_mut().flat_map(|torus| &mut torus.angles).zip(&self.sum.torus.angles);
        octaves.chain(angles).for_each(|(columns, axis)| columns.start(axis, span));
    }

    #[inline(always)]
    fn place_on_torus<S: Simd>(&mut self, simd: S, span: Span, y: u32, pushes: Option<&Pushes>) {
        let (Some(torus), shape) = (&mut self.torus, &self.sum.torus) else { return };
        for axis in 0..2 {
            let line = torus.angles[axis].row(&shape.angles[axis], y);
            for at in vectors::<S>(span.count) {
                let mut turns = line.at(simd, at).fraction;
                if let Some(pushes) = pushes {
                    turns = load(simd, &pushes[axis], at).mul_add(shape.turns_per_cell[axis], turns);
                }
                store(cos_turns::<S>(turns), &mut torus.points[2 * axis], at);
                store(sin_turns::<S>(turns), &mut torus.points[2 * axis + 1], at);
            }
        }
        let [a, b] = shape.radii;
        let [x, y, z, w] = &mut torus.points;
        for at in vectors::<S>(span.count) {
            let (cos_v, sin_v) = (load(simd, z, at) * b, load(simd, w, at) * b);
            let (ring, third) = if self.sum.kind.surface == Surface::Torus {
                (cos_v + 4.0 * a, sin_v)
            } else {
                (splat(simd, a), cos_v)
            };
            store(load(simd, x, at) * ring, x, at);
            store(load(simd, y, at) * ring, y, at);
            store(third, z, at);
            store(sin_v, w, at);
        }
    }

    /// Adds the octaves in texel row `y` to `total`.
    #[inline(always)]
    pub fn row<S: Simd>(&mut self, simd: S, span: Span, y: u32, pushes: Option<&Pushes>, total: &mut Total) {
        self.place_on_torus(simd, span, y, pushes);
        let (kind, table, salt) = (self.sum.kind, self.table, self.sum.salt);
        let stage = self.stage.get_or_insert_default();
        for (octave, columns) in self.octaves.iter().zip(&self.columns) {
            let torus = self.torus.as_ref().map(|torus| &torus.points);
            let walk = Walk { octave, pushes, torus, skew: kind.basis.skew() as f32 };
            let w = (kind.surface == Surface::Torus4).then_some((&mut stage.w.0, &mut stage.w.1));
            for (axis, (cells, fractions)) in
                stage.cells.iter_mut().zip(&mut stage.fractions).chain(w).enumerate()
            {
                let line = columns[axis.min(2)].row(&octave.axes[axis.min(2)], y);
                walk.along(simd, axis, line, span.count, cells, fractions);
            }
            stage.periods = octave.axes.each_ref().map(|axis| axis.period);
            if kind.basis.uses_table() {
                stage.hash(kind, table, span.count);
            }

            // A loop of its own for each basis, so that none pays for another's registers.
            macro_rules! each {
                (|$corners:pat_param, $point:ident| $noise:expr) => {
                    for at in vectors::<S>(span.count) {
                        let ($corners, $point) = (stage.corners(simd, at), stage.point(simd, at));
                        total.fold(simd, kind.fractal, at, $noise, octave.weight);
                    }
                };
            }
            match kind.basis {
                Basis::Perlin if kind.surface == Surface::Torus4 => {
                    each!(|c, p| perlin4(simd, kind.fade, table, c, p))
                }
                Basis::Perlin => {
                    each!(|c, p| lattice::<S>(Kind { basis: Basis::Perlin, ..kind }, table, c, p))
                }
                Basis::Perlin2 | Basis::Value => each!(|c, p| lattice::<S>(kind, table, c, p)),
                Basis::White => each!(|_, p| white(salt, p)),
                Basis::Simplex => each!(|c, p| simplex(simd, c, p)),
                Basis::Simplex2 => each!(|c, p| simplex2(simd, c, p)),
                Basis::Worley => {
                    let mut around = Neighbourhood::new(simd);
                    each!(|_, p| worley(simd, kind.worley, salt, &mut around, p));
                }
            }
        }
    }
}
