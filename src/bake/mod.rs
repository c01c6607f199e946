//! The steps that work on a whole bake: samples in, samples out.
//!
//! One last bit can move a river. So all here is plain IEEE arithmetic in a fixed order, with `libm` for the rest, and no result
//! depends on the threads. The checksums in `tests.rs` freeze it.

pub mod blur;
mod distance;
mod drainage;
mod grid;
mod resample;
mod rivers;
mod step;
#[cfg(test)]
mod tests;
mod water;
mod worker;

pub use self::{
    grid::Grid,
    step::{run, work},
    worker::Worker,
};
