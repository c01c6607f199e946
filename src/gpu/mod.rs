//! The program in WGSL: a renderer that records into a caller's encoder, and a headless layer above it.

mod adapters;
pub(crate) mod bind;
#[cfg(all(test, feature = "export"))]
mod compile_tests;
pub(crate) mod function;
#[cfg_attr(target_family = "wasm", path = "headless_web.rs")]
mod headless;
mod host;
pub(crate) mod images;
pub(crate) mod layout;
pub(crate) mod passes;
pub(crate) mod request;
#[cfg(test)]
mod tests;
pub(crate) mod tiles;
#[cfg(test)]
mod traffic_tests;
mod version;
#[cfg(not(target_family = "wasm"))]
mod wait;

pub use adapters::adapters;
pub(crate) use adapters::{best_hardware, choose, is_software, may_have_hardware};
pub(crate) use headless::{Headless, Pending, PendingBlocks};
pub use host::{BufferTarget, HostImage, PrepareOptions, Renderer, TextureTarget};
