//! Which octaves `band_limit` keeps, and what stands in for the others.

use super::{Basis, Fade, Fractal, Gradients, Metric, Noise, Octave, Recipe, Seamless, Worley};

/// Means over all of space, measured over a million cells.
struct Means {
    noise: f64,
    magnitude: f64,
    square: f64,
    ping_pong: f64,
}

/// Of a value that is as likely to be anywhere from −1 to 1, in the order of [`Means`].
const UNIFORM: (f64, f64, f64, f64) = (0.0, 0.5, 0.333, 0.0);

/// With the sites scattered as they are by default.
fn worley_means(axes: u32, noise: &Noise) -> (f64, f64, f64, f64) {
    match (axes, noise.metric, noise.worley) {
        (.., Worley::Cell) => UNIFORM,
        (3, Metric::Euclidean, Worley::Nearest) => (-0.075, 0.247, 0.094, 0.0),
        (3, Metric::Euclidean, Worley::Second) => (0.3, 0.327, 0.146, 0.0),
        (3, Metric::Euclidean, Worley::Difference) => (-0.625, 0.638, 0.479, -0.015),
        (3, _, Worley::Border) => (-0.743, 0.743, 0.591, -0.027),
        (3, Metric::Manhattan, Worley::Nearest) => (0.354, 0.464, 0.305, -0.070),
        (3, Metric::Manhattan, Worley::Second) => (0.804, 0.805, 0.706, -0.399),
        (3, Metric::Manhattan, Worley::Difference) => (-0.550, 0.600, 0.450, -0.084),
        (3, Metric::Chebyshev, Worley::Nearest) => (-0.252, 0.286, 0.122, 0.0),
        (3, Metric::Chebyshev, Worley::Second) => (0.058, 0.168, 0.044, -0.013),
        (3, Metric::Chebyshev, Worley::Difference) => (-0.690, 0.693, 0.539, -0.028),
        (_, Metric::Euclidean, Worley::Nearest) => (-0.246, 0.331, 0.163, 0.010),
        (_, Metric::Euclidean, Worley::Second) => (0.273, 0.328, 0.157, -0.003),
        (_, Metric::Euclidean, Worley::Difference) => (-0.482, 0.534, 0.370, -0.006),
        (_, _, Worley::Border) => (-0.665, 0.665, 0.498, -0.006),
        (_, Metric::Manhattan, Worley::Nearest) => (-0.046, 0.340, 0.172, 0.001),
        (_, Metric::Manhattan, Worley::Second) => (0.565, 0.581, 0.426, -0.120),
        (_, Metric::Manhattan, Worley::Difference) => (-0.389, 0.504, 0.339, -0.006),
        (_, Metric::Chebyshev, Worley::Nearest) => (-0.331, 0.367, 0.191, 0.015),
        (_, Metric::Chebyshev, Worley::Second) => (0.140, 0.242, 0.091, 0.002),
        (_, Metric::Chebyshev, Worley::Difference) => (-0.529, 0.561, 0.399, -0.010),
    }
}

fn means(noise: &Noise, is_4d: bool) -> Means {
    let by_fade = |cubic: f64, linear: f64, quintic: f64| match noise.fade {
        Fade::Quintic => quintic,
        Fade::Cubic | Fade::Cosine => cubic,
        Fade::Linear => linear,
    };
    let (mean, magnitude, square, ping_pong) = match (noise.basis, noise.gradients) {
        (Basis::Perlin, ..) if is_4d => (0.0, 0.238, 0.086, 0.0),
        (Basis::Perlin, ..) => (0.0, 0.221, 0.073, 0.0),
        (Basis::Perlin2, Gradients::Diagonal) => (0.0, 0.244, 0.093, by_fade(-0.133, -0.165, -0.084)),
        (Basis::Perlin2, Gradients::Six) => (0.0, 0.205, 0.063, 0.0),
        (Basis::Perlin2, Gradients::Unit) => (0.0, 0.245, 0.09, 0.0),
        (Basis::Value, ..) => (0.0, 0.331, 0.161, 0.0),
        (Basis::Simplex, ..) => (0.0, 0.311, 0.151, 0.0),
        (Basis::Simplex2, ..) => (0.0, 0.466, 0.29, 0.053),
        (Basis::White, ..) => UNIFORM,
        (Basis::Worley, ..) => worley_means(3, noise),
        (Basis::Worley2, ..) => worley_means(2, noise),
    };
    // A softer fade keeps the noise nearer to 0.
    let spread = match noise.basis {
        Basis::Perlin => by_fade(0.95, 0.89, 1.0),
        Basis::Perlin2 => by_fade(0.97, 0.95, 1.0),
        Basis::Value => by_fade(0.92, 0.78, 1.0),
        Basis::White | Basis::Simplex | Basis::Simplex2 | Basis::Worley | Basis::Worley2 => 1.0,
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
