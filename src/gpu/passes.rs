//! A program as the compute passes that render it.
//!
//! A sum on a grid is several times cheaper in a pass of its own, so it waits in a plane of floats. All other sums,
//! and the warps that move them, stay in registers in the pass for the stack. With relief, one more pass for each
//! picture reads what that stored.

use super::{
    bind::{Binder, Group, Numbers},
    layout::Stored,
};
use crate::{
    program::{Code, Line, Op, Program, Value, needed},
    shader::variant::{Destination, Packing, PassShape, Variant},
};

pub struct Pass {
    pub shape: PassShape,
    pub numbers: Numbers,
    /// Which of the program's pictures it makes, if it makes one.
    pub picture: Option<usize>,
    /// Whether an earlier pass fills its plane for it, with the present numbers. Its pipeline is compiled
    /// all the same, so that other numbers need no compiling.
    pub is_repeat: bool,
}

pub struct Plan {
    pub passes: Vec<Pass>,
    pub stored: Stored,
    /// That of each picture.
    pub packings: Vec<Packing>,
    pub plane_count: usize,
    /// A bit for each of the first 32 planes that is the same in every slice.
    pub column_planes: u32,
}

/// The groups that each get a pass and a plane, and those of the pass for the stack. If that would get more than
/// `most_sums`, every sample has a plane.
fn places(program: &Program, is_per_column: &[bool], most_sums: usize) -> (Vec<Group>, Vec<Group>) {
    let (stack, groups) = (&program.stack, Group::all(&program.stack));
    let loops = stack.loops();
    let samples = || stack.samples().filter(|(value, _)| loops[value.0].is_none());
    let shifts: Vec<_> = samples().filter_map(|(_, sample)| sample.shift).flatten().collect();
    let (in_a_shift, is_alone) =
        (needed(&stack.ops, &shifts, |_| false), groups.len() == 1 && !stack.has_loops());
    // In a volume, a plane lets all the slices share what is the same in each.
    let is_shared = |value: Value| program.has_slices && is_per_column[value.0];
    let groups = groups.into_iter().filter(|group| !is_shared(group.first().0));
    let (in_planes, in_registers): (Vec<_>, Vec<_>) = groups.partition(|group| {
        let is_warp = in_a_shift.get(group.first().0.0) == Some(&true);
        group.is_grid(program) && !is_warp && !is_alone
    });
    let alone = |member| Group { members: vec![member] };
    if in_registers.len() > most_sums {
        return (samples().map(alone).collect(), Vec::new());
    }
    (samples().filter(|&(value, _)| is_shared(value)).map(alone).chain(in_planes).collect(), in_registers)
}

impl Plan {
    /// `packing` is that of the first picture. A pass's numbers have room for `most_sums`.
    pub fn new(program: &Program, packing: Packing, most_sums: usize) -> Self {
        let (stack, is_per_column) = (&program.stack, program.per_column_values());
        let (in_planes, in_registers) = places(program, &is_per_column, most_sums);
        let originals =
            if in_planes.len() + in_registers.len() > 1 { program.originals() } else { Vec::new() };
        let plane_of = |value: Value, op: Op| {
            let original = || {
                in_planes.iter().position(|group| originals.get(group.first().0.0) == originals.get(value.0))
            };
            Some(if let Op::Input(input, _) = op { in_planes.len() + input } else { original()? } as u32)
        };
        let others = program.pictures[1..]
            .iter()
            .map(|picture| Packing { components: picture.channels.into(), ..packing });
        let packings: Vec<_> = std::iter::once(packing).chain(others).collect();

        let mut stored = Stored::new(program);
        let mut pass =
            |groups: &[Group], code: &Code, outputs: &[Value], picture: Option<usize>, first_plane: usize| {
                let mut binder = Binder::new(program, &mut stored, groups, &plane_of);
                if picture.is_some() {
                    binder = binder.with_neighbours();
                }
                let (sums, code) = (binder.sums(&originals, true), binder.code(code, outputs));
                let range = picture
                    .filter(|_| packing.is_float())
                    .map(|picture| program.pictures[picture].float_range);
                let in_loops = std::mem::take(&mut binder.in_loops);
                let mut numbers = binder.finish(range.unwrap_or(Line::IDENTITY));
                numbers.settings.first_target = first_plane as u32;
                let destination =
                    picture.map_or(Destination::Planes, |picture| Destination::Picture(packings[picture]));
                let shape = PassShape { sums, in_loops, code, destination, word_count: numbers.words.len() };
                Pass { shape, numbers, picture, is_repeat: false }
            };

        let mut passes = Vec::new();
        for (plane, group) in in_planes.iter().enumerate() {
            let (value, sample) = group.first();
            let is_repeat = plane_of(value, Op::Sample(sample)) != Some(plane as u32);
            passes
                .push(Pass { is_repeat, ..pass(std::slice::from_ref(group), stack, &[value], None, plane) });
        }
        let picture = program.relief.is_none().then_some(0);
        passes.push(pass(&in_registers, stack, &stack.outputs, picture, in_planes.len()));
        let mut plane_count = in_planes.len();
        if let Some(relief) = &program.relief {
            plane_count += stack.outputs.len();
            for (index, picture) in program.pictures.iter().enumerate() {
                passes.push(pass(&[], relief, &relief.outputs[picture.outputs.clone()], Some(index), 0));
            }
        }
        let column_planes = (0..32)
            .zip(&in_planes)
            .map(|(bit, group)| u32::from(is_per_column[group.first().0.0]) << bit)
            .sum();
        Self { passes, stored, packings, plane_count, column_planes }
    }

    /// The pipelines that it needs.
    pub fn variants(self) -> Vec<Variant> {
        self.passes.into_iter().map(|pass| Variant::Pass(pass.shape)).collect()
    }
}
