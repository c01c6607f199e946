//! A texel as the mean of several samples.

use super::{resolved::Resolved, sample_point::SamplePoint};

impl SamplePoint {
    /// Whether it stands for a whole texel, which has several samples.
    pub fn has_samples(self, recipe: &Resolved) -> bool {
        recipe.antialias > 1 && !self.is_exact
    }

    /// The mean of `values` over those.
    pub fn averaged<const N: usize>(self, recipe: &Resolved, values: impl Fn(Self) -> [f64; N]) -> [f64; N] {
        if !self.has_samples(recipe) {
            return values(self);
        }
        let (side, mut mean) = (recipe.antialias, [0.0; N]);
        let cells = |axis: usize, index: u32| {
            ((f64::from(index) + 0.5) / f64::from(side) - 0.5)
                * recipe.steps[axis]
                * f64::from(1u32 << self.lod)
        };
        for (column, row) in (0..side * side).map(|index| (index % side, index / side)) {
            // Each has rounding errors of its own.
            let sample = Self { is_exact: true, sample: 1 + row * side + column, ..self };
            let sample = sample.moved_on_texture(0, cells(0, column)).moved_on_texture(1, cells(1, row));
            mean.iter_mut()
                .zip(values(sample))
                .for_each(|(mean, value)| *mean += value / f64::from(side * side));
        }
        mean
    }

    /// The same for an sRGB colour: in linear light, where each sample weighs as much as it is opaque, and a little more.
    pub fn averaged_color(self, recipe: &Resolved, color: impl Fn(Self) -> [f64; 4]) -> [f64; 4] {
        if !self.has_samples(recipe) || !recipe.is_paint() {
            return self.averaged(recipe, color);
        }
        let [r, g, b, alpha, weight] = self.averaged(recipe, |at| {
            let [r, g, b, alpha] = color(at);
            let weight = alpha.clamp(0.0, 1.0) + 1.0 / 1024.0;
            let [r, g, b] = [r, g, b].map(|value| match value.clamp(-1024.0, 1024.0) {
                dark @ ..0.04045 => weight * dark / 12.92,
                value => weight * ((value + 0.055) / 1.055).powf(2.4),
            });
            [r, g, b, alpha, weight]
        });
        let [r, g, b] = [r, g, b].map(|light| match light / weight {
            dark @ ..0.003_130_8 => 12.92 * dark,
            light => 1.055 * light.powf(1.0 / 2.4) - 0.055 + self.error(usize::MAX - 160, 1.0 + light),
        });
        [r, g, b, alpha]
    }
}
