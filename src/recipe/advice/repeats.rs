//! The notes about noise that repeats with its table.

use super::note::brief;
use crate::recipe::{
    Field, Noise, Resolved,
    resolved::noise::{Octave, octaves},
};

/// Cells across the texture in the coarsest octave of `noise`, along each axis.
pub fn coarsest_cells(recipe: &Resolved, noise: &Noise) -> [f64; 3] {
    let frequency = octaves(noise).map(|octave| octave.scale).fold(f64::MAX, f64::min);
    let (magnification, cells) = (recipe.magnification(noise), recipe.cells);
    std::array::from_fn(|axis| frequency * magnification[axis] * cells[axis])
}

/// The fields that have a noise of their own and are no layer's mask.
pub fn patterns<'a>(recipe: &'a Resolved) -> impl Iterator<Item = &'a Field> {
    let fields = recipe.layers.iter().map(|layer| &layer.field).chain(recipe.used_named_fields());
    fields.filter(|field| field.own_noise().is_some())
}

/// The coarsest layer decides: it hides the repeats of finer ones.
pub fn repetition(recipe: &Resolved) -> Option<String> {
    let across = |noise: &Noise| {
        if recipe.generator(noise).uses_table() {
            coarsest_cells(recipe, noise).into_iter().fold(0.0, f64::max)
        } else {
            0.0
        }
    };
    let cells = patterns(recipe).map(|field| across(&field.noise)).min_by(f64::total_cmp)?;
    (cells > f64::from(recipe.period) && !recipe.is_curved()).then(|| {
        format!(
            "the noise repeats every {} cells and this texture spans {}; {}",
            recipe.period,
            brief(cells),
            period_remedy(cells, "use a smaller scale")
        )
    })
}

/// Fine octaves weigh little in a height, but as much as coarse ones in its slopes, which is what
/// light shows. So this warns if octaves that repeat hold a large share of the slopes' energy.
pub fn repeating_detail(recipe: &Resolved) -> Option<String> {
    const VISIBLE_SHARE: f64 = 0.4;
    let period = f64::from(recipe.period);
    let finest_if_visible = |noise: &Noise| {
        let (cells, texels, magnification) = (recipe.cells, recipe.texels, recipe.magnification(noise));
        let across = (0..3).map(|axis| magnification[axis] * cells[axis]).fold(0.0, f64::max);
        let resolution = texels.into_iter().fold(0.0, f64::max);
        let (mut coarsest, mut finest, mut energy, mut repeating) = (f64::MAX, 0f64, 0.0, 0.0);
        for Octave { scale, weight, .. } in octaves(noise) {
            let span = scale * across;
            let own = (weight * span.min(resolution)).powi(2);
            (coarsest, finest, energy) = (coarsest.min(span), finest.max(span), energy + own);
            repeating += if span >= 2.0 * period { own } else { 0.0 };
        }
        (recipe.generator(noise).uses_table()
            && coarsest <= period / 16.0
            && repeating > VISIBLE_SHARE * energy)
            .then_some(finest)
    };
    let finest =
        recipe.fields().filter_map(|field| finest_if_visible(field.own_noise()?)).max_by(f64::total_cmp)?;
    (!recipe.is_curved()).then(|| {
        format!(
            "the fine octaves repeat every {} cells, which shows in slopes, and the finest spans {}; {}",
            recipe.period,
            brief(finest),
            period_remedy(finest, "use fewer octaves")
        )
    })
}

fn period_remedy(cells: f64, otherwise: &str) -> String {
    match (cells.ceil() as u64).checked_next_power_of_two() {
        Some(period @ ..=65536) => format!("a period of {period} avoids that"),
        _ => format!("{otherwise}, with a period of 65536"),
    }
}
