//! A noise lowered to flat octaves.

use std::array::from_fn;

use super::axis::{Axis, exact_product, fixed_sum};
use crate::recipe::{
    Fade, Fractal, Generator, Gradients, Metric, Noise, Projection, Resolved, Rotation, Worley,
    resolved::{
        noise::{self, worley_reach},
        scatter::Lattice,
        time::Keyframe,
    },
};

/// Along which axes each texel is moved by a distance of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Shift {
    None,
    /// A warp.
    Xy,
    /// A torus, a globe, or a formula that moves a field in z.
    Xyz,
    /// Two circles in 4D noise.
    Xyzw,
}

impl Shift {
    pub fn axis_count(self) -> usize {
        match self {
            Self::None => 0,
            Self::Xy => 2,
            Self::Xyz => 3,
            Self::Xyzw => 4,
        }
    }
}

/// The choices of a sum that select code. Everything else about it is numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind {
    pub generator: Generator,
    pub fade: Fade,
    pub fractal: Fractal,
    pub gradients: Gradients,
    pub worley: Worley,
    pub metric: Metric,
    pub shift: Shift,
    pub is_rotated: bool,
    /// Whether any axis has a period.
    pub wraps: bool,
    pub wraps_in_z: bool,
}

impl Kind {
    /// Whether texels lie on a grid of square cells, and so can share lookups.
    pub fn is_grid(self) -> bool {
        self.generator.is_lattice() && self.shift == Shift::None && !self.is_rotated
    }

    /// Whether a row of texels runs across more than one of the lattice's axes.
    pub fn is_slanted(self) -> bool {
        self.is_rotated || self.generator.skew() != 0.0
    }

    pub fn is_4d(self) -> bool {
        self.shift == Shift::Xyzw
    }

    /// Whether the basis jumps from cell to cell, and is flat in between.
    pub fn jumps(self) -> bool {
        self.generator == Generator::White || (self.generator.is_worley() && self.worley == Worley::Cell)
    }

    /// About the most that an octave's term changes over one of its cells.
    pub fn steepest_slope(self) -> f64 {
        let basis = match self.generator {
            _ if self.jumps() => 0.0,
            Generator::Perlin | Generator::Perlin2 => 2.0,
            Generator::Simplex | Generator::Simplex2 | Generator::TilingSimplex => 6.0,
            Generator::Value | Generator::White | Generator::Worley | Generator::Worley2 => 4.0,
            Generator::Gullies => 24.0,
        };
        basis * self.fractal_steepness()
    }

    /// The most that the fractal multiplies a change of the basis by.
    pub fn fractal_steepness(self) -> f64 {
        match self.fractal {
            Fractal::Fbm => 1.0,
            Fractal::Turbulence | Fractal::Hybrid => 2.0,
            Fractal::Billow | Fractal::Ridged => 4.0,
            Fractal::PingPong => 8.0,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Octave {
    /// A texel's place on the lattice, in x, y and z. In 4D, w starts where z does.
    pub axes: [Axis; 3],
    /// Lattice cells in one cell of the texture, after any rotation and before any skew.
    pub frequency: [f64; 3],
    /// Lattice cells in one unit of the shift, before any skew. w has that of z.
    pub shift_scale: [f32; 3],
    /// Lattice cells in one unit of what a derivative is taken along. Only a probe's can differ from the shift.
    pub slope_scale: [f32; 3],
    /// A sum's weights add up to 1, less what has faded.
    pub weight: f32,
    /// Where its table starts among the entries. Only on the CPU can a sum's octaves differ in this.
    pub table_start: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct OctaveSum {
    pub kind: Kind,
    pub salt: u32,
    /// For Worley noise.
    pub jitter: f32,
    pub reach: f32,
    pub octaves: Vec<Octave>,
    /// The weight that `band_limit` has taken from them.
    pub faded_weight: f64,
    /// How many octaves, from the first, have cells at least a texel wide and take the grid kernel.
    pub grid_octave_count: usize,
    /// The recipe's cells after which each axis wraps; infinite if it does not.
    pub period_in_cells: [f64; 3],
    pub placement: Placement,
}

/// How the texture's position reaches a noise, apart from the shift.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Placement {
    Flat,
    /// The shift arrives rotated already.
    Rotated(Rotation),
    /// On a torus or a globe, x and y move the noise only through the shift.
    Curved {
        shift_per_z: f64,
    },
}

/// What an octave sum is lowered from.
#[derive(Clone, Copy)]
pub struct SumRequest<'a> {
    pub recipe: &'a Resolved<'a>,
    pub noise: &'a Noise,
    pub generator: Generator,
    pub shift: Shift,
    pub table_start: usize,
    pub lod: u32,
    /// Octaves of this frequency or more are left out, but for the first.
    pub cutoff: Option<f64>,
    /// Whether the position's z moves the noise. A cube's counts faces, and a direction's is part of the direction.
    pub moves_in_z: bool,
    /// With `time`, whose keyframes the octaves are.
    pub track: Option<u32>,
}

/// The terms that distances along x, y and z, each an exact sum, add to one axis of a generator's lattice.
fn on_lattice<const N: usize>(
    generator: Generator,
    axis: usize,
    distances: [[f64; N]; 3],
) -> impl Iterator<Item = f64> {
    let all = distances.into_iter().flatten().filter(move |&term| term != 0.0 && generator.skew() != 0.0);
    let skewed = all.flat_map(move |term| {
        let [rounded, rest] = exact_product(term, generator.skew());
        [rounded, rest, term * generator.skew_remainder()]
    });
    distances[axis].into_iter().filter(|&term| term != 0.0).chain(skewed)
}

/// Four terms whose sum is exactly `factors` dotted with the first two of `vector`.
fn exact_dot(factors: [f64; 3], vector: [f64; 3]) -> [f64; 4] {
    let [[a, b], [c, d]] = [0, 1].map(|axis| exact_product(factors[axis], vector[axis]));
    [a, b, c, d]
}

impl OctaveSum {
    pub fn new(request: SumRequest) -> Self {
        let SumRequest { recipe, noise, generator, shift, lod, cutoff, .. } = request;
        let Noise { fade, fractal, gradients, worley, metric, .. } = *noise;
        let [.., through] = recipe.magnification(noise);
        let placement = match recipe.rotation(noise) {
            _ if !request.moves_in_z => Placement::Curved { shift_per_z: 0.0 },
            _ if recipe.is_curved() => Placement::Curved { shift_per_z: through },
            rotation => rotation.map_or(Placement::Flat, Placement::Rotated),
        };
        let (wraps, wraps_in_z) = (recipe.wraps.contains(&true), recipe.wraps[2]);
        let is_rotated = matches!(placement, Placement::Rotated(_));
        let kind = Kind {
            generator,
            fade,
            fractal,
            gradients,
            worley,
            metric,
            shift,
            is_rotated,
            wraps,
            wraps_in_z,
        };

        let total_weight: f64 = noise::octaves(noise).map(|octave| octave.weight).sum();
        let (mut octaves, mut faded_weight) = (Vec::new(), 0.0);
        let mut series = recipe.octaves_under(noise, cutoff).peekable();
        while let Some(octave) = series.next() {
            let (weight, kept) = (octave.weight / total_weight, recipe.kept_share(noise, octave, lod));
            faded_weight += weight * (1.0 - kept);
            let keyframe = request.track.map(|track| recipe.keyframe(noise, octave, track));
            let kept = keyframe.map_or(kept, |keyframe| kept * keyframe.weight);
            // A sum is never empty, so at worst its last octave stays, with no weight.
            if kept > 0.0 || (octaves.is_empty() && series.peek().is_none()) {
                let lowered =
                    Octave::new(request, octave, keyframe.unwrap_or_default(), (weight * kept) as f32);
                octaves.push(Octave { axes: lowered.axes.map(|axis| axis.coarsened(lod)), ..lowered });
            }
        }
        let is_on_grid =
            |octave: &&Octave| kind.is_grid() && (0..2).all(|i| octave.axes[i].is_wider_than(1, i));
        Self {
            kind,
            salt: recipe.salt(noise),
            jitter: noise.jitter as f32,
            reach: worley_reach(noise) as f32,
            grid_octave_count: octaves.iter().take_while(is_on_grid).count(),
            octaves,
            faded_weight,
            period_in_cells: recipe
                .lattice_wraps(noise)
                .map(|wrap| wrap.map_or(f64::INFINITY, |wrap| wrap.cells)),
            placement,
        }
    }

    /// One octave that is never summed, and only says where a position is on a scatter's lattice.
    pub fn of_lattice(recipe: &Resolved, lattice: &Lattice, shift: Shift, lod: u32) -> Self {
        let [x, y] = from_fn(|axis| match lattice.period[axis] {
            0 => lattice.cell_size[axis].recip(),
            period => f64::from(period) / recipe.cells[axis],
        });
        let frequency = [x, y, 0.0];
        let axis = |axis: usize| {
            let origin = exact_product(frequency[axis], recipe.pan[axis]);
            if let Some(&period @ 1..) = lattice.period.get(axis) {
                return Axis::wrapped(origin, axis, period, recipe.texels[axis] as u32).coarsened(lod);
            }
            let step = |along| {
                if along == axis { fixed_sum(exact_product(frequency[axis], recipe.steps[axis])) } else { 0 }
            };
            Axis::unwrapped(fixed_sum(origin), from_fn(step)).coarsened(lod)
        };
        let scale = frequency.map(|frequency| frequency as f32);
        let Noise { fade, fractal, gradients, worley, metric, .. } = Noise::default();
        let (generator, wraps) = (Generator::Worley2, lattice.period != [0; 2]);
        Self {
            kind: Kind {
                generator,
                fade,
                fractal,
                gradients,
                worley,
                metric,
                shift,
                is_rotated: false,
                wraps,
                wraps_in_z: false,
            },
            salt: 0,
            jitter: 0.0,
            reach: 0.0,
            octaves: vec![Octave {
                axes: from_fn(axis),
                frequency,
                shift_scale: scale,
                slope_scale: scale,
                weight: 0.0,
                table_start: 0,
            }],
            faded_weight: 0.0,
            grid_octave_count: 0,
            period_in_cells: from_fn(|axis| {
                if axis < 2 && recipe.tiles[axis] { recipe.cells[axis] } else { f64::INFINITY }
            }),
            placement: Placement::Flat,
        }
    }

    /// The same, with every texel at the first one's x and y. Only the shift moves it along those.
    pub fn anchored(mut self) -> Self {
        for octave in &mut self.octaves {
            octave.axes.iter_mut().for_each(|axis| axis.steps[..2].fill(0));
            octave.frequency[..2].fill(0.0);
        }
        if !matches!(self.placement, Placement::Curved { .. }) {
            (self.placement, self.kind.is_rotated) = (Placement::Curved { shift_per_z: 1.0 }, false);
        }
        self
    }

    /// Whether it is 0 everywhere.
    pub fn is_silent(&self) -> bool {
        self.octaves.iter().all(|octave| octave.weight == 0.0)
    }

    pub fn rotation(&self) -> Rotation {
        if let Placement::Rotated(rotation) = self.placement { rotation } else { Rotation::NONE }
    }

    /// The exact place on `octave`'s lattice of a point, in cells from the first texel.
    #[inline(always)]
    pub fn locate(&self, octave: &Octave, point: [f64; 3]) -> [u128; 3] {
        let mut distances = [[0.0; 2]; 3];
        for (axis, distance) in distances.iter_mut().enumerate() {
            let period = self.period_in_cells[axis];
            let in_tile = if point[axis].abs() >= period { point[axis] % period } else { point[axis] };
            *distance = exact_product(octave.frequency[axis], in_tile);
        }
        let [x, y, z] = &octave.axes;
        if !self.kind.is_slanted() {
            return [x.moved(distances[0]), y.moved(distances[1]), z.moved(distances[2])];
        }
        let turned = |axis: usize| {
            exact_dot(self.rotation().row(axis).map(|share| octave.frequency[axis] * share), point)
        };
        let distances = [turned(0), turned(1), [distances[2][0], distances[2][1], 0.0, 0.0]];
        from_fn(|axis| octave.axes[axis].moved(on_lattice(self.kind.generator, axis, distances)))
    }

    /// The most lattice cells in a unit of the shift, in any octave and along any axis.
    pub fn finest_scale(&self) -> f64 {
        self.octaves.iter().map(Octave::largest_scale).fold(0.0, f64::max)
    }
}

impl Octave {
    fn new(
        SumRequest { recipe, noise, generator, table_start, moves_in_z, .. }: SumRequest,
        octave: noise::Octave,
        keyframe: Keyframe,
        weight: f32,
    ) -> Self {
        let (cells, texels, wraps) = (recipe.cells, recipe.texels, recipe.lattice_wraps(noise));
        let (start, rotation) = (recipe.start(noise), recipe.rotation(noise).unwrap_or(Rotation::NONE));
        let wanted = recipe.magnification(noise).map(|magnification| octave.scale * magnification);
        let period = |axis: usize, cells: f64| generator.period(wanted[axis] * cells);
        let in_space: [f64; 3] = from_fn(|i| match wraps[i] {
            _ if i < 2 && recipe.seamless.is_torus() => 0.0,
            None => wanted[i],
            Some(wrap) => period(i, wrap.cells) / wrap.cells,
        });
        let frequency = match recipe.projection {
            Projection::Flat => in_space,
            Projection::Sphere | Projection::Cube => [0.0, 0.0, if moves_in_z { in_space[2] } else { 0.0 }],
        };

        let origin: [[f64; 16]; 3] = from_fn(|i| {
            let [x, y, z] = from_fn(|along| (in_space[i] * rotation.row(i)[along], start[along]));
            let [left, up] =
                from_fn(|along| (in_space[i] * rotation.row(i)[along], -keyframe.drifted[along]));
            let (own, apart) =
                ((octave.scale, noise.offset[i]), (octave.number.into(), noise.octave_shift[i]));
            let factors = [x, y, z, own, apart, (1.0, keyframe.offset[i]), left, up];
            let mut terms = [0.0; 16];
            if generator == Generator::White {
                // White noise jumps, so its pictures depend on this very rounding.
                terms[0] = factors.iter().map(|(a, b)| a * b).sum();
            } else if i < 2 || !generator.is_2d() {
                terms.copy_from_slice(factors.map(|(a, b)| exact_product(a, b)).as_flattened());
            }
            terms
        });
        let axis = |axis: usize| {
            let origin = on_lattice(generator, axis, origin);
            if let Some(wrap) = wraps[axis] {
                return Axis::wrapped(origin, axis, period(axis, wrap.cells) as u32, wrap.texels);
            }
            let step = |along: usize| {
                let distances =
                    from_fn(|i| [frequency[i] * rotation.row(i)[along] * cells[along] / texels[along]]);
                fixed_sum(on_lattice(generator, axis, distances))
            };
            Axis::unwrapped(fixed_sum(origin), from_fn(step))
        };
        let shift_scale =
            frequency.map(|frequency| if recipe.is_curved() { octave.scale } else { frequency } as f32);
        Self { axes: from_fn(axis), frequency, shift_scale, slope_scale: shift_scale, weight, table_start }
    }

    pub fn largest_scale(&self) -> f64 {
        self.shift_scale.into_iter().chain(self.slope_scale).fold(0.0, f32::max).into()
    }
}
