//! Files that hold no picture: a scatter's points.

mod csv;
mod options;
mod save;

pub use options::{GeometryFormat, GeometryOutput, SavedGeometry};
