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
}

impl GeometryOutput {
    setters! { format: GeometryFormat, region: Region }

    optional_setters! { scatter: String }
}

/// What [`Engine::save_geometry`](crate::Engine::save_geometry) wrote.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SavedGeometry {
    /// A scatter's points.
    pub points: u64,
}
