//! Which octaves `band_limit` keeps, and what stands in for the others.

use super::{Basis, Fade, Fractal, Gradients, Noise, Octave, Recipe, Seamless, Worley};

/// Means over all of space, measured over a million cells.
struct Means {
    noise: f64,
    magnitude: f64,
    square: f64,
    ping_pong: f64,
}

fn means(noise: &Noise, is_4d: bool) -> Means {
    let by_fade = |cubic: f64, linear: f64, quintic: f64| match noise.fade {
        Fade::Quintic => quintic,
        Fade::Cubic | Fade::Cosine => cubic,
        Fade::Linear => linear,
    };
    let (mean, magnitude, square, ping_pong) = match (noise.basis, noise.gradients, noise.worley) {
        (Basis::Perlin, ..) if is_4d => (0.0, 0.238, 0.086, 0.0),
        (Basis::Perlin, ..) => (0.0, 0.221, 0.073, 0.0),
        (Basis::Perlin2, Gradients::Diagonal, _) => (0.0, 0.244, 0.093, by_fade(-0.133, -0.165, -0.084)),
        (Basis::Perlin2, Gradients::Six, _) => (0.0, 0.205, 0.063, 0.0),
        (Basis::Perlin2, Gradients::Unit, _) => (0.0, 0.245, 0.09, 0.0),
        (Basis::Value, ..) => (0.0, 0.331, 0.161, 0.0),
        (Basis::Simplex, ..) => (0.0, 0.311, 0.151, 0.0),
        (Basis::Simplex2, ..) => (0.0, 0.466, 0.29, 0.053),
        (Basis::Worley, _, Worley::Nearest) => (-0.075, 0.247, 0.094, 0.0),
        (Basis::Worley, _, Worley::Second) => (0.3, 0.327, 0.146, 0.0),
        (Basis::Worley, _, Worley::Difference) => (-0.625, 0.638, 0.479, -0.015),
        (Basis::Worley, _, Worley::Cell) | (Basis::White, ..) => (0.0, 0.5, 0.333, 0.0),
    };
    // A softer fade keeps the noise nearer to 0.
    let spread = match noise.basis {
        Basis::Perlin => by_fade(0.95, 0.89, 1.0),
        Basis::Perlin2 => by_fade(0.97, 0.95, 1.0),
        Basis::Value => by_fade(0.92, 0.78, 1.0),
        Basis::White | Basis::Simplex | Basis::Simplex2 | Basis::Worley => 1.0,
    };
    Means { noise: mean, magnitude: magnitude * spread, square: square * spread * spread, ping_pong }
}

impl Recipe {
    /// How much of an octave is kept at a level of detail: all where a cell is two samples wide or more, and
    /// none where it is one. White noise is meant to change from texel to texel, and is kept.
    pub(crate) fn kept_share(&self, noise: &Noise, octave: Octave, lod: u32) -> f64 {
        if !self.band_limit || noise.basis == Basis::White {
            return 1.0;
        }
        let (magnification, steps) = (self.magnification(noise), self.steps());
        let finest = (0..self.slope_axes()).map(|axis| magnification[axis] * steps[axis]).fold(0.0, f64::max);
        let cells_per_sample = finest * octave.scale * f64::from(1u32 << lod);
        let t = (2.0 - 2.0 * cells_per_sample).clamp(0.0, 1.0);
        t * t * (3.0 - 2.0 * t)
    }

    /// What an octave fades to, so that the land neither sinks nor rises with distance.
    pub(crate) fn mean_term(&self, noise: &Noise) -> f64 {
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
