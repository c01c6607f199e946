//! A sum of octaves: the raw material of every layer, mask and warp.

use super::{Basis, Fade, Fractal, Gradients, Metric, Scale, Worley, words::setters};

/// A fractal sum of one basis, with values from about −1 to 1.
///
/// At the recipe's position `p`, octave `i` samples the basis at
/// `lacunarity^i * (p * scale + offset) + i * octave_shift`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Noise {
    /// What each octave is made of.
    pub basis: Basis,
    /// Cells of this noise in one cell of the recipe. Default 1. White noise has `block` instead.
    pub scale: Scale,
    /// Moves this noise alone, in its own cells.
    pub offset: [f64; 3],
    /// Turns this noise anticlockwise about the recipe's origin, in degrees. On a texture that tiles it must be a
    /// multiple of 90, and only swaps the scales in x and y.
    pub rotate: Option<f64>,
    /// Adds to the recipe's [`drift`](crate::Recipe::drift), for this noise alone.
    pub drift: Option<[f64; 2]>,
    /// Sets this noise apart from the others. It is combined with the recipe's seed.
    pub seed: Option<u64>,
    /// How many octaves are summed, from 1 to 24.
    pub octaves: u32,
    /// The number `i` of the first octave.
    pub first_octave: u32,
    /// Each octave's frequency over that of the one before. Default 2.
    pub lacunarity: f64,
    /// Each octave's weight over that of the one before. Default 0.5.
    pub persistence: f64,
    /// Keeps the octaves' lattices from lining up. Zeros give the textbook sum.
    pub octave_shift: [f64; 3],
    /// How the octaves are summed.
    pub fractal: Fractal,
    /// The blend across a cell, for `perlin`, `perlin2` and `value`.
    pub fade: Fade,
    /// The gradients of `perlin2`.
    pub gradients: Gradients,
    /// What `worley` and `worley2` report.
    pub worley: Worley,
    /// How far their points stray: from 0, a regular grid, to 1, anywhere in a cell. Default 0.8.
    pub jitter: f64,
    /// How they measure a distance.
    pub metric: Metric,
    /// The side of `white`'s blocks, in texels. Default 1.
    pub block: u32,
    /// Multiplies how fast this noise changes with the recipe's [`time`](crate::Recipe#structfield.time). At 0 it holds still, does
    /// not drift, and may have any basis. Default 1.
    pub pace: f64,
}

impl Default for Noise {
    fn default() -> Self {
        Self {
            basis: Basis::default(),
            scale: 1.0.into(),
            offset: [0.0; 3],
            seed: None,
            octaves: 1,
            first_octave: 0,
            lacunarity: 2.0,
            persistence: 0.5,
            octave_shift: [19.19, 47.31, 73.77],
            fractal: Fractal::default(),
            fade: Fade::default(),
            gradients: Gradients::default(),
            worley: Worley::default(),
            block: 1,
            pace: 1.0,
            rotate: None,
            drift: None,
            jitter: 0.8,
            metric: Metric::default(),
        }
    }
}

impl Noise {
    /// One octave of `basis`.
    pub fn new(basis: Basis) -> Self {
        Self { basis, ..Self::default() }
    }

    setters! {
        scale: impl Into<Scale>,
        offset: [f64; 3],
        seed: u64,
        octaves: u32,
        first_octave: u32,
        lacunarity: f64,
        persistence: f64,
        octave_shift: [f64; 3],
        fractal: Fractal,
        fade: Fade,
        gradients: Gradients,
        worley: Worley,
        block: u32,
        rotate: f64,
        drift: [f64; 2],
        jitter: f64,
        metric: Metric,
        pace: f64,
    }
}

/// Moves a field about by a noise of its own.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Warp {
    /// How far it moves where the noise is 1, in the recipe's cells.
    pub amount: f64,
    /// Sampled twice, at fixed offsets: once for x and once for y. On a globe, a third time for z.
    pub noise: Noise,
}

impl Warp {
    /// A warp by `noise`.
    pub fn new(amount: f64, noise: Noise) -> Self {
        Self { amount, noise }
    }
}

/// A warp by one octave of Perlin noise.
impl From<f64> for Warp {
    fn from(amount: f64) -> Self {
        Self::new(amount, Noise::default())
    }
}
