//! From cells to random numbers: the permutation table in memory or in registers, and ways to share its lookups.

pub mod bytes;
pub mod cell_box;
pub mod runs;
pub mod table;
