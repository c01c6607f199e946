//! The keyframes that an octave blends at the recipe's `time`.

use std::f64::consts::PI;

use super::{octaves::Octave, resolved::Resolved};
use crate::recipe::{Noise, permutation::split_mix};

#[derive(Clone, Copy, Debug)]
pub struct Keyframe {
    /// Which of three tables it takes.
    pub track: usize,
    pub weight: f64,
    /// In the octave's cells.
    pub offset: [f64; 3],
    /// Since its own instant.
    pub seconds: f64,
}

impl Keyframe {
    /// Of a noise that does not change.
    pub const STILL: Self = Self { track: 0, weight: 1.0, offset: [0.0; 3], seconds: 0.0 };
}

/// A noise with each of the tables that its keyframes take.
pub fn tracks(noise: &Noise) -> [Noise; 3] {
    let first = split_mix(&mut noise.seed.unwrap_or(0));
    [0, 1, 2].map(|track| noise.clone().seed(first.wrapping_add(track)))
}

pub fn keyframes(recipe: &Resolved, noise: &Noise, octave: Octave, time: f64) -> Vec<Keyframe> {
    let per_cell = 1.5 * octave.scale * recipe.magnification(noise)[2] * noise.pace;
    let period =
        (recipe.looped && recipe.frames > 1).then(|| f64::from(recipe.frames) * recipe.speed / recipe.fps);
    let count = period.map(|period| (per_cell * period / 3.0).round().max(1.0) * 3.0);
    let (time, per_cell) =
        period.zip(count).map_or((time, per_cell), |(period, count)| (time % period, count / period));
    let now = time * per_cell + 0.618 * f64::from(octave.number);

    let near = [-1.0, 0.0, 1.0]
        .map(|ahead| now.round() + ahead)
        .into_iter()
        .filter(|number| (now - number).abs() < 1.1);
    let keyframe = |number: f64| {
        let wrapped = count.map_or(number, |count| number.rem_euclid(count)) as i64;
        let state = &mut ((wrapped as u64).wrapping_mul(256) + u64::from(octave.number));
        Keyframe {
            track: number.rem_euclid(3.0) as usize,
            weight: (PI * (now - number) / 2.2).cos().max(0.0).powf(1.25),
            offset: [(); 3].map(|()| (split_mix(state) >> 48) as f64 / 256.0),
            seconds: (now - number) / per_cell / recipe.speed,
        }
    };
    let keyframes: Vec<_> = near.map(keyframe).collect();
    let length = keyframes.iter().fold(0.0, |length: f64, keyframe| length.hypot(keyframe.weight));
    keyframes.into_iter().map(|keyframe| Keyframe { weight: keyframe.weight / length, ..keyframe }).collect()
}
