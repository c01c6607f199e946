//! The scattered kernel, where each lane has a place of its own: for warps, tori, points, derivatives,
//! fine octaves, and bases without square cells.
//!
//! An octave takes four loops over the lanes: places, hashes, noise and the sum. Each is short, and keeps
//! its values in registers.

use super::{
    fractal::Terms,
    hash::{Cells, CornerBlocks, Corners, Table},
    lanes::*,
    lattice::{InCell, lattice},
    perlin4::perlin4,
    place::{Places, Sampling},
    simplex::{simplex, simplex2},
    tile::Lanes,
    white::white,
    worley::{Neighbourhood, worley},
};
use crate::{
    program::{Kind, OctaveSum},
    recipe::Basis,
};

/// What passes from loop to loop.
#[derive(Default)]
pub struct Stage {
    pub places: Places,
    corners: CornerBlocks,
    pub terms: Terms,
}

/// An octave's noise at the places of a [`Stage`].
#[derive(Clone, Copy)]
struct Kernel<'a> {
    kind: Kind,
    table: Table<'a>,
    salt: u32,
    places: &'a Places,
    corners: &'a CornerBlocks,
    lanes: Lanes<'a>,
}

impl Stage {
    /// Adds one octave, or its `derivative`, to `total`.
    pub fn add_octave<S: Simd>(
        &mut self,
        simd: S,
        sampling: Sampling,
        table: Table,
        derivative: Option<usize>,
        total: &mut Block,
    ) {
        let (Sampling { sum, octave, lanes, .. }, kind) = (sampling, sampling.sum.kind);
        // A few rows at a time stay in the cache. Worley noise would rather keep its cells from row to row.
        let rows = if kind.basis == Basis::Worley { lanes.rows } else { (SIDE / lanes.pitch).max(1) };
        for row in (0..lanes.rows).step_by(rows) {
            let part = Lanes { first_row: lanes.first_row + row, rows: rows.min(lanes.rows - row), ..lanes };
            let first_lane = row * lanes.pitch;
            self.places.fill(simd, &Sampling { lanes: part, first_lane, ..sampling });
            self.find_noise(
                simd,
                sum,
                table,
                part,
                derivative.map(|axis| (axis, octave.shift_scale[axis.min(2)])),
            );
            let range = first_lane..first_lane + part.count();
            match derivative {
                None => self.terms.add(simd, kind.fractal, octave.weight, range, total),
                Some(_) => self.terms.add_derivative(simd, kind.fractal, octave.weight, range, total),
            }
        }
    }

    /// Fills the terms from the places. A derivative has an axis, and the lattice cells in a unit of it.
    pub fn find_noise<S: Simd>(
        &mut self,
        simd: S,
        sum: &OctaveSum,
        table: Table,
        lanes: Lanes,
        derivative: Option<(usize, f32)>,
    ) {
        let (kind, places) = (sum.kind, &self.places);
        if kind.basis.uses_table() {
            let cells = Cells {
                indices: &places.cells,
                periods: places.periods,
                count: lanes.count(),
                is_2d: kind.basis.is_2d(),
            };
            table.hash_corners(cells, &mut self.corners);
        }
        let kernel = Kernel { kind, table, salt: sum.salt, places, corners: &self.corners, lanes };
        kernel.noise(simd, &mut self.terms.noise);
        if let Some((axis, scale)) = derivative {
            kernel.derivative(simd, axis, scale, &mut self.terms.noise_derivative);
        }
    }
}

impl Kernel<'_> {
    #[inline(always)]
    fn corners<S: Simd>(&self, simd: S, at: usize) -> Corners<S> {
        let [[a, b], [c, d]] = self.corners;
        [[load_bits(simd, a, at), load_bits(simd, b, at)], [load_bits(simd, c, at), load_bits(simd, d, at)]]
    }

    #[inline(always)]
    fn in_cell<S: Simd>(&self, simd: S, at: usize) -> InCell<S> {
        let [x, y, z, w] = &self.places.fractions;
        InCell::new(
            self.kind.fade,
            [load(simd, x, at), load(simd, y, at), load(simd, z, at), load(simd, w, at)],
        )
    }

    /// Any of the bases on square cells.
    #[inline(always)]
    fn on_square_cells<S: Simd>(&self, simd: S, at: usize, place: InCell<S>) -> F<S> {
        match self.kind.is_4d() {
            true => {
                perlin4(simd, self.table, self.corners(simd, at), self.places.coordinate(simd, 3, at), place)
            }
            false => lattice(self.kind, self.table, self.corners(simd, at), place),
        }
    }

    fn noise<S: Simd>(&self, simd: S, out: &mut Block) {
        let Self { kind, table, salt, places, lanes, .. } = *self;
        // A function of its own for each basis, so that none pays for another's registers.
        macro_rules! each {
            (|$at:ident| $noise:expr) => {
                simd.vectorize(
                    #[inline(always)]
                    || {
                        for $at in vectors::<S>(lanes.count()) {
                            store($noise, out, $at);
                        }
                    },
                )
            };
        }
        match kind.basis {
            Basis::Perlin if !kind.is_4d() => {
                each!(|at| lattice(
                    Kind { basis: Basis::Perlin, ..kind },
                    table,
                    self.corners(simd, at),
                    self.in_cell(simd, at)
                ))
            }
            Basis::Perlin | Basis::Perlin2 | Basis::Value => {
                each!(|at| self.on_square_cells(simd, at, self.in_cell(simd, at)))
            }
            Basis::White => each!(|at| white(salt, places.point(simd, at))),
            Basis::Simplex => each!(|at| simplex(simd, self.corners(simd, at), places.point(simd, at), None)),
            Basis::Simplex2 => {
                each!(|at| simplex2(simd, self.corners(simd, at), places.point(simd, at), None))
            }
            Basis::Worley => simd.vectorize(
                #[inline(always)]
                || {
                    let mut around = Neighbourhood::new(simd);
                    for column in row_vectors::<S>(lanes.pitch) {
                        for at in (0..lanes.rows).map(|row| in_block(row * lanes.pitch + column)) {
                            store(
                                worley(simd, kind.worley, salt, &mut around, places.point(simd, at), None),
                                out,
                                at,
                            );
                        }
                    }
                },
            ),
        }
    }

    fn derivative<S: Simd>(&self, simd: S, axis: usize, scale: f32, out: &mut Block) {
        let Self { kind, salt, places, lanes, .. } = *self;
        simd.vectorize(
            #[inline(always)]
            || {
                let mut around = None;
                for at in vectors::<S>(lanes.count()) {
                    let point = places.point(simd, at);
                    let slope = match kind.basis {
                        Basis::Perlin | Basis::Perlin2 | Basis::Value => {
                            let (place, mut slope) = (self.in_cell(simd, at), splat(simd, 0.0));
                            for sign in [1.0, -1.0] {
                                let value = self.on_square_cells(
                                    simd,
                                    at,
                                    place.along_tangent(kind.fade, axis % 4, sign),
                                );
                                slope = value.mul_add(0.5 * sign, slope);
                            }
                            slope
                        }
                        Basis::White => splat(simd, 0.0),
                        Basis::Simplex => simplex(simd, self.corners(simd, at), point, Some(axis)),
                        Basis::Simplex2 => simplex2(simd, self.corners(simd, at), point, Some(axis)),
                        Basis::Worley => {
                            let around = match &mut around {
                                Some(around) => around,
                                None => around.insert(Neighbourhood::new(simd)),
                            };
                            worley(simd, kind.worley, salt, around, point, Some(axis))
                        }
                    };
                    store(slope * scale, out, at);
                }
            },
        );
    }
}
