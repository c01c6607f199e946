//! A program as the compute passes that render a tile.
//!
//! Each sum fills a plane of floats, a pass for the stack reads those, and with relief one more reads what
//! that stored. Small pipelines that recipes share compile faster, and need fewer registers, than one shader
//! for a whole recipe. A program's only sum needs no plane: the stack's operations follow it in one pass.

use super::{
    layout::{self, Anchor},
    variant::{Destination, OwnSum, Packing, PassShape, SumShape, Variant},
    words::Words,
};
use crate::program::{Code, Op, Program, Reading, Sample, Value};

pub struct Pass {
    pub shape: PassShape,
    pub words: Vec<u32>,
    pub sample: Option<Sample>,
    /// The first plane that it fills, if it fills planes.
    pub first_plane: u32,
    /// Whether an earlier pass fills its plane for it, with the present numbers. Its pipeline is compiled
    /// all the same, so that other numbers need no compiling.
    pub has_twin: bool,
}

pub struct Passes {
    pub passes: Vec<Pass>,
    pub plane_count: usize,
    pub tables: layout::Tables,
}

/// Stands for a pass's own sum among its operations.
const OWN_SUM: Op = Op::Sample(Sample { sum: 0, shift: None, derivative: None });

/// Planes that a render of `program` needs.
pub fn plane_count(program: &Program) -> usize {
    let sums = program.stack.samples().count();
    (if sums == 1 { 0 } else { sums }) + program.relief.as_ref().map_or(0, |_| program.stack.outputs.len())
}

impl Passes {
    pub fn new(program: &Program, packing: Packing, anchor: Anchor) -> Self {
        let (stack, tables) = (&program.stack, layout::Tables::new(program));
        let samples: Vec<_> = stack.samples().collect();
        let twins = if samples.len() > 1 { program.twins() } else { Vec::new() };
        let plane_of = |value: Value| samples.partition_point(|&(sample, _)| sample < twins[value.0]) as u32;
        let from_plane =
            |words: &mut Words, value: Value, _: Op| Op::Input(words.push(plane_of(value)), Reading::Here);
        let own_sum = |words: &mut Words, sample: Sample| OwnSum {
            shape: SumShape::of(program, sample),
            shift: words.bind(stack, sample.shift.as_ref().map_or(&[], |shift| shift), from_plane),
        };

        let mut passes = Vec::new();
        let mut add =
            |words: Words, sum: Option<(Sample, OwnSum)>, code, destination, first_plane, has_twin| {
                let ((sample, sum), words) = (sum.unzip(), words.finish());
                let shape = PassShape { sum, code, destination, word_count: words.len() };
                passes.push(Pass { shape, words, sample, first_plane, has_twin });
            };
        let new_words = || Words::new(program, &tables, anchor);
        let picture = Destination::Picture(packing);
        let stack_destination = if program.relief.is_some() { Destination::Planes } else { picture };
        let stack_plane = if let [(_, sample)] = samples[..] {
            let mut words = new_words();
            let (sum, code) =
                (own_sum(&mut words, sample), words.bind(stack, &stack.outputs, |_, _, _| OWN_SUM));
            add(words, Some((sample, sum)), code, stack_destination, 0, false);
            0
        } else {
            for (plane, &(value, sample)) in (0..).zip(&samples) {
                let (mut words, code) = (new_words(), Code { ops: vec![OWN_SUM], outputs: vec![Value(0)] });
                let sum = own_sum(&mut words, sample);
                add(words, Some((sample, sum)), code, Destination::Planes, plane, plane_of(value) != plane);
            }
            let mut words = new_words();
            let code = words.bind(stack, &stack.outputs, from_plane);
            add(words, None, code, stack_destination, samples.len() as u32, false);
            samples.len() as u32
        };
        if let Some(relief) = &program.relief {
            let mut words = new_words();
            let code = words.bind(relief, &relief.outputs, |words, _, op| match op {
                Op::Input(input, reading) => Op::Input(words.push(stack_plane + input as u32), reading),
                op => op,
            });
            add(words, None, code, picture, 0, false);
        }
        Self { passes, plane_count: plane_count(program), tables }
    }
}

/// The pipelines that a program needs.
pub fn variants(program: &Program, packing: Packing) -> Vec<Variant> {
    Passes::new(program, packing, [0; 3]).passes.into_iter().map(|pass| Variant::Pass(pass.shape)).collect()
}
