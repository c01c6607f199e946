//! The sum of a noise's octaves.

use std::{array::from_fn, f64::consts::TAU};

use super::{
    fractal::fold,
    globe,
    gullies::Carving,
    hash::Permutation,
    lattice::dot,
    perlin::{perlin, perlin4},
    perlin2::perlin2,
    point::{Point, UNWRAPPED},
    sample_point::SamplePoint,
    simplex::{simplex, simplex2, tiling_simplex},
    value::value,
    white::white,
    worley::worley,
};
use crate::{
    error::RecipeError,
    recipe::{Generator, Noise, Octave, Projection, Recipe, Rotation, Seamless, table},
};

#[derive(Clone, Debug)]
pub struct OctaveSum {
    noise: Noise,
    generator: Generator,
    rotation: Rotation,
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
    /// Lattice cells in one cell of the texture.
    frequency: [f64; 3],
    /// The first texel.
    origin: Point,
}

impl OctaveSum {
    pub fn new(recipe: &Recipe, noise: Noise, identity: usize) -> Result<Self, RecipeError> {
        Self::with_generator(recipe, recipe.generator(&noise), noise, identity)
    }

    pub fn with_generator(
        recipe: &Recipe,
        generator: Generator,
        noise: Noise,
        identity: usize,
    ) -> Result<Self, RecipeError> {
        let (seed, rotation) = (recipe.seed_of(&noise), recipe.rotation(&noise).unwrap_or(Rotation::NONE));
        let (table, salt) = (Permutation::new(seed, recipe.period)?, table::salt(seed));
        let mut sum = Self { table, salt, generator, rotation, noise, lattices: Vec::new(), identity };
        sum.lattices = sum.noise.series().map(|octave| sum.lattice(recipe, octave)).collect();
        Ok(sum)
    }

    fn lattice(&self, recipe: &Recipe, octave: Octave) -> Lattice {
        let (noise, mut period) = (&self.noise, [UNWRAPPED; 3]);
        let mut frequency = recipe.magnification(noise).map(|magnification| octave.scale * magnification);
        for (axis, wrap) in recipe.lattice_wraps(noise).into_iter().enumerate() {
            let Some(wrap) = wrap else { continue };
            period[axis] = self.generator.period(frequency[axis] * wrap.cells);
            frequency[axis] = period[axis] / wrap.cells;
        }
        if recipe.seamless.is_torus() {
            frequency[..2].fill(0.0);
        }

        let (mut origin, start) =
            (Point::origin([period[0], period[1], period[2], period[2]]), recipe.start(noise));
        for (axis, frequency) in frequency.into_iter().enumerate() {
            let factors = (0..3).map(|along| (frequency * self.rotation.row(axis)[along], start[along]));
            let factors = factors.chain([
                (octave.scale, noise.offset[axis]),
                (octave.number.into(), noise.octave_shift[axis]),
            ]);
            origin = match self.generator {
                // White noise jumps, so its pictures depend on this very rounding.
                Generator::White => self.moved(origin, axis, factors.map(|(a, b)| a * b).sum()),
                _ => factors.fold(origin, |origin, (a, b)| self.moved_by_product(origin, axis, a, b)),
            };
        }
        match recipe.projection {
            Projection::Flat => {}
            Projection::Sphere => frequency[..2].fill(0.0),
            Projection::Cube => frequency.fill(0.0),
        }
        Lattice { octave, frequency, origin }
    }

    fn moved_by_product(&self, point: Point, axis: usize, a: f64, b: f64) -> Point {
        self.moved(self.moved(point, axis, a * b), axis, a.mul_add(b, -(a * b)))
    }

    /// `point`, moved along one axis of the recipe's space with no rounding, however far.
    fn moved(&self, point: Point, axis: usize, distance: f64) -> Point {
        let generator = self.generator;
        if distance == 0.0 || (generator.is_2d() && axis == 2) {
            return point;
        }
        // In 4D, w moves with z.
        let point = point.plus(from_fn(|along| if along.min(2) == axis { distance } else { 0.0 }));
        if generator.skew() == 0.0 {
            return point;
        }
        point.plus_steps(distance, [generator.skew(); 4]).plus([distance * generator.skew_remainder(); 4])
    }

    /// Each octave that counts, with the sample point on its lattice.
    fn points(&self, recipe: &Recipe, at: SamplePoint) -> impl Iterator<Item = (Octave, Point)> {
        let (cells, texels, magnification) =
            (recipe.cells(), recipe.texels(), recipe.magnification(&self.noise));
        let (at, [x, y]) = (at.in_first_tile(recipe), recipe.drift_per_z(&self.noise).unwrap_or_default());
        let at = at.shifted([-x, -y, 0.0].map(|drift| drift * at.on_texture(recipe, 2)));
        let turned = |vector: [f64; 3]| from_fn::<_, 3, _>(|axis| dot(self.rotation.row(axis), vector));
        let (mut shift, mut around) = (turned(at.shift), torus(recipe, magnification, at));
        if recipe.is_globe() {
            let [x, y, z] = turned(globe::position(recipe, at));
            (shift, around) =
                ([0.0; 3], [x * magnification[0], y * magnification[1], z * magnification[2], 0.0]);
        }

        let counts = move |&(index, lattice): &(usize, &Lattice)| {
            let frequency = lattice.octave.scale * magnification[0].max(magnification[1]);
            index == 0 || at.cutoff.is_none_or(|cutoff| frequency < cutoff)
        };
        self.lattices.iter().enumerate().filter(counts).map(
            move |(_, &Lattice { octave, frequency, origin: mut point })| {
                for (axis, along) in (0..3).flat_map(|axis| (0..3).map(move |along| (axis, along))) {
                    let frequency = frequency[axis] * self.rotation.row(axis)[along];
                    if frequency != 0.0 {
                        let step = frequency * cells[along] / texels[along];
                        for texels in at.texel_parts(along) {
                            point = self.moved_by_product(point, axis, step, texels);
                        }
                        point = self.moved_by_product(point, axis, frequency, at.point[along]);
                    }
                }
                let [x, y, z] = from_fn(|axis| frequency[axis] * shift[axis]);
                let (shift, around) =
                    (self.skewed([x, y, z, z]), self.skewed(around.map(|distance| octave.scale * distance)));
                let size = 1.0 + shift.iter().chain(&around).map(|distance| distance.abs()).sum::<f64>();
                let axes = if self.generator.is_2d() { 2 } else { 4 };
                let source = |axis: usize| self.identity << 8 | (octave.number as usize) << 2 | axis;
                let error = from_fn(|axis| if axis < axes { at.error(source(axis), size) } else { 0.0 });
                (octave, point.plus(shift).plus(around).plus(error))
            },
        )
    }

    fn total_weight(&self) -> f64 {
        self.lattices.iter().map(|lattice| lattice.octave.weight).sum()
    }

    pub fn at(&self, recipe: &Recipe, at: SamplePoint) -> f64 {
        let (noise, mut sum, mut detail) = (&self.noise, 0.0, 1.0);
        for (octave, point) in self.points(recipe, at) {
            let kept = recipe.kept_share(noise, octave, at.lod);
            if kept > 0.0 {
                sum += octave.weight
                    * kept
                    * fold(noise.fractal, self.basis(recipe.seamless, &point), at.bevel, &mut detail);
            }
            if kept < 1.0 {
                sum += octave.weight * (1.0 - kept) * recipe.mean_term(noise);
            }
        }
        sum / self.total_weight() + at.error(self.identity << 8 | 255, 1.0)
    }

    /// The gullies on ground with this `slope`.
    pub fn gullies(&self, recipe: &Recipe, at: SamplePoint, slope: [f64; 2]) -> f64 {
        let mut carving = Carving::new(slope);
        let term = |(octave, point): (Octave, Point)| {
            octave.weight * recipe.kept_share(&self.noise, octave, at.lod) * carving.carve(self.salt, &point)
        };
        self.points(recipe, at).map(term).sum::<f64>() / self.total_weight()
    }

    fn skewed(&self, vector: [f64; 4]) -> [f64; 4] {
        let skew = self.generator.skew() * (vector[0] + vector[1] + vector[2]);
        vector.map(|distance| distance + skew)
    }

    fn basis(&self, seamless: Seamless, point: &Point) -> f64 {
        let Self { noise, table, salt, .. } = self;
        match self.generator {
            Generator::Perlin if seamless == Seamless::Torus4 => perlin4(table, point, noise.fade),
            Generator::Perlin => perlin(table, point, noise.fade),
            Generator::Perlin2 => perlin2(table, point, noise.fade, noise.gradients),
            Generator::Value => value(table, point, noise.fade),
            Generator::White => white(*salt, point),
            Generator::Simplex => simplex(table, point),
            Generator::Simplex2 => simplex2(table, point),
            Generator::TilingSimplex => tiling_simplex(*salt, point),
            Generator::Worley | Generator::Worley2 => worley(*salt, point, noise),
            // With no slope there are none.
            Generator::Gullies => 0.0,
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
