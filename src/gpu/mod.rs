//! The plan in WGSL: a renderer that records into a caller's encoder, and a headless layer above it.

mod adapters;
mod faults;
mod headless;
pub(crate) mod layout;
mod mips;
mod points;
mod renderer;
mod resources;
pub(crate) mod source;
mod target;
#[cfg(test)]
mod tests;
mod tile;
pub(crate) mod variant;

pub use adapters::adapters;
pub(crate) use adapters::{best_hardware, choose, is_software};
pub(crate) use headless::{Headless, Pending};
pub use renderer::{Mips, Renderer};
pub use source::wgsl_library;
pub use target::{BufferTarget, TextureTarget};
