//! The scattered kernel, where each lane has a place of its own: for warps, tori, points, derivatives,
//! fine octaves, and bases without square cells.
//!
//! An octave takes four loops over the lanes: places, hashes, noise and the sum. Each is short, and keeps
//! its values in registers. `fused` and `coherent` are shorter ways for the usual cases.

use super::{
    basis::from_corners,
    bytes,
    cells::Sites,
    coherent,
    corner::{Corner, Corners},
    fractal::Terms,
    fused::Fused,
    gullies::{Carving, Carvings},
    hash::{Cells, CornerBlocks, Table},
    lanes::*,
    place::{Places, Sampling},
    tile::Lanes,
    tiling_simplex::tiling_simplex,
    white::white,
    worley::{self, Neighbourhood, worley},
    worley_grid,
};
use crate::{
    program::{Kind, OctaveSum, Shift},
    recipe::{Fade, Fractal, Generator, Worley},
};

/// What passes from loop to loop.
#[derive(Default)]
pub struct Stage {
    pub places: Places,
    /// With a table in registers, the first two blocks hold all the hashes, as bytes.
    corners: CornerBlocks,
    pub terms: Terms,
    carvings: Carvings,
}

/// An octave's noise at the places of a [`Stage`].
#[derive(Clone, Copy)]
struct Kernel<'a> {
    kind: Kind,
    table: Table<'a>,
    sum: &'a OctaveSum,
    places: &'a Places,
    corners: &'a CornerBlocks,
    lanes: Lanes<'a>,
}

impl Stage {
    /// Adds the octave of gullies with this `index` to `total`.
    pub fn add_gullies<S: Simd>(&mut self, simd: S, sampling: Sampling, index: usize, total: &mut Block) {
        self.places.fill(simd, &sampling);
        let (
            Sampling { sum, octave, lanes, shift: [.., slope_x, slope_y], .. },
            Self { places, carvings, .. },
        ) = (sampling, self);
        simd.vectorize(
            #[cfg_attr(optimized, inline(always))]
            move || {
                for at in vectors::<S>(lanes.count()) {
                    let mut carving = match index {
                        0 => Carving::new([slope_x.load(simd, at), slope_y.load(simd, at)]),
                        _ => carvings.get(simd, at),
                    };
                    let term = carving.carve(
                        sum.salt,
                        places.coordinate(simd, 0, at),
                        places.coordinate(simd, 1, at),
                    );
                    store(term.mul_add(octave.weight, load(simd, total, at)), total, at);
                    carvings.put(at, carving);
                }
            },
        );
    }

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
        let is_worley_grid = lanes.points.is_none() && worley_grid::fits(kind);
        if derivative.is_none() && (fused.is_some() || is_coherent || is_worley_grid) {
            let add_to = |weight, out: &mut Block| match fused {
                Some(fused) => fused.add_to(simd, weight, out),
                None if is_worley_grid => worley_grid::add_to(simd, &sampling, weight, out),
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
        let rows = if kind.generator.is_worley() { lanes.rows } else { (SIDE / lanes.pitch).max(1) };
        for row in (0..lanes.rows).step_by(rows) {
            let part = Lanes { first_row: lanes.first_row + row, rows: rows.min(lanes.rows - row), ..lanes };
            let first_lane = row * lanes.pitch;
            self.places.fill(simd, &Sampling { lanes: part, first_lane, ..sampling });
            self.find_noise(
                simd,
                sum,
                table,
                part,
                derivative.map(|axis| (axis, octave.slope_scale[axis.min(2)])),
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
        if kind.generator.uses_table() && table.in_registers(simd).is_some() {
            let (count, [[front, back], _]) = (lanes.count(), &mut self.corners);
            simd.vectorize(
                #[cfg_attr(optimized, inline(always))]
                move || match kind.wraps || kind.generator.is_2d() {
                    true => hash_in_registers(simd, kind, table, places, count, [front, back]),
                    // The usual case, without its tests.
                    false => {
                        let kind = Kind { wraps: false, generator: Generator::Perlin, ..kind };
                        hash_in_registers(simd, kind, table, places, count, [front, back])
                    }
                },
            );
        } else if kind.generator.uses_table() {
            let cells = Cells {
                indices: &places.cells,
                periods: places.periods,
                count: lanes.count(),
                is_2d: kind.generator.is_2d(),
            };
            table.hash_corners(cells, &mut self.corners);
        }
        let kernel = Kernel { kind, table, sum, places, corners: &self.corners, lanes };
        // The derivative of a plain sum does not depend on its value.
        if derivative.is_none() || kind.fractal != Fractal::Fbm {
            kernel.noise(simd, &mut self.terms.noise);
        }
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
        let hashes = bytes.hashes(x, y, if kind.generator.is_2d() { None } else { Some(z) });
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
                    worley(simd, self.kind.worley, self.sum, &mut around, point, derivative) * scale,
                    out,
                    at,
                );
            }
        }
    }

    /// The same for the other kinds of Worley noise.
    #[cfg_attr(optimized, inline(always))]
    fn cells<S: Simd>(self, simd: S, derivative: Option<usize>, scale: f32, out: &mut Block) {
        let (mut sites, lanes) = (Sites::new(simd), self.lanes);
        for column in row_vectors::<S>(lanes.pitch) {
            for at in (0..lanes.rows).map(|row| in_block(row * lanes.pitch + column)) {
                store(
                    sites.noise(self.kind, self.sum, self.places.point(simd, at), derivative) * scale,
                    out,
                    at,
                );
            }
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn tiling_simplex<S: Simd>(self, simd: S, derivative: Option<usize>, scale: f32, out: &mut Block) {
        for at in vectors::<S>(self.lanes.count()) {
            store(tiling_simplex(self.sum.salt, self.places.point(simd, at), derivative) * scale, out, at);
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
        match kind.generator {
            Generator::Perlin if !kind.is_4d() && kind.fade == Fade::Quintic => {
                run!(by_table, generator: Generator::Perlin, fade: Fade::Quintic, shift: Shift::None)
            }
            Generator::Perlin | Generator::Perlin2 | Generator::Value => run!(by_table),
            Generator::Simplex => run!(by_table, generator: Generator::Simplex),
            Generator::Simplex2 => run!(by_table, generator: Generator::Simplex2),
            Generator::TilingSimplex => run!(tiling_simplex),
            Generator::Worley2 if kind.worley == Worley::Border => {
                run!(cells, generator: Generator::Worley2, worley: Worley::Border)
            }
            Generator::Worley2 => run!(cells, generator: Generator::Worley2),
            Generator::Worley if !worley::fits(kind) => run!(cells, generator: Generator::Worley),
            Generator::Worley => match kind.worley {
                Worley::Nearest => run!(worley, worley: Worley::Nearest),
                Worley::Difference | Worley::Border => run!(worley, worley: Worley::Difference),
                Worley::Second => run!(worley, worley: Worley::Second),
                Worley::Cell => run!(worley, worley: Worley::Cell),
            },
            // They have a loop of their own.
            Generator::Gullies => {}
            Generator::White => simd.vectorize(
                #[cfg_attr(optimized, inline(always))]
                || {
                    for at in vectors::<S>(self.lanes.count()) {
                        store(white(self.sum.salt, self.places.point(simd, at)), out, at);
                    }
                },
            ),
        }
    }

    fn derivative<S: Simd>(&self, simd: S, axis: usize, scale: f32, out: &mut Block) {
        macro_rules! run {
            ($kernel:ident) => {
                simd.vectorize(
                    #[cfg_attr(optimized, inline(always))]
                    || self.$kernel(simd, Some(axis), scale, out),
                )
            };
        }
        // The usual slope, with a function of its own for each axis.
        macro_rules! run_perlin {
            ($axis:literal) => {
                simd.vectorize(
                    #[cfg_attr(optimized, inline(always))]
                    || {
                        let (generator, fade) = (Generator::Perlin, Fade::Quintic);
                        let kind = Kind { generator, fade, shift: Shift::None, ..self.kind };
                        Self { kind, ..*self }.by_table(simd, Some($axis), scale, out)
                    },
                )
            };
        }
        let is_usual = !self.kind.is_4d() && self.kind.fade == Fade::Quintic;
        match self.kind.generator {
            Generator::Perlin if is_usual && axis == 0 => run_perlin!(0),
            Generator::Perlin if is_usual && axis == 1 => run_perlin!(1),
            Generator::White | Generator::Gullies => out[..self.lanes.count()].fill(0.0),
            Generator::Worley if worley::fits(self.kind) => run!(worley),
            Generator::Worley | Generator::Worley2 => run!(cells),
            Generator::TilingSimplex => run!(tiling_simplex),
            Generator::Perlin
            | Generator::Perlin2
            | Generator::Value
            | Generator::Simplex
            | Generator::Simplex2 => run!(by_table),
        }
    }
}
