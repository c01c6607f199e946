//! Proof: any render against the reference.

mod comparison;
#[cfg(feature = "files")]
mod file;
mod heatmap;
mod judge;
mod report;
mod tolerance;

pub use comparison::Comparison;
pub use report::{Heatmap, Report};
