//! What is wrong with a recipe, and what its author would want to hear of a valid one.

mod bakes;
mod combinations;
mod graph;
mod image_notes;
mod note;
mod notes;
mod repeats;
mod scatters;
mod validate;
mod work;

#[cfg(feature = "export")]
pub use self::graph::is_identifier;
pub use self::{
    note::{Note, NoteKind},
    notes::{looping_speed, lost_digits, notes},
    validate::{checked_region, region_within, validate},
};
