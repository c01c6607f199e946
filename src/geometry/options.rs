//! What a file of geometry is to hold.

use std::path::Path;

use crate::recipe::{
    Region,
    words::{optional_setters, setters, words},
};

words! {
    /// A file format that holds no picture, named by its extension.
    GeometryFormat, "format" {
        /// A scatter's points, as `id,x,y,height,radius,rotate` under a header.
        Csv = "csv",
        /// A mesh as binary glTF, with y up, and with the recipe's material inside it.
        Glb = "glb",
        /// A mesh as Wavefront's text, with y up.
        Obj = "obj",
        /// A mesh as a closed solid with z up, for printing.
        Stl = "stl",
    }
}

impl GeometryFormat {
    /// The one that a path's extension stands for, if any.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        path.as_ref().extension()?.to_str()?.parse().ok()
    }
}

/// How [`Engine::save_geometry`](crate::Engine::save_geometry) writes.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct GeometryOutput {
    /// By default the path's extension decides.
    pub format: Option<GeometryFormat>,
    /// The part of the texture. By default all of it.
    pub region: Option<Region>,
    /// The name of the scatter whose points are listed. A recipe with only one needs none.
    pub scatter: Option<String>,
    /// Gives ground fewer triangles: no texel's height, from 0 to 1, is further than this from the mesh. By default each texel is a
    /// vertex.
    pub max_error: Option<f64>,
}

impl GeometryOutput {
    setters! { format: GeometryFormat, region: Region, max_error: f64 }

    optional_setters! { scatter: String }
}

/// What [`Engine::save_geometry`](crate::Engine::save_geometry) wrote.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SavedGeometry {
    /// A scatter's points.
    pub points: u64,
    /// A mesh's triangles.
    pub triangles: u64,
}
