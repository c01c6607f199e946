//! The octaves of a noise, and where they lie.

use std::{array::from_fn, f64::consts::SQRT_2};

use super::Resolved;
use crate::recipe::{Basis, Fractal, Noise, Scale, Seamless, Warp, means::means, permutation::split_mix};

/// One term of a noise's sum.
#[derive(Clone, Copy, Debug)]
pub struct Octave {
    pub number: u32,
    /// `lacunarity^number`.
    pub scale: f64,
    /// Before the weights are scaled to add up to 1.
    pub weight: f64,
}

/// Powers are repeated products, because `powi` rounds differently from platform to platform.
pub fn octaves(noise: &Noise) -> impl Iterator<Item = Octave> + Clone {
    let powers = |base: f64| std::iter::successors(Some(1.0), move |power| Some(power * base));
    let scales = (0..).zip(powers(noise.lacunarity)).skip(noise.first_octave as usize);
    let octaves = scales.zip(powers(noise.persistence)).take(noise.octaves as usize);
    octaves.map(|((number, scale), weight)| Octave { number, scale, weight })
}

/// Worley distances are cut off here, and scaled by it. No point beyond the next cells is nearer.
pub fn worley_reach(noise: &Noise) -> f64 {
    1.5 - noise.jitter.max(0.8) / 2.0
}

/// For x, y and z. Their offsets part them from each other and from the field.
pub fn warp_noises(Warp { noise, .. }: &Warp) -> [Noise; 3] {
    [[31.41, 17.32, 5.77], [-12.59, 71.83, 23.03], [47.11, -28.67, 61.49]]
        .map(|apart| noise.clone().offset(from_fn(|axis| noise.offset[axis] + apart[axis])))
}

impl Resolved<'_> {
    /// With two seeds, the recipe's changes every noise and the noises stay apart.
    pub fn seed_of(&self, noise: &Noise) -> Option<u64> {
        match (self.seed, noise.seed) {
            (Some(mut recipe), Some(own)) => Some(split_mix(&mut recipe).wrapping_add(own)),
            (recipe, own) => recipe.or(own),
        }
    }

    /// What that seed is to the bases that hash without a table.
    pub fn salt(&self, noise: &Noise) -> u32 {
        self.seed_of(noise).map_or(0x2002, |mut state| split_mix(&mut state) as u32)
    }

    /// Where `noise` is sampled for the first texel. White noise takes a point inside a whole texel, at
    /// an irrational fraction of it, so that in no octave do the texels line up on the edges of blocks.
    pub fn start(&self, noise: &Noise) -> [f64; 3] {
        let (start, steps) = ([self.offset[0], self.offset[1], self.z], self.steps);
        match noise.basis {
            Basis::White => {
                from_fn(|axis| ((start[axis] / steps[axis]).round() + (SQRT_2 - 1.0)) * steps[axis])
            }
            _ => self.pan,
        }
    }

    /// Cells of `noise` in one cell of the recipe.
    pub fn magnification(&self, noise: &Noise) -> [f64; 3] {
        let Scale { x, y, z } = noise.scale;
        let magnification = match noise.basis {
            Basis::White => self.steps.map(|step| 1.0 / (step * f64::from(noise.block))),
            _ if self.swaps_scales(noise) => [y.unwrap_or(x), x, z.unwrap_or(x)],
            _ => [x, y.unwrap_or(x), z.unwrap_or(x)],
        };
        if self.generator(noise).is_2d() { [magnification[0], magnification[1], 0.0] } else { magnification }
    }

    /// The octaves whose frequency is under any `cutoff`, and the first.
    pub fn octaves_under(&self, noise: &Noise, cutoff: Option<f64>) -> impl Iterator<Item = Octave> {
        let [across, down, _] = self.magnification(noise);
        octaves(noise).filter(move |octave| {
            octave.number == noise.first_octave
                || cutoff.is_none_or(|cutoff| octave.scale * across.max(down) < cutoff)
        })
    }

    /// How much of an octave is kept at a level of detail: all where a cell is two samples wide or more, and
    /// none where it is one. White noise is meant to change from texel to texel, and is kept.
    pub fn kept_share(&self, noise: &Noise, octave: Octave, lod: u32) -> f64 {
        if !self.band_limit || noise.basis == Basis::White {
            return 1.0;
        }
        let (magnification, steps) = (self.magnification(noise), self.steps);
        let finest = (0..self.slope_axes()).map(|axis| magnification[axis] * steps[axis]).fold(0.0, f64::max);
        let cells_per_sample = finest * octave.scale * f64::from(1u32 << lod);
        let t = (2.0 - 2.0 * cells_per_sample).clamp(0.0, 1.0);
        t * t * (3.0 - 2.0 * t)
    }

    /// What an octave fades to, so that the land neither sinks nor rises with distance.
    pub fn mean_term(&self, noise: &Noise) -> f64 {
        let means = means(noise, self.seamless == Seamless::Torus4);
        let ridge = 2.0 * (1.0 - 2.0 * means.magnitude + means.square) - 1.0;
        match noise.fractal {
            Fractal::Fbm => means.noise,
            Fractal::Turbulence => 2.0 * means.magnitude - 1.0,
            Fractal::Billow => -ridge,
            Fractal::Ridged => ridge,
            Fractal::PingPong => means.ping_pong,
            Fractal::Hybrid => 0.0,
        }
    }
}
