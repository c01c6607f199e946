//! Numbers with names, for formulas.

use super::{
    Recipe,
    graph::check_name,
    limits,
    text::check_ranges,
    words::{self, setters},
};
use crate::error::RecipeError;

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

impl Recipe {
    /// Adds a parameter, or replaces the one of that name. Case does not matter.
    #[must_use]
    pub fn parameter(mut self, name: &str, parameter: impl Into<Parameter>) -> Self {
        self.parameters.insert(name.to_lowercase(), parameter.into());
        self
    }

    /// Changes the value of a parameter that the recipe has. It parses and allocates nothing, so call it each frame.
    pub fn set_parameter(&mut self, name: &str, value: f64) -> Result<(), RecipeError> {
        if let Some((_, parameter)) =
            self.parameters.iter_mut().find(|(known, _)| known.eq_ignore_ascii_case(name))
        {
            let changed = Parameter { value, ..*parameter };
            check_ranges(&changed).map_err(|error| error.within(&format!("parameter.{name}")))?;
            *parameter = changed;
            return Ok(());
        }
        let message = match &self.parameters.keys().map(String::as_str).collect::<Vec<_>>()[..] {
            [] => format!("this recipe has no parameters; add {name:?} under [parameter]"),
            known => words::unknown("parameter", name, known),
        };
        Err(RecipeError::new("parameter", message))
    }

    pub(super) fn check_parameters(&self) -> Result<(), RecipeError> {
        if self.parameters.len() > limits::PARAMETERS {
            let message =
                format!("expected at most {} parameters, not {}", limits::PARAMETERS, self.parameters.len());
            return Err(RecipeError::new("parameter", message));
        }
        let check = |name: &str, parameter: &Parameter| match parameter.min.zip(parameter.max) {
            _ if self.named_fields.contains_key(name) => {
                Err(RecipeError::new("", "a field has this name too; rename one of them"))
            }
            Some((min, max)) if min >= max => {
                Err(RecipeError::new("max", format!("expected more than the min of {min}, not {max}")))
            }
            _ => check_name(name).and_then(|()| check_ranges(parameter)),
        };
        self.parameters.iter().try_for_each(|(name, parameter)| {
            check(name, parameter).map_err(|error| error.within(&format!("parameter.{name}")))
        })
    }
}
