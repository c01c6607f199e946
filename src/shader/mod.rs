//! All that writes shader text: for the renderer's pipelines, and for exports.
//!
//! The kernels are files in `shaders/`. Only a recipe's operations and a few constants are generated, and `link` puts
//! the two together.

mod calls;
mod choices;
mod link;
mod names;
mod operations;
#[cfg(feature = "export")]
pub mod options;
mod relief;
mod renderer;
#[cfg(feature = "export")]
pub mod standalone;
#[cfg(feature = "export")]
mod standalone_scatter;
#[cfg(feature = "export")]
mod standalone_sum;
#[cfg(feature = "export")]
mod syntax;
#[cfg(test)]
pub mod tests;
mod text;
#[cfg(feature = "export")]
pub mod translate;
pub mod variant;

pub use choices::packed_choices;
#[cfg(test)]
pub use renderer::Parts;
pub use renderer::{pipeline, wgsl_library};
