//! From texels and points to the cells of a lattice.

pub mod coordinate;
pub mod near;
pub mod places;
pub mod tile;
pub mod walk;
