//! Takes a bundle of texels or points through a routine.

use super::{
    arguments::{Argument, Given, Stored},
    chain,
    executable::{Routine, Step},
    function,
    lookup::look_up,
};
use crate::{
    cpu::{
        hash::table::Table,
        kernel::{
            grid::{Grid, reach, vector_pairs, weigh},
            gullies::Gullies,
            scattered::Scratch,
            stamps::Stamps,
        },
        place::{
            coordinate::unit_fraction,
            places::Sampling,
            tile::{Lanes, ROW_GROUP, Tile},
            walk::Walks,
        },
        simd::{lanes::*, operand::Operand},
    },
    program::{Kind, LOWEST_RANK, Loop, Op, Program, Sample, Shift, Tables, split},
    recipe::{Fractal, Generator},
};

/// The memory that evaluating needs. It grows to fit the largest routine, and holds nothing between tiles.
#[derive(Default)]
pub struct Evaluator {
    pub registers: Vec<Box<Bundle>>,
    /// The results of the current step.
    results: [Box<Bundle>; 4],
    /// Its constant operands.
    constants: Box<[Bundle; 4]>,
    kernels: Kernels,
    /// That of the innermost loop.
    round: usize,
}

#[derive(Default)]
struct Kernels {
    grids: Vec<Grid>,
    walks: Vec<Walks>,
    scratch: Box<Scratch>,
    gullies: Box<Gullies>,
    stamps: Box<Stamps>,
}

fn grow<T: Default>(items: &mut Vec<T>, length: usize) {
    if items.len() < length {
        items.resize_with(length, T::default);
    }
}

impl Evaluator {
    pub fn reserve(&mut self, routine: &Routine) {
        grow(&mut self.registers, routine.register_count);
    }

    /// The grids of a routine that has one sum.
    pub fn grids(&mut self, routine: &Routine) -> &mut [Grid] {
        &mut self.kernels.grids[..routine.grid_count]
    }

    /// Moves to another tile. A call of [`start_slice`](Self::start_slice) must follow.
    pub fn start_tile<S: Simd>(&mut self, simd: S, program: &Program, routine: &Routine, tile: Tile) {
        let Kernels { grids, walks, .. } = &mut self.kernels;
        grow(grids, routine.grid_count);
        grow(walks, routine.walk_count);
        for step in &routine.steps {
            let Op::Sample(sample) = step.op else { continue };
            let sum = &program.data.sums[sample.sum];
            let octaves = &sum.octaves[..program.grid_octave_count(sample)];
            vectorized!(simd, || {
                for (grid, octave) in grids[step.first_grid..].iter_mut().zip(octaves) {
                    grid.start_tile(simd, sum.kind, &program.tables, octave, tile);
                }
            });
        }
    }

    /// Moves to the tile's slice.
    pub fn start_slice<S: Simd>(&mut self, simd: S, program: &Program, routine: &Routine, tile: Tile) {
        for step in &routine.steps {
            let (grids, walks) =
                (&mut self.kernels.grids[step.first_grid..], &mut self.kernels.walks[step.first_walk..]);
            if let Some(sample) = step.op.placed_sum() {
                let (coarse, fine) =
                    program.data.sums[sample.sum].octaves.split_at(program.grid_octave_count(sample));
                grids
                    .iter_mut()
                    .zip(coarse)
                    .for_each(|(grid, octave)| grid.start_slice(octave, tile.first[2]));
                let axes = fine.iter().flat_map(|octave| octave.axes.iter().enumerate());
                axes.zip(walks).for_each(|((index, axis), walks)| walks.fill(simd, axis, index == 0, tile));
            } else if let Op::Phase(phase) = step.op {
                walks[0].fill(simd, &program.data.phases[phase].axis, false, tile);
            } else if let Op::Position(axis) = step.op {
                let position = |texel: usize| {
                    ((tile.first[axis] + texel as i64) as f64 * program.cells_per_texel[axis]) as f32
                };
                for (column, value) in walks[0].columns.fractions[..tile.pitch()].iter_mut().enumerate() {
                    *value = if axis == 0 { position(column) } else { 0.0 };
                }
                for (row, value) in walks[0].rows.fractions[..tile.rows].iter_mut().enumerate() {
                    *value = [0.0, position(row), position(0)][axis];
                }
            }
        }
    }

    /// Leaves the outputs in their registers.
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        program: &Program,
        routine: &Routine,
        lanes: Lanes,
        stored: &Stored,
    ) {
        self.run_some(simd, program, &routine.steps, lanes, stored);
    }

    #[inline(never)]
    fn run_some<S: Simd>(
        &mut self,
        simd: S,
        program: &Program,
        steps: &[Step],
        lanes: Lanes,
        stored: &Stored,
    ) {
        vectorized!(simd, move || self.run_steps(simd, program, steps, lanes, stored));
    }

    /// Takes the lanes through so many `rounds` of the `body` that follows a loop's `head`.
    #[inline(never)]
    fn run_loop<S: Simd>(
        &mut self,
        simd: S,
        program: &Program,
        (head, body): (&Step, &[Step]),
        lanes: Lanes,
        stored: &Stored,
    ) {
        let (count, is_result) = (lanes.count(), |step: &&Step| matches!(step.op, Op::Combine { .. }));
        let is_own = |step: &&Step| step.sources[0] == Argument::Register(head.targets[0]);
        for result in body.iter().rev().take_while(is_result).filter(is_own) {
            self.registers[result.targets[0]][..count].fill(0.0);
            self.registers[result.targets[1]][..count].fill(LOWEST_RANK as f32);
        }
        let counted =
            if let Op::Loop(Loop::Counted(rounds)) = head.op { Some(rounds as usize) } else { None };
        for round in 0..counted.unwrap_or(self.kernels.stamps.round_count) {
            let value = &mut self.registers[head.targets[0]];
            match counted {
                Some(_) => value[..count].fill(round as f32),
                None => self.kernels.stamps.is_covered(simd, round, count, value),
            }
            self.round = round;
            self.run_some(simd, program, body, lanes, stored);
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn run_steps<S: Simd>(
        &mut self,
        simd: S,
        program: &Program,
        mut waiting: &[Step],
        lanes: Lanes,
        stored: &Stored,
    ) {
        let count = lanes.count();
        while let Some(step) = waiting.first() {
            let links = waiting.iter().take_while(|step| step.is_link()).count();
            let steps;
            (steps, waiting) = waiting.split_at(links.max(1 + step.loop_length));
            if step.is_link() {
                chain::run(simd, steps, stored, count, &mut self.registers);
                continue;
            }
            let mut operands = [Operand::bundle(&ZEROS.0); 4];
            for ((operand, source), room) in operands.iter_mut().zip(&step.sources).zip(&mut *self.constants)
            {
                match source.given(&self.registers, stored) {
                    Given::Lanes(values) => *operand = Operand::bundle(values),
                    Given::Constant(value) if value.to_bits() == 0 => {}
                    Given::Constant(value) => *operand = Operand::constant(value, room),
                }
            }
            let result = &mut self.results[0];
            match step.op {
                Op::Number(number) => result[..count].fill(program.data.numbers[number] as f32),
                Op::Position(axis) => match lanes.points {
                    Some(points) => result[..count]
                        .iter_mut()
                        .zip(&*points.axes[axis])
                        .for_each(|(to, &from)| *to = from as f32),
                    None => outer_sum(simd, &self.kernels.walks[step.first_walk], lanes, result),
                },
                Op::Phase(phase) => match lanes.points {
                    Some(points) => {
                        for (lane, turns) in result[..count].iter_mut().enumerate() {
                            let (_, fraction) = split(program.data.phases[phase].at_point(points.get(lane)));
                            *turns = unit_fraction::<S>(splat_bits(simd, fraction))[0];
                        }
                    }
                    None => outer_sum(simd, &self.kernels.walks[step.first_walk], lanes, result),
                },
                Op::Sample(sample) => {
                    self.kernels.sample(simd, program, (step, sample), operands, lanes, result)
                }
                Op::Ramp { ramp, .. } => {
                    function::ramp(simd, &program.data.ramps[ramp], operands[0], count, &mut self.results)
                }
                Op::Spline { spline, .. } => {
                    function::spline(simd, &program.data.splines[spline], operands[0], count, result)
                }
                Op::Lookup { lookup, .. } => {
                    look_up(simd, &program.data.lookups[lookup], operands, count, result)
                }
                Op::Normal { .. } => {
                    function::normal(simd, operands[0], operands[1], count, &mut self.results)
                }
                Op::Apply(function, _) => function::apply(simd, function, operands, count, result),
                Op::Loop(over) => {
                    if let Loop::Stamps { scatter, lattice, .. } = over {
                        let (sum, walks) = (
                            &program.data.sums[lattice],
                            self.kernels.walks.get(step.first_walk..).unwrap_or_default(),
                        );
                        let (octave, spans, largest_shift) =
                            (&sum.octaves[0], [[0.0; 2]; 2], step.largest_argument);
                        let sampling =
                            Sampling { sum, octave, lanes, walks, shift: operands, spans, largest_shift };
                        self.kernels.stamps.find(simd, &program.data.scatters[scatter], &sampling);
                    }
                    self.run_loop(simd, program, (step, &steps[1..]), lanes, stored);
                    continue;
                }
                Op::OfStamp { part, .. } => self.kernels.stamps.part(simd, self.round, part, count, result),
                Op::Combine { rank, .. } => {
                    let so_far = [0, 1].map(|part| &*self.registers[step.targets[part]]);
                    function::combine(
                        simd,
                        operands[1],
                        rank.map(|_| operands[2]),
                        so_far,
                        count,
                        &mut self.results,
                    );
                    std::mem::swap(&mut self.results[1], &mut self.registers[step.targets[1]]);
                }
                // Those are only ever arguments.
                Op::Constant(_) | Op::Part { .. } | Op::Input(..) => continue,
            }
            for (result, &register) in self.results.iter_mut().zip(&step.targets).take(step.op.part_count()) {
                std::mem::swap(result, &mut self.registers[register]);
            }
        }
    }
}

/// Each texel's column's fraction plus its row's.
fn outer_sum<S: Simd>(simd: S, walks: &Walks, lanes: Lanes, out: &mut Bundle) {
    vectorized!(simd, || {
        for (row, &of_row) in walks.rows.fractions[lanes.first_row..][..lanes.rows].iter().enumerate() {
            for column in row_vectors::<S>(lanes.pitch) {
                store(
                    load(simd, &walks.columns.fractions, column) + of_row,
                    out,
                    in_bundle(row * lanes.pitch + column),
                );
            }
        }
    });
}

impl Kernels {
    #[inline(never)]
    fn sample<S: Simd>(
        &mut self,
        simd: S,
        program: &Program,
        (step, sample): (&Step, Sample),
        shift: [Operand; 4],
        lanes: Lanes,
        total: &mut Bundle,
    ) {
        let sum = &program.data.sums[sample.sum];
        let (kind, tables) = (sum.kind, &program.tables);
        let grid_count = if lanes.points.is_some() { 0 } else { program.grid_octave_count(sample) };
        let grids = self.grids.get_mut(step.first_grid..step.first_grid + grid_count).unwrap_or_default();
        if kind.fractal == Fractal::Fbm && grid_count > 0 {
            sum_grids(simd, kind, tables, grids, lanes, total);
        } else {
            self.scratch.terms.start(kind.fractal, lanes.count(), total);
            for (grid, octave) in grids.chunks_mut(1).zip(&sum.octaves) {
                sum_grids(simd, kind, tables, grid, lanes, &mut self.scratch.terms.noise);
                self.scratch.terms.add(simd, kind.fractal, octave.weight, lanes.count(), total);
            }
        }
        let is_warped = kind.shift == Shift::Xy && kind.generator.is_lattice() && lanes.points.is_none();
        let spans =
            [0, 1].map(|axis| if is_warped { shift[axis].span(simd, lanes.count()) } else { [0.0; 2] });
        for (index, octave) in sum.octaves[grid_count..].iter().enumerate() {
            let walks = self.walks.get(step.first_walk + 3 * index..).unwrap_or_default();
            let sampling =
                Sampling { sum, octave, lanes, walks, shift, spans, largest_shift: step.largest_argument };
            if kind.generator == Generator::Gullies {
                self.gullies.add_octave(simd, &sampling, index, total);
                continue;
            }
            let table = Table::new(tables, octave.table_start);
            self.scratch.add_octave(simd, sampling, table, sample.derivative, total);
        }
    }
}

fn sum_grids<S: Simd>(
    simd: S,
    kind: Kind,
    tables: &Tables,
    grids: &mut [Grid],
    lanes: Lanes,
    out: &mut Bundle,
) {
    vectorized!(simd, || {
        let mut reached = 0;
        for first_row in (0..lanes.rows).step_by(ROW_GROUP) {
            if lanes.first_row + first_row >= reached {
                reached = reach(simd, kind, tables, grids, lanes.first_row + first_row);
            }
            for column in vector_pairs::<S>(lanes.pitch) {
                for (row, [left, right]) in
                    weigh(simd, grids, lanes.first_row + first_row, column).into_iter().enumerate()
                {
                    let at = (first_row + row) * lanes.pitch + column;
                    store(left, out, in_bundle(at));
                    if column + F::<S>::LEN < lanes.pitch {
                        store(right, out, in_bundle(at + F::<S>::LEN));
                    }
                }
            }
        }
    });
}
