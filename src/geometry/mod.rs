//! Files that hold no picture: meshes, and a scatter's points.

mod csv;
mod glb;
mod material;
mod obj;
mod options;
mod pieces;
mod plan;
mod save;
mod stl;

pub use options::{GeometryFormat, GeometryOutput, SavedGeometry};
