//! A noise lowered to flat octaves.

use std::array::from_fn;

use super::axis::{Axis, exact_product, fixed_sum};
use crate::recipe::{self, Basis, Fade, Fractal, Gradients, Noise, Recipe, Worley, table};

/// Along which axes each texel is moved by a distance of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Shift {
    None,
    /// A warp.
    Xy,
    /// A torus.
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
    pub basis: Basis,
    pub fade: Fade,
    pub fractal: Fractal,
    pub gradients: Gradients,
    pub worley: Worley,
    pub shift: Shift,
    /// Whether any axis has a period.
    pub wraps: bool,
    pub wraps_in_z: bool,
}

impl Kind {
    /// Whether texels lie on a grid of square cells, and so can share lookups.
    pub fn is_grid(self) -> bool {
        self.basis.is_lattice() && self.shift == Shift::None
    }

    pub fn is_4d(self) -> bool {
        self.shift == Shift::Xyzw
    }

    /// Whether the basis jumps from cell to cell, and is flat in between.
    pub fn jumps(self) -> bool {
        self.basis == Basis::White || (self.basis == Basis::Worley && self.worley == Worley::Cell)
    }

    /// About the most that an octave's term changes over one of its cells.
    pub fn steepest_slope(self) -> f64 {
        let basis = match self.basis {
            _ if self.jumps() => 0.0,
            Basis::Perlin | Basis::Perlin2 => 2.0,
            Basis::Simplex | Basis::Simplex2 => 6.0,
            Basis::Value | Basis::White | Basis::Worley => 4.0,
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
    /// Lattice cells in one cell of the recipe, before any skew.
    pub frequency: [f64; 3],
    /// Lattice cells in one unit of the shift, before any skew. w has that of z.
    pub shift_scale: [f32; 3],
    /// A sum's weights add up to 1, less what has faded.
    pub weight: f32,
    /// Where its table starts among the entries. Only on the CPU can a sum's octaves differ in this.
    pub table_start: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct OctaveSum {
    pub kind: Kind,
    pub salt: u32,
    pub octaves: Vec<Octave>,
    /// The weight that `band_limit` has taken from them.
    pub faded_weight: f64,
    /// How many octaves, from the first, have cells at least a texel wide and take the grid kernel.
    pub grid_octave_count: usize,
    /// The recipe's cells after which each axis wraps; infinite if it does not.
    pub period_in_cells: [f64; 3],
    /// On a torus, where x and y move the position only through the shift: the shift that equals a cell of z.
    pub torus_shift_per_z: Option<f64>,
}

/// The terms that distances along x, y and z, each an exact sum, add to one axis of `basis`'s lattice.
fn on_lattice<const N: usize>(
    basis: Basis,
    axis: usize,
    distances: [[f64; N]; 3],
) -> impl Iterator<Item = f64> {
    let all = distances.into_iter().flatten().filter(move |&term| term != 0.0 && basis.skew() != 0.0);
    let skewed = all.flat_map(move |term| {
        let [rounded, rest] = exact_product(term, basis.skew());
        [rounded, rest, term * basis.skew_remainder()]
    });
    distances[axis].into_iter().filter(|&term| term != 0.0).chain(skewed)
}

impl OctaveSum {
    pub fn new(recipe: &Recipe, noise: &Noise, table_start: usize, shift: Shift, lod: u32) -> Self {
        let Noise { basis, fade, fractal, gradients, worley, .. } = *noise;
        let (wraps, cells) = (recipe.wraps(), recipe.cells());
        let kind = Kind {
            basis,
            fade,
            fractal,
            gradients,
            worley,
            shift,
            wraps: wraps.contains(&true),
            wraps_in_z: wraps[2],
        };
        let total_weight: f64 = noise.series().map(|octave| octave.weight).sum();
        let (mut octaves, mut faded_weight) = (Vec::new(), 0.0);
        for (index, octave) in noise.series().enumerate() {
            let (weight, kept) = (octave.weight / total_weight, recipe.kept_share(noise, octave, lod));
            faded_weight += weight * (1.0 - kept);
            // A sum is never empty, so at worst its last octave stays, with no weight.
            if kept > 0.0 || (octaves.is_empty() && index + 1 == noise.octaves as usize) {
                let lowered = Octave::new(recipe, noise, octave, (weight * kept) as f32, table_start);
                octaves.push(Octave { axes: lowered.axes.map(|axis| axis.coarsened(lod)), ..lowered });
            }
        }
        let is_coarse = |octave: &&Octave| kind.is_grid() && (0..2).all(|i| octave.axes[i].is_coarse(i));
        Self {
            kind,
            salt: table::salt(recipe.seed_of(noise)),
            grid_octave_count: octaves.iter().take_while(is_coarse).count(),
            octaves,
            faded_weight,
            period_in_cells: from_fn(|i| if wraps[i] { cells[i] } else { f64::INFINITY }),
            torus_shift_per_z: recipe.seamless.is_torus().then(|| recipe.magnification(noise)[2]),
        }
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
        if self.kind.basis.skew() == 0.0 {
            return [x.moved(distances[0]), y.moved(distances[1]), z.moved(distances[2])];
        }
        from_fn(|axis| octave.axes[axis].moved(on_lattice(self.kind.basis, axis, distances)))
    }

    /// The most lattice cells in a unit of the shift, in any octave and along any axis.
    pub fn finest_scale(&self) -> f64 {
        self.octaves.iter().map(Octave::largest_scale).fold(0.0, f64::max)
    }
}

impl Octave {
    fn new(recipe: &Recipe, noise: &Noise, octave: recipe::Octave, weight: f32, table_start: usize) -> Self {
        let (cells, texels, wraps) = (recipe.cells(), recipe.texels(), recipe.wraps());
        let (start, is_torus) = (recipe.start(noise), recipe.seamless.is_torus());
        let wanted = recipe.magnification(noise).map(|magnification| octave.scale * magnification);
        let periods: [u32; 3] =
            from_fn(|i| if wraps[i] { ((wanted[i] * cells[i]).round() as u32).max(1) } else { 0 });
        let frequency: [f64; 3] = from_fn(|i| match periods[i] {
            _ if i < 2 && is_torus => 0.0,
            0 => wanted[i],
            period => f64::from(period) / cells[i],
        });

        let origin: [[f64; 6]; 3] = from_fn(|i| {
            let factors = [
                (frequency[i], start[i]),
                (octave.scale, noise.offset[i]),
                (octave.number.into(), noise.octave_shift[i]),
            ];
            let mut terms = [0.0; 6];
            if noise.basis == Basis::White {
                // White noise jumps, so its pictures depend on this very rounding.
                terms[0] = factors.iter().map(|(a, b)| a * b).sum();
            } else if i < 2 || !noise.basis.is_2d() {
                terms.copy_from_slice(factors.map(|(a, b)| exact_product(a, b)).as_flattened());
            }
            terms
        });
        let axis = |axis: usize| {
            let origin = on_lattice(noise.basis, axis, origin);
            if wraps[axis] {
                return Axis::wrapped(origin, axis, periods[axis], texels[axis] as u32);
            }
            let step = |along: usize| {
                let distances =
                    from_fn(|i| [if i == along { frequency[i] * cells[i] / texels[i] } else { 0.0 }]);
                fixed_sum(on_lattice(noise.basis, axis, distances))
            };
            Axis::unwrapped(fixed_sum(origin), from_fn(step))
        };
        Self {
            axes: from_fn(axis),
            frequency,
            shift_scale: frequency.map(|frequency| if is_torus { octave.scale } else { frequency } as f32),
            weight,
            table_start,
        }
    }

    pub fn largest_scale(&self) -> f64 {
        self.shift_scale.into_iter().fold(0.0, f32::max).into()
    }
}
