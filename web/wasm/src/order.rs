//! What is to be encoded. The page's module writes it, and the encoders' module reads it.

use serde::{Deserialize, Serialize};
use wgpu_perlin::{Atlas, GeometryOutput, Output, Recipe, Result};

#[derive(Serialize, Deserialize)]
pub struct Order {
    pub recipe: Recipe,
    pub files: Vec<Files>,
}

/// What one command would write.
#[derive(Serialize, Deserialize)]
pub enum Files {
    Pictures(Pictures),
    Geometry(Geometry),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Pictures {
    pub format: String,
    pub depth: String,
    pub codec: Option<String>,
    /// A file each.
    pub maps: Vec<String>,
    pub has_mips: bool,
    /// Set if the slices lie side by side.
    pub columns: Option<u32>,
}

#[derive(Serialize, Deserialize)]
pub struct Geometry {
    pub format: String,
    pub scatter: Option<String>,
    pub max_error: Option<f64>,
}

impl Pictures {
    pub fn output(&self) -> Result<Output> {
        let maps = self.maps.iter().map(|map| map.parse()).collect::<Result<Vec<_>, _>>()?;
        let mut output = Output::default()
            .format(self.format.parse()?)
            .depth(self.depth.parse()?)
            .maps(maps)
            .mips(self.has_mips);
        output.codec = self.codec.as_deref().map(str::parse).transpose()?;
        output.atlas = self.columns.map(Atlas::Columns);
        Ok(output)
    }
}

impl Geometry {
    pub fn output(&self) -> Result<GeometryOutput> {
        let mut output = GeometryOutput::default().format(self.format.parse()?);
        (output.scatter, output.max_error) = (self.scatter.clone(), self.max_error);
        Ok(output)
    }
}
