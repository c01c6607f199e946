//! A recipe prepared once, and sampled often on the caller's own thread.

mod globe;
mod listing;
pub(crate) mod mesh;
pub(crate) mod scatter;
#[cfg(test)]
mod tests;
mod world;

pub use globe::Vertex;
pub use mesh::MeshOptions;
pub use scatter::ScatterPoint;
pub use world::{Probe, Sampler, Surface};
