//! The program in WGSL: a renderer that records into a caller's encoder, and a headless layer above it.

mod adapters;
pub(crate) mod anywhere;
mod faults;
mod headless;
mod layout;
mod mips;
mod pages;
mod passes;
mod points;
mod recorder;
mod renderer;
mod resources;
pub(crate) mod source;
mod target;
#[cfg(test)]
mod tests;
mod tile;
mod variant;
mod words;

pub use adapters::adapters;
pub(crate) use adapters::{best_hardware, choose, is_software};
pub(crate) use headless::{Headless, Pending};
pub use renderer::{Mips, Renderer};
pub use source::wgsl_library;
pub use target::{BufferTarget, TextureTarget};
