//! Formulas: arithmetic on named fields and on the place, in place of a field's noise.

mod parse;

use std::{fmt, str::FromStr, sync::Arc};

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
}

/// One term of a formula, with the terms under it.
pub(crate) struct Expression {
    /// The byte of the text where it, or its operator, stands.
    pub offset: usize,
    pub term: Term,
}

pub(crate) enum Term {
    Number(f64),
    /// `u`, `v` or `w`, by axis.
    Share(usize),
    /// `x`, `y` or `z`, by axis.
    Position(usize),
    /// In degrees.
    Latitude,
    /// A field, a parameter, or else one of the names that either may hide.
    Field(String),
    /// `slope(name)`.
    Slope(String),
    /// `moved(name, dx, dy)` or `at(name, x, y)`, perhaps with a third coordinate.
    Elsewhere {
        name: String,
        way: Way,
        coordinates: Vec<Expression>,
    },
    /// The parser has checked the count of arguments.
    Call(Operator, Vec<Expression>),
}

/// What the coordinates of [`Term::Elsewhere`] are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Way {
    /// A distance from here.
    By,
    /// A position.
    To,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Abs,
    Min,
    Max,
    Clamp,
    Mix,
    Step,
    Smoothstep,
    Floor,
    Fract,
    Sqrt,
    Pow,
    Exp,
    Sin,
    Cos,
    Hypot,
    Atan2,
    Log,
    Tanh,
}

/// The names that a formula has without any field.
pub(super) const BUILT_IN_NAMES: [&str; 8] = ["u", "v", "w", "x", "y", "z", "latitude", "pi"];

/// Names that came after stored recipes could have fields called that. So a field or a parameter hides them.
pub(crate) const LONGITUDE: &str = "longitude";
pub(crate) const HEIGHT: &str = "height";

impl Expression {
    /// Every term, from left to right.
    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let expression = pending.pop()?;
            if let Term::Call(_, arguments) | Term::Elsewhere { coordinates: arguments, .. } =
                &expression.term
            {
                pending.extend(arguments.iter().rev());
            }
            Some(expression)
        })
    }

    /// The fields that it names, each with the term that does.
    pub fn mentions(&self) -> impl Iterator<Item = (&str, &Expression)> {
        self.expressions().filter_map(|expression| match &expression.term {
            Term::Field(name) | Term::Slope(name) | Term::Elsewhere { name, .. } => {
                Some((name.as_str(), expression))
            }
            Term::Number(_) | Term::Share(_) | Term::Position(_) | Term::Latitude | Term::Call(..) => None,
        })
    }
}

impl Formula {
    pub(crate) fn root(&self) -> &Expression {
        &self.root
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
        Ok(Self { root: parse::parse(text)?.into(), text: text.into() })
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
