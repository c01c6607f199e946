//! Exact, seamless Perlin noise textures.
pub mod error;
pub mod recipe;
pub mod reference;
pub mod plan;
pub mod sample;
pub mod cpu;
pub mod gpu;
