//! From a recipe to its program, by way of the stages that need more than one texel.

pub mod equalize;
pub mod normalize;
mod stage;
mod store;

pub use store::{Stages, lower};
