//! A program as the compute passes that render a tile.
//!
//! A sum on a grid is several times cheaper in a pass of its own, so it waits in a plane of floats. All other sums,
//! and the warps that move them, stay in registers in the pass for the stack. With relief, one more pass reads
//! what that stored.

use super::{
    bind::Words,
    layout::{self, Anchor},
};
use crate::program::{Code, Op, Program, Reading, Sample, Value, needed};
use crate::shader::variant::{Destination, OwnSum, Packing, PassShape, SumShape, Variant};

/// A sum that a pass computes, with the present numbers.
pub struct Turn {
    pub sample: Sample,
    /// A bit for each of the pass's sums that has this value.
    pub twin_mask: u32,
}

pub struct Pass {
    pub shape: PassShape,
    pub words: Vec<u32>,
    /// Those on a grid come first.
    pub turns: Vec<Turn>,
    /// The first plane that it fills, if it fills planes.
    pub first_plane: u32,
    /// Which of the program's pictures it makes, if it makes one.
    pub picture: usize,
    /// Whether an earlier pass fills its plane for it, with the present numbers. Its pipeline is compiled
    /// all the same, so that other numbers need no compiling.
    pub has_twin: bool,
}

pub struct Passes {
    pub passes: Vec<Pass>,
    pub tables: layout::Tables,
}

/// Where each of a program's sums is computed.
pub struct Plan<'a> {
    pub program: &'a Program,
    /// Each has a pass, and the plane of its own index.
    in_planes: Vec<(Value, Sample)>,
    /// In the pass for the stack.
    in_registers: Vec<(Value, Sample)>,
}

impl<'a> Plan<'a> {
    /// If the stack's pass would get more than `most_sums`, every sum has a plane.
    pub fn new(program: &'a Program, most_sums: usize) -> Self {
        let (stack, samples) = (&program.stack, program.stack.samples().collect::<Vec<_>>());
        let shifts: Vec<_> = samples.iter().filter_map(|(_, sample)| sample.shift).flatten().collect();
        let in_a_shift = needed(&stack.ops, &shifts, |_| false);
        let (in_planes, in_registers): (Vec<_>, Vec<_>) = samples.iter().partition(|&&(value, sample)| {
            let is_warp = in_a_shift.get(value.0) == Some(&true);
            SumShape::of(program, sample).is_grid() && !is_warp && samples.len() > 1
        });
        if in_registers.len() > most_sums {
            return Self { program, in_planes: samples, in_registers: Vec::new() };
        }
        Self { program, in_planes, in_registers }
    }

    pub fn plane_count(&self) -> usize {
        self.in_planes.len() + self.program.relief.as_ref().map_or(0, |_| self.program.stack.outputs.len())
    }

    /// That of each picture, given that of the first.
    pub fn packings(&self, first: Packing) -> impl Iterator<Item = Packing> + use<'a> {
        let others = self.program.pictures[1..].iter();
        std::iter::once(first)
            .chain(others.map(move |picture| Packing { components: picture.channels.into(), ..first }))
    }

    /// The pipelines that it needs.
    pub fn variants(&self, packing: Packing) -> Vec<Variant> {
        self.passes(packing, [0; 3]).passes.into_iter().map(|pass| Variant::Pass(pass.shape)).collect()
    }

    pub fn passes(&self, packing: Packing, anchor: Anchor) -> Passes {
        let (program, tables) = (self.program, layout::Tables::new(self.program));
        let has_several_sums = self.in_planes.len() + self.in_registers.len() > 1;
        let twins = if has_several_sums { program.twins() } else { Vec::new() };
        let writer = Writer { plan: self, tables: &tables, anchor, twins };

        let mut passes = Vec::new();
        for (plane, sum @ &(value, _)) in self.in_planes.iter().enumerate() {
            let pass = writer.stack_pass(std::slice::from_ref(sum), &[value], Destination::Planes);
            passes.push(Pass {
                first_plane: plane as u32,
                has_twin: writer.plane_of(value) != plane,
                ..pass
            });
        }
        let (picture, first_plane) = (Destination::Picture(packing), self.in_planes.len() as u32);
        let destination = if program.relief.is_some() { Destination::Planes } else { picture };
        passes.push(Pass {
            first_plane,
            ..writer.stack_pass(&self.in_registers, &program.stack.outputs, destination)
        });
        if let Some(relief) = &program.relief {
            for (picture, packing) in self.packings(packing).enumerate() {
                let outputs = &relief.outputs[program.pictures[picture].outputs.clone()];
                passes.push(Pass {
                    picture,
                    ..writer.relief_pass(relief, outputs, first_plane, Destination::Picture(packing))
                });
            }
        }
        Passes { passes, tables }
    }
}

struct Writer<'a> {
    plan: &'a Plan<'a>,
    tables: &'a layout::Tables,
    anchor: Anchor,
    /// Empty if there is only one sum.
    twins: Vec<Value>,
}

impl Writer<'_> {
    /// The index of the first of `sums` that equals `value`, which is one of them.
    fn first_twin(&self, sums: &[(Value, Sample)], value: Value) -> usize {
        sums.iter().position(|(other, _)| self.twins.get(other.0) == self.twins.get(value.0)).unwrap_or(0)
    }

    fn plane_of(&self, value: Value) -> usize {
        self.first_twin(&self.plan.in_planes, value)
    }

    fn turns(&self, sums: &[(Value, Sample)]) -> Vec<Turn> {
        let mut turns: Vec<_> = sums.iter().map(|&(_, sample)| Turn { sample, twin_mask: 0 }).collect();
        for (index, &(value, _)) in sums.iter().enumerate() {
            turns[self.first_twin(sums, value)].twin_mask |= 1 << index;
        }
        turns.retain(|turn| turn.twin_mask != 0);
        turns.sort_by_key(|turn| !SumShape::of(self.plan.program, turn.sample).is_grid());
        turns
    }

    /// A pass that computes `sums`, and from them and the planes some `outputs` of the stack.
    fn stack_pass(&self, sums: &[(Value, Sample)], outputs: &[Value], destination: Destination) -> Pass {
        let program = self.plan.program;
        let mut words = Words::new(program, self.tables, self.anchor);
        let stand_in =
            |words: &mut Words, value: Value, _: Op| match sums.iter().position(|&(own, _)| own == value) {
                Some(sum) => Op::Sample(Sample { sum, shift: None, derivative: None }),
                None => Op::Input(words.push(self.plane_of(value) as u32), Reading::Here),
            };
        let own_sums = sums.iter().map(|&(_, sample)| OwnSum {
            shape: SumShape::of(program, sample),
            shift: words.bind(&program.stack, sample.shift.as_ref().map_or(&[], |shift| shift), stand_in),
        });
        let (own_sums, code) = (own_sums.collect(), words.bind(&program.stack, outputs, stand_in));
        let words = words.finish();
        let shape = PassShape { sums: own_sums, code, destination, word_count: words.len() };
        Pass { shape, words, turns: self.turns(sums), first_plane: 0, picture: 0, has_twin: false }
    }

    fn relief_pass(
        &self,
        relief: &Code,
        outputs: &[Value],
        first_input_plane: u32,
        destination: Destination,
    ) -> Pass {
        let mut words = Words::new(self.plan.program, self.tables, self.anchor);
        let code = words.bind(relief, outputs, |words, _, op| match op {
            Op::Input(input, reading) => Op::Input(words.push(first_input_plane + input as u32), reading),
            op => op,
        });
        let words = words.finish();
        let shape = PassShape { sums: Vec::new(), code, destination, word_count: words.len() };
        Pass { shape, words, turns: Vec::new(), first_plane: 0, picture: 0, has_twin: false }
    }
}
