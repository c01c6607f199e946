//! The scattered kernel, where each lane has a place of its own: for warps, tori, points, derivatives,
//! fine octaves, and bases without square cells.
//!
//! An octave takes four loops over the lanes: places, hashes, noise and the sum. Each is short, and keeps
//! its values in registers. `fused` and `coherent` are shorter ways for the usual cases.

use super::{
    basis::from_corners,
    bytes, coherent,
    corner::{Corner, Corners},
    fractal::Terms,
    fused::Fused,
    hash::{Cells, CornerBlocks, Table},
    lanes::*,
    place::{Places, Sampling},
    tile::Lanes,
    white::white,
    worley::{Neighbourhood, worley},
};
use crate::{
    program::{Kind, OctaveSum, Shift},
    recipe::{Basis, Fade, Fractal, Worley},
};

/// What passes from loop to loop.
#[derive(Default)]
pub struct Stage {
    pub places: Places,
    /// With a table in registers, the first two blocks hold all the hashes, as bytes.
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
        let fused = Fused::new(simd, &sampling, table);
        let is_coherent = lanes.points.is_none() && coherent::fits(kind, octave);
        if derivative.is_none() && (fused.is_some() || is_coherent) {
            let add_to = |weight, out: &mut Block| match fused {
                Some(fused) => fused.add_to(simd, weight, out),
                None => coherent::add_to(simd, &sampling, table, weight, out),
            };
            if kind.fractal == Fractal::Fbm {
                return add_to(octave.weight, total);
            }
            self.terms.noise[..lanes.count()].fill(0.0);
            add_to(1.0, &mut self.terms.noise);
            return self.terms.add(simd, kind.fractal, octave.weight, 0..lanes.count(), total);
        }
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
    fn find_noise<S: Simd>(
        &mut self,
        simd: S,
        sum: &OctaveSum,
        table: Table,
        lanes: Lanes,
        derivative: Option<(usize, f32)>,
    ) {
        let (kind, places) = (sum.kind, &self.places);
        if kind.basis.uses_table() && table.in_registers(simd).is_some() {
            let (count, [[front, back], _]) = (lanes.count(), &mut self.corners);
            simd.vectorize(
                #[cfg_attr(optimized, inline(always))]
                move || match kind.wraps || kind.basis.is_2d() {
                    true => hash_in_registers(simd, kind, table, places, count, [front, back]),
                    // The usual case, without its tests.
                    false => {
                        let kind = Kind { wraps: false, basis: Basis::Perlin, ..kind };
                        hash_in_registers(simd, kind, table, places, count, [front, back])
                    }
                },
            );
        } else if kind.basis.uses_table() {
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

/// Fills two blocks with the hashes in front and behind, a byte for each corner.
#[cfg_attr(optimized, inline(always))]
fn hash_in_registers<S: Simd>(
    simd: S,
    kind: Kind,
    table: Table,
    places: &Places,
    count: usize,
    [front, back]: [&mut Block<u32>; 2],
) {
    let Some(bytes) = table.in_registers(simd) else { return };
    for at in vectors::<S>(count) {
        let [mut x, mut y, mut z, _] = places.point(simd, at);
        if !kind.wraps {
            (x.period, y.period, z.period) = (None, None, None);
        }
        let hashes = bytes.hashes(x, y, if kind.basis.is_2d() { None } else { Some(z) });
        store(U::<S>::from_bytes(hashes[0]), front, at);
        store(U::<S>::from_bytes(hashes[1]), back, at);
    }
}

impl Kernel<'_> {
    #[cfg_attr(optimized, inline(always))]
    fn corners<S: Simd>(&self, simd: S, at: usize) -> Corners<S> {
        let (front, back) =
            (load_bits(simd, &self.corners[0][0], at), load_bits(simd, &self.corners[0][1], at));
        if self.table.in_registers(simd).is_some() {
            return bytes::corners::<S>([front.to_bytes(), back.to_bytes()]);
        }
        let mut corners = [[Corner::unpack(front); 2]; 2];
        for (corner, pairs) in corners.as_flattened_mut().iter_mut().zip(self.corners.as_flattened()) {
            *corner = Corner::unpack(load_bits(simd, pairs, at));
        }
        corners
    }

    /// Stores `scale` times the noise, or its derivative.
    #[cfg_attr(optimized, inline(always))]
    fn by_table<S: Simd>(self, simd: S, derivative: Option<usize>, scale: f32, out: &mut Block) {
        for at in vectors::<S>(self.lanes.count()) {
            let point = self.places.point(simd, at);
            let corners = self.corners(simd, at);
            store(from_corners(self.kind, self.table, corners, point, derivative) * scale, out, at);
        }
    }

    /// Goes down the columns, where the cells change least.
    #[cfg_attr(optimized, inline(always))]
    fn worley<S: Simd>(self, simd: S, derivative: Option<usize>, scale: f32, out: &mut Block) {
        let (mut around, lanes) = (Neighbourhood::new(simd), self.lanes);
        for column in row_vectors::<S>(lanes.pitch) {
            for at in (0..lanes.rows).map(|row| in_block(row * lanes.pitch + column)) {
                let point = self.places.point(simd, at);
                store(
                    worley(simd, self.kind.worley, self.salt, &mut around, point, derivative) * scale,
                    out,
                    at,
                );
            }
        }
    }

    fn noise<S: Simd>(&self, simd: S, out: &mut Block) {
        let kind = self.kind;
        // A function of its own for each case, so that none pays for another's registers or branches.
        macro_rules! run {
            ($kernel:ident $(, $choice:ident: $value:expr)*) => {
                simd.vectorize(
                    #[cfg_attr(optimized, inline(always))]
                    || Self { kind: Kind { $($choice: $value,)* ..kind }, ..*self }.$kernel(simd, None, 1.0, out),
                )
            };
        }
        match kind.basis {
            Basis::Perlin if !kind.is_4d() && kind.fade == Fade::Quintic => {
                run!(by_table, basis: Basis::Perlin, fade: Fade::Quintic, shift: Shift::None)
            }
            Basis::Perlin | Basis::Perlin2 | Basis::Value => run!(by_table),
            Basis::Simplex => run!(by_table, basis: Basis::Simplex),
            Basis::Simplex2 => run!(by_table, basis: Basis::Simplex2),
            Basis::Worley => match kind.worley {
                Worley::Nearest => run!(worley, worley: Worley::Nearest),
                Worley::Difference => run!(worley, worley: Worley::Difference),
                Worley::Second => run!(worley, worley: Worley::Second),
                Worley::Cell => run!(worley, worley: Worley::Cell),
            },
            Basis::White => simd.vectorize(
                #[cfg_attr(optimized, inline(always))]
                || {
                    for at in vectors::<S>(self.lanes.count()) {
                        store(white(self.salt, self.places.point(simd, at)), out, at);
                    }
                },
            ),
        }
    }

    fn derivative<S: Simd>(&self, simd: S, axis: usize, scale: f32, out: &mut Block) {
        match self.kind.basis {
            Basis::White => out[..self.lanes.count()].fill(0.0),
            Basis::Worley => simd.vectorize(
                #[cfg_attr(optimized, inline(always))]
                || self.worley(simd, Some(axis), scale, out),
            ),
            _ => simd.vectorize(
                #[cfg_attr(optimized, inline(always))]
                || self.by_table(simd, Some(axis), scale, out),
            ),
        }
    }
}
