//! A recipe lowered to a flat list of a few operations, which the CPU, the GPU, the exports and the error
//! bound all consume.
//!
//! Waves, curves, masks, blends, maps and formulas exist only in `lower` and in the reference. The
//! operations depend on a recipe's structure alone, and its numbers lie beside them, so one compiled
//! shader serves whatever the numbers are.
//!
//! Those numbers take their sines, logarithms and the like from `libm`. The standard library's come from the
//! operating system, and differ in the last bit from one to another.

mod average;
mod axis;
mod builder;
mod code;
mod derivative;
mod interval;
mod live;
mod lookup;
mod lower;
mod merge;
mod nesting;
mod ramp;
mod scatter;
mod simplify;
mod spline;
mod squares;
mod sum;
mod tables;
mod whole;

pub use axis::{Axis, Phase, split};
pub use code::{Code, Function, LOWEST_RANK, Loop, Op, Reading, Sample, StampPart, Value, needed};
pub use interval::{Extent, Interval, intervals};
pub use live::Live;
pub use lookup::{Edge, Lookup};
pub use lower::{MapSet, Product, View, lower, stretching};
pub use merge::merge_sums;
pub use nesting::Item;
pub use ramp::Ramp;
pub use scatter::{Point, Points};
pub use simplify::NOISE_PEAK;
pub use spline::{Cubic, Spline};
pub use squares::{LazySquares, Squares};
#[cfg(feature = "export")]
pub use sum::Placement;
pub use sum::{Kind, Octave, OctaveSum, Shift};
pub use tables::Tables;
pub use whole::{Data, Line, Picture, Program};
