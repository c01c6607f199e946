//! The loops that take one octave over many texels.

pub mod fused;
pub mod grid;
pub mod gullies;
pub mod scattered;
pub mod stamps;
pub mod worley_grid;
