//! The scattered kernel in one loop, for the usual bases where a [`ByteTable`] makes hashing cheap.
//!
//! It is for texels that a warp moves in x and y at the most. Nothing goes through memory between a
//! texel's shift and its share of the sum.

use crate::cpu::{
    basis::{
        lattice::{Facet, InCell, blend, facets, fade},
        perlin,
        simplex::{simplex, simplex2},
    },
    hash::{
        bytes::{ByteTable, Quads},
        table::Table,
    },
    place::{
        coordinate::{Coordinate, Period, Point},
        places::{Sampling, shift_distance},
    },
    simd::{
        lanes::*,
        shuffle::{look_up_bytes, pick},
    },
};
use crate::{
    program::{Kind, Shift},
    recipe::{Fade, Generator, Gradients},
};

/// One octave over a bundle of texels.
#[derive(Clone, Copy)]
pub struct Fused<'a> {
    sampling: &'a Sampling<'a>,
    table: Table<'a>,
}

impl<'a> Fused<'a> {
    /// `None` if the octave needs the general kernel.
    #[cfg_attr(optimized, inline(always))]
    pub fn new<S: Simd>(simd: S, sampling: &'a Sampling<'a>, table: Table<'a>) -> Option<Self> {
        let kind = sampling.sum.kind;
        let is_usual = match kind.generator {
            Generator::Perlin => kind.fade == Fade::Quintic,
            Generator::Perlin2 => kind.fade == Fade::Quintic && kind.gradients == Gradients::Diagonal,
            Generator::Simplex | Generator::Simplex2 => true,
            Generator::Value | Generator::White | Generator::Worley | Generator::Worley2 => false,
            Generator::TilingSimplex | Generator::Gullies => false,
        };
        let fits = is_usual && !kind.is_rotated && kind.shift <= Shift::Xy && sampling.lanes.points.is_none();
        (fits && table.in_registers(simd).is_some()).then_some(Self { sampling, table })
    }

    /// Adds `weight` times the noise to `out`.
    #[cfg_attr(optimized, inline(always))]
    pub fn add_to<S: Simd>(&self, simd: S, weight: f32, out: &mut Bundle) {
        let kind = self.sampling.sum.kind;
        // A function of its own for each case, in which the case is a constant.
        macro_rules! run {
            ($kernel:ident, $($choice:ident: $value:expr),+) => {
                vectorized!(simd, || {
                        let usual = Kind { fade: Fade::Quintic, gradients: Gradients::Diagonal, shift: Shift::Xy, wraps: false, ..kind };
                        if let Some(bytes) = self.table.in_registers(simd) {
                            self.$kernel(simd, bytes, Kind { $($choice: $value,)+ ..usual }, weight, out);
                        }
                    })
            };
        }
        let is_still = kind.shift == Shift::None;
        match kind.generator {
            Generator::Perlin if self.masks().is_none() => {
                run!(perlin, generator: Generator::Perlin, wraps: true)
            }
            Generator::Perlin => run!(perlin, generator: Generator::Perlin),
            Generator::Perlin2 if kind.wraps => run!(by_codes, generator: Generator::Perlin2, wraps: true),
            Generator::Perlin2 => run!(by_codes, generator: Generator::Perlin2),
            Generator::Simplex2 if is_still => {
                run!(by_codes, generator: Generator::Simplex2, shift: Shift::None)
            }
            Generator::Simplex2 => run!(by_codes, generator: Generator::Simplex2),
            _ if is_still => run!(by_codes, generator: Generator::Simplex, shift: Shift::None),
            _ => run!(by_codes, generator: Generator::Simplex),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn by_codes<S: Simd>(self, simd: S, bytes: ByteTable<S>, kind: Kind, weight: f32, out: &mut Bundle) {
        self.each_texel(
            simd,
            (kind, weight, out),
            #[cfg_attr(optimized, inline(always))]
            |[x, y, z, _]| [bytes.codes(x, y, if kind.generator.is_2d() { None } else { Some(z) }); 2],
            #[cfg_attr(optimized, inline(always))]
            |point, [codes, _]| match kind.generator {
                Generator::Simplex => simplex(simd, codes, point, None),
                Generator::Simplex2 => simplex2(simd, codes, point, None),
                _ => {
                    let place = InCell::at(kind.fade, point);
                    blend(facets(kind, self.table, [codes; 4], place), place)
                }
            },
        );
    }

    /// What wraps a cell's lowest byte in x and in y, if the periods are powers of two or whole tables.
    #[cfg_attr(optimized, inline(always))]
    fn masks(self) -> Option<[u8; 2]> {
        let [x, y, _] = &self.sampling.octave.axes;
        let mask = |period: u32| {
            (period.is_power_of_two() || period.is_multiple_of(256)).then_some(period.wrapping_sub(1) as u8)
        };
        // The general kernel shortens a shift that passes a period, which rounds differently.
        Some([mask(x.period)?, mask(y.period)?])
            .filter(|_| (0..2).all(|axis| !self.sampling.can_pass_period(axis)))
    }

    #[cfg_attr(optimized, inline(always))]
    fn perlin<S: Simd>(self, simd: S, bytes: ByteTable<S>, kind: Kind, weight: f32, out: &mut Bundle) {
        let (rows, masks) = (&self.sampling.walks[2].rows, self.masks().unwrap_or([255; 2]));
        let period = Period::new(simd, self.sampling.octave.axes[2].period);
        let z = Coordinate {
            cell: splat_bits(simd, rows.cells[0]),
            fraction: splat(simd, rows.fractions[0]),
            period,
        };
        let slice = Slice::new(simd, bytes, z);
        self.each_texel(
            simd,
            (kind, weight, out),
            #[cfg_attr(optimized, inline(always))]
            |[x, y, ..]| slice.codes(bytes.places(x, y, masks)),
            #[cfg_attr(optimized, inline(always))]
            |point, codes| blend(slice.facets(codes), InCell::at(kind.fade, point)),
        );
    }

    /// The way from a shift to a sum is too long for the processor to see its end. So each iteration of the loop
    /// does the lookups for one vector, and the arithmetic for the vector before.
    #[cfg_attr(optimized, inline(always))]
    fn each_texel<S: Simd>(
        self,
        simd: S,
        (kind, weight, out): (Kind, f32, &mut Bundle),
        look_up: impl Fn(Point<S>) -> [U<S>; 2],
        noise: impl Fn(Point<S>, [U<S>; 2]) -> F<S>,
    ) {
        let &Sampling { octave, lanes, walks, shift, .. } = self.sampling;
        let (walks, [x, y, z], skew) = (&walks[..3], octave.shift_scale, kind.generator.skew());
        let scales = [splat(simd, x), splat(simd, y), splat(simd, z)];
        // The first iteration's arithmetic goes to the spare room at the end of the bundle.
        let (mut last_at, mut last_point, mut last_found) =
            (BUNDLE, [Coordinate::zero(simd); 4], [splat_bits(simd, 0); 2]);
        let mut periods = [None; 3];
        for axis in (0..2).filter(|_| kind.wraps) {
            periods[axis] = self.sampling.period(simd, axis);
        }
        for row in 0..lanes.rows {
            let in_tile = (lanes.first_row + row) % SIDE;
            let mut of_row = [Coordinate::zero(simd); 4];
            for ((of_row, walks), period) in of_row.iter_mut().zip(walks).zip(periods) {
                let (cell, fraction) = (walks.rows.cells[in_tile], walks.rows.fractions[in_tile]);
                *of_row =
                    Coordinate { cell: splat_bits(simd, cell), fraction: splat(simd, fraction), period };
            }
            for column in row_vectors::<S>(lanes.pitch) {
                let at = in_bundle(row * lanes.pitch + column);
                let (x, y) = (shift[0].load(simd, at), shift[1].load(simd, at));
                let mut point = of_row;
                if skew == 0.0 {
                    point[0].cell = load_bits(simd, &walks[0].columns.cells, column);
                    point[0].fraction = load(simd, &walks[0].columns.fractions, column);
                    point[0] = point[0].plus_product(x, scales[0]);
                    point[1] = point[1].plus_product(y, scales[1]);
                } else {
                    for (axis, (along, walks)) in point.iter_mut().zip(walks).enumerate() {
                        along.cell += load_bits(simd, &walks.columns.cells, column);
                        along.fraction += load(simd, &walks.columns.fractions, column);
                        *along = along.plus(shift_distance::<S>(kind, axis, [x, y, x, x], scales));
                    }
                }
                let found = look_up(point);
                store(noise(last_point, last_found).mul_add(weight, load(simd, out, last_at)), out, last_at);
                (last_at, last_point, last_found) = (at, point, found);
            }
        }
        store(noise(last_point, last_found).mul_add(weight, load(simd, out, last_at)), out, last_at);
    }
}

/// Perlin noise at one z. Each part of a facet comes from one component of the gradient in front and one of
/// that behind, so it has only nine values. A code of four bits says which.
struct Slice<S: Simd> {
    /// By a corner's place in the table: the code for x, and above it the code for y.
    slope_codes: ByteTable<S>,
    height_codes: ByteTable<S>,
    /// By code.
    slopes: F<S>,
    heights: F<S>,
}

impl<S: Simd> Slice<S> {
    #[cfg_attr(optimized, inline(always))]
    fn new(simd: S, table: ByteTable<S>, z: Coordinate<S>) -> Self {
        const SLOPE_CODES: u128 = perlin::component_codes([0, 1]);
        const HEIGHT_CODES: u128 = perlin::component_codes([2, 2]);
        let (mut slope_codes, mut height_codes) = (table, table);
        for quarter in 0..4 {
            let [front, back] = table.through(table.quarters[quarter], z);
            for (codes, of_gradient) in [(&mut slope_codes, SLOPE_CODES), (&mut height_codes, HEIGHT_CODES)] {
                let behind = look_up_bytes::<S>(of_gradient, back & 0x0f0f_0f0f) << 2;
                codes.quarters[quarter] =
                    (look_up_bytes::<S>(of_gradient, front & 0x0f0f_0f0f) | behind).to_bytes();
            }
        }
        let front = float::<S>(lane_numbers(simd) & 3) * 2.0 - 2.0;
        let back = float::<S>(lane_numbers(simd) >> 2) * 2.0 - 2.0;
        let [slopes, _, heights] =
            perlin::facet::<S>([front; 3], [back; 3], z.fraction, fade::<S>(Fade::Quintic, z.fraction));
        Self { slope_codes, height_codes, slopes, heights }
    }

    #[cfg_attr(optimized, inline(always))]
    fn codes(&self, places: Quads<S>) -> [U<S>; 2] {
        [U::<S>::from_bytes(self.slope_codes.get(places)), U::<S>::from_bytes(self.height_codes.get(places))]
    }

    /// The facet of the corner whose byte starts at `bit`.
    #[cfg_attr(optimized, inline(always))]
    fn facet(&self, [slope_codes, height_codes]: [U<S>; 2], bit: u32) -> Facet<S> {
        Facet {
            slope_in_x: pick::<S>(self.slopes, slope_codes >> bit),
            slope_in_y: pick::<S>(self.slopes, slope_codes >> (bit + 4)),
            height: pick::<S>(self.heights, height_codes >> bit),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn facets(&self, codes: [U<S>; 2]) -> [[Facet<S>; 2]; 2] {
        [[self.facet(codes, 0), self.facet(codes, 16)], [self.facet(codes, 8), self.facet(codes, 24)]]
    }
}
