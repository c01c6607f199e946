//! What erosion carves: in each octave, stripes that run down the slope so far.

use std::f64::consts::TAU;

use super::{hash::scatter, lattice::fade, octaves::octaves, point::Point};
use crate::recipe::{Basis, Erosion, Fade, Field, Noise};

const GULLIES_PER_CELL: f64 = 1.25;
/// Gullies are at full depth where the slope is that of their walls over this.
const ONSET: f64 = 0.6;

/// A field's erosion, in the recipe's cells.
#[derive(Clone, Debug)]
pub struct Gullies {
    /// Where their lattices lie.
    pub noise: Noise,
    /// Octaves that are this fine do not steer them.
    pub frequency: f64,
    /// That of their walls.
    pub slope: f64,
    first_depth: f64,
}

impl Gullies {
    pub fn new(erosion: Erosion, field: &Field) -> Self {
        let Noise { scale, seed, drift, .. } = field.own_noise().cloned().unwrap_or_default();
        let lattice = Noise::new(Basis::Worley2).octaves(erosion.octaves).persistence(0.47);
        Self {
            noise: Noise { seed, drift, scale: (erosion.scale * scale.x).into(), ..lattice },
            frequency: GULLIES_PER_CELL * (erosion.scale * scale.x),
            slope: erosion.amount.max(1e-3) * scale.x,
            first_depth: erosion.amount / TAU / GULLIES_PER_CELL / erosion.scale,
        }
    }

    /// What a field's `value` gains from the `carved` sum. Where it is too flat for gullies, peaks rise and hollows sink.
    pub fn change(&self, value: f64, slope: [f64; 2], carved: f64) -> f64 {
        let flatness = 1.0 - eased(ONSET * slope[0].hypot(slope[1]));
        let peak = 3.0 * flatness.powi(2) * (6.0 * (value - 0.5)).clamp(-1.0, 1.0);
        self.first_depth * (octaves(&self.noise).map(|octave| octave.weight).sum::<f64>() * carved + peak)
    }
}

/// Like a sine of an angle in turns, from two parabolas.
fn wave(turns: f64) -> f64 {
    let part = turns - turns.round();
    8.0 * part * (1.0 - 2.0 * part.abs())
}

/// Rises from 0, and levels off at 1.
fn eased(value: f64) -> f64 {
    1.0 - (1.0 - value.min(1.0)).powi(2)
}

/// What passes from octave to octave.
pub struct Carving {
    /// In slopes of a gully's wall.
    slope: [f64; 2],
    /// How much of the next octave shows. It is 0 on flat ground, and on every ridge and creek so far.
    share: f64,
    /// From −1 in a creek to 1 on a ridge.
    height: f64,
}

impl Carving {
    pub fn new(slope: [f64; 2]) -> Self {
        let steepness = slope[0].hypot(slope[1]);
        Self {
            slope: slope.map(|part| part / steepness.max(1.0)),
            share: eased(ONSET * steepness),
            height: 0.0,
        }
    }

    /// The next octave's term.
    pub fn carve(&mut self, salt: u32, point: &Point) -> f64 {
        let steepness = self.slope[0].hypot(self.slope[1]).max(1e-9);
        let across = [-self.slope[1] / steepness, self.slope[0] / steepness];
        // Each corner has stripes of its own. Blending their phases, and not their heights, keeps them deep.
        let (mut cos, mut sin) = (0.0, 0.0);
        for side in [[0, 0], [1, 0], [0, 1], [1, 1]] {
            let offset = [0, 1].map(|axis| point.fraction[axis] - side[axis] as f64);
            let weight: f64 = offset.iter().map(|offset| 1.0 - fade(Fade::Cubic, offset.abs())).product();
            let hash = scatter(salt, [point.corner(0, side[0]), point.corner(1, side[1]), 0]);
            let turns = GULLIES_PER_CELL * (across[0] * offset[0] + across[1] * offset[1])
                + f64::from(hash & 0xffff) / 65536.0;
            (cos, sin) = (cos + weight * wave(turns + 0.25), sin + weight * wave(turns));
        }
        let [cos, sin] = [cos, sin].map(|part| part / (cos * cos + sin * sin + 0.15).sqrt());

        self.height += (cos - self.height) * self.share;
        // The wall counts as straight, so that finer gullies branch off at an angle and do not curl along it.
        self.slope = [0, 1].map(|axis| self.slope[axis] - across[axis] * sin.signum());
        self.share = (1.0 - (1.0 - self.share).powf(1.5)) * eased(1.3 * sin.abs());
        self.height
    }
}
