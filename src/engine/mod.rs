//! Headless rendering on any back end: to memory here, and in bands for those who write files.

mod auto;
mod backend;
mod baking;
mod bands;
#[cfg(feature = "image")]
mod image;
mod layout;
mod maps;
mod memory;
mod painter;
mod pool;
mod stream;
#[cfg(test)]
mod tests;

pub use backend::{Backend, Engine, Progress};
#[cfg(feature = "files")]
pub(crate) use bands::{Blocks, Rendered};
pub(crate) use layout::{Layout, Rows};
#[cfg(feature = "files")]
pub(crate) use maps::row_parts;
pub use memory::render;
#[cfg(feature = "files")]
pub(crate) use painter::Painter;
#[cfg(feature = "files")]
pub(crate) use stream::Stream;
