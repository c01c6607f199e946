//! Points that keep their distance, for trees and for stamps.

use super::{
    Field,
    words::{optional_setters, setters},
};

/// Two numbers, between which each point takes one of its own. It converts from one number, and from a pair.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    /// One end.
    pub low: f64,
    /// The other.
    pub high: f64,
}

impl From<f64> for Span {
    fn from(only: f64) -> Self {
        [only; 2].into()
    }
}

impl From<[f64; 2]> for Span {
    fn from([low, high]: [f64; 2]) -> Self {
        Self { low, high }
    }
}

impl Span {
    pub(crate) fn least(self) -> f64 {
        self.low.min(self.high)
    }

    pub(crate) fn greatest(self) -> f64 {
        self.low.max(self.high)
    }
}

/// Points all over the endless plane, no two of them closer than a spacing. They wrap where the recipe tiles.
///
/// A field with a [`stamp`](Field::stamp) is drawn around each, and [`Sampler::fill_scatter`](crate::Sampler::fill_scatter)
/// lists them.
///
/// ```
/// use wgpu_perlin::{Field, Formula, Recipe, Scatter};
///
/// let cone = Field::from("max(1 - hypot(stamp_x, stamp_y), 0)".parse::<Formula>()?).stamp("pebbles");
/// Recipe::new(256).scatter("pebbles", Scatter::new(0.5).radius([0.2, 0.3])).field(cone).validate()?;
/// # Ok::<(), wgpu_perlin::RecipeError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scatter {
    /// In cells. Default 0.25. There is about one point for each two spacings squared.
    pub spacing: f64,
    /// Read at each point: from 0, which drops it, to 1, the default. Lowering it only removes points.
    pub chance: Option<Field>,
    /// From a stamp's middle to its ends, in cells: at most four spacings, and by default half a spacing.
    pub radius: Option<Span>,
    /// Turns a stamp anticlockwise, in degrees. Default 0.
    pub rotate: Span,
    /// How many times narrower than long a stamp is. Default 1.
    pub stretch: Span,
    /// Sets its points apart from those of other scatters, as its name does by default. It is combined with the recipe's seed.
    pub seed: Option<u64>,
}

impl Default for Scatter {
    fn default() -> Self {
        Self::new(0.25)
    }
}

impl Scatter {
    /// Every point that this spacing has room for.
    pub fn new(spacing: f64) -> Self {
        Self { spacing, chance: None, radius: None, rotate: 0.0.into(), stretch: 1.0.into(), seed: None }
    }

    setters! { rotate: impl Into<Span>, stretch: impl Into<Span>, seed: u64 }

    optional_setters! { chance: Field, radius: Span }

    pub(crate) fn radii(&self) -> Span {
        self.radius.unwrap_or((self.spacing / 2.0).into())
    }

    /// Its seed, or else one that is made of its `name`.
    pub(crate) fn own_seed(&self, name: &str) -> u64 {
        self.seed.unwrap_or_else(|| twox_hash::XxHash3_64::oneshot(name.as_bytes()))
    }
}
