//! The fourth axis. Each octave is a row of unrelated 3D noises, its keyframes, of which `time` blends the nearest two or three.
//!
//! The squares of their weights add up to 1, so the contrast is the same at every instant. A 4D lattice has more of it between its
//! planes than on them, and so pulses. Keyframe `k` is on track `k mod 3`, and each track is an ordinary sum.

use std::{array::from_fn, f64::consts::PI};

use super::{Resolved, noise::Octave};
use crate::recipe::{Noise, permutation::split_mix};

pub const TRACKS: u32 = 3;
/// With so many, a noise changes about as fast in time as it does in space.
const KEYFRAMES_PER_CELL: f64 = 1.5;
/// A keyframe is seen for the time between so many.
const WINDOW: f64 = 2.2;
/// The power of the cosine that it fades by. With this one the noise changes at its most even speed.
const SHARPNESS: f64 = 1.25;
/// Each octave's keyframes come this share of their distance later than those of the one before.
const STAGGER: f64 = 0.618;

/// What one track has in one octave, at one instant.
#[derive(Clone, Copy, Debug, Default)]
pub struct Keyframe {
    pub weight: f64,
    /// Where on the lattice it lies, in the octave's cells.
    pub offset: [f64; 3],
    /// How far it has drifted since its own instant, in the recipe's cells. That is little, so a loop closes at any drift.
    pub drifted: [f64; 2],
}

/// The noise on a track, which has a permutation table of its own.
pub fn on_track(noise: &Noise, track: u32) -> Noise {
    noise.clone().seed(split_mix(&mut noise.seed.unwrap_or(0)).wrapping_add(track.into()))
}

impl Resolved<'_> {
    pub fn keyframe(&self, noise: &Noise, octave: Octave, track: u32) -> Keyframe {
        let (mut time, tracks) = (self.time.unwrap_or(0.0), f64::from(TRACKS));
        let mut rate = KEYFRAMES_PER_CELL * octave.scale * self.magnification(noise)[2] * noise.pace;
        let mut in_loop = None;
        if self.looped && self.frames > 1 {
            let period = f64::from(self.frames) * self.speed / self.fps;
            let count = tracks * (rate * period / tracks).round().max(1.0);
            (time, rate, in_loop) = (time % period, count / period, Some(count));
        }
        let now = time * rate + STAGGER * f64::from(octave.number);
        let nearest = |track: u32| ((now - f64::from(track)) / tracks).round() * tracks + f64::from(track);
        let weight = |track: u32| match (now - nearest(track)).abs() / WINDOW {
            share @ ..0.5 => libm::pow(libm::cos(PI * share), SHARPNESS),
            _ => 0.0,
        };
        let length = (0..TRACKS).map(|track| weight(track) * weight(track)).sum::<f64>().sqrt();

        let number = in_loop.map_or(nearest(track), |count| nearest(track).rem_euclid(count)) as i64;
        let mut state = number.cast_unsigned() << 8 | u64::from(octave.number);
        let seconds = (now - nearest(track)) / rate / self.speed;
        Keyframe {
            weight: weight(track) / length.max(f64::MIN_POSITIVE),
            offset: from_fn(|_| (split_mix(&mut state) >> 48) as f64 / 256.0),
            drifted: self.asked_drift(noise).unwrap_or_default().map(|drift| drift * seconds),
        }
    }
}
