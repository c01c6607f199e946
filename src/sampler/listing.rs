//! A scatter, made ready to be listed.

use crate::{cpu::Executable, program::Points};

pub struct Listing {
    pub points: Points,
    /// The first texel's cell of the lattice, and its fraction of that.
    pub first_cell: [u32; 2],
    pub first_fraction: [f64; 2],
    pub chance: Option<Executable>,
}
