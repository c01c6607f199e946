//! How a noise is turned and drifts, and where its lattice must wrap for a tile or a loop to close.

use super::Resolved;
use crate::recipe::{Noise, limits};

/// From the recipe's x and y to a noise's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rotation {
    pub cos: f64,
    pub sin: f64,
}

/// The distance after which a lattice repeats along an axis.
#[derive(Clone, Copy, Debug)]
pub struct Wrap {
    pub cells: f64,
    pub texels: u32,
}

impl Rotation {
    pub const NONE: Self = Self { cos: 1.0, sin: 0.0 };

    /// Quarter turns are exact.
    pub fn new(degrees: f64) -> Self {
        let quarters = (degrees / 90.0).round();
        let (sin, cos) = libm::sincos((degrees - 90.0 * quarters).to_radians());
        (0..quarters.rem_euclid(4.0) as u32)
            .fold(Self { cos, sin }, |turn, _| Self { cos: -turn.sin, sin: turn.cos })
    }

    /// What x, y and z each add to one of the noise's axes.
    pub fn row(self, axis: usize) -> [f64; 3] {
        [[self.cos, -self.sin, 0.0], [self.sin, self.cos, 0.0], [0.0, 0.0, 1.0]][axis]
    }
}

impl Resolved<'_> {
    /// The recipe's drift and the noise's together, in cells per second, if either has one.
    pub fn asked_drift(&self, noise: &Noise) -> Option<[f64; 2]> {
        let both = self.drift.zip(noise.drift).map(|([a, b], [x, y])| [a + x, b + y]);
        both.or(self.drift).or(noise.drift)
    }

    /// Cells that a noise drifts along an axis in one loop: whole tiles, or else whole texels.
    pub fn loop_travel(&self, drift: f64, axis: usize) -> f64 {
        let asked = drift * f64::from(self.frames) / self.fps;
        let unit = if self.tiles[axis] { self.cells[axis] } else { self.steps[axis] };
        if asked == 0.0 {
            0.0
        } else {
            ((asked / unit).abs().round().clamp(1.0, limits::SIDE.into()) * unit).copysign(asked)
        }
    }

    /// Cells that a noise drifts in x and y while z grows by one.
    pub fn drift_per_z(&self, noise: &Noise) -> Option<[f64; 2]> {
        let drift = self.asked_drift(noise).filter(|_| self.time.is_none())?;
        let per_z = |axis: usize| match self.loops() {
            true => self.loop_travel(drift[axis], axis) / self.cells[2],
            false => drift[axis] / self.speed,
        };
        Some([0, 1].map(per_z))
    }

    /// Along x, y and z. Where a loop drifts and the texture does not tile, the lattice wraps over the way it goes.
    pub fn lattice_wraps(&self, noise: &Noise) -> [Option<Wrap>; 3] {
        let (wraps, drift) = (self.wraps, self.asked_drift(noise).filter(|_| self.loops()));
        std::array::from_fn(|axis| {
            if wraps[axis] && !(axis == 2 && self.generator(noise).is_2d()) {
                return Some(Wrap { cells: self.cells[axis], texels: self.texels[axis] as u32 });
            }
            let drift = *drift?.get(axis).filter(|&&drift| drift != 0.0 && !self.tiles[axis])?;
            let cells = self.loop_travel(drift, axis).abs();
            Some(Wrap { cells, texels: (cells / self.steps[axis]).round() as u32 })
        })
    }

    /// Whether a noise must keep its axes along the texture's, for a tile or a drifting loop to close.
    pub fn is_axis_bound(&self, noise: &Noise) -> bool {
        self.tiles[..2].contains(&true) || (self.loops() && self.asked_drift(noise).is_some())
    }

    /// A noise that is bound to the axes takes a quarter turn by swapping its scales.
    pub fn swaps_scales(&self, noise: &Noise) -> bool {
        noise.rotate.unwrap_or(0.0).rem_euclid(180.0) == 90.0 && self.is_axis_bound(noise)
    }

    pub fn rotation(&self, noise: &Noise) -> Option<Rotation> {
        noise.rotate.filter(|_| !self.is_axis_bound(noise)).map(Rotation::new)
    }
}
