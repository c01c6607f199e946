//! Formulas as the channels of one texture.

use std::str::FromStr;

use super::{Channels, Field, Formula, Map, formula::HEIGHT, ramp::split};
use crate::error::RecipeError;

/// What a packed formula can name beside fields and parameters, each with the map and the channel that it stands for.
pub(crate) const MAP_NAMES: [(&str, Map, usize); 11] = [
    ("red", Map::Color, 0),
    ("green", Map::Color, 1),
    ("blue", Map::Color, 2),
    ("alpha", Map::Color, 3),
    (HEIGHT, Map::Height, 0),
    ("roughness", Map::Roughness, 0),
    ("metallic", Map::Metallic, 0),
    ("occlusion", Map::Occlusion, 0),
    ("normal_x", Map::Normal, 0),
    ("normal_y", Map::Normal, 1),
    ("normal_z", Map::Normal, 2),
];

/// One to four formulas, which are the channels of [`Map::Packed`]. Two are followed by a blue of 0.
///
/// They can also name what the other maps hold, from 0 to 1: `red`, `green`, `blue`, `alpha`, `height`, `roughness`,
/// `metallic`, `occlusion`, `normal_x`, `normal_y` and `normal_z`. The noise that they share is computed once.
///
/// ```
/// use wgpu_perlin::{Map, Recipe};
///
/// let mask_map = Recipe::preset("rust")?.pack("metallic, occlusion, 0, 1 - roughness".parse()?).map(Map::Packed);
/// # Ok::<(), wgpu_perlin::RecipeError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Pack {
    /// Each is a formula and no more.
    pub(crate) fields: Vec<Field>,
}

impl Pack {
    /// From red on.
    pub fn new(formulas: impl IntoIterator<Item = Formula>) -> Result<Self, RecipeError> {
        let fields: Vec<_> = formulas.into_iter().map(Field::from).collect();
        match fields.len() {
            1..=4 => Ok(Self { fields }),
            count => Err(RecipeError::new(
                "",
                format!("expected one to four formulas, a channel each, not {count}"),
            )),
        }
    }

    /// From red on.
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.fields.iter().filter_map(|field| field.formula.as_ref())
    }

    pub(crate) fn channels(&self) -> Channels {
        [Channels::Gray, Channels::Rgb, Channels::Rgb, Channels::Rgba][self.fields.len() - 1]
    }
}

/// Reads formulas between commas. Those inside parentheses do not count.
impl FromStr for Pack {
    type Err = RecipeError;

    fn from_str(text: &str) -> Result<Self, RecipeError> {
        Self::new(split(text).into_iter().map(str::parse).collect::<Result<Vec<_>, _>>()?)
    }
}
