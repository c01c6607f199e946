//! All that touches a host's device. It is compiled once for each version of wgpu, which the parent module's
//! `version` names.

pub mod compress;
pub mod faults;
mod formats;
mod host_image;
mod images;
mod live;
mod mips;
mod pipelines;
pub mod points;
mod prepare;
pub mod recorder;
pub mod renderer;
pub mod resources;
mod target;
mod textures;

pub use host_image::HostImage;
pub use prepare::PrepareOptions;
pub use renderer::Renderer;
pub use target::{BufferTarget, TextureTarget};

use super::version::{self, wgpu};
