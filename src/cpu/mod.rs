//! The program on SIMD lanes, with the instruction set chosen at run time.
//!
//! `render` cuts a region into tiles, and each tile into blocks of about a thousand texels. `evaluate` takes
//! a block through the program one operation at a time, and `pack` stores it. Every lane does the same
//! arithmetic on an exact position, so a texel does not depend on where its tile began.
//!
//! Coarse octaves on a grid take `grid`, and all others `scattered`. `point` takes a single point through the program.

mod basis;
mod bytes;
mod cell_box;
mod cells;
mod coordinate;
mod direct;
mod evaluate;
mod executable;
mod fractal;
mod function;
mod fused;
mod grid;
mod gullies;
mod hash;
mod lanes;
mod lattice;
mod level;
mod math;
mod merge;
mod near;
mod pack;
mod perlin;
mod perlin2;
mod perlin4;
mod place;
mod point;
mod render;
mod runs;
mod scattered;
mod shuffle;
mod simplex;
mod tile;
mod tiling_simplex;
mod value;
mod walk;
mod white;
mod worley;
mod worley_grid;

pub use executable::Executable;
#[cfg(test)]
pub use level::levels;
pub use level::{level, simd_level};
pub use point::PointExecutable;
pub use render::{points, reach_of, render};
