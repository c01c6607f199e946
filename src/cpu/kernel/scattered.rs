//! The scattered kernel, where each lane has a place of its own: for warps, tori, points, derivatives,
//! fine octaves, and bases without square cells.
//!
//! In general an octave takes three short loops over a bundle: places, hashes and noise. Texels at one z need only one,
//! with their hashes from a table in registers (`fused`) or from a `cell_box`. `Scratch::route` chooses.
//!
//! Only the lookups differ from one SIMD level to another, so all that fuse multiply-adds give the same bits.

use super::{fused::Fused, worley_grid};
use crate::{
    cpu::{
        basis::{
            any::{Randomness, in_cell, noise},
            fractal::Terms,
            lattice::{InCell, blend, facets},
            worley::Sites,
        },
        hash::{cell_box::CellBox, runs::hash_cells, table::Table},
        place::{
            coordinate::Coordinate,
            places::{Places, Sampling},
            tile::Lanes,
        },
        simd::lanes::*,
    },
    program::{Kind, Shift},
    recipe::{Fade, Fractal, Generator, Gradients, Metric::Euclidean, Worley as Measure},
};

/// In cells of more texels than these, lanes keep their facets so long that a box beats a table in registers, and one that
/// takes a single lookup.
const WIDE_FOR_REGISTERS: u32 = 100;
const WIDE_FOR_ONE_LOOKUP: u32 = 14;

/// What passes from loop to loop.
#[derive(Default)]
pub struct Scratch {
    places: Places,
    hashes: [Bundle<u32>; 4],
    cell_box: CellBox,
    pub terms: Terms,
}

/// How an octave finds its cells.
#[derive(Clone, Copy)]
enum Route<'a> {
    WorleyGrid,
    Fused(Fused<'a>),
    /// From the [`Scratch`]'s box.
    Boxed,
    /// From its places and hashes.
    General,
}

/// An octave's noise at the places of a [`Scratch`].
#[derive(Clone, Copy)]
struct Kernel<'a> {
    kind: Kind,
    table: Table<'a>,
    sampling: &'a Sampling<'a>,
    /// Stands in for the places and the hashes, if it is there.
    cell_box: Option<&'a CellBox>,
    places: &'a Places,
    hashes: &'a [Bundle<u32>; 4],
    lanes: Lanes<'a>,
    /// The axis, if the noise's derivative is wanted in its place.
    derivative: Option<usize>,
    weight: f32,
}

impl Scratch {
    /// Chooses the shortest route that serves, and fills what that reads.
    fn route<'a, S: Simd>(
        &mut self,
        simd: S,
        sampling: &'a Sampling,
        table: Table<'a>,
        derivative: Option<usize>,
    ) -> Route<'a> {
        let (kind, lanes) = (sampling.sum.kind, sampling.lanes);
        if derivative.is_none() && lanes.points.is_none() && worley_grid::fits(kind) {
            return Route::WorleyGrid;
        }
        let fused = Fused::new(simd, sampling, table).filter(|_| derivative.is_none());
        let is_wider_than =
            |texels| (0..2).all(|axis| sampling.octave.axes[axis].is_wider_than(texels, axis));
        let has_one_lookup =
            || kind.generator.is_2d() && !kind.wraps && table.codes(kind, lanes.count()).is_some();
        let suits_box = match fused {
            Some(_) => is_wider_than(WIDE_FOR_REGISTERS),
            None => is_wider_than(WIDE_FOR_ONE_LOOKUP) || !has_one_lookup(),
        };
        if suits_box
            && CellBox::suits(sampling, derivative)
            && vectorized!(simd, || self.cell_box.fill(simd, sampling, table))
        {
            return Route::Boxed;
        }
        if let Some(fused) = fused {
            return Route::Fused(fused);
        }
        self.places.fill(simd, sampling);
        if kind.generator.uses_table() {
            hash_cells(simd, kind, table, &self.places, lanes.count(), &mut self.hashes);
        }
        Route::General
    }

    /// Adds one octave, or its `derivative`, to `total`.
    pub fn add_octave<S: Simd>(
        &mut self,
        simd: S,
        sampling: Sampling,
        table: Table,
        derivative: Option<usize>,
        total: &mut Bundle,
    ) {
        let (Sampling { octave, lanes, .. }, kind) = (sampling, sampling.sum.kind);
        let (route, sampling) = (self.route(simd, &sampling, table, derivative), &sampling);
        let cell_box = matches!(route, Route::Boxed).then_some(&self.cell_box);
        let (places, hashes) = (&self.places, &self.hashes);
        let add_to = |derivative: Option<usize>, weight: f32, out: &mut Bundle| match route {
            Route::WorleyGrid => worley_grid::add_to(simd, sampling, weight, out),
            Route::Fused(fused) => fused.add_to(simd, weight, out),
            Route::Boxed | Route::General => {
                let weight = weight * derivative.map_or(1.0, |axis| octave.slope_scale[axis.min(2)]);
                Kernel { kind, table, sampling, cell_box, places, hashes, lanes, derivative, weight }
                    .add_to(simd, out)
            }
        };
        if kind.fractal == Fractal::Fbm {
            return add_to(derivative, octave.weight, total);
        }
        // Other fractals need the octave's own value before they weigh it.
        let (terms, count) = (&mut self.terms, lanes.count());
        terms.noise[..count].fill(0.0);
        add_to(None, 1.0, &mut terms.noise);
        if derivative.is_none() {
            return terms.add(simd, kind.fractal, octave.weight, count, total);
        }
        terms.noise_derivative[..count].fill(0.0);
        add_to(derivative, 1.0, &mut terms.noise_derivative);
        terms.add_derivative(simd, kind.fractal, octave.weight, count, total);
    }
}

impl Kernel<'_> {
    /// Adds `weight` times the noise to `out`.
    fn add_to<S: Simd>(&self, simd: S, out: &mut Bundle) {
        let kind = self.kind;
        // A function of its own for each usual case, in which the choices that are named here are constants.
        macro_rules! run {
            ($kernel:ident, $derivative:expr $(, $choice:ident: $value:expr)*) => {
                vectorized!(simd, || Self { kind: Kind { $($choice: $value,)* ..kind }, derivative: $derivative, ..*self }.$kernel(simd, out))
            };
        }
        macro_rules! straight {
            ($generator:ident, $measure:ident) => {
                run!(general, None, generator: $generator, metric: Euclidean, worley: Measure::$measure)
            };
        }
        use {Fade::Quintic, Generator::*};
        let is_usual = kind.fade == Quintic && !kind.is_4d();
        let is_boxed = self.cell_box.is_some();
        match (kind.generator, self.derivative) {
            (Perlin2, _) if is_boxed => {
                run!(boxed, None, generator: Perlin2, gradients: Gradients::Diagonal, shift: Shift::Xy)
            }
            (_, None) if is_boxed => run!(boxed, None, generator: Perlin),
            (_, Some(0)) if is_boxed => run!(boxed, Some(0), generator: Perlin),
            (_, Some(_)) if is_boxed => run!(boxed, Some(1), generator: Perlin),
            (Perlin, None) if is_usual => {
                run!(general, None, generator: Perlin, fade: Quintic, shift: Shift::None)
            }
            (Perlin2, None) if is_usual && kind.gradients == Gradients::Diagonal => {
                run!(general, None, generator: Perlin2, fade: Quintic, gradients: Gradients::Diagonal, shift: Shift::None)
            }
            (Simplex, None) => run!(general, None, generator: Simplex),
            (Simplex2, None) => run!(general, None, generator: Simplex2),
            (TilingSimplex, None) => run!(general, None, generator: TilingSimplex),
            (White, None) => run!(general, None, generator: White),
            (Worley, None) if kind.metric == Euclidean => match kind.worley {
                Measure::Nearest => straight!(Worley, Nearest),
                Measure::Second => straight!(Worley, Second),
                Measure::Difference => straight!(Worley, Difference),
                Measure::Cell => straight!(Worley, Cell),
                Measure::Border => straight!(Worley, Border),
                Measure::Dx | Measure::Dy => run!(general, None),
            },
            (Worley2, None) if kind.worley == Measure::Border => straight!(Worley2, Border),
            (Worley2, None) => run!(general, None, generator: Worley2),
            (_, axis) => run!(general, axis),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn add<S: Simd>(self, noise: F<S>, out: &mut Bundle, at: usize) {
        store(noise.mul_add(self.weight, load(noise.token(), out, at)), out, at);
    }

    /// Worley noise keeps its sites from vector to vector, so bases without a table go down the columns.
    #[cfg_attr(optimized, inline(always))]
    fn general<S: Simd>(self, simd: S, out: &mut Bundle) {
        let (Self { kind, table, hashes: [a, b, c, d], .. }, mut sites) = (self, Sites::new(simd));
        let pitch = if kind.generator.uses_table() { F::<S>::LEN } else { self.lanes.pitch };
        for at in down_the_columns::<S>(pitch, self.lanes.count()) {
            let hashes = [
                load_bits(simd, a, at),
                load_bits(simd, b, at),
                load_bits(simd, c, at),
                load_bits(simd, d, at),
            ];
            let randomness = Randomness { table, hashes, sum: self.sampling.sum };
            self.add::<S>(
                noise(kind, randomness, &mut sites, self.places.point(simd, at), self.derivative),
                out,
                at,
            );
        }
    }

    /// All three loops in one. It goes down the columns, and keeps a vector's facets until a lane leaves its cell.
    #[cfg_attr(optimized, inline(always))]
    fn boxed<S: Simd>(self, simd: S, out: &mut Bundle) {
        let (Some(cell_box), &Sampling { octave, lanes, walks, shift: [x_shift, y_shift, ..], .. }) =
            (self.cell_box, self.sampling)
        else {
            return;
        };
        let (zero, [x_scale, y_scale, _]) = (Coordinate::zero(simd), octave.shift_scale);
        let depth = InCell::at(
            Fade::Quintic,
            [Coordinate { fraction: splat(simd, walks[2].rows.fractions[0]), ..zero }; 4],
        );
        let rows = &walks[1].rows.fractions[lanes.first_row..][..lanes.rows];
        let (columns, width) = (&walks[0].columns.fractions, splat_bits(simd, cell_box.width));
        // The facets that are kept, and their cells' places in the box.
        let (mut kept, mut indices) =
            (facets(self.kind, self.table, [cell_box.codes::<S>(zero.cell); 4], depth), zero.cell);
        for column in row_vectors::<S>(lanes.pitch) {
            let of_column = Coordinate {
                cell: load_bits(simd, &cell_box.columns, column),
                fraction: load(simd, columns, column),
                ..zero
            };
            let mut at = column;
            for (&fraction, &cell) in rows.iter().zip(&*cell_box.rows) {
                let of_row =
                    Coordinate { cell: splat_bits(simd, cell), fraction: splat(simd, fraction), ..zero };
                let x = of_column.plus_product(x_shift.load(simd, at), splat(simd, x_scale));
                let y = of_row.plus_product(y_shift.load(simd, at), splat(simd, y_scale));
                let reached = y.cell * width + x.cell;
                if !reached.simd_eq(indices).all_true() {
                    (kept, indices) =
                        (facets(self.kind, self.table, [cell_box.codes::<S>(reached); 4], depth), reached);
                }
                let noise = in_cell(
                    Fade::Quintic,
                    [x, y, zero, zero],
                    self.derivative,
                    #[cfg_attr(optimized, inline(always))]
                    |place| blend(kept, place),
                );
                self.add::<S>(noise, out, in_bundle(at));
                at += lanes.pitch;
            }
        }
    }
}
