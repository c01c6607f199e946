//! Triangles from samples. Nothing here knows of recipes.

mod buffers;
mod cases;
pub mod nets;
#[cfg(feature = "files")]
pub mod simplify;
pub mod vector;

pub use buffers::Mesh;
