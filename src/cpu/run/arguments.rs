//! Where a step finds its arguments.

use crate::{cpu::simd::lanes::*, program::Program};

#[derive(Clone, Copy, PartialEq)]
pub enum Argument {
    Register(usize),
    Constant(f32),
    /// An output of an earlier routine, which is read where it was stored.
    Input(usize, Texel),
    /// The slice's z, in cells.
    Depth,
}

/// A texel, as seen from a lane's own.
#[derive(Clone, Copy, PartialEq)]
pub enum Texel {
    Here,
    Left,
    Right,
    Above,
    Below,
    /// One of the program's further neighbours.
    Neighbour(usize),
}

pub enum Given<'a> {
    Lanes(&'a [f32; BUNDLE_ROOM]),
    Constant(f32),
}

/// What an earlier routine has stored, and where a bundle's first lane and its neighbours lie in that. Each plane has
/// [room](BUNDLE_ROOM) for a whole bundle from there.
#[derive(Clone, Copy, Default)]
pub struct Stored<'a> {
    pub values: &'a [Vec<f32>],
    pub here: usize,
    pub left: usize,
    pub right: usize,
    pub above: usize,
    pub below: usize,
    pub neighbours: [usize; 16],
    pub depth: f32,
}

impl<'a> Stored<'a> {
    /// `start_of` gives where the lanes so many columns and rows away start.
    pub fn new(
        values: &'a [Vec<f32>],
        program: &Program,
        mut start_of: impl FnMut([i32; 2]) -> usize,
    ) -> Self {
        let [here, left, right, above, below] = [[0, 0], [-1, 0], [1, 0], [0, -1], [0, 1]].map(&mut start_of);
        let mut stored = Self { values, here, left, right, above, below, ..Self::default() };
        stored
            .neighbours
            .iter_mut()
            .zip(&program.data.neighbours)
            .for_each(|(start, &offset)| *start = start_of(offset));
        stored
    }

    fn start(&self, texel: Texel) -> usize {
        match texel {
            Texel::Here => self.here,
            Texel::Left => self.left,
            Texel::Right => self.right,
            Texel::Above => self.above,
            Texel::Below => self.below,
            Texel::Neighbour(index) => self.neighbours[index],
        }
    }
}

impl Argument {
    #[cfg_attr(optimized, inline(always))]
    pub fn given<'a>(self, registers: &'a [Box<Bundle>], stored: &Stored<'a>) -> Given<'a> {
        match self {
            Self::Register(register) => Given::Lanes(&registers[register].0),
            Self::Constant(value) => Given::Constant(value),
            Self::Input(input, texel) => {
                Given::Lanes(&stored.values[input][stored.start(texel)..].as_chunks().0[0])
            }
            Self::Depth => Given::Constant(stored.depth),
        }
    }
}
