//! Parts a piece of a program into its structure, which selects a shader, and the numbers that the shader reads.

use bytemuck::{bytes_of, cast_slice};

use super::layout::{self, Settings, Stored};
use crate::{
    program::{Code, Line, Loop, Op, Program, Reading, Sample, Value},
    shader::{
        packed_choices,
        variant::{InLoops, OwnSum, Part},
    },
};

/// The samples that one run of a kernel gives: the value and the slopes of one sum, at one shift.
#[derive(Clone)]
pub struct Group {
    /// In the order of the stack.
    pub members: Vec<(Value, Sample)>,
}

impl Group {
    /// Each sample of the stack that is in no loop, in one group. A run has room for three slopes, so that in w takes another.
    pub fn all(stack: &Code) -> Vec<Self> {
        let key = |sample: Sample| (sample.sum, sample.shift, sample.derivative == Some(3));
        let (mut groups, loops) = (Vec::<Self>::new(), stack.loops());
        for member @ (_, sample) in stack.samples().filter(|(value, _)| loops[value.0].is_none()) {
            match groups.iter_mut().find(|group| key(group.first().1) == key(sample)) {
                Some(group) => group.members.push(member),
                None => groups.push(Self { members: vec![member] }),
            }
        }
        groups
    }

    pub fn first(&self) -> (Value, Sample) {
        self.members[0]
    }

    pub fn is_grid(&self, program: &Program) -> bool {
        self.members
            .iter()
            .all(|(_, sample)| sample.derivative.is_none() && program.data.sums[sample.sum].kind.is_grid())
    }
}

/// What a shader reads from its `data`, after the first member.
#[derive(Clone, Default)]
pub struct Numbers {
    pub settings: Settings,
    /// Whole quads, and at least one.
    pub words: Vec<u32>,
    pub octaves: Vec<layout::Octave>,
}

impl Numbers {
    /// The size of a pass's `data`, with room for so many octaves.
    pub fn job_bytes(&self, octave_count: usize) -> u64 {
        let fixed = size_of::<layout::Batch>() + size_of::<Settings>();
        (fixed + size_of_val(&self.words[..]) + octave_count * size_of::<layout::Octave>()) as u64
    }

    pub fn write(&self, bytes: &mut Vec<u8>) {
        bytes.extend(
            [bytes_of(&self.settings), cast_slice(&self.words), cast_slice(&self.octaves)]
                .into_iter()
                .flatten(),
        );
    }
}

/// Binds the operations of one shader.
pub struct Binder<'a> {
    program: &'a Program,
    stored: &'a mut Stored,
    /// The sums that the shader computes itself.
    groups: &'a [Group],
    /// The plane that holds another sample or an input, if there are planes.
    plane_of: &'a dyn Fn(Value, Op) -> Option<u32>,
    numbers: Numbers,
    pub in_loops: InLoops,
    /// For each of those sums: which it is, whether it gives the slope in w, and the word that has its iteration.
    looped_words: Vec<(usize, bool, usize)>,
}

impl<'a> Binder<'a> {
    pub fn new(
        program: &'a Program,
        stored: &'a mut Stored,
        groups: &'a [Group],
        plane_of: &'a dyn Fn(Value, Op) -> Option<u32>,
    ) -> Self {
        Self {
            program,
            stored,
            groups,
            plane_of,
            numbers: Numbers::default(),
            in_loops: InLoops::default(),
            looped_words: Vec::new(),
        }
    }

    /// Starts the words with a quad for each of the program's further neighbours, which relief reads.
    pub fn with_neighbours(mut self) -> Self {
        let quads = self.program.data.neighbours.iter().map(|&[x, y]| [x, y, 0, 0].map(i32::cast_unsigned));
        self.numbers.words = quads.flatten().collect();
        self
    }

    /// Appends a word, and gives its index.
    fn push(&mut self, word: u32) -> usize {
        self.numbers.words.push(word);
        self.numbers.words.len() - 1
    }

    fn push_phase(&mut self, index: usize) -> usize {
        let (words, phase) = (&mut self.numbers.words, &self.program.data.phases[index]);
        words.resize(words.len().next_multiple_of(4), 0);
        for ([stride @ .., _], turns) in layout::strides(&phase.axis).into_iter().zip(phase.turns_per_cell) {
            words.extend(stride.into_iter().chain([(turns as f32).to_bits()]));
        }
        self.push(1 + index as u32) - 8
    }

    /// Stores one more iteration, after all those of [`sums`](Self::sums), and gives the word that has its number.
    fn push_iteration(&mut self, sample: Sample) -> usize {
        let iteration = (self.stored.quads.len() as u32 - self.numbers.settings.sum_list - 1) / 2;
        self.store_iteration(sample);
        self.push(iteration)
    }

    /// The same for a sample in a loop, which shares it with the other parts of its sum.
    fn push_looped(&mut self, sample: Sample) -> usize {
        let key = (sample.sum, sample.derivative == Some(3));
        let index =
            self.looped_words.iter().position(|&(sum, takes_w, _)| (sum, takes_w) == key).unwrap_or_else(
                || {
                    let word = self.push_iteration(sample);
                    self.looped_words.push((key.0, key.1, word));
                    self.in_loops.sums.push((self.program.data.sums[sample.sum].kind, Vec::new()));
                    self.looped_words.len() - 1
                },
            );
        self.in_loops.sums[index].1.push(Part::of(sample));
        self.looped_words[index].2
    }

    /// The operations that `outputs` need, short of any sums that are in no loop, with every index one into the words or the groups.
    pub fn code(&mut self, code: &Code, outputs: &[Value]) -> Code {
        let (data, groups, plane_of) = (&self.program.data, self.groups, self.plane_of);
        let loops = code.loops();
        let translate = |value: Value, op| match op {
            Op::Number(number) => Op::Number(self.push((data.numbers[number] as f32).to_bits())),
            Op::Phase(phase) => Op::Phase(self.push_phase(phase)),
            Op::Ramp { ramp, height } => Op::Ramp { ramp: self.push(self.stored.ramp_starts[ramp]), height },
            Op::Spline { spline, value } => {
                Op::Spline { spline: self.push(self.stored.spline_starts[spline]), value }
            }
            Op::Lookup { lookup, pixel, fraction } => {
                Op::Lookup { lookup: self.push(self.stored.lookup_starts[lookup]), pixel, fraction }
            }
            Op::Loop(Loop::Stamps { scatter, lattice, shift }) => {
                self.in_loops.lattices.push(data.sums[lattice].kind);
                let lattice = self.push_iteration(Sample { sum: lattice, shift: None, derivative: None });
                Op::Loop(Loop::Stamps {
                    scatter: self.push(self.stored.scatter_starts[scatter]),
                    lattice,
                    shift,
                })
            }
            Op::Sample(sample) if loops[value.0].is_some() => {
                Op::Sample(Sample { sum: self.push_looped(sample), ..sample })
            }
            Op::Sample(sample) => {
                match groups.iter().position(|group| group.members.contains(&(value, sample))) {
                    Some(sum) => Op::Sample(Sample { sum, shift: None, ..sample }),
                    None => Op::Input(self.push(plane_of(value, op).unwrap_or(0)), Reading::Here),
                }
            }
            Op::Input(_, reading) => {
                plane_of(value, op).map_or(op, |plane| Op::Input(self.push(plane), reading))
            }
            Op::Constant(_) | Op::Position(_) | Op::Normal { .. } | Op::Part { .. } | Op::Apply(..) => op,
            Op::Loop(Loop::Counted(_)) | Op::OfStamp { .. } | Op::Combine { .. } => op,
        };
        code.extract(
            outputs,
            |value| matches!(code.op(value), Op::Sample(_)) && loops[value.0].is_none(),
            translate,
        )
        .0
    }

    /// Stores the iterations, and gives the sums' structure. Groups whose first members have the same `originals` share an iteration. With
    /// `has_warps`, those on a grid come first.
    pub fn sums(&mut self, originals: &[Value], has_warps: bool) -> Vec<OwnSum> {
        let (program, groups) = (self.program, self.groups);
        let is_warp = |group: &Group| has_warps && group.is_grid(program);
        let key = |group: &Group| (!is_warp(group), originals.get(group.first().0.0).copied());
        let mut iterations = Vec::<&Group>::new();
        for group in groups {
            iterations.extend(iterations.iter().all(|earlier| key(earlier) != key(group)).then_some(group));
        }
        iterations.sort_by_key(|group| !is_warp(group));

        self.numbers.settings.sum_list = self.stored.quads.len() as u32;
        self.stored.quads.push([
            iterations.iter().filter(|group| is_warp(group)).count() as u32,
            iterations.len() as u32,
            0,
            0,
        ]);
        iterations.iter().for_each(|group| self.store_iteration(group.first().1));
        let own_sum = |group: &Group| {
            let (_, sample) = group.first();
            OwnSum {
                kind: program.data.sums[sample.sum].kind,
                parts: group.members.iter().map(|&(_, sample)| Part::of(sample)).collect(),
                shift: self.code(&program.stack, sample.shift.as_ref().map_or(&[], |shift| shift)),
                iteration_word: self
                    .push(iterations.iter().position(|iteration| key(iteration) == key(group)).unwrap_or(0)
                        as u32),
            }
        };
        groups.iter().map(own_sum).collect()
    }

    /// As `shaders/kernel/sum.wesl` reads it.
    fn store_iteration(&mut self, sample: Sample) {
        let (sum, octaves) = (&self.program.data.sums[sample.sum], &mut self.numbers.octaves);
        let table = if sum.kind.generator.uses_table() { layout::table_start(sum) } else { sum.salt };
        let first_origin = layout::first_origin(self.program, sample.sum);
        self.stored.quads.extend([
            [sum.octaves.len() as u32, sum.grid_octave_count as u32, octaves.len() as u32, first_origin],
            [
                table,
                sum.jitter.to_bits(),
                f32::from(sample.derivative == Some(3)).to_bits(),
                packed_choices(sum.kind),
            ],
        ]);
        octaves.extend(sum.octaves.iter().map(|octave| layout::Octave::new(sum, octave)));
    }

    /// `gray` is from a grey value to what is stored of it.
    pub fn finish(self, gray: Line) -> Numbers {
        let Numbers { settings, mut words, octaves } = self.numbers;
        words.resize(words.len().max(1).next_multiple_of(4), 0);
        let settings = Settings {
            cells_per_texel: [0, 1].map(|axis| self.program.cells_per_texel[axis] as f32),
            gray_scale: gray.scale,
            gray_offset: gray.offset,
            table_mask: self.program.tables.period - 1,
            ..settings
        };
        Numbers { settings, words, octaves }
    }
}
