//! The octaves of a noise: their frequencies, weights and seeds, and how much of each `band_limit` keeps.

use super::resolved::Resolved;
use crate::recipe::{Basis, Fractal, Noise, Seamless, means::means, permutation::split_mix};

#[derive(Clone, Copy, Debug)]
pub struct Octave {
    pub number: u32,
    /// `lacunarity^number`, as a repeated product.
    pub scale: f64,
    pub weight: f64,
}

pub fn octaves(noise: &Noise) -> impl Iterator<Item = Octave> {
    let power = |base: f64, exponent: u32| (0..exponent).fold(1.0, |power, _| power * base);
    (0..noise.octaves).map(move |index| {
        let number = noise.first_octave + index;
        Octave { number, scale: power(noise.lacunarity, number), weight: power(noise.persistence, index) }
    })
}

/// The seed of a noise's table, and the salt of the bases that have none.
pub fn seed_and_salt(recipe: &Resolved, noise: &Noise) -> (Option<u64>, u32) {
    let mixed = |mut state: u64| split_mix(&mut state);
    let both = recipe.seed.zip(noise.seed).map(|(of_recipe, own)| mixed(of_recipe).wrapping_add(own));
    let seed = both.or(recipe.seed).or(noise.seed);
    (seed, seed.map_or(0x2002, |seed| mixed(seed) as u32))
}

/// All where a cell is two samples wide or more, and none where it is one.
pub fn kept_share(recipe: &Resolved, noise: &Noise, octave: Octave, lod: u32) -> f64 {
    if !recipe.band_limit || noise.basis == Basis::White {
        return 1.0;
    }
    let per_texel = |axis: usize| recipe.magnification(noise)[axis] * recipe.steps[axis];
    let finest = (0..recipe.slope_axes()).map(per_texel).fold(0.0, f64::max);
    let t = (2.0 * (1.0 - finest * octave.scale * f64::from(lod).exp2())).clamp(0.0, 1.0);
    3.0 * t * t - 2.0 * t * t * t
}

/// What an octave fades to.
pub fn mean_term(recipe: &Resolved, noise: &Noise) -> f64 {
    let means = means(noise, recipe.seamless == Seamless::Torus4);
    let ridge = 1.0 - 4.0 * means.magnitude + 2.0 * means.square;
    match noise.fractal {
        Fractal::Fbm => means.noise,
        Fractal::Turbulence => 2.0 * means.magnitude - 1.0,
        Fractal::Billow => -ridge,
        Fractal::Ridged => ridge,
        Fractal::PingPong => means.ping_pong,
        Fractal::Hybrid => 0.0,
    }
}
