//! Vectors of the machine's width, and arithmetic on them.

pub mod lanes;
pub mod level;
pub mod math;
pub mod operand;
pub mod shuffle;
