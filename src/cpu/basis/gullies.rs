//! What erosion carves. `reference/gullies.rs` explains it.

use super::lattice::fade;
use crate::{
    cpu::{hash::table::mix, place::coordinate::Coordinate, simd::lanes::*},
    recipe::{
        Fade,
        resolved::gullies::{GULLIES_PER_CELL, ONSET},
    },
};

/// What passes from octave to octave.
#[derive(Clone, Copy)]
pub struct Carving<S: Simd> {
    pub slope: [F<S>; 2],
    pub share: F<S>,
    pub height: F<S>,
}

/// The random phases of a cell's corners, in turns, by y and then x.
#[derive(Clone, Copy)]
pub struct Phases<S: Simd>([[F<S>; 2]; 2]);

impl<S: Simd> Phases<S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn of_cell(salt: u32, x: Coordinate<S>, y: Coordinate<S>) -> Self {
        let (slab, mut phases) = (mix::<S>(splat_bits(x.cell.token(), salt)), [[x.fraction; 2]; 2]);
        for (line, row) in phases.iter_mut().zip([y.cell, y.next_corner()]) {
            let hash = mix::<S>(slab + row);
            for (phase, column) in line.iter_mut().zip([x.cell, x.next_corner()]) {
                *phase = float::<S>(mix::<S>(hash + column) & 0xffff) * (1.0 / 65536.0);
            }
        }
        Self(phases)
    }

    /// The blend of the corners' cosines and that of their sines, at these fractions of a cell.
    #[cfg_attr(optimized, inline(always))]
    pub fn waves(self, across: [F<S>; 2], [x, y]: [F<S>; 2]) -> [F<S>; 2] {
        let turns_per_cell = [across[0] * GULLIES_PER_CELL as f32, across[1] * GULLIES_PER_CELL as f32];
        let first_turns = turns_per_cell[0].mul_add(x, turns_per_cell[1] * y);
        let mut waves = [[[first_turns; 2]; 2]; 2];
        for (row, turns) in [first_turns, first_turns - turns_per_cell[1]].into_iter().enumerate() {
            for (column, turns) in [turns, turns - turns_per_cell[0]].into_iter().enumerate() {
                let turns = self.0[row][column] + turns;
                waves[row][column] = [wave::<S>(turns + 0.25), wave::<S>(turns)];
            }
        }
        let (faded_x, faded_y) = (fade::<S>(Fade::Cubic, x), fade::<S>(Fade::Cubic, y));
        let ([[a, b], [c, d]], mut blended) = (waves, [first_turns; 2]);
        for (part, blend) in blended.iter_mut().enumerate() {
            *blend = lerp::<S>(
                lerp::<S>(a[part], b[part], faded_x),
                lerp::<S>(c[part], d[part], faded_x),
                faded_y,
            );
        }
        blended
    }
}

/// An eighth of the reference's wave.
#[cfg_attr(optimized, inline(always))]
fn wave<S: Simd>(turns: F<S>) -> F<S> {
    let part = turns - turns.round_ties_even();
    part * part.abs().mul_add(-2.0, 1.0)
}

#[cfg_attr(optimized, inline(always))]
fn eased<S: Simd>(value: F<S>) -> F<S> {
    value.min(1.0) * (-value.min(1.0) + 2.0)
}

impl<S: Simd> Carving<S> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new([x, y]: [F<S>; 2]) -> Self {
        let steepness = x.mul_add(x, y * y).sqrt();
        let scale = steepness.max(1.0).recip();
        Self {
            slope: [x * scale, y * scale],
            share: eased::<S>(steepness * ONSET as f32),
            height: splat(x.token(), 0.0),
        }
    }

    /// The unit vector across the slope.
    #[cfg_attr(optimized, inline(always))]
    pub fn across(self) -> [F<S>; 2] {
        let [x, y] = self.slope;
        let per_steepness = x.mul_add(x, y * y).max(1e-18).sqrt().recip();
        [-y * per_steepness, x * per_steepness]
    }

    /// Takes in an octave's [waves](Phases::waves). `height` is then its term.
    #[cfg_attr(optimized, inline(always))]
    pub fn carve(&mut self, across: [F<S>; 2], [cos, sin]: [F<S>; 2]) {
        let ([slope_x, slope_y], scale) =
            (self.slope, cos.mul_add(cos, sin.mul_add(sin, 0.15 / 64.0)).sqrt().recip());
        self.height = lerp::<S>(self.height, cos * scale, self.share);
        self.slope = [slope_x - times_sign::<S>(across[0], sin), slope_y - times_sign::<S>(across[1], sin)];
        let hidden = (-self.share + 1.0).max(0.0);
        self.share = hidden.mul_add(-hidden.sqrt(), 1.0) * eased::<S>(sin.abs() * scale * 1.3);
    }
}
