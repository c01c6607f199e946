//! A recipe lowered once, in f64, to the flat numbers that the GPU and the SIMD CPU both run.

mod axis;
mod field;
mod lower;
mod sum;
mod tables;

pub use axis::{Axis, MARGIN, split};
pub use field::{Curves, Field, Rings, Wave};
pub use lower::{Layer, Plan, Ramp};
pub use sum::{Kind, Octave, Push, Sum, Surface};
pub use tables::Tables;
