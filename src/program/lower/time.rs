//! A noise that changes with `time`, as the sums of its tracks.

use super::{lowering::Lowering, wave::Place};
use crate::{
    program::builder::Node,
    recipe::{
        Fractal, Noise, Recipe, Resolved,
        resolved::{
            noise::octaves,
            time::{TRACKS, on_track},
        },
    },
};

/// An octave's term. `detail` starts at 1, and carries the hybrid's state.
fn folded<'a>(fractal: Fractal, n: Node<'a>, detail: &mut Node<'a>) -> Node<'a> {
    let ridge = || (1.0 - n.abs()) * (1.0 - n.abs()) * 2.0 - 1.0;
    match fractal {
        Fractal::Fbm => n,
        Fractal::Turbulence => n.abs() * 2.0 - 1.0,
        Fractal::Billow => ridge() * -1.0,
        Fractal::Ridged => ridge(),
        Fractal::PingPong => (n * 2.0 - (n * 2.0 + 0.5).floor()).abs() * 4.0 - 1.0,
        Fractal::Hybrid => std::mem::replace(detail, (*detail * (n * 1.5 + 1.0)).saturate()) * n,
    }
}

impl<'a> Lowering<'a> {
    /// As [`sum`](Self::sum), for plain octaves.
    pub fn tracks(&mut self, recipe: &Resolved, noise: &Noise, place: Place) -> (Node<'a>, f64) {
        let mut sum = |track| self.sum(recipe, &on_track(noise, track), place, Some(track));
        let (first, faded_weight) = sum(0);
        ((1..TRACKS).fold(first, |total, track| total + sum(track).0), faded_weight)
    }

    /// The same for any fractal, which must fold each octave after its tracks are blended.
    pub fn folded_tracks(&mut self, noise: &Noise, place: Place) -> (Node<'a>, f64) {
        let (recipe, builder) = (self.recipe, self.builder);
        let unfaded = Recipe::clone(recipe).band_limit(false);
        let total_weight: f64 = octaves(noise).map(|octave| octave.weight).sum();
        let (mut total, mut detail, mut faded_weight) = (builder.constant(0.0), builder.constant(1.0), 0.0);
        for octave in recipe.octaves_under(noise, place.cutoff.map(f64::from_bits)) {
            let alone = noise.clone().fractal(Fractal::Fbm).first_octave(octave.number).octaves(1);
            let (blended, _) = self.tracks(&Resolved::new(&unfaded), &alone, place);
            let (weight, kept) = (octave.weight / total_weight, recipe.kept_share(noise, octave, self.lod));
            total = total + folded(noise.fractal, blended, &mut detail) * builder.number(weight * kept);
            faded_weight += weight * (1.0 - kept);
        }
        (total, faded_weight)
    }
}
