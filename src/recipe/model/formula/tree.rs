//! A formula as a tree of terms.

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
    /// The whole number that `random` starts from.
    Seed,
    /// The one that `stamp_random` starts from.
    StampSeed,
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
    Baked(Baked),
}

/// A function of a whole picture.
pub(crate) struct Baked {
    pub function: BakedFunction,
    /// What is baked, and then perhaps a number.
    pub arguments: Vec<Expression>,
    /// The first of those, as it was written.
    pub input_text: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum BakedFunction {
    Blur,
    Distance,
    /// Outside a lake it is its first argument, exactly.
    Flooded,
    Catchment,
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
    /// A whole number below [`RANDOM_VALUES`], fixed by another such and by the floor of any number.
    Hash,
    /// The same, as a share of those.
    Random,
}

/// How many values `random` can take: as many as an f32 can count.
pub(crate) const RANDOM_VALUES: f64 = (1 << 24) as f64;
/// Arguments of `random` that are farther from 0 count as this.
pub(crate) const RANDOM_REACH: f64 = (1 << 30) as f64;

/// The names that a formula has without any field.
pub(crate) const BUILT_IN_NAMES: [&str; 8] = ["u", "v", "w", "x", "y", "z", "latitude", "pi"];

/// A stored recipe may have fields called this, so a field or a parameter hides these names.
pub(crate) const LONGITUDE: &str = "longitude";
/// The same, in a recipe that has a `time`.
pub(crate) const TIME: &str = "time";
pub(crate) const HEIGHT: &str = "height";
pub(crate) const STAMP_AXES: [&str; 2] = ["stamp_x", "stamp_y"];

/// The arguments of `stamp_random` for the number that a point's chance must beat, and for its place in the order of `top`.
pub(crate) const DRAW: f64 = RANDOM_REACH;
pub(crate) const ORDER: f64 = 0.0;

impl Expression {
    fn walk(&self, inner: fn(&Term) -> &[Self]) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let expression = pending.pop()?;
            pending.extend(inner(&expression.term).iter().rev());
            Some(expression)
        })
    }

    /// Every term, from left to right.
    pub fn expressions(&self) -> impl Iterator<Item = &Self> {
        self.walk(Term::arguments)
    }

    /// Those that each texel evaluates: all but what only feeds a bake.
    pub fn evaluated(&self) -> impl Iterator<Item = &Self> {
        self.walk(|term| match term {
            Term::Baked(baked) => &baked.arguments[..usize::from(baked.function == BakedFunction::Flooded)],
            _ => term.arguments(),
        })
    }

    /// The field or the parameter that this very term names.
    pub fn name(&self) -> Option<&str> {
        match &self.term {
            Term::Field(name) | Term::Slope(name) | Term::Elsewhere { name, .. } => Some(name),
            Term::Number(_)
            | Term::Share(_)
            | Term::Position(_)
            | Term::Latitude
            | Term::Seed
            | Term::StampSeed => None,
            Term::Call(..) | Term::Baked(_) => None,
        }
    }

    /// The fields that it names, each with the term that does.
    pub fn mentions(&self) -> impl Iterator<Item = (&str, &Self)> {
        self.expressions().filter_map(|expression| Some((expression.name()?, expression)))
    }
}

impl Term {
    fn arguments(&self) -> &[Expression] {
        match self {
            Self::Call(_, arguments)
            | Self::Elsewhere { coordinates: arguments, .. }
            | Self::Baked(Baked { arguments, .. }) => arguments,
            Self::Number(_)
            | Self::Share(_)
            | Self::Position(_)
            | Self::Latitude
            | Self::Seed
            | Self::StampSeed => &[],
            Self::Field(_) | Self::Slope(_) => &[],
        }
    }
}
