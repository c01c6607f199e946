//! The numbers that follow from a recipe, for the lowering and for advice. The reference derives its own.

mod generator;
pub mod gullies;
mod motion;
pub mod noise;
pub mod relief;
pub mod scatter;
pub mod time;
mod window;

pub use self::{generator::Generator, motion::Rotation, window::Resolved};
