//! The means of each basis, which stand in for the octaves that `band_limit` drops. The test below measures them.

use super::{Basis, Fade, Gradients, Metric, Noise, Worley};

/// Over all of space: of the noise, of its magnitude, of its square, and of its `ping-pong` fold.
pub struct Means {
    pub noise: f64,
    pub magnitude: f64,
    pub square: f64,
    pub ping_pong: f64,
}

/// Of a value that is as likely to be anywhere from −1 to 1, in the order of [`Means`].
const UNIFORM: (f64, f64, f64, f64) = (0.0, 0.5, 0.333, 0.0);

/// With the sites scattered as they are by default.
fn worley_means(axes: u32, noise: &Noise) -> (f64, f64, f64, f64) {
    match (axes, noise.metric, noise.worley) {
        (.., Worley::Cell) => UNIFORM,
        (3, Metric::Manhattan, Worley::Dx | Worley::Dy) => (0.0, 0.251, 0.101, -0.027),
        (3, Metric::Chebyshev, Worley::Dx | Worley::Dy) => (0.0, 0.270, 0.101, -0.019),
        (3, _, Worley::Dx | Worley::Dy) => (0.0, 0.255, 0.094, 0.0),
        (_, _, Worley::Dx | Worley::Dy) => (0.0, 0.264, 0.102, 0.0),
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

pub fn means(noise: &Noise, is_4d: bool) -> Means {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Fractal, Recipe, Sampler, Seamless};

    fn measured(noise: &Noise, is_4d: bool) -> [f64; 4] {
        let values = |fractal| {
            let seamless = if is_4d { Seamless::Torus4 } else { Seamless::None };
            let recipe = Recipe::new(256).scale(2000.0).period(65536).seamless(seamless);
            let sampler = Sampler::new(&recipe.field(noise.clone().fractal(fractal))).unwrap();
            let point = |index: u32| {
                [0.819_172_51, 0.671_043_61, 0.549_700_48]
                    .map(|step| (step * f64::from(index)).fract() * 2000.0)
            };
            let points: Vec<_> = (0..200_000).map(point).collect();
            let mut values = vec![0.0; points.len()];
            sampler.fill_points(&points, &mut values).unwrap();
            values.into_iter().map(|value| 2.0 * f64::from(value) - 1.0).collect::<Vec<_>>()
        };
        let mean = |values: &[f64], of: fn(f64) -> f64| {
            values.iter().copied().map(of).sum::<f64>() / values.len() as f64
        };
        let plain = values(Fractal::Fbm);
        [
            mean(&plain, |n| n),
            mean(&plain, f64::abs),
            mean(&plain, |n| n * n),
            mean(&values(Fractal::PingPong), |n| n),
        ]
    }

    /// The table has 0 for a `ping-pong` mean that is nearly 0, and stored pictures depend on that.
    const WITHIN: [f64; 4] = [0.01, 0.01, 0.01, 0.015];

    /// For a new basis, its failure prints the numbers to enter.
    #[test]
    fn the_means_are_those_of_the_noise() {
        let mut noises: Vec<_> = Basis::ALL.iter().map(|&basis| (Noise::new(basis), false)).collect();
        noises.push((Noise::default(), true));
        noises.extend(
            Gradients::ALL.iter().map(|&gradients| (Noise::new(Basis::Perlin2).gradients(gradients), false)),
        );
        for basis in [Basis::Perlin, Basis::Perlin2, Basis::Value] {
            noises.extend(Fade::ALL.iter().map(|&fade| (Noise::new(basis).fade(fade), false)));
        }
        for (basis, &worley) in [Basis::Worley, Basis::Worley2]
            .into_iter()
            .flat_map(|basis| Worley::ALL.iter().map(move |worley| (basis, worley)))
        {
            let metrics =
                Metric::ALL.iter().filter(|&&metric| worley != Worley::Border || metric == Metric::Euclidean);
            noises.extend(metrics.map(|&metric| (Noise::new(basis).worley(worley).metric(metric), false)));
        }
        let wrong = noises.iter().filter_map(|(noise, is_4d)| {
            let (Means { noise: mean, magnitude, square, ping_pong }, found) =
                (means(noise, *is_4d), measured(noise, *is_4d));
            let is_near =
                (0..4).all(|i| ([mean, magnitude, square, ping_pong][i] - found[i]).abs() < WITHIN[i]);
            let Noise { basis, fade, gradients, worley, metric, .. } = noise;
            (!is_near).then(|| format!("{basis} {fade} {gradients} {worley} {metric} {is_4d}: {found:.3?}"))
        });
        assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
    }
}
