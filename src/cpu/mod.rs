//! The program on SIMD lanes, with the instruction set chosen at run time.
//!
//! `run` cuts a region into tiles, and each tile into bundles of about a thousand texels. It takes a bundle through the
//! program one operation, or one chain of arithmetic, at a time. Every lane does the same arithmetic on an exact position, so
//! a texel depends neither on where its tile began nor on the width of a vector.
//!
//! Each folder uses only those before it here: `simd`, `place`, `hash`, `basis`, `kernel`, `run`.

mod basis;
mod hash;
mod kernel;
mod place;
mod run;
pub mod simd;

pub use run::{
    columns::Columns,
    executable::Executable,
    point::PointExecutable,
    render::{points, points_plain, reach_of, render, render_plain, render_slice},
};
#[cfg(test)]
pub use simd::level::levels;
pub use simd::level::{level, simd_level};
