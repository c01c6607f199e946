//! The text that an image keeps: its recipe as TOML, under a comment that says which texels it holds.

use crate::{
    engine::Layout,
    error::RecipeError,
    output::{self, Format, picture::Input},
    recipe::{Map, Projection, Recipe},
};

const MARK: &str = "# wgpu-perlin:";

/// Marks the files whose texels a release has corrected. The first revision is of mip levels and of grey paint
/// with alpha, and the second of shaded cubes. A resumed set renders older ones again, so that it is not mixed.
const REVISION: &str = "revision";

pub fn write(recipe: &Recipe, layout: &Layout, format: Format, mips: bool) -> String {
    let mut place = format!("region {} slices {}..{}", layout.region, layout.slices.start, layout.slices.end);
    if let Some(columns) = layout.atlas {
        place += &format!(" atlas {columns}");
    }
    if mips {
        place += " mips all";
    }
    if format.has_recipe() && is_shaded_cube(recipe) {
        place += &format!(" {REVISION} 2");
    } else if mips || (format.has_recipe() && is_gray_paint(recipe)) {
        place += &format!(" {REVISION} 1");
    }
    format!("{MARK} {place}\n{}", ascii_toml(recipe))
}

/// TIFF's text is ASCII, and that of PNG and OpenEXR is Latin-1. A layer's name or an image's path may be in any script.
fn ascii_toml(recipe: &Recipe) -> String {
    let text = recipe.to_toml();
    match text.parse::<toml::Table>() {
        Ok(table) if !text.is_ascii() => entries(&table).map(|entry| entry + "\n").collect(),
        _ => text,
    }
}

fn entries(table: &toml::Table) -> impl Iterator<Item = String> {
    table.iter().map(|(key, value)| format!("{key} = {}", escaped(value)))
}

fn escaped(value: &toml::Value) -> String {
    let character = |character: char| match character {
        ' '..='~' if !matches!(character, '"' | '\\') => character.to_string(),
        _ => format!("\\U{:08X}", u32::from(character)),
    };
    match value {
        toml::Value::String(text) => format!("\"{}\"", text.chars().map(character).collect::<String>()),
        toml::Value::Array(items) => {
            format!("[{}]", items.iter().map(escaped).collect::<Vec<_>>().join(", "))
        }
        toml::Value::Table(table) => format!("{{ {} }}", entries(table).collect::<Vec<_>>().join(", ")),
        other => other.to_string(),
    }
}

/// Whether the recipe is colour only because it paints alpha. Unrevised files hold it as data.
pub fn is_gray_paint(recipe: &Recipe) -> bool {
    recipe.is_color() && recipe.is_gray() && recipe.ramp.is_none() && recipe.map == Map::Color
}

/// Before the second revision, each face had a light of its own.
pub fn is_shaded_cube(recipe: &Recipe) -> bool {
    recipe.projection == Projection::Cube && recipe.map == Map::Shaded
}

/// The word after `name` in the first line.
fn value<'a>(memo: &'a str, name: &str) -> Option<&'a str> {
    let mut words = memo.lines().next()?.strip_prefix(MARK)?.split_whitespace();
    words.find(|&word| word == name).and_then(|_| words.next())
}

pub fn has_mips(memo: &str) -> bool {
    value(memo, "mips").is_some()
}

pub fn revision(memo: &str) -> Option<&str> {
    value(memo, REVISION)
}

/// `None` if the text is not one of ours.
pub fn layout(memo: &str) -> Option<Layout> {
    let value = |name| value(memo, name);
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

pub fn recipe_of_image(image: impl Input) -> Result<Recipe, RecipeError> {
    let stored = output::read_from(image)
        .map_err(|error| RecipeError::new("", format!("cannot read the image: {error}")))?;
    let memo = stored.recipe.filter(|memo| memo.starts_with(MARK));
    Recipe::from_toml(&memo.ok_or_else(|| {
        RecipeError::new("", "this image carries no recipe; give a recipe file, a preset or flags instead")
    })?)
}
