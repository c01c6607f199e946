//! A field: an octave sum or a formula, warped, waved and shaped.

use std::{
    collections::BTreeMap,
    f64::consts::{PI, TAU},
};

use super::{
    formula::apply,
    sample_point::{SamplePoint, fraction_of},
    shape::shape,
    sum::OctaveSum,
};
use crate::{
    error::RecipeError,
    recipe::{
        Field, Recipe, Wave,
        formula::{Expression, Operator, Term},
        limits::MAGNITUDE,
    },
};

/// Half the distance over which a slope is measured, in cells. It is far less than the errors that
/// `doubt` simulates, and far more than those of an f64.
const SLOPE_STEP: f64 = 1.0 / (1u64 << 31) as f64;

/// A field with its permutation tables built.
#[derive(Clone, Debug)]
pub struct PreparedField {
    field: Field,
    source: Source,
    /// The amount, and the sums for x and y.
    warp: Option<(f64, [OctaveSum; 2])>,
    /// Tells this field's simulated errors from those of others.
    identity: usize,
}

#[derive(Clone, Debug)]
enum Source {
    Noise(OctaveSum),
    Formula(crate::recipe::Formula),
}

/// One sample point, and the named fields that have been evaluated there. Without that memory, a chain of
/// fields that each name the one before twice would take for ever.
pub struct Scope<'a> {
    recipe: &'a Recipe,
    named_fields: &'a BTreeMap<String, PreparedField>,
    at: SamplePoint,
    values: BTreeMap<&'a str, f64>,
    slopes: BTreeMap<&'a str, f64>,
}

impl PreparedField {
    /// `number` must differ from field to field.
    pub fn new(recipe: &Recipe, field: &Field, number: usize) -> Result<Self, RecipeError> {
        let sum = |noise, part: usize| OctaveSum::new(recipe, noise, 4 * number + part);
        let warp = match &field.warp {
            Some(warp) => {
                let [x, y] = warp.noises();
                Some((warp.amount, [sum(x, 1)?, sum(y, 2)?]))
            }
            None => None,
        };
        let source = match &field.formula {
            Some(formula) => Source::Formula(formula.clone()),
            None => Source::Noise(sum(field.noise.clone(), 0)?),
        };
        Ok(Self { field: field.clone(), source, warp, identity: (number + 1) << 20 })
    }

    /// The value of the noise `n`, before the curves.
    fn waved(&self, recipe: &Recipe, at: SamplePoint, mut n: f64) -> f64 {
        if let Some(wave) = self.field.wave {
            n = (TAU * (self.phase(recipe, wave, at.in_first_tile(recipe)) + self.field.distortion * n))
                .sin();
        }
        if self.field.abs { n.abs() } else { (1.0 + n) / 2.0 }
    }

    /// In wavelengths.
    fn phase(&self, recipe: &Recipe, wave: Wave, at: SamplePoint) -> f64 {
        let (cells, tiles) = (recipe.cells(), recipe.tiles());
        match wave {
            Wave::Stripes(counts) => {
                let along = |axis: usize| {
                    let count = if tiles[axis] {
                        (counts[axis] * cells[axis]).round() / cells[axis]
                    } else {
                        counts[axis]
                    };
                    fraction_of(count, recipe.pan()[axis])
                        + fraction_of(count * recipe.steps()[axis], at.texel[axis])
                        + fraction_of(count, at.point[axis])
                        + count * at.shift[axis]
                };
                along(0) + along(1) + at.error(self.identity, 1.0)
            }
            Wave::Rings(count) => {
                let off_center = recipe.off_center(&self.field);
                // An axis that tiles is a circle, and the distance along it is the chord.
                let [x, y] = [0, 1].map(|axis| {
                    let (distance, around) = (at.distance(recipe, axis), cells[axis]);
                    match tiles[axis] {
                        true => {
                            around / PI
                                * (PI * (off_center[axis].rem_euclid(around) + distance) / around).sin()
                        }
                        false => off_center[axis] + distance,
                    }
                });
                (count * x.hypot(y)).fract() + at.error(self.identity, 1.0 + count * (cells[0] + cells[1]))
            }
        }
    }
}

impl<'a> Scope<'a> {
    pub fn new(
        recipe: &'a Recipe,
        named_fields: &'a BTreeMap<String, PreparedField>,
        at: SamplePoint,
    ) -> Self {
        Self { recipe, named_fields, at, values: BTreeMap::new(), slopes: BTreeMap::new() }
    }

    fn shifted(&self, by: [f64; 3]) -> Self {
        let shift = std::array::from_fn(|axis| self.at.shift[axis] + by[axis]);
        Self::new(self.recipe, self.named_fields, SamplePoint { shift, ..self.at })
    }

    pub fn field(&mut self, prepared: &'a PreparedField) -> f64 {
        let Some((amount, sums)) = &prepared.warp else { return self.unwarped(prepared) };
        let [x, y] = sums.each_ref().map(|sum| amount * sum.at(self.recipe, self.at));
        self.shifted([x, y, 0.0]).unwarped(prepared)
    }

    fn unwarped(&mut self, prepared: &'a PreparedField) -> f64 {
        let value = match &prepared.source {
            Source::Noise(sum) => prepared.waved(self.recipe, self.at, sum.at(self.recipe, self.at)),
            Source::Formula(formula) => self.evaluate(formula.root(), prepared.identity + 2),
        };
        shape(&prepared.field.shape, value + self.at.error(prepared.identity + 1, 0.1))
    }

    fn named(&mut self, name: &'a str) -> f64 {
        if let Some(&known) = self.values.get(name) {
            return known;
        }
        let value = self.named_fields.get(name).map_or(0.0, |prepared| self.field(prepared));
        self.values.insert(name, value);
        value
    }

    fn slope(&mut self, name: &'a str) -> f64 {
        if let Some(&known) = self.slopes.get(name) {
            return known;
        }
        let derivative = |axis: usize| {
            let value =
                |by: f64| self.shifted(std::array::from_fn(|i| if i == axis { by } else { 0.0 })).named(name);
            (value(SLOPE_STEP) - value(-SLOPE_STEP)) / (2.0 * SLOPE_STEP)
        };
        let slope = (0..self.recipe.slope_axes()).map(derivative).fold(0.0, f64::hypot).min(MAGNITUDE);
        self.slopes.insert(name, slope);
        slope
    }

    fn evaluate(&mut self, expression: &'a Expression, identity: usize) -> f64 {
        let (recipe, at) = (self.recipe, self.at);
        // `rounded` is the size of the largest number that an f32 rounds on the way to the value.
        let (value, rounded) = match &expression.term {
            &Term::Number(number) => (number, if number.fract() == 0.0 { 0.0 } else { number }),
            &Term::Share(axis) => {
                let share = (at.distance(recipe, axis) / recipe.cells()[axis]).clamp(-MAGNITUDE, MAGNITUDE);
                (share, 0.01 + share.abs())
            }
            &Term::Position(axis) => {
                let (start, distance) =
                    ([recipe.offset[0], recipe.offset[1], recipe.z][axis], at.distance(recipe, axis));
                (start + distance, 0.01 + start.abs() + distance.abs())
            }
            Term::Field(name) => (self.named(name), 0.0),
            Term::Slope(name) => {
                let slope = self.slope(name);
                (slope, 1.0 + slope)
            }
            Term::Call(operator, arguments) => {
                let mut values = [0.0; 3];
                for (value, argument) in values.iter_mut().zip(arguments) {
                    *value = self.evaluate(argument, identity);
                }
                let (result, [a, b, share]) = (apply(*operator, values), values);
                let rounded = match operator {
                    Operator::Sin | Operator::Cos => 1.0 + a.abs(),
                    Operator::Mix => a.abs() + (a.abs() + b.abs()) * share.abs(),
                    Operator::Pow | Operator::Exp => result * (1.0 + 0.2 * (result.abs() + 1e-30).ln().abs()),
                    Operator::Floor | Operator::Step => 0.0,
                    _ => result,
                };
                (result, rounded)
            }
        };
        value + at.error(identity + expression.offset, rounded)
    }
}
