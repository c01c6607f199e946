//! Formulas: arithmetic on named fields and on the place, in place of a field's noise.

mod parse;
mod tree;

use std::{fmt, str::FromStr, sync::Arc};

pub(crate) use self::tree::*;
use crate::error::RecipeError;

/// Arithmetic on named fields and the place, such as `land * smoothstep(0.5, 0.2, hypot(u - 0.5, v - 0.5))`.
///
/// `docs/formulas.md` lists what a formula can say. Its value is always finite.
///
/// ```
/// use wgpu_perlin::{Formula, Layer, Noise, Recipe};
///
/// let island: Formula = "land * smoothstep(0.5, 0.2, hypot(u - 0.5, v - 0.5))".parse()?;
/// let recipe = Recipe::new(256).named_field("land", Noise::default().octaves(8)).layers([Layer::new(island)]);
/// recipe.validate()?;
/// # Ok::<(), wgpu_perlin::RecipeError>(())
/// ```
#[derive(Clone)]
pub struct Formula {
    text: Arc<str>,
    root: Arc<Expression>,
    /// Every chunk asks for these, and a walk through the terms allocates.
    has_bake: bool,
    has_slope: bool,
}

impl Formula {
    pub(crate) fn root(&self) -> &Expression {
        &self.root
    }

    pub(crate) fn has_bake(&self) -> bool {
        self.has_bake
    }

    pub(crate) fn has_slope(&self) -> bool {
        self.has_slope
    }

    pub(crate) fn expressions(&self) -> impl Iterator<Item = &Expression> {
        self.root.expressions()
    }

    pub(crate) fn mentions(&self) -> impl Iterator<Item = (&str, &Expression)> {
        self.root.mentions()
    }

    /// A fault at one of its terms.
    pub(crate) fn fault(&self, expression: &Expression, message: String) -> RecipeError {
        RecipeError::in_formula(&self.text, expression.offset, message).within("formula")
    }
}

impl FromStr for Formula {
    type Err = RecipeError;

    fn from_str(text: &str) -> Result<Self, RecipeError> {
        let root = parse::parse(text)?;
        let has_bake = root.expressions().any(|it| matches!(it.term, Term::Baked(_)));
        let has_slope = root.expressions().any(|it| matches!(it.term, Term::Slope(_)));
        Ok(Self { root: root.into(), text: text.into(), has_bake, has_slope })
    }
}

/// Formulas are equal if their texts are.
impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

/// The text, as it was written.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Formula({:?})", self.text)
    }
}
