//! The notes about noise that repeats with its table.

use super::{Noise, Octave, Recipe, notes::brief};

impl Recipe {
    /// The coarsest layer decides: it hides the repeats of finer ones.
    pub(super) fn repetition(&self) -> Option<String> {
        let across = |noise: &Noise| {
            if self.generator(noise).uses_table() {
                self.coarsest_cells(noise).into_iter().fold(0.0, f64::max)
            } else {
                0.0
            }
        };
        let cells = self.patterns().map(|field| across(&field.noise)).min_by(f64::total_cmp)?;
        (cells > f64::from(self.period) && !self.is_curved()).then(|| {
            format!(
                "the noise repeats every {} cells and this texture spans {}; {}",
                self.period,
                brief(cells),
                period_remedy(cells, "use a smaller scale")
            )
        })
    }

    /// Fine octaves weigh little in a height, but as much as coarse ones in its slopes, which is what
    /// light shows. So this warns if octaves that repeat hold a large share of the slopes' energy.
    pub(super) fn repeating_detail(&self) -> Option<String> {
        const VISIBLE_SHARE: f64 = 0.4;
        let period = f64::from(self.period);
        let finest_if_visible = |noise: &Noise| {
            let (cells, texels, magnification) = (self.cells(), self.texels(), self.magnification(noise));
            let across = (0..3).map(|axis| magnification[axis] * cells[axis]).fold(0.0, f64::max);
            let resolution = texels.into_iter().fold(0.0, f64::max);
            let (mut coarsest, mut finest, mut energy, mut repeating) = (f64::MAX, 0f64, 0.0, 0.0);
            for Octave { scale, weight, .. } in noise.series() {
                let span = scale * across;
                let own = (weight * span.min(resolution)).powi(2);
                (coarsest, finest, energy) = (coarsest.min(span), finest.max(span), energy + own);
                repeating += if span >= 2.0 * period { own } else { 0.0 };
            }
            (self.generator(noise).uses_table()
                && coarsest <= period / 16.0
                && repeating > VISIBLE_SHARE * energy)
                .then_some(finest)
        };
        let finest =
            self.fields().filter_map(|field| finest_if_visible(field.own_noise()?)).max_by(f64::total_cmp)?;
        (!self.is_curved()).then(|| {
            format!(
                "the fine octaves repeat every {} cells, which shows in slopes, and the finest spans {}; {}",
                self.period,
                brief(finest),
                period_remedy(finest, "use fewer octaves")
            )
        })
    }
}

fn period_remedy(cells: f64, otherwise: &str) -> String {
    match (cells.ceil() as u64).checked_next_power_of_two() {
        Some(period @ ..=65536) => format!("a period of {period} (--period {period}) avoids that"),
        _ => format!("{otherwise}, with --period 65536"),
    }
}
