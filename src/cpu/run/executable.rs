//! A program made ready for the CPU: simplified, with a register for each value.

use super::arguments::{Argument, Texel};
use crate::{
    program::{
        Code, Extent, Function, Interval, Line, NOISE_PEAK, Op, Program, Reading, Shift, Value, intervals,
        merge_sums,
    },
    recipe::{Fractal, Generator, limits::MAGNITUDE},
};

pub struct Executable {
    pub program: Program,
    pub(super) stack: Routine,
    /// The same in two parts, if some of its noise is the same in every slice and it is more than `only_sum`.
    pub(super) by_columns: Option<ByColumns>,
    pub(super) relief: Option<Routine>,
    /// A last multiply-add of a grey picture, which is done while it is stored.
    pub(super) last_line: Line,
    /// The sum that is all there is to the picture but for `last_line`, if the grid kernel does all of it.
    pub(super) only_sum: Option<usize>,
    /// Whether it has Worley noise or gullies, which hash each cell without a table.
    pub(super) has_salted_cells: bool,
    pub(super) has_warped_cells: bool,
}

pub struct ByColumns {
    /// Runs once for a tile, and stores its outputs.
    pub per_column: Routine,
    /// Reads those as its inputs, in each slice.
    pub rest: Routine,
}

/// Whether a routine's lanes may differ in z.
#[derive(Clone, Copy, PartialEq)]
pub enum Depths {
    OfLanes,
    OfSlice,
}

pub struct Step {
    pub op: Op,
    pub sources: [Argument; 4],
    /// No source's magnitude is larger.
    pub largest_argument: f32,
    /// A register for each of the operation's parts. None of them is among the sources.
    /// The result of a loop has one more, for the highest rank so far.
    pub targets: [usize; 4],
    /// Where the step's state over a tile starts, among the grids and among the walks.
    pub first_grid: usize,
    pub first_walk: usize,
    /// Whether its first argument is the result of the step before, which a chain still holds.
    pub follows_on: bool,
    /// Whether its result is read in any other way than that.
    pub is_stored: bool,
    /// If it is a loop's head: how many of the next steps are the loop's body and its results.
    pub loop_length: usize,
}

impl Step {
    /// Whether it can be part of a [chain](super::chain). The terms of a polynomial would push that out of the registers.
    pub fn is_link(&self) -> bool {
        matches!(self.op, Op::Apply(function, _) if !matches!(function, Function::Sine | Function::Log | Function::Power | Function::Hash))
    }
}

#[derive(Default)]
pub struct Routine {
    pub steps: Vec<Step>,
    /// The register of each output.
    pub outputs: Vec<usize>,
    pub register_count: usize,
    pub grid_count: usize,
    pub walk_count: usize,
}

fn constant(code: &Code, value: Value) -> Option<f32> {
    if let Op::Constant(bits) = code.op(value) { Some(f64::from_bits(bits) as f32) } else { None }
}

/// Takes a last multiply-add by constants off the code of a grey picture.
fn split_last_line(code: &mut Code) -> Option<Line> {
    let &[output] = &code.outputs[..] else { return None };
    let Op::Apply(Function::MultiplyAdd, [value, scale, offset, _]) = code.op(output) else { return None };
    let line = Line { scale: constant(code, scale)?, offset: constant(code, offset)? };
    (*code, _) = code.extract(&[value], |_| false, |_, op| op);
    Some(line)
}

/// What each value of `code` can be, given what its `inputs` can.
fn ranges(code: &Code, program: &Program, inputs: &[Interval]) -> Vec<Interval> {
    let extent = Extent { positions: [Interval::within(MAGNITUDE); 3], noise_peak: NOISE_PEAK, inputs };
    intervals(code, &program.data, extent)
}

impl ByColumns {
    fn new(program: &Program) -> Option<Self> {
        let (stack, is_per_column) = (&program.stack, program.per_column_values());
        stack.iter().find(|&(value, op)| {
            is_per_column[value.0] && matches!(op, Op::Sample(_) | Op::Combine { .. })
        })?;
        let is_stored = |value: Value| is_per_column[value.0] && constant(stack, value).is_none();
        let mut stored = Vec::new();
        let (rest, _) = stack.extract(&stack.outputs, is_stored, |value, op| {
            stored.extend(is_stored(value).then_some(value));
            if is_stored(value) { Op::Input(stored.len() - 1, Reading::Here) } else { op }
        });
        let ((per_column, _), whole) =
            (stack.extract(&stored, |_| false, |_, op| op), ranges(stack, program, &[]));
        // With the same ranges, the parts round as the whole does.
        let inputs: Vec<_> = stored.iter().map(|value| whole[value.0]).collect();
        Some(Self {
            per_column: Routine::new(&per_column, program, &[], Depths::OfSlice),
            rest: Routine::new(&rest, program, &inputs, Depths::OfSlice),
        })
    }
}

impl Executable {
    pub fn new(program: Program) -> Self {
        let mut program = program.simplified(MAGNITUDE);
        merge_sums(&mut program);
        let last_line = split_last_line(program.relief.as_mut().unwrap_or(&mut program.stack));
        let only_sum = match (&program.stack.ops[..], &program.relief, program.stack.outputs.len()) {
            ([Op::Sample(sample)], None, 1) if sample.derivative.is_none() => Some(sample.sum),
            _ => None,
        };
        let sums = &program.data.sums;
        let generators = || sums.iter().map(|sum| sum.kind.generator);
        let stored = vec![Interval::within(MAGNITUDE); program.stack.outputs.len()];
        let is_plain = |&index: &usize| {
            sums[index].kind.fractal == Fractal::Fbm
                && sums[index].grid_octave_count == sums[index].octaves.len()
        };
        Self {
            stack: Routine::new(&program.stack, &program, &[], Depths::OfLanes),
            by_columns: ByColumns::new(&program).filter(|_| !only_sum.is_some_and(|sum| is_plain(&sum))),
            relief: program
                .relief
                .as_ref()
                .map(|relief| Routine::new(relief, &program, &stored, Depths::OfLanes)),
            last_line: last_line.unwrap_or(Line::IDENTITY),
            only_sum: only_sum.filter(is_plain),
            has_salted_cells: generators()
                .any(|generator| generator.is_worley() || generator == Generator::Gullies),
            has_warped_cells: sums
                .iter()
                .any(|sum| sum.kind.generator.is_lattice() && sum.kind.shift == Shift::Xy),
            program,
        }
    }
}

/// Where a value is, if no step has to make it.
fn at_hand(op: Op, depths: Depths) -> Option<Argument> {
    match op {
        Op::Constant(bits) => Some(Argument::Constant(f64::from_bits(bits) as f32)),
        Op::Input(input, Reading::Here) => Some(Argument::Input(input, Texel::Here)),
        Op::Input(input, Reading::Neighbour(index)) => Some(Argument::Input(input, Texel::Neighbour(index))),
        Op::Position(2) if depths == Depths::OfSlice => Some(Argument::Depth),
        _ => None,
    }
}

impl Routine {
    pub fn new(code: &Code, program: &Program, inputs: &[Interval], depths: Depths) -> Self {
        let code = &code.with_whole_loops();
        let heads = code.iter().filter(|(_, op)| matches!(op, Op::Loop(_)));
        let loops: Vec<_> =
            heads.filter_map(|(head, _)| Some(head.0..=code.results_of(head).last()?.0)).collect();
        // A part lives in a register of its operation.
        let home = |value: Value| {
            if let Op::Part { of, index } = code.op(value) { (of.0, index) } else { (value.0, 0) }
        };
        let mut last_uses: Vec<[usize; 4]> = (0..code.ops.len()).map(|index| [index; 4]).collect();
        let readers = code.iter().filter(|(_, op)| !matches!(op, Op::Part { .. }));
        let reads = readers.flat_map(|(reader, op)| op.arguments().map(move |value| (value, reader.0)));
        for (value, reader) in reads.chain(code.outputs.iter().map(|&output| (output, usize::MAX))) {
            let (owner, part) = home(value);
            // Every round reads again what was made before the loop.
            let around = loops.iter().filter(|steps| steps.contains(&reader) && !steps.contains(&owner));
            last_uses[owner][part] =
                around.map(|steps| *steps.end()).fold(reader.max(last_uses[owner][part]), usize::max);
        }

        let ranges = ranges(code, program, inputs);
        let (mut routine, mut registers) = (Self::default(), vec![[0; 4]; code.ops.len()]);
        // For each register, the last operation that reads what it holds.
        let mut busy_until = Vec::<usize>::new();
        // The step of each one's head, and its last operation.
        let mut open_loops = Vec::<(usize, usize)>::new();
        for (value, op) in code.iter() {
            if matches!(op, Op::Part { .. })
                || (at_hand(op, depths).is_some() && !code.outputs.contains(&value))
            {
                continue;
            }
            let mut allocate = |owner: Value, part: usize, until: usize| {
                let register =
                    busy_until.iter().position(|&until| until < value.0).unwrap_or(busy_until.len());
                busy_until.resize(busy_until.len().max(register + 1), 0);
                (registers[owner.0][part], busy_until[register]) = (register, until);
            };
            if !matches!(op, Op::Combine { .. }) {
                (0..op.part_count()).for_each(|part| allocate(value, part, last_uses[value.0][part]));
            }
            if let Some(steps) = loops.iter().find(|steps| *steps.start() == value.0) {
                open_loops.push((routine.steps.len(), *steps.end()));
                for (result, part) in
                    code.results_of(value).into_iter().flat_map(|result| [(result, 0), (result, 1)])
                {
                    allocate(result, part, last_uses[result.0][part].max(*steps.end()));
                }
            }
            let mut sources = [Argument::Constant(0.0); 4];
            for (source, argument) in sources.iter_mut().zip(op.arguments()) {
                let (owner, part) = home(argument);
                *source =
                    at_hand(code.op(argument), depths).unwrap_or(Argument::Register(registers[owner][part]));
            }
            let largest_argument =
                op.arguments().map(|argument| ranges[argument.0].magnitude()).fold(0.0, f64::max) as f32;
            // An output that is at hand reaches its register less 0.
            let difference = match op {
                Op::Input(input, Reading::DifferenceInX) => {
                    Some([Texel::Right, Texel::Left].map(|texel| Argument::Input(input, texel)))
                }
                Op::Input(input, Reading::DifferenceInY) => {
                    Some([Texel::Below, Texel::Above].map(|texel| Argument::Input(input, texel)))
                }
                _ => at_hand(op, depths).map(|argument| [argument, Argument::Constant(0.0)]),
            };
            difference.iter().for_each(|difference| sources[..2].copy_from_slice(difference));
            let step = Step {
                op: difference.map_or(op, |_| Op::Apply(Function::Subtract, [value; 4])),
                sources,
                largest_argument,
                targets: registers[value.0],
                first_grid: routine.grid_count,
                first_walk: routine.walk_count,
                follows_on: false,
                is_stored: true,
                loop_length: 0,
            };
            routine.push(step, program, |register| busy_until[register] > value.0);
            if let Some((head, _)) = open_loops.pop_if(|(_, end)| *end == value.0) {
                routine.steps[head].loop_length = routine.steps.len() - head - 1;
            }
        }
        routine.outputs = code
            .outputs
            .iter()
            .map(|&output| home(output))
            .map(|(owner, part)| registers[owner][part])
            .collect();
        routine.register_count = busy_until.len();
        routine
    }

    fn push(&mut self, mut step: Step, program: &Program, is_read_later: impl Fn(usize) -> bool) {
        let op = step.op;
        if let (Op::Apply(function, _), Some(last)) =
            (op, self.steps.last_mut().filter(|last| last.is_link() && step.is_link()))
        {
            let last_result = Argument::Register(last.targets[0]);
            let commutes = matches!(function, Function::Add | Function::Multiply | Function::MultiplyAdd);
            if commutes && step.sources[1] == last_result {
                step.sources.swap(0, 1);
            }
            step.follows_on = step.sources[0] == last_result;
            last.is_stored = !step.follows_on
                || step.sources[1..].contains(&last_result)
                || is_read_later(last.targets[0]);
        }
        self.steps.push(step);
        if let Some(sample) = op.placed_sum() {
            let (sum, grids) = (&program.data.sums[sample.sum], program.grid_octave_count(sample));
            self.grid_count += grids;
            self.walk_count += 3 * (sum.octaves.len() - grids);
        } else if let Op::Position(_) | Op::Phase(_) = op {
            self.walk_count += 1;
        }
    }
}
