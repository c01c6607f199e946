//! What to draw. Each folder uses only those before it: `model`, `resolved`, `text`, `advice`, `edit`.

pub mod advice;
mod chunk;
pub mod edit;
mod methods;
pub mod model;
mod patch;
mod presets;
pub mod resolved;
pub mod text;

pub use self::{
    chunk::{Chunk, TexelBox, check_within_bakes},
    edit::Edit,
    model::*,
    patch::{GlobeQuery, Patch},
    presets::Preset,
    resolved::{Generator, Resolved, Rotation},
};
