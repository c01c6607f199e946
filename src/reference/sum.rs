//! The sum of a noise's octaves.

use std::{array::from_fn, f64::consts::TAU};

use super::{
    fractal::fold,
    globe,
    gullies::Carving,
    hash::Permutation,
    lattice::dot,
    octaves::{Octave, kept_share, mean_term, octaves, seed_and_salt},
    perlin::{perlin, perlin4},
    perlin2::perlin2,
    point::{Point, UNWRAPPED},
    resolved::{Resolved, is_2d},
    sample_point::SamplePoint,
    simplex::{simplex, simplex2, tiling_simplex},
    time::{Keyframe, keyframes, tracks},
    value::value,
    white::white,
    worley::worley,
};
use crate::{
    error::RecipeError,
    recipe::{Basis, Noise, Projection, Seamless},
};

#[derive(Clone, Debug)]
pub struct OctaveSum {
    noise: Noise,
    /// Whether it is simplex noise that wraps. That lies on square cells, three to a repeat.
    is_tiling_simplex: bool,
    /// What each coordinate gains on the way to its lattice, as a share of their sum; and what rounding took from that.
    skew: f64,
    skew_remainder: f64,
    rotation: [[f64; 3]; 3],
    /// A table and a salt; or with `time`, three.
    tracks: Vec<(Permutation, u32)>,
    /// For each octave, those of its keyframes.
    lattices: Vec<Vec<Lattice>>,
    /// Tells this sum's simulated errors from those of others.
    identity: usize,
}

/// Where one octave's lattice lies.
#[derive(Clone, Debug)]
struct Lattice {
    octave: Octave,
    keyframe: Keyframe,
    /// Lattice cells in one cell of the texture.
    frequency: [f64; 3],
    /// The first texel.
    origin: Point,
}

impl OctaveSum {
    pub fn new(recipe: &Resolved, noise: Noise, identity: usize) -> Result<Self, RecipeError> {
        let time = recipe.time.filter(|_| noise.pace != 0.0);
        let track = |noise: &Noise| {
            let (seed, salt) = seed_and_salt(recipe, noise);
            Permutation::new(seed, recipe.period).map(|table| (table, salt))
        };
        let tracks = match time {
            Some(_) => tracks(&noise).iter().map(track).collect::<Result<_, _>>()?,
            None => vec![track(&noise)?],
        };
        let is_tiling_simplex = noise.basis == Basis::Simplex && (0..3).any(|axis| recipe.wraps(axis));
        let [skew, skew_remainder] = match noise.basis {
            Basis::Simplex if !is_tiling_simplex => [1.0 / 3.0, (1.0f64 / 3.0).mul_add(-3.0, 1.0) / 3.0],
            Basis::Simplex2 => {
                let root = 3f64.sqrt();
                [(root - 1.0) / 2.0, root.mul_add(-root, 3.0) / (4.0 * root)]
            }
            _ => [0.0; 2],
        };
        let (rotation, lattices) = (recipe.rotation(&noise), Vec::new());
        let mut sum =
            Self { noise, is_tiling_simplex, skew, skew_remainder, rotation, tracks, lattices, identity };
        let lattices = |octave| {
            let keyframes =
                time.map_or(vec![Keyframe::STILL], |time| keyframes(recipe, &sum.noise, octave, time));
            keyframes.into_iter().map(|keyframe| sum.lattice(recipe, octave, keyframe)).collect()
        };
        sum.lattices = octaves(&sum.noise).map(lattices).collect();
        Ok(sum)
    }

    fn lattice(&self, recipe: &Resolved, octave: Octave, keyframe: Keyframe) -> Lattice {
        let (noise, mut period) = (&self.noise, [UNWRAPPED; 3]);
        let mut frequency = recipe.magnification(noise).map(|magnification| octave.scale * magnification);
        let repeat = if self.is_tiling_simplex { 3.0 } else { 1.0 };
        for axis in 0..3 {
            let Some(cells) = recipe.lattice_wrap(noise, axis) else { continue };
            period[axis] = repeat * (frequency[axis] * cells / repeat).round().max(1.0);
            frequency[axis] = period[axis] / cells;
        }
        if recipe.seamless.is_torus() {
            frequency[..2].fill(0.0);
        }

        let (mut origin, start) =
            (Point::origin([period[0], period[1], period[2], period[2]]), recipe.start(noise));
        for (axis, frequency) in frequency.into_iter().enumerate() {
            let factors = (0..3).map(|along| (frequency * self.rotation[axis][along], start[along]));
            let drifted = (0..2).map(|along| {
                (frequency * self.rotation[axis][along], -recipe.drift_along(noise, along) * keyframe.seconds)
            });
            let factors = factors.chain(drifted).chain([
                (1.0, keyframe.offset[axis]),
                (octave.scale, noise.offset[axis]),
                (octave.number.into(), noise.octave_shift[axis]),
            ]);
            origin = match self.noise.basis {
                // White noise jumps, so its pictures depend on this very rounding.
                Basis::White => self.moved(origin, axis, factors.map(|(a, b)| a * b).sum()),
                _ => factors.fold(origin, |origin, (a, b)| self.moved_by_product(origin, axis, a, b)),
            };
        }
        match recipe.projection {
            Projection::Flat => {}
            Projection::Sphere => frequency[..2].fill(0.0),
            Projection::Cube => frequency.fill(0.0),
        }
        Lattice { octave, keyframe, frequency, origin }
    }

    fn moved_by_product(&self, point: Point, axis: usize, a: f64, b: f64) -> Point {
        self.moved(self.moved(point, axis, a * b), axis, a.mul_add(b, -(a * b)))
    }

    /// `point`, moved along one axis of the recipe's space with no rounding, however far.
    fn moved(&self, point: Point, axis: usize, distance: f64) -> Point {
        if distance == 0.0 || (is_2d(&self.noise) && axis == 2) {
            return point;
        }
        // In 4D, w moves with z.
        let point = point.plus(from_fn(|along| if along.min(2) == axis { distance } else { 0.0 }));
        if self.skew == 0.0 {
            return point;
        }
        point.plus_steps(distance, [self.skew; 4]).plus([distance * self.skew_remainder; 4])
    }

    /// Each octave that counts, with the sample point on the lattice of each keyframe.
    fn points(
        &self,
        recipe: &Resolved,
        at: SamplePoint,
    ) -> impl Iterator<Item = (Octave, impl Iterator<Item = (Keyframe, Point)>)> {
        let (cells, texels, magnification) = (recipe.cells, recipe.texels, recipe.magnification(&self.noise));
        let (at, [x, y]) = (at.in_first_tile(recipe), recipe.drift_per_z(&self.noise));
        let at = at.shifted([-x, -y, 0.0].map(|drift| drift * at.on_texture(recipe, 2)));
        let turned = |vector: [f64; 3]| from_fn::<_, 3, _>(|axis| dot(self.rotation[axis], vector));
        let (mut shift, mut around) = (turned(at.shift), torus(recipe, magnification, at));
        if recipe.is_globe() {
            let [x, y, z] = turned(globe::position(recipe, at));
            (shift, around) =
                ([0.0; 3], [x * magnification[0], y * magnification[1], z * magnification[2], 0.0]);
        }

        let counts = move |&(index, lattices): &(usize, &Vec<Lattice>)| {
            let frequency = lattices[0].octave.scale * magnification[0].max(magnification[1]);
            index == 0 || at.cutoff.is_none_or(|cutoff| frequency < cutoff)
        };
        let on_lattice = move |&Lattice { octave, keyframe, frequency, origin: mut point }| {
            for (axis, along) in (0..3).flat_map(|axis| (0..3).map(move |along| (axis, along))) {
                let frequency = frequency[axis] * self.rotation[axis][along];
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
            let axes = if is_2d(&self.noise) { 2 } else { 4 };
            let source = |axis: usize| {
                (self.identity << 8 | (octave.number as usize) << 2 | axis) ^ keyframe.track << 28
            };
            let error = from_fn(|axis| if axis < axes { at.error(source(axis), size) } else { 0.0 });
            (keyframe, point.plus(shift).plus(around).plus(error))
        };
        self.lattices
            .iter()
            .enumerate()
            .filter(counts)
            .map(move |(_, lattices)| (lattices[0].octave, lattices.iter().map(on_lattice)))
    }

    fn total_weight(&self) -> f64 {
        self.lattices.iter().map(|lattices| lattices[0].octave.weight).sum()
    }

    pub fn at(&self, recipe: &Resolved, at: SamplePoint) -> f64 {
        let (noise, mut sum, mut detail) = (&self.noise, 0.0, 1.0);
        for (octave, points) in self.points(recipe, at) {
            let kept = kept_share(recipe, noise, octave, at.lod);
            if kept > 0.0 {
                let terms = points.map(|(keyframe, point)| {
                    keyframe.weight * self.basis(recipe.seamless, keyframe.track, &point)
                });
                sum += octave.weight * kept * fold(noise.fractal, terms.sum(), at.bevel, &mut detail);
            }
            if kept < 1.0 {
                sum += octave.weight * (1.0 - kept) * mean_term(recipe, noise);
            }
        }
        sum / self.total_weight() + at.error(self.identity << 8 | 255, 1.0)
    }

    /// The gullies on ground with this `slope`.
    pub fn gullies(&self, recipe: &Resolved, at: SamplePoint, slope: [f64; 2]) -> f64 {
        let mut carving = Carving::new(slope);
        let term = |(octave, point): (Octave, Point)| {
            octave.weight
                * kept_share(recipe, &self.noise, octave, at.lod)
                * carving.carve(self.tracks[0].1, &point)
        };
        let points = self
            .points(recipe, at)
            .flat_map(|(octave, points)| points.map(move |(_, point)| (octave, point)));
        points.map(term).sum::<f64>() / self.total_weight()
    }

    fn skewed(&self, vector: [f64; 4]) -> [f64; 4] {
        let skew = self.skew * (vector[0] + vector[1] + vector[2]);
        vector.map(|distance| distance + skew)
    }

    fn basis(&self, seamless: Seamless, track: usize, point: &Point) -> f64 {
        let (noise, (table, salt)) = (&self.noise, &self.tracks[track]);
        match self.noise.basis {
            Basis::Perlin if seamless == Seamless::Torus4 => perlin4(table, point, noise.fade),
            Basis::Perlin => perlin(table, point, noise.fade),
            Basis::Perlin2 => perlin2(table, point, noise.fade, noise.gradients),
            Basis::Value => value(table, point, noise.fade),
            Basis::White => white(*salt, point),
            Basis::Simplex if self.is_tiling_simplex => tiling_simplex(*salt, point),
            Basis::Simplex => simplex(table, point),
            Basis::Simplex2 => simplex2(table, point),
            Basis::Worley | Basis::Worley2 => worley(*salt, point, noise),
        }
    }
}

/// The sample point on the recipe's torus, in the noise's cells; zero if it has none.
fn torus(recipe: &Resolved, magnification: [f64; 3], at: SamplePoint) -> [f64; 4] {
    if !recipe.seamless.is_torus() {
        return [0.0; 4];
    }
    let cells = recipe.cells;
    let [u, v] = [0, 1].map(|axis| TAU * (recipe.pan[axis] + at.distance(recipe, axis)) / cells[axis]);
    let [a, b] = [0, 1].map(|axis| magnification[axis] * cells[axis] / TAU);
    if recipe.seamless == Seamless::Torus4 {
        return [a * u.cos(), a * u.sin(), b * v.cos(), b * v.sin()];
    }
    let ring = 4.0 * a + b * v.cos();
    [ring * u.cos(), ring * u.sin(), b * v.sin(), 0.0]
}
