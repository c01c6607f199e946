//! The [`Renderer`] for hosts on wgpu 30, such as Bevy 0.20 and egui 0.38.
//!
//! It is the same source as the crate's own renderer, and takes the same recipes. Errors that name usages
//! hold them as wgpu 31's types.

#[expect(clippy::duplicate_mod, reason = "one source serves each version of wgpu")]
#[path = "../gpu/host/mod.rs"]
mod host;
mod version;

pub use host::{BufferTarget, HostImage, PrepareOptions, Renderer, TextureTarget};
pub use version::wgpu;
