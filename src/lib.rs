//! Exact, seamless Perlin noise textures.
pub mod error;
pub mod recipe;
pub mod reference;
