//! The sum of a noise's octaves.

use std::{array::from_fn, f64::consts::TAU};

use super::{
    fractal::fold,
    hash::Permutation,
    perlin::{perlin, perlin4},
    perlin2::perlin2,
    point::{Point, UNWRAPPED},
    simplex::{simplex, simplex2},
    site::Site,
    value::value,
    white::white,
    worley::worley,
};
use crate::{
    error::RecipeError,
    recipe::{Basis, Noise, Recipe, Seamless, table},
};

#[derive(Clone, Debug)]
pub struct Sum {
    noise: Noise,
    table: Permutation,
    salt: u32,
    octaves: Vec<Octave>,
    /// Tells this sum's simulated errors from those of others.
    identity: usize,
}

#[derive(Clone, Debug)]
struct Octave {
    number: u32,
    /// `lacunarity^number`.
    spread: f64,
    weight: f64,
    /// Lattice cells in one cell of the recipe.
    frequency: [f64; 3],
    /// Where the first texel lies.
    origin: Point,
}

impl Sum {
    pub fn new(recipe: &Recipe, noise: Noise, identity: usize) -> Result<Self, RecipeError> {
        let seed = recipe.seed_of(&noise);
        let (table, salt) = (Permutation::new(seed, recipe.period)?, table::salt(seed));
        let mut sum = Self { table, salt, noise, octaves: Vec::new(), identity };
        let octave = |(number, spread, weight)| sum.octave(recipe, number, spread, weight);
        sum.octaves = sum.noise.series().map(octave).collect();
        Ok(sum)
    }

    fn octave(&self, recipe: &Recipe, number: u32, spread: f64, weight: f64) -> Octave {
        let (noise, cells, wraps) = (&self.noise, recipe.cells(), recipe.wraps());
        let mut period = [UNWRAPPED; 3];
        let mut frequency = recipe.magnification(noise).map(|magnification| spread * magnification);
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
                (spread, noise.offset[axis]),
                (number.into(), noise.octave_shift[axis]),
            ];
            if noise.basis == Basis::White {
                // White noise jumps, so its pictures depend on this very rounding.
                origin = self.moved(origin, axis, factors.iter().map(|(a, b)| a * b).sum());
                continue;
            }
            for (a, b) in factors {
                let rounded = a * b;
                origin = self.moved(self.moved(origin, axis, rounded), axis, a.mul_add(b, -rounded));
            }
        }
        Octave { number, spread, weight, frequency, origin }
    }

    /// `point`, moved along one axis of the recipe's space with no rounding, however far.
    fn moved(&self, point: Point, axis: usize, distance: f64) -> Point {
        let basis = self.noise.basis;
        if basis.is_2d() && axis == 2 {
            return point;
        }
        point
            .plus(from_fn(|along| if along.min(2) == axis { distance } else { 0.0 }))
            .plus_steps(distance, [basis.skew(); 4])
            .plus([distance * basis.skew_remainder(); 4])
    }

    pub fn at(&self, recipe: &Recipe, site: Site) -> f64 {
        let (noise, cells, texels) = (&self.noise, recipe.cells(), recipe.texels());
        let torus = torus(recipe, recipe.magnification(noise), site);

        let (mut sum, mut weights, mut detail) = (0.0, 0.0, 1.0);
        for &Octave { number, spread, weight, frequency, origin: mut point } in &self.octaves {
            for axis in 0..3 {
                let mut step = [0.0; 3];
                step[axis] = frequency[axis] * cells[axis] / texels[axis];
                point = point.plus_steps(site.texel[axis], self.on_lattice(step));
            }
            let push = self.on_lattice(from_fn(|axis| frequency[axis] * site.push[axis]));
            let around = self.skewed(torus.map(|distance| spread * distance));
            let size = 1.0 + push.iter().chain(&around).map(|distance| distance.abs()).sum::<f64>();
            let error = from_fn(|axis| site.error(self.identity << 8 | (number as usize) << 2 | axis, size));
            point = point.plus(push).plus(around).plus(error);

            sum += weight * fold(noise.fractal, self.basis(recipe.seamless, &point), &mut detail);
            weights += weight;
        }
        sum / weights + site.error(self.identity << 8 | 255, 1.0)
    }

    /// A vector of the recipe's space on the basis's lattice. In 4D, w moves with z.
    fn on_lattice(&self, [x, y, z]: [f64; 3]) -> [f64; 4] {
        let z = if self.noise.basis.is_2d() { 0.0 } else { z };
        self.skewed([x, y, z, z])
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

/// The site on the recipe's torus, in the noise's cells; zero if it has none.
fn torus(recipe: &Recipe, magnification: [f64; 3], site: Site) -> [f64; 4] {
    if !recipe.seamless.is_torus() {
        return [0.0; 4];
    }
    let (cells, texels) = (recipe.cells(), recipe.texels());
    let [u, v] = [0, 1].map(|axis| {
        let pan = recipe.pan()[axis] / cells[axis];
        TAU * (pan + site.texel[axis] / texels[axis] + site.push[axis] / cells[axis])
    });
    let [a, b] = [0, 1].map(|axis| magnification[axis] * cells[axis] / TAU);
    if recipe.seamless == Seamless::Torus4 {
        return [a * u.cos(), a * u.sin(), b * v.cos(), b * v.sin()];
    }
    let ring = 4.0 * a + b * v.cos();
    [ring * u.cos(), ring * u.sin(), b * v.sin(), 0.0]
}
