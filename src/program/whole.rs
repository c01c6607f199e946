//! A whole program, and the numbers that its operations refer to.

use std::{collections::BTreeMap, ops::Range, sync::Arc};

use super::{Code, Live, Lookup, Loop, OctaveSum, Op, Phase, Points, Ramp, Sample, Spline, Tables, Value};
use crate::recipe::{Channels, Generator};

#[derive(Clone, Debug)]
pub struct Program {
    /// Gives the channels of each picture, or with `relief` the values that that needs.
    pub stack: Code,
    /// Makes the pictures from the stack's outputs, at each texel and at its neighbours.
    pub relief: Option<Code>,
    pub data: Data,
    /// What the recipe calls some of the stack's values.
    pub names: Vec<(Value, String)>,
    pub tables: Tables,
    /// Texels and cells across the texture.
    pub size: [u32; 2],
    pub cells: [f64; 3],
    /// Whether the recipe is a volume or an animation.
    pub has_slices: bool,
    /// From one column, row and slice to the next.
    pub cells_per_texel: [f64; 3],
    /// One, unless the program is for a set of maps.
    pub pictures: Vec<Picture>,
}

#[derive(Clone, Debug)]
pub struct Picture {
    pub channels: Channels,
    /// Where those are among the last outputs.
    pub outputs: Range<usize>,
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
    pub splines: Vec<Spline>,
    pub lookups: Vec<Lookup>,
    pub scatters: Vec<Points>,
    /// The source of each live image, by its checksum.
    pub live: BTreeMap<u64, Arc<Live>>,
    /// The number of each parameter, by its name.
    pub parameters: BTreeMap<String, usize>,
    /// Whether those stay unknown to all that folds numbers in, as they do for an engine's uniforms.
    pub has_open_parameters: bool,
    /// Columns and rows from a texel.
    pub neighbours: Vec<[i32; 2]>,
}

impl Data {
    /// How many of a loop's rounds can count.
    pub fn most_rounds(&self, head: Op) -> u32 {
        match head {
            Op::Loop(Loop::Counted(rounds)) => rounds,
            Op::Loop(Loop::Stamps { scatter, .. }) => self.scatters[scatter].most_within_reach,
            _ => 1,
        }
    }

    /// The name of the parameter that a number stands for, if that is open.
    pub fn open_parameter(&self, number: usize) -> Option<&str> {
        let mut open = self.parameters.iter().filter(|_| self.has_open_parameters);
        open.find(|(_, own)| **own == number).map(|(name, _)| name.as_str())
    }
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
    /// For each value of the stack, whether it is the same in every slice, whatever the recipe's numbers. Such a value is
    /// computed once for a column of texels.
    pub fn per_column_values(&self) -> Vec<bool> {
        let mut is_per_column = Vec::<bool>::with_capacity(self.stack.ops.len());
        for &op in &self.stack.ops {
            let reads_z = match op {
                Op::Position(axis) => axis == 2,
                Op::Sample(sample) => !self.data.sums[sample.sum].kind.generator.is_2d(),
                Op::Input(..) => true,
                Op::Constant(_) | Op::Number(_) | Op::Phase(_) => false,
                Op::Lookup { .. }
                | Op::Spline { .. }
                | Op::Ramp { .. }
                | Op::Normal { .. }
                | Op::Part { .. }
                | Op::Apply(..) => false,
                Op::Loop(_) | Op::OfStamp { .. } | Op::Combine { .. } => false,
            };
            is_per_column.push(!reads_z && op.arguments().all(|argument| is_per_column[argument.0]));
        }
        // What changes from round to round cannot be kept.
        is_per_column
            .into_iter()
            .zip(self.stack.loops())
            .map(|(is_per_column, head)| is_per_column && head.is_none())
            .collect()
    }

    /// Those of its first picture.
    pub fn channels(&self) -> Channels {
        self.pictures[0].channels
    }

    /// Those of all its pictures together.
    pub fn channel_count(&self) -> usize {
        self.relief.as_ref().unwrap_or(&self.stack).outputs.len()
    }

    /// How many texels beyond a picture's edge relief reads.
    pub fn border(&self) -> usize {
        let distances =
            self.data.neighbours.as_flattened().iter().map(|offset| offset.unsigned_abs() as usize);
        distances.fold(self.relief.is_some().into(), usize::max)
    }

    /// Whether an octave of a sample costs several of Perlin noise.
    pub fn is_dear(&self, sample: Sample) -> bool {
        let generator = self.data.sums[sample.sum].kind.generator;
        generator.is_worley() || generator == Generator::Gullies || sample.derivative.is_some()
    }

    /// How many of a sample's octaves, from the first, take the grid kernel.
    pub fn grid_octave_count(&self, sample: Sample) -> usize {
        if sample.derivative.is_some() { 0 } else { self.data.sums[sample.sum].grid_octave_count }
    }

    /// The work of one texel, in octaves of plain Perlin noise evaluated on their own.
    pub fn cost(&self) -> u64 {
        let (stack, loops, mut rounds) = (&self.stack, self.stack.loops(), Vec::<u64>::new());
        let mut sixty_fourths = 0;
        for (value, op) in stack.iter() {
            let outer = op.arguments().map(|argument| rounds[argument.0]).max().unwrap_or(1);
            rounds.push(match op {
                Op::Loop(_) => outer * u64::from(self.data.most_rounds(op)),
                _ => loops[value.0].map_or(1, |head| rounds[head.0]),
            });
            let octaves = match op {
                Op::Sample(sample) => {
                    self.data.sums[sample.sum].octaves.len() as u64 * if self.is_dear(sample) { 4 } else { 1 }
                }
                Op::Lookup { .. } => 4,
                Op::Spline { spline, .. } => self.data.splines[spline].pieces.len() as u64 / 16,
                Op::Loop(Loop::Stamps { .. }) => 1,
                _ => 0,
            };
            sixty_fourths += rounds[value.0] * (1 + 64 * octaves);
        }
        1 + sixty_fourths / 64
    }
}
