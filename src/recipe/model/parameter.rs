//! Numbers with names, for formulas.

use super::words::setters;

/// A number that [formulas](crate::Formula) can name. A change of its value compiles no shader.
///
/// ```
/// use wgpu_perlin::{Formula, Noise, Parameter, Recipe};
///
/// let mut recipe = Recipe::new(256)
///     .parameter("sea", Parameter::from(0.4).min(0.0).max(1.0))
///     .named_field("land", Noise::default().octaves(6))
///     .field("max(land, sea)".parse::<Formula>()?);
/// recipe.set_parameter("sea", 0.55)?;
/// # Ok::<(), wgpu_perlin::RecipeError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// The number. It may lie outside the slider's ends.
    pub value: f64,
    /// The left end of its slider.
    pub min: Option<f64>,
    /// The right end.
    pub max: Option<f64>,
}

impl Parameter {
    setters! { min: f64, max: f64 }
}

impl From<f64> for Parameter {
    fn from(value: f64) -> Self {
        Self { value, min: None, max: None }
    }
}
