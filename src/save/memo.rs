//! The text that an image keeps: its recipe as TOML, under a comment that says which texels it holds.

use std::path::Path;

use crate::{engine::Layout, error::RecipeError, output, recipe::Recipe};

const MARK: &str = "# wgpu-perlin:";

pub fn write(recipe: &Recipe, layout: &Layout, mips: bool) -> String {
    let mips = if mips { " mips all" } else { "" };
    let atlas = layout.atlas.map(|columns| format!(" atlas {columns}")).unwrap_or_default();
    format!(
        "{MARK} region {} slices {}..{}{atlas}{mips}\n{}",
        layout.region,
        layout.slices.start,
        layout.slices.end,
        recipe.to_toml()
    )
}

/// `None` if the text is not one of ours.
pub fn layout(memo: &str) -> Option<Layout> {
    let words: Vec<_> = memo.lines().next()?.strip_prefix(MARK)?.split_whitespace().collect();
    let value = |name: &str| words.chunks_exact(2).find(|pair| pair[0] == name).map(|pair| pair[1]);
    let (first, end) = value("slices")?.split_once("..")?;
    let atlas = match value("atlas") {
        Some(columns) => Some(columns.parse().ok().filter(|&columns| columns > 0)?),
        None => None,
    };
    Some(Layout {
        region: value("region")?.parse().ok()?,
        slices: first.parse().ok()?..end.parse().ok()?,
        atlas,
    })
}

pub fn recipe_of_image(path: &Path) -> Result<Recipe, RecipeError> {
    let stored = output::read(path)
        .map_err(|error| RecipeError::new("", format!("cannot read the image: {error}")))?;
    let memo = stored.recipe.filter(|memo| memo.starts_with(MARK));
    Recipe::from_toml(&memo.ok_or_else(|| {
        RecipeError::new("", "this image carries no recipe; give a recipe file, a preset or flags instead")
    })?)
}
