//! Parts a piece of a program into its structure, which selects a shader, and the words that the shader reads.

use bytemuck::{bytes_of, cast_slice};

use super::layout::{self, Anchor};
use crate::program::{Code, Op, Program, Value};

pub struct Words<'a> {
    program: &'a Program,
    tables: &'a layout::Tables,
    anchor: Anchor,
    words: Vec<u32>,
}

impl<'a> Words<'a> {
    /// They start with a quad for each of the program's further neighbours.
    pub fn new(program: &'a Program, tables: &'a layout::Tables, anchor: Anchor) -> Self {
        let words =
            program.data.neighbours.iter().flat_map(|&[x, y]| [x, y, 0, 0].map(i32::cast_unsigned)).collect();
        Self { program, tables, anchor, words }
    }

    /// Appends a word, and gives its index.
    pub fn push(&mut self, word: u32) -> usize {
        self.words.push(word);
        self.words.len() - 1
    }

    fn align_to_quad(&mut self) -> usize {
        self.words.resize(self.words.len().next_multiple_of(4), 0);
        self.words.len()
    }

    /// The operations that `outputs` need, short of any sums, with every index one into these words.
    /// `stored` says what stands for a sum or an input.
    pub fn bind(
        &mut self,
        code: &Code,
        outputs: &[Value],
        mut stored: impl FnMut(&mut Self, Value, Op) -> Op,
    ) -> Code {
        let data = &self.program.data;
        let translate = |value, op| match op {
            Op::Number(number) => Op::Number(self.push((data.numbers[number] as f32).to_bits())),
            Op::Phase(phase) => {
                let (start, phase) = (self.align_to_quad(), &data.phases[phase]);
                self.words
                    .extend(cast_slice::<u8, u32>(bytes_of(&layout::Axis::new(&phase.axis, self.anchor))));
                self.words.extend(phase.turns_per_cell.map(|turns| (turns as f32).to_bits()));
                Op::Phase(start)
            }
            Op::Ramp { ramp, height } => {
                Op::Ramp { ramp: self.push(self.tables.ramp_starts_in_words[ramp]), height }
            }
            Op::Sample(_) | Op::Input(..) => stored(self, value, op),
            Op::Constant(_) | Op::Position(_) | Op::Normal { .. } | Op::Part { .. } | Op::Apply(..) => op,
        };
        code.extract(outputs, |value| matches!(code.op(value), Op::Sample(_)), translate).0
    }

    /// Whole quads, and at least one.
    pub fn finish(mut self) -> Vec<u32> {
        self.words.resize(self.words.len().max(1).next_multiple_of(4), 0);
        self.words
    }
}
