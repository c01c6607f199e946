//! A recipe lowered to a flat list of a few operations, which the CPU, the GPU, the exports and the error
//! bound all consume.
//!
//! Waves, curves, masks, blends, maps and formulas exist only in `lower` and in the reference. The
//! operations depend on a recipe's structure alone, and its numbers lie beside them, so one compiled
//! shader serves whatever the numbers are.

mod axis;
mod builder;
mod cache;
mod code;
mod derivative;
mod interval;
mod lower;
mod ramp;
mod simplify;
mod sum;
mod tables;

pub use axis::{Axis, Phase, split};
pub use cache::Cache;
pub use code::{Code, Function, Op, Reading, Sample, Value, needed};
pub use interval::{Extent, Interval, intervals};
pub use lower::{Product, View, lower};
pub use ramp::Ramp;
pub use simplify::NOISE_PEAK;
pub use sum::{Kind, Octave, OctaveSum, Shift};
pub use tables::Tables;

use crate::recipe::{Basis, Channels};

#[derive(Clone, Debug)]
pub struct Program {
    /// Gives the picture's channels, or with `relief` the values that that needs.
    pub stack: Code,
    /// Makes the picture from the stack's outputs, at each texel and at its four neighbours.
    pub relief: Option<Code>,
    pub data: Data,
    /// What the recipe calls some of the stack's values.
    pub names: Vec<(Value, String)>,
    pub tables: Tables,
    /// Texels and cells across the texture.
    pub size: [u32; 2],
    pub cells: [f64; 3],
    /// From one column, row and slice to the next.
    pub cells_per_texel: [f64; 3],
    pub channels: Channels,
    /// From a grey value to what a float stores of it.
    pub float_range: Line,
}

/// What operations refer to by index.
#[derive(Clone, Debug, Default)]
pub struct Data {
    pub numbers: Vec<f64>,
    pub sums: Vec<OctaveSum>,
    pub phases: Vec<Phase>,
    pub ramps: Vec<Ramp>,
}

/// The map from `value` to `value * scale + offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    pub scale: f32,
    pub offset: f32,
}

impl Line {
    pub const IDENTITY: Self = Self { scale: 1.0, offset: 0.0 };

    /// `self`, and then `next`.
    pub fn then(self, next: Self) -> Self {
        Self { scale: self.scale * next.scale, offset: self.offset * next.scale + next.offset }
    }
}

impl Program {
    /// How many of a sample's octaves, from the first, take the grid kernel.
    pub fn grid_octave_count(&self, sample: Sample) -> usize {
        if sample.derivative.is_some() { 0 } else { self.data.sums[sample.sum].grid_octave_count }
    }

    /// The work of one texel, in octaves of plain Perlin noise evaluated on their own.
    pub fn cost(&self) -> u64 {
        let cost = |(_, sample): (Value, Sample)| {
            let sum = &self.data.sums[sample.sum];
            let is_dear = sum.kind.basis == Basis::Worley || sample.derivative.is_some();
            sum.octaves.len() as u64 * if is_dear { 4 } else { 1 }
        };
        1 + self.stack.ops.len() as u64 / 64 + self.stack.samples().map(cost).sum::<u64>()
    }
}
