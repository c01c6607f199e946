//! From a recipe to files: names, tiles, shards, resuming, and the recipe that an image remembers.

mod claim;
mod feed;
pub(crate) mod found;
mod instants;
mod job;
mod manifest;
pub(crate) mod memo;
mod memory;
mod notes;
mod options;
mod pattern;
mod rendering;
mod resume;
pub(crate) mod revision;
mod seal;
pub(crate) mod set;
mod write;

pub(crate) use manifest::recipe_length;
pub(crate) use memo::recipe_of_image;
pub use options::{Atlas, Output, Saved, Shard};
