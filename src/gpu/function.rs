//! A whole program as one function of position, for lists of points and for the export with a `.bin`.

use bytemuck::{bytes_of, cast_slice};

use super::{
    bind::{Binder, Group},
    layout::{self, Stored},
};
use crate::{program::Program, shader::variant::FunctionShape};

pub struct Function {
    pub shape: FunctionShape,
    /// The `Data` of `shaders/core/data.wesl`.
    pub data: Vec<u8>,
}

impl Function {
    pub fn new(program: &Program) -> Self {
        let (groups, mut stored) = (Group::all(&program.stack), Stored::new(program));
        let mut binder = Binder::new(program, &mut stored, &groups, &|_, _| None).with_neighbours();
        let sums = binder.sums(&program.originals(), false);
        let stack = binder.code(&program.stack, &program.stack.outputs);
        let relief = program.relief.as_ref().map(|relief| binder.code(relief, &relief.outputs));
        let in_loops = std::mem::take(&mut binder.in_loops);
        let mut numbers = binder.finish(program.pictures[0].float_range);
        numbers.settings.frame = layout::add_frame(&mut stored.quads, program, [0; 3]);
        let (neighbour_count, word_count) = (program.data.neighbours.len(), numbers.words.len());
        let shape = FunctionShape { sums, in_loops, stack, relief, neighbour_count, word_count };
        numbers.octaves.resize(shape.octave_count(), layout::Octave::default());

        let mut data =
            [bytes_of(&program.size), bytes_of(&[0, 1].map(|axis| program.cells[axis] as f32))].concat();
        numbers.write(&mut data);
        data.extend(cast_slice::<_, u8>(&stored.quads));
        Self { shape, data }
    }
}
