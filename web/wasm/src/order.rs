//! What is to be encoded. The page's module writes it, and the encoders' module reads it.

use serde::{Deserialize, Serialize};
use wgpu_perlin::{Atlas, Output, Recipe, Result};

#[derive(Serialize, Deserialize)]
pub struct Order {
    pub recipe: Recipe,
    pub format: String,
    pub depth: String,
    pub codec: Option<String>,
    /// A file each.
    pub maps: Vec<String>,
    pub has_mips: bool,
    /// Set if the slices lie side by side.
    pub columns: Option<u32>,
}

impl Order {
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
