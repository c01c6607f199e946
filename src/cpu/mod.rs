//! The plan on SIMD lanes, with the instruction set chosen at run time.
//!
//! A region is cut into strips of columns, and each strip is walked down a row at a time: `sum`
//! evaluates the octaves, `compose` makes the picture, and `pack` stores it. Every lane does the same
//! arithmetic on an exact position, so a texel does not depend on where its strip began.

mod compose;
mod field;
mod fractal;
mod grid;
mod hash;
mod lanes;
mod lattice;
mod math;
mod pack;
mod perlin;
mod perlin2;
mod perlin4;
mod point;
mod render;
mod scattered;
mod schedule;
mod shape;
mod simplex;
mod sum;
mod value;
mod white;
mod worley;

pub use render::{points, render};
