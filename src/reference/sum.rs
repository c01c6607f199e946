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
    /// Tells this sum's simulated errors from those of others.
    identity: usize,
}

impl Sum {
    pub fn new(recipe: &Recipe, noise: Noise, identity: usize) -> Result<Self, RecipeError> {
        let seed = recipe.seed_of(&noise);
        Ok(Self { table: Permutation::new(seed, recipe.period)?, salt: table::salt(seed), noise, identity })
    }

    pub fn at(&self, recipe: &Recipe, site: Site) -> f64 {
        let noise = &self.noise;
        let (cells, texels, wraps) = (recipe.cells(), recipe.texels(), recipe.wraps());
        let (start, magnification) = (recipe.start(noise), recipe.magnification(noise));
        let torus = torus(recipe, magnification, site);

        let (mut sum, mut weights, mut detail) = (0.0, 0.0, 1.0);
        for (number, spread, weight) in noise.series() {
            let mut period = [UNWRAPPED; 3];
            let mut frequency = magnification.map(|magnification| spread * magnification);
            for axis in (0..3).filter(|&axis| wraps[axis]) {
                period[axis] = (frequency[axis] * cells[axis]).round().max(1.0);
                frequency[axis] = period[axis] / cells[axis];
            }
            if recipe.seamless.is_torus() {
                frequency[..2].fill(0.0);
            }

            let origin = from_fn(|axis| {
                frequency[axis] * start[axis]
                    + spread * noise.offset[axis]
                    + f64::from(number) * noise.octave_shift[axis]
            });
            let mut point =
                Point::origin([period[0], period[1], period[2], period[2]]).plus(self.on_lattice(origin));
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
        let pan = (recipe.offset[axis] / cells[axis]).rem_euclid(1.0);
        TAU * (pan + site.texel[axis] / texels[axis] + site.push[axis] / cells[axis])
    });
    let [a, b] = [0, 1].map(|axis| magnification[axis] * cells[axis] / TAU);
    if recipe.seamless == Seamless::Torus4 {
        return [a * u.cos(), a * u.sin(), b * v.cos(), b * v.sin()];
    }
    let ring = 4.0 * a + b * v.cos();
    [ring * u.cos(), ring * u.sin(), b * v.sin(), 0.0]
}
