//! The recipe files in `presets/`, built in.

use super::words;
use crate::error::RecipeError;

/// A built-in recipe file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Preset {
    name: &'static str,
    text: &'static str,
}

macro_rules! presets {
    ($($name:literal),+) => {
        &[$(Preset { name: $name, text: include_str!(concat!("../../presets/", $name, ".toml")) }),+]
    };
}

impl Preset {
    /// Every preset.
    pub const ALL: &'static [Self] = presets![
        "terrain",
        "clouds",
        "fire",
        "marble",
        "wood",
        "water",
        "stone",
        "caustics",
        "cloud-volume",
        "classic-sand",
        "classic-grass",
        "classic-clouds",
        "classic-water",
        "island",
        "biomes",
        "planet",
        "mountains",
        "mud",
        "rust",
        "smoke",
        "dissolve",
        "lava",
        "bricks",
        "flame",
        "valleys",
        "panels",
        "pebbles",
        "leaves",
        "planks",
        "scratches",
        "craters"
    ];

    /// What [`Recipe::preset`](crate::Recipe::preset) knows it by.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// One line on what it looks like: the file's first comment.
    pub fn description(self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches("# ")
    }

    pub(super) fn text_of(name: &str) -> Result<&'static str, RecipeError> {
        let names: Vec<_> = Self::ALL.iter().map(|preset| preset.name).collect();
        Ok(Self::ALL[words::position("preset", name, &names)?].text)
    }
}
