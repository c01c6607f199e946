//! The per-point kernel: for warps, tori, lists of points, fine octaves, and bases without square cells.

use super::{
    fractal::Total,
    hash::Table,
    lanes::*,
    lattice::lattice,
    math::{cos_turns, sin_turns},
    perlin4::perlin4,
    point::{Columns, Line, Point, Span},
    simplex::{simplex, simplex2},
    white::white,
    worley::worley,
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
}

#[derive(Default)]
struct Torus {
    angles: [Columns; 2],
    points: [Row; 4],
}

/// One octave along one row.
struct Walk<'a> {
    octave: &'a Octave,
    lines: [Line<'a>; 3],
    pushes: Option<&'a Pushes>,
    torus: Option<&'a [Row; 4]>,
    skew: f32,
}

impl Walk<'_> {
    #[inline(always)]
    fn point<S: Simd>(&self, simd: S, at: usize) -> Point<S> {
        let z = self.lines[2].at(simd, at);
        let mut point = [self.lines[0].at(simd, at), self.lines[1].at(simd, at), z, z];
        if self.pushes.is_none() && self.torus.is_none() {
            return point;
        }
        let mut distance = [splat(simd, 0.0); 4];
        if let Some(pushes) = self.pushes {
            for axis in 0..4 {
                distance[axis] = load(simd, &pushes[axis.min(2)], at) * self.octave.frequency[axis.min(2)];
            }
        }
        if let Some(torus) = self.torus {
            for axis in 0..4 {
                distance[axis] = load(simd, &torus[axis], at).mul_add(self.octave.spread, distance[axis]);
            }
        }
        let skew = (distance[0] + distance[1] + distance[2]) * self.skew;
        for axis in 0..4 {
            point[axis] = point[axis].plus(distance[axis] + skew);
        }
        point
    }
}

impl<'a> Scattered<'a> {
    /// Takes the octaves of `sum` after the first `skip`.
    pub fn new(sum: &'a Sum, skip: usize, table: Table<'a>) -> Self {
        let octaves = &sum.octaves[skip..];
        let torus = (sum.kind.surface != Surface::Plane).then(Box::default);
        Self { sum, table, octaves, columns: vec![Default::default(); octaves.len()], torus }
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
        for (octave, columns) in self.octaves.iter().zip(&self.columns) {
            let lines = [0, 1, 2].map(|axis| columns[axis].row(&octave.axes[axis], y));
            let torus = self.torus.as_ref().map(|torus| &torus.points);
            let walk = Walk { octave, lines, pushes, torus, skew: kind.basis.skew() as f32 };
            // A loop of its own for each basis, so that none pays for another's registers.
            macro_rules! each {
                ($point:ident => $noise:expr) => {
                    for at in vectors::<S>(span.count) {
                        let $point = walk.point(simd, at);
                        total.fold(simd, kind.fractal, at, $noise, octave.weight);
                    }
                };
            }
            match kind.basis {
                Basis::Perlin if kind.surface == Surface::Torus4 => {
                    each!(p => perlin4(simd, kind.fade, table, p))
                }
                Basis::Perlin => each!(p => lattice(simd, Kind { basis: Basis::Perlin, ..kind }, table, p)),
                Basis::Perlin2 | Basis::Value => each!(p => lattice(simd, kind, table, p)),
                Basis::White => each!(p => white(salt, p)),
                Basis::Simplex => each!(p => simplex(simd, table, p)),
                Basis::Simplex2 => each!(p => simplex2(simd, table, p)),
                Basis::Worley => each!(p => worley(simd, kind.worley, salt, p)),
            }
        }
    }
}
