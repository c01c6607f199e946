//! The sum of a noise's octaves.

use std::{array::from_fn, f64::consts::TAU};

use super::{
    fractal::fold,
    hash::Permutation,
    perlin::{perlin, perlin4},
    perlin2::perlin2,
    point::{Point, UNWRAPPED},
    sample_point::SamplePoint,
    simplex::{simplex, simplex2},
    value::value,
    white::white,
    worley::worley,
};
use crate::{
    error::RecipeError,
    recipe::{Basis, Noise, Octave, Recipe, Seamless, table},
};

#[derive(Clone, Debug)]
pub struct OctaveSum {
    noise: Noise,
    table: Permutation,
    salt: u32,
    lattices: Vec<Lattice>,
    /// Tells this sum's simulated errors from those of others.
    identity: usize,
}

/// Where one octave's lattice lies.
#[derive(Clone, Debug)]
struct Lattice {
    octave: Octave,
    /// Lattice cells in one cell of the recipe.
    frequency: [f64; 3],
    /// The first texel.
    origin: Point,
}

impl OctaveSum {
    pub fn new(recipe: &Recipe, noise: Noise, identity: usize) -> Result<Self, RecipeError> {
        let seed = recipe.seed_of(&noise);
        let (table, salt) = (Permutation::new(seed, recipe.period)?, table::salt(seed));
        let mut sum = Self { table, salt, noise, lattices: Vec::new(), identity };
        sum.lattices = sum.noise.series().map(|octave| sum.lattice(recipe, octave)).collect();
        Ok(sum)
    }

    fn lattice(&self, recipe: &Recipe, octave: Octave) -> Lattice {
        let (noise, cells, wraps) = (&self.noise, recipe.cells(), recipe.wraps());
        let mut period = [UNWRAPPED; 3];
        let mut frequency = recipe.magnification(noise).map(|magnification| octave.scale * magnification);
        for axis in (0..3).filter(|&axis| wraps[axis]) {
            period[axis] = (frequency[axis] * cells[axis]).round().max(1.0);
            frequency[axis] = period[axis] / cells[axis];
        }
        if recipe.seamless.is_torus() {
            frequency[..2].fill(0.0);
        }

        let mut origin = Point::origin([period[0], period[1], period[2], period[2]]);
        for (axis, start) in recipe.start(noise).into_iter().enumerate() {
            let factors = [
                (frequency[axis], start),
                (octave.scale, noise.offset[axis]),
                (octave.number.into(), noise.octave_shift[axis]),
            ];
            origin = match noise.basis {
                // White noise jumps, so its pictures depend on this very rounding.
                Basis::White => self.moved(origin, axis, factors.iter().map(|(a, b)| a * b).sum()),
                _ => factors
                    .into_iter()
                    .fold(origin, |origin, (a, b)| self.moved_by_product(origin, axis, a, b)),
            };
        }
        Lattice { octave, frequency, origin }
    }

    fn moved_by_product(&self, point: Point, axis: usize, a: f64, b: f64) -> Point {
        self.moved(self.moved(point, axis, a * b), axis, a.mul_add(b, -(a * b)))
    }

    /// `point`, moved along one axis of the recipe's space with no rounding, however far.
    fn moved(&self, point: Point, axis: usize, distance: f64) -> Point {
        let basis = self.noise.basis;
        if distance == 0.0 || (basis.is_2d() && axis == 2) {
            return point;
        }
        // In 4D, w moves with z.
        let point = point.plus(from_fn(|along| if along.min(2) == axis { distance } else { 0.0 }));
        if basis.skew() == 0.0 {
            return point;
        }
        point.plus_steps(distance, [basis.skew(); 4]).plus([distance * basis.skew_remainder(); 4])
    }

    pub fn at(&self, recipe: &Recipe, at: SamplePoint) -> f64 {
        let (noise, cells, texels, at) =
            (&self.noise, recipe.cells(), recipe.texels(), at.in_first_tile(recipe));
        let torus = torus(recipe, recipe.magnification(noise), at);

        let (mut sum, mut weights, mut detail) = (0.0, 0.0, 1.0);
        for &Lattice { octave, frequency, origin: mut point } in &self.lattices {
            for axis in 0..3 {
                let step = frequency[axis] * cells[axis] / texels[axis];
                point = self.moved_by_product(point, axis, step, at.texel[axis]);
                point = self.moved_by_product(point, axis, frequency[axis], at.point[axis]);
            }
            let [x, y, z] = from_fn(|axis| frequency[axis] * at.shift[axis]);
            let shift = self.skewed([x, y, z, z]);
            let around = self.skewed(torus.map(|distance| octave.scale * distance));
            let size = 1.0 + shift.iter().chain(&around).map(|distance| distance.abs()).sum::<f64>();
            let error =
                from_fn(|axis| at.error(self.identity << 8 | (octave.number as usize) << 2 | axis, size));
            point = point.plus(shift).plus(around).plus(error);

            let kept = recipe.kept_share(noise, octave, 0);
            if kept > 0.0 {
                sum += octave.weight
                    * kept
                    * fold(noise.fractal, self.basis(recipe.seamless, &point), &mut detail);
            }
            if kept < 1.0 {
                sum += octave.weight * (1.0 - kept) * recipe.mean_term(noise);
            }
            weights += octave.weight;
        }
        sum / weights + at.error(self.identity << 8 | 255, 1.0)
    }

    fn skewed(&self, vector: [f64; 4]) -> [f64; 4] {
        let skew = self.noise.basis.skew() * (vector[0] + vector[1] + vector[2]);
        vector.map(|distance| distance + skew)
    }

    fn basis(&self, seamless: Seamless, point: &Point) -> f64 {
        let Self { noise, table, salt, .. } = self;
        match noise.basis {
            Basis::Perlin if seamless == Seamless::Torus4 => perlin4(table, point, noise.fade),
            Basis::Perlin => perlin(table, point, noise.fade),
            Basis::Perlin2 => perlin2(table, point, noise.fade, noise.gradients),
            Basis::Value => value(table, point, noise.fade),
            Basis::White => white(*salt, point),
            Basis::Simplex => simplex(table, point),
            Basis::Simplex2 => simplex2(table, point),
            Basis::Worley => worley(*salt, point, noise.worley),
        }
    }
}

/// The sample point on the recipe's torus, in the noise's cells; zero if it has none.
fn torus(recipe: &Recipe, magnification: [f64; 3], at: SamplePoint) -> [f64; 4] {
    if !recipe.seamless.is_torus() {
        return [0.0; 4];
    }
    let cells = recipe.cells();
    let [u, v] = [0, 1].map(|axis| TAU * (recipe.pan()[axis] + at.distance(recipe, axis)) / cells[axis]);
    let [a, b] = [0, 1].map(|axis| magnification[axis] * cells[axis] / TAU);
    if recipe.seamless == Seamless::Torus4 {
        return [a * u.cos(), a * u.sin(), b * v.cos(), b * v.sin()];
    }
    let ring = 4.0 * a + b * v.cos();
    [ring * u.cos(), ring * u.sin(), b * v.sin(), 0.0]
}
