//! A whole program as one function of position, for lists of points and for the export with a `.bin`.

use bytemuck::{bytes_of, cast_slice};

use super::{bind::Words, layout};
use crate::program::{Op, Program, Sample, Value};
use crate::shader::variant::{FunctionShape, OwnSum, SumShape};

pub struct Anywhere {
    pub shape: FunctionShape,
    /// The `Data` of `shaders/anywhere.wgsl`.
    pub data: Vec<u8>,
}

impl Anywhere {
    pub fn new(program: &Program) -> Self {
        let (stack, tables, anchor) = (&program.stack, layout::Tables::new(program), [0; 3]);
        let (samples, twins): (Vec<_>, _) = (stack.samples().collect(), program.twins());
        let number_of = |value: Value| samples.partition_point(|&(sample, _)| sample < value);
        let by_number = |_: &mut Words, value: Value, op: Op| match op {
            Op::Sample(_) => Op::Sample(Sample { sum: number_of(value), shift: None, derivative: None }),
            op => op,
        };

        let mut words = Words::new(program, &tables, anchor);
        let sums = samples.iter().map(|&(_, sample)| OwnSum {
            shape: SumShape::of(program, sample),
            shift: words.bind(stack, sample.shift.as_ref().map_or(&[], |shift| shift), by_number),
        });
        let sums = sums.collect();
        let stack = words.bind(stack, &stack.outputs, by_number);
        let relief = program.relief.as_ref().map(|relief| words.bind(relief, &relief.outputs, by_number));
        let words = words.finish();

        let mut data = bytes_of(&program.size).to_vec();
        data.extend(bytes_of(&[program.cells[0] as f32, program.cells[1] as f32]));
        data.extend(bytes_of(&layout::Window::new(program, anchor, program.pictures[0].float_range)));
        data.extend(cast_slice::<u32, u8>(&words));
        let noises_start = data.len();
        for &(value, sample) in &samples {
            let sum =
                layout::Sum { twin: number_of(twins[value.0]) as u32, ..layout::Sum::new(program, sample) };
            layout::write_noise(&mut data, sum, &program.data.sums[sample.sum].octaves, anchor);
        }
        data.resize(noises_start + samples.len().max(1) * size_of::<layout::Noise>(), 0);
        data.extend(&tables.bytes);
        // A binding must hold a whole struct, with at least one entry of the tables.
        data.resize((data.len() + 4).next_multiple_of(16), 0);
        Self {
            shape: FunctionShape {
                sums,
                stack,
                relief,
                neighbour_count: program.data.neighbours.len(),
                word_count: words.len(),
            },
            data,
        }
    }
}
