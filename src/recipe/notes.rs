//! Things about a valid recipe that its author would want to hear.

use super::{Basis, Field, Noise, Recipe, Wave};

fn is_whole(value: f64) -> bool {
    (value - value.round()).abs() < 1e-9 * value.abs().max(1.0)
}

/// A count to three decimals at most.
fn brief(count: f64) -> f64 {
    (count * 1000.0).round() / 1000.0
}

impl Recipe {
    /// Warnings, a line each: cell counts that tiling rounded, noise that is flat by definition,
    /// keys that have no effect, and a texture large enough to show the table's repeat.
    /// An invalid recipe has none.
    pub fn notes(&self) -> Vec<String> {
        if self.validate().is_err() {
            return Vec::new();
        }
        [self.rounding(), self.flatness(), self.idle_keys(), self.repetition()]
            .into_iter()
            .flatten()
            .collect()
    }

    fn idle_keys(&self) -> Option<String> {
        let (noise, field) = (Noise::default(), Field::default());
        let any_noise = |test: &dyn Fn(&Noise) -> bool| self.fields().flat_map(Field::noises).any(test);
        let mut shapes = self.fields().map(|field| &field.shape).chain([&self.shape]);
        let idle = [
            (
                any_noise(&|n| n.gradients != noise.gradients && n.basis != Basis::Perlin2),
                "gradients needs the basis perlin2",
            ),
            (
                any_noise(&|n| n.worley != noise.worley && n.basis != Basis::Worley),
                "worley needs the basis worley",
            ),
            (
                any_noise(&|n| n.block != noise.block && n.basis != Basis::White),
                "block needs the basis white",
            ),
            (
                any_noise(&|n| n.fade != noise.fade && !n.basis.is_lattice()),
                "fade needs the basis perlin, perlin2 or value",
            ),
            (
                self.fields().any(|f| f.distortion != field.distortion && f.wave.is_none()),
                "distortion needs stripes or rings",
            ),
            (
                self.fields().any(|f| f.center.is_some() && !matches!(f.wave, Some(Wave::Rings(_)))),
                "center needs rings",
            ),
            (shapes.any(|shape| shape.riser != 0.0 && shape.terraces.is_none()), "riser needs terraces"),
            (self.looped && self.frames == 1, "loop needs frames"),
        ];
        let idle: Vec<_> = idle.into_iter().filter_map(|(is_idle, why)| is_idle.then_some(why)).collect();
        (!idle.is_empty()).then(|| format!("some keys have no effect: {}", idle.join("; ")))
    }

    fn rounding(&self) -> Option<String> {
        let (cells, wraps, tiles) = (self.cells(), self.wraps(), self.tiles());
        let mut changes = Vec::new();
        let mut note = |wanted: f64, least: f64, what: &str, axis: usize| {
            let rounded = wanted.round().max(least);
            let change = format!("{} to {rounded} {what} in {}", brief(wanted), ["x", "y", "z"][axis]);
            if (wanted - rounded).abs() > 1e-9 * rounded.abs().max(1.0) && !changes.contains(&change) {
                changes.push(change);
            }
        };
        for noise in self.fields().flat_map(Field::noises) {
            let magnification = self.magnification(noise);
            for (_, frequency, _) in noise.series() {
                for axis in (0..3).filter(|&axis| wraps[axis]) {
                    note(frequency * magnification[axis] * cells[axis], 1.0, "cells", axis);
                }
            }
        }
        for field in self.fields() {
            if let Some(Wave::Stripes(counts)) = field.wave {
                (0..2)
                    .filter(|&axis| tiles[axis])
                    .for_each(|axis| note(counts[axis] * cells[axis], f64::MIN, "stripes", axis));
            }
        }
        let more = match changes.len() {
            0 => return None,
            1..=4 => String::new(),
            count => format!(", and {} more", count - 4),
        };
        changes.truncate(4);
        Some(format!(
            "to wrap without a seam, counts were rounded to whole numbers: {}{more}",
            changes.join(", ")
        ))
    }

    /// Whether every texel falls on a lattice point of the first octave, where gradient noise is 0.
    fn is_on_lattice(&self, noise: &Noise) -> bool {
        let (magnification, steps) = (self.magnification(noise), self.steps());
        let start = [self.offset[0], self.offset[1], self.z];
        let axes = if noise.basis.is_2d() { 2 } else { 3 };
        let on_lattice = |(number, frequency, _): (u32, f64, f64)| {
            (0..axes).all(|axis| {
                let origin = frequency * (start[axis] * magnification[axis] + noise.offset[axis])
                    + f64::from(number) * noise.octave_shift[axis];
                (origin - origin.round()).abs() < 1e-9
                    && (self.texels()[axis] == 1.0 || is_whole(frequency * magnification[axis] * steps[axis]))
            })
        };
        matches!(noise.basis, Basis::Perlin | Basis::Perlin2) && noise.series().take(1).all(on_lattice)
    }

    fn flatness(&self) -> Option<String> {
        let flat = |field: &Field| field.warp.is_none() && self.is_on_lattice(&field.noise);
        (!self.seamless.is_torus() && self.layers.iter().all(|layer| flat(&layer.field))).then(|| {
            "every texel lies on a lattice point, where Perlin noise is 0, so the first octave is flat; \
             use a smaller scale, or a z or offset that is not a whole number"
                .into()
        })
    }

    /// The coarsest layer decides: it hides the repeats of finer ones.
    fn repetition(&self) -> Option<String> {
        let across = |noise: &Noise| {
            let first = noise.series().map(|(_, frequency, _)| frequency).fold(f64::MAX, f64::min);
            let (magnification, cells) = (self.magnification(noise), self.cells());
            let longest = (0..3).map(|axis| first * magnification[axis] * cells[axis]).fold(0.0, f64::max);
            if noise.basis.uses_table() { longest } else { 0.0 }
        };
        let cells = self.layers.iter().map(|layer| across(&layer.field.noise)).fold(f64::MAX, f64::min);
        (cells > f64::from(self.period) && !self.seamless.is_torus()).then(|| {
            let remedy = match (cells.ceil() as u64).checked_next_power_of_two() {
                Some(period @ ..=65536) => format!("a period of {period} avoids that"),
                _ => "use a smaller scale, with a period of up to 65536".into(),
            };
            format!(
                "the noise repeats every {} cells and this texture spans {}; {remedy}",
                self.period,
                brief(cells)
            )
        })
    }
}
