//! The text that an image keeps: its recipe as TOML, under a comment that says which texels it holds.

use super::seal;
use crate::{
    engine::Layout,
    error::RecipeError,
    output::{self, picture::Input},
    recipe::Recipe,
};

const MARK: &str = "# wgpu-perlin:";

/// The words of the first line that come before a value.
const REVISION: &str = "revision";
const MAKER: &str = "by";
const CUTOFF: &str = "cutoff";

/// What a file says of itself, beside its recipe and its layout.
pub struct Facts<'a> {
    pub mips: bool,
    pub revision: u32,
    pub alpha_cutoff: Option<f32>,
    /// The back end, in the files of a set.
    pub maker: Option<&'a str>,
    pub is_sealed: bool,
}

pub fn write(recipe: &Recipe, layout: &Layout, facts: Facts) -> String {
    let words = [
        Some(format!(
            "{MARK} region {} slices {}..{}",
            layout.region, layout.slices.start, layout.slices.end
        )),
        layout.atlas.map(|columns| format!(" atlas {columns}")),
        facts.mips.then(|| " mips all".into()),
        facts.alpha_cutoff.map(|cutoff| format!(" {CUTOFF} {cutoff}")),
        (facts.revision > 0).then(|| format!(" {REVISION} {}", facts.revision)),
        facts.maker.map(|maker| format!(" {MAKER} {maker}")),
        facts.is_sealed.then(|| seal::BLANK.into()),
    ];
    format!("{}\n{}", words.into_iter().flatten().collect::<String>(), ascii_toml(recipe))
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

/// The word after `name` in the first line.
fn value<'a>(memo: &'a str, name: &str) -> Option<&'a str> {
    let mut words = memo.lines().next()?.strip_prefix(MARK)?.split_whitespace();
    words.find(|&word| word == name).and_then(|_| words.next())
}

/// Whether it has mip levels, and the alpha test that they are for.
pub fn mips(memo: &str) -> (bool, Option<&str>) {
    (value(memo, "mips").is_some(), value(memo, CUTOFF))
}

pub fn maker(memo: &str) -> Option<&str> {
    value(memo, MAKER)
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

pub fn recipe_of_image(image: Input) -> Result<Recipe, RecipeError> {
    let stored = output::read_from(image)
        .map_err(|error| RecipeError::new("", format!("cannot read the image: {error}")))?;
    let memo = stored.recipe.filter(|memo| memo.starts_with(MARK));
    Recipe::from_toml(&memo.ok_or_else(|| {
        RecipeError::new("", "this image carries no recipe; give a recipe file, a preset or flags instead")
    })?)
}
