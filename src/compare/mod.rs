//! Proof: any render against the reference.

mod bakes;
mod comparison;
mod excuse;
mod expectation;
#[cfg(feature = "files")]
mod file;
mod heatmap;
mod judge;
#[cfg(feature = "files")]
mod lossy;
mod report;
#[cfg(feature = "files")]
mod set;
#[cfg(feature = "files")]
mod stored;
mod tolerance;
mod world;

pub use comparison::Comparison;
pub use report::{Heatmap, Report};
