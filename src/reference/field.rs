//! A field: an octave sum or a formula, warped, waved and shaped.

use std::{
    collections::BTreeMap,
    f64::consts::{PI, TAU},
};

use super::{
    finish::unstretched,
    formula::{apply, random},
    globe,
    gullies::Gullies,
    image::PreparedImage,
    octaves::seed_and_salt,
    resolved::Resolved,
    sample_point::{SamplePoint, fraction_of},
    scatter::{PreparedScatter, Stamp},
    shape::{PreparedCurve, ramp, shape},
    sum::OctaveSum,
};
use crate::{
    error::RecipeError,
    recipe::{
        Combine, Field, Noise, Projection, Stop, Wave,
        formula::{BakedFunction, DRAW, Expression, ORDER, Operator, RANDOM_VALUES, TIME, Term, Way},
        limits::{CREASE, MAGNITUDE, SEE_THROUGH},
        task::Task,
    },
};

/// Half the distance over which a slope is measured, in cells. It is far less than the errors that
/// `doubt` simulates, and far more than those of an f64.
const SLOPE_STEP: f64 = 1.0 / (1u64 << 31) as f64;

/// They part a warp's noises for x, y and z from each other, and from the field.
const WARP_OFFSETS: [[f64; 3]; 3] = [[31.41, 17.32, 5.77], [-12.59, 71.83, 23.03], [47.11, -28.67, 61.49]];

/// How fast `value` changes per cell of the texture along an axis.
pub fn derivative(
    recipe: &Resolved,
    at: SamplePoint,
    axis: usize,
    value: impl Fn(SamplePoint) -> f64,
) -> f64 {
    let at = SamplePoint { bevel: CREASE, ..at };
    // On a globe the step is added to larger numbers, and shrinks towards the poles.
    let step = if recipe.is_globe() { 16.0 * SLOPE_STEP * recipe.scale.x } else { SLOPE_STEP };
    let [before, after] = [-step, step].map(|by| match recipe.is_globe() {
        true => at.moved_on_texture(axis, by),
        false => at.shifted(std::array::from_fn(|i| if i == axis { by } else { 0.0 })),
    });
    (value(after) - value(before)) / (2.0 * step)
}

/// The `size` of a value's rounding; or none if it is whole, as a clamp or a floor leaves it. An f32 is exact there too.
fn unless_whole(value: f64, size: f64) -> f64 {
    if value.fract() == 0.0 && value.abs() < RANDOM_VALUES { 0.0 } else { size }
}

/// A field with its permutation tables built.
#[derive(Clone, Debug)]
pub struct PreparedField {
    field: Field,
    source: Source,
    /// The amount, and a sum for each axis.
    warp: Option<(f64, Vec<OctaveSum>)>,
    stamps: Option<Box<Stamps>>,
    erosion: Option<(Gullies, OctaveSum)>,
    /// What its rivers add.
    rivers: Option<PreparedImage>,
    /// Each bake that its formula reads, by the term's place in the text.
    bakes: BTreeMap<usize, PreparedImage>,
    equalizer: Option<Vec<Stop>>,
    curve: Option<PreparedCurve>,
    /// Tells this field's simulated errors from those of others.
    identity: usize,
}

/// A scatter, with its chance.
#[derive(Clone, Debug)]
pub struct Stamps {
    pub scatter: PreparedScatter,
    chance: Option<PreparedField>,
}

impl Stamps {
    /// Every field that stamps a scatter has the same errors in it.
    pub fn new(recipe: &Resolved, name: &str) -> Result<Option<Self>, RecipeError> {
        let Some((number, (_, scatter))) =
            (1024..).step_by(2).zip(&recipe.scatters).find(|(_, (own, _))| *own == name)
        else {
            return Ok(None);
        };
        let chance =
            scatter.chance.as_ref().map(|chance| PreparedField::new(recipe, chance, number)).transpose()?;
        Ok(Some(Self { scatter: PreparedScatter::new(recipe, name, scatter, (number + 2) << 20), chance }))
    }
}

#[derive(Clone, Debug)]
enum Source {
    Noise(Box<OctaveSum>),
    Formula(crate::recipe::Formula),
    Image(Box<PreparedImage>),
    /// An image that has not been read, in a field that nothing uses.
    Unused,
}

/// One sample point, and the named fields that have been evaluated there. Without that memory, a chain of
/// fields that each name the one before twice would take for ever.
pub struct Scope<'a> {
    recipe: &'a Resolved,
    named_fields: &'a BTreeMap<String, PreparedField>,
    /// Gives what a map holds, by its name in a formula.
    maps: &'a dyn Fn(&str, SamplePoint) -> Option<f64>,
    at: SamplePoint,
    /// The one that is being drawn.
    stamp: Option<Stamp>,
    values: BTreeMap<&'a str, f64>,
    slopes: BTreeMap<&'a str, f64>,
}

impl PreparedField {
    /// `number` must differ from field to field.
    pub fn new(recipe: &Resolved, field: &Field, number: usize) -> Result<Self, RecipeError> {
        let sum = |noise, part: usize| OctaveSum::new(recipe, noise, 8 * number + part);
        let warp = match &field.warp {
            Some(warp) => {
                let axes = WARP_OFFSETS.iter().take(if recipe.is_globe() { 3 } else { 2 });
                let sums = axes.zip(1..).map(|(apart, part)| {
                    sum(
                        warp.noise
                            .clone()
                            .offset([0, 1, 2].map(|axis| warp.noise.offset[axis] + apart[axis])),
                        part,
                    )
                });
                Some((warp.amount, sums.collect::<Result<_, _>>()?))
            }
            None => None,
        };
        let erosion = field.erosion.map(|erosion| Gullies::new(erosion, field));
        let erosion =
            erosion.map(|gullies| sum(gullies.noise.clone().pace(0.0), 4).map(|sum| (gullies, sum)));
        let source = match (&field.formula, &field.image) {
            (Some(formula), _) => Source::Formula(formula.clone()),
            (_, Some(image)) => image.pixels.clone().map_or(Source::Unused, |pixels| {
                Source::Image(Box::new(PreparedImage::new(recipe, image, pixels)))
            }),
            _ => Source::Noise(Box::new(sum(field.noise.clone(), 0)?)),
        };
        let terms = field.formula.iter().flat_map(|formula| formula.root().evaluated());
        let bake = |it: &Expression| {
            Some((it.offset, PreparedImage::of_bake(recipe, &recipe.stage_of_term(&it.term)?)?))
        };
        let mut stretched = field.clone();
        if let Some(range) = field
            .normalize
            .then(|| recipe.finished.range(&recipe.stage_of_field(field, Task::Range)))
            .flatten()
        {
            stretched.shape.levels =
                Some(field.shape.levels.unwrap_or([0.0, 1.0]).map(|share| unstretched(range, share)));
        }
        Ok(Self {
            field: stretched,
            rivers: recipe.stage_of_rivers(field).and_then(|stage| PreparedImage::of_bake(recipe, &stage)),
            bakes: terms.filter_map(bake).collect(),
            equalizer: field
                .equalize
                .then(|| recipe.finished.equalizer(&recipe.stage_of_field(field, Task::Shares)))
                .flatten()
                .map(Vec::from),
            source,
            warp,
            stamps: field.stamp.as_ref().map_or(Ok(None), |name| Stamps::new(recipe, name))?.map(Box::new),
            erosion: erosion.transpose()?,
            curve: field.curve.as_ref().map(PreparedCurve::new),
            identity: (number + 1) << 20,
        })
    }

    /// The value of the noise `n`, before the curves.
    fn waved(&self, recipe: &Resolved, at: SamplePoint, mut n: f64) -> f64 {
        if let Some(wave) = self.field.wave {
            n = (TAU * (self.phase(recipe, wave, at.in_first_tile(recipe)) + self.field.distortion * n))
                .sin();
        }
        if self.field.abs { at.abs(n) } else { (1.0 + n) / 2.0 }
    }

    /// In wavelengths.
    fn phase(&self, recipe: &Resolved, wave: Wave, at: SamplePoint) -> f64 {
        let (cells, tiles) = (recipe.cells, recipe.tiles);
        match wave {
            Wave::Stripes(counts) => {
                let along = |axis: usize| {
                    let count = if tiles[axis] {
                        (counts[axis] * cells[axis]).round() / cells[axis]
                    } else {
                        counts[axis]
                    };
                    let of_texels =
                        at.texel_parts(axis).map(|texels| fraction_of(count * recipe.steps[axis], texels));
                    fraction_of(count, recipe.pan[axis])
                        + of_texels.iter().sum::<f64>()
                        + fraction_of(count, at.point[axis])
                        + count * at.shift[axis]
                };
                along(0) + along(1) + at.error(self.identity, 1.0)
            }
            Wave::Rings(count) => {
                let off_center = recipe.off_center(&self.field);
                // An axis that tiles is a circle, and the distance along it is the chord.
                let [(first_x, x), (first_y, y)] = [0, 1].map(|axis| {
                    let (distance, around) = (at.distance(recipe, axis), cells[axis]);
                    let turns = (off_center[axis].rem_euclid(around) + distance) / around;
                    if tiles[axis] {
                        (0.0, around / PI * (PI * turns).sin())
                    } else {
                        (off_center[axis], distance)
                    }
                });
                // The radius as that of the first texel and a change, which keeps its digits far from the centre.
                let (first_radius, radius) = (first_x.hypot(first_y), (first_x + x).hypot(first_y + y));
                let change =
                    (x * (2.0 * first_x + x) + y * (2.0 * first_y + y)) / (first_radius + radius).max(1e-300);
                (count * first_radius).fract()
                    + (count * change).fract()
                    + at.error(self.identity, 1.0 + count * (cells[0] + cells[1]))
            }
        }
    }
}

impl<'a> Scope<'a> {
    pub fn new(
        recipe: &'a Resolved,
        named_fields: &'a BTreeMap<String, PreparedField>,
        maps: &'a dyn Fn(&str, SamplePoint) -> Option<f64>,
        at: SamplePoint,
    ) -> Self {
        Self { recipe, named_fields, maps, at, stamp: None, values: BTreeMap::new(), slopes: BTreeMap::new() }
    }

    fn elsewhere(&self, at: SamplePoint) -> Self {
        self.in_stamp(self.stamp, at)
    }

    fn in_stamp(&self, stamp: Option<Stamp>, at: SamplePoint) -> Self {
        Self { stamp, ..Self::new(self.recipe, self.named_fields, self.maps, at) }
    }

    /// Whether a stamp's point has won its chance.
    pub fn wins(&self, stamps: &'a Stamps, stamp: Stamp) -> bool {
        let at = SamplePoint { cutoff: None, ..stamp.point(self.at) };
        stamps
            .chance
            .as_ref()
            .is_none_or(|chance| random(stamp.seed, DRAW) < self.in_stamp(None, at).field(chance))
    }

    fn stamped(&self, prepared: &'a PreparedField, stamps: &'a Stamps) -> f64 {
        let (recipe, at) = (self.recipe, self.at);
        let draw = |stamp: Stamp| {
            let own @ [x, y] = stamp.own_axes(at);
            let mut scope = match prepared.source {
                Source::Formula(_) => self.in_stamp(Some(stamp), at),
                Source::Noise(_) => self.in_stamp(None, stamp.point(at).shifted([x, y, 0.0])),
                Source::Image(_) | Source::Unused => {
                    let place = [0, 1]
                        .map(|axis| (own[axis] + 1.0) / 2.0 * recipe.cells[axis] - recipe.steps[axis] / 2.0);
                    self.in_stamp(None, at.anchored(place))
                }
            };
            (scope.source(prepared), random(stamp.seed, ORDER))
        };
        let drawn = stamps
            .scatter
            .covering(recipe, at)
            .into_iter()
            .filter(|&stamp| self.wins(stamps, stamp))
            .map(draw);
        match prepared.field.combine {
            Combine::Max => drawn.map(|(value, _)| value).reduce(f64::max).unwrap_or(0.0),
            Combine::Add => drawn.fold(0.0, |sum, (value, _)| sum + value).clamp(-MAGNITUDE, MAGNITUDE),
            Combine::Top => {
                let shown = drawn.filter(|(value, _)| value.abs() >= SEE_THROUGH);
                // In a small tile, a stamp can meet its own copy.
                shown
                    .reduce(|upper, next| if next.1 > upper.1 { next } else { upper })
                    .map_or(0.0, |(value, _)| value)
            }
        }
    }

    pub fn field(&mut self, prepared: &'a PreparedField) -> f64 {
        let mut value = self.warped(prepared);
        if let Some((gullies, sum)) = &prepared.erosion {
            let coarse = SamplePoint { cutoff: Some(gullies.frequency), ..self.at };
            let slope = [0, 1].map(|axis| {
                let slope = derivative(self.recipe, coarse, axis, |at| self.elsewhere(at).warped(prepared));
                (slope + self.at.error(prepared.identity - 1 - axis, 1.0 + slope.abs()))
                    .clamp(-MAGNITUDE, MAGNITUDE)
                    / gullies.slope
            });
            value += gullies.change(value, slope, sum.gullies(self.recipe, self.at, slope));
        }
        if let Some(change) = &prepared.rivers {
            value =
                (value + change.at(self.recipe, self.at, prepared.identity - 8)).clamp(-MAGNITUDE, MAGNITUDE);
        }
        if let Some(stops) = &prepared.equalizer {
            value = ramp(stops, value + self.at.error(prepared.identity - 9, 1.0), self.at.bevel)[0];
        }
        let value = shape(
            &prepared.field.shape,
            value + self.at.error(prepared.identity + 1, unless_whole(value, 0.1)),
        );
        // A gain's two halves meet at 0.5, so even a small result is rounded as that is.
        let of_gain = prepared.field.shape.gain.map_or(0.0, |_| unless_whole(value, 0.1));
        let value = value + self.at.error(prepared.identity - 10, of_gain);
        prepared.curve.as_ref().map_or(value, |curve| curve.at(value))
    }

    /// The field before its erosion and its curves.
    fn warped(&mut self, prepared: &'a PreparedField) -> f64 {
        let Some((amount, sums)) = &prepared.warp else { return self.unwarped(prepared) };
        let by = std::array::from_fn(|axis| {
            sums.get(axis).map_or(0.0, |sum| amount * sum.at(self.recipe, self.at))
        });
        self.elsewhere(self.at.shifted(by)).unwarped(prepared)
    }

    fn unwarped(&mut self, prepared: &'a PreparedField) -> f64 {
        match &prepared.stamps {
            Some(stamps) => self.stamped(prepared, stamps),
            None => self.source(prepared),
        }
    }

    fn source(&mut self, prepared: &'a PreparedField) -> f64 {
        match &prepared.source {
            Source::Noise(sum) => prepared.waved(self.recipe, self.at, sum.at(self.recipe, self.at)),
            Source::Formula(formula) => self.evaluate(formula.root(), prepared),
            Source::Image(image) => image.at(self.recipe, self.at, prepared.identity + 2),
            Source::Unused => 0.0,
        }
    }

    fn named(&mut self, name: &'a str) -> f64 {
        if let Some(&known) = self.values.get(name) {
            return known;
        }
        let value = match (self.named_fields.get(name), self.recipe.parameters.get(name)) {
            (Some(prepared), _) => self.field(prepared),
            (None, Some(parameter)) => parameter.value,
            (None, None) if let Some(axis) = self.recipe.stamp_axis(name) => {
                self.stamp.map_or(0.0, |stamp| stamp.own_axes(self.at)[axis])
            }
            (None, None) if name == TIME => {
                let time = self.recipe.time.unwrap_or(0.0);
                time + self.at.error(usize::MAX - 32, time.abs())
            }
            (None, None) => (self.maps)(name, self.at).unwrap_or_else(|| {
                globe::longitude(self.recipe, self.at) + self.at.error(usize::MAX - 31, 180.0)
            }),
        };
        self.values.insert(name, value);
        value
    }

    fn slope(&mut self, name: &'a str) -> f64 {
        if let Some(&known) = self.slopes.get(name) {
            return known;
        }
        let along = |axis| derivative(self.recipe, self.at, axis, |at| self.elsewhere(at).named(name));
        let [x, y] = globe::over_surface(self.recipe, self.at, [0, 1].map(along));
        let slope = (2..self.recipe.slope_axes()).map(along).fold(x.hypot(y), f64::hypot).min(MAGNITUDE);
        self.slopes.insert(name, slope);
        slope
    }

    /// A formula's `x`, `y` or `z`, and the size of the largest number on the way to it.
    fn position(&self, axis: usize) -> (f64, f64) {
        let (recipe, at) = (self.recipe, self.at);
        let start = [recipe.offset[0], recipe.offset[1], recipe.z][axis];
        let distance = match recipe.projection {
            Projection::Flat => at.distance(recipe, axis),
            Projection::Sphere if axis == 2 => globe::position(recipe, at)[2] + at.distance(recipe, 2),
            Projection::Sphere | Projection::Cube => globe::position(recipe, at)[axis],
        };
        (
            start + distance,
            0.01 + start.abs() + distance.abs() + if recipe.is_globe() { recipe.globe_radius() } else { 0.0 },
        )
    }

    /// `expression` is a term of the `prepared` field's formula.
    fn evaluate(&mut self, expression: &'a Expression, prepared: &'a PreparedField) -> f64 {
        let (recipe, at, identity) = (self.recipe, self.at, prepared.identity + 2);
        // Only a packed formula gets here with a whole texel. It takes the maps as they are, and averages the rest.
        let is_map = |name: &str| recipe.map_named(name).is_some();
        let takes_maps = || {
            matches!(expression.term, Term::Field(_) | Term::Call(..))
                && expression.mentions().any(|(name, _)| is_map(name))
        };
        if at.has_samples(recipe) && !takes_maps() && !matches!(expression.term, Term::Number(_)) {
            return at.averaged(recipe, |at| [self.elsewhere(at).evaluate(expression, prepared)])[0];
        }
        let bake = || prepared.bakes.get(&expression.offset);
        let baked =
            |at| bake().map_or(0.0, |bake| bake.at(recipe, at, identity + (1 << 18) + 4 * expression.offset));
        // `rounded` is the size of the largest number that an f32 rounds on the way to the value.
        let (value, rounded) = match &expression.term {
            &Term::Number(number) => (number, if number.fract() == 0.0 { 0.0 } else { number }),
            &Term::Share(axis) => {
                let share = (at.distance(recipe, axis) / recipe.cells[axis]).clamp(-MAGNITUDE, MAGNITUDE);
                (share, 0.01 + share.abs())
            }
            &Term::Position(axis) => self.position(axis),
            Term::Seed => (f64::from(seed_and_salt(recipe, &Noise::default()).1 >> 8), 0.0),
            Term::StampSeed => (self.stamp.map_or(0.0, |stamp| stamp.seed), 0.0),
            Term::Latitude => (globe::latitude(recipe, at).clamp(-MAGNITUDE, MAGNITUDE), 90.0),
            Term::Field(name) => (self.named(name), 0.0),
            Term::Slope(name) => {
                let along = |axis| derivative(recipe, at, axis, baked);
                let slope =
                    if bake().is_some() { along(0).hypot(along(1)).min(MAGNITUDE) } else { self.slope(name) };
                (slope, 1.0 + slope)
            }
            Term::Baked(call) if call.function == BakedFunction::Flooded => {
                (self.evaluate(&call.arguments[0], prepared).max(baked(at)), 0.0)
            }
            Term::Baked(_) => (baked(at), 0.0),
            Term::Elsewhere { name, way: Way::To, coordinates } if self.stamp.is_some() => {
                let to: Vec<_> =
                    coordinates.iter().map(|coordinate| self.evaluate(coordinate, prepared)).collect();
                let error =
                    |axis: usize, size: f64| at.error(identity + expression.offset + (axis << 16), size);
                let place = [0, 1]
                    .map(|axis| to[axis] - recipe.offset[axis] + error(axis, recipe.offset[axis].abs()));
                let (z, size) = self.position(2);
                let by = [0.0, 0.0, to.get(2).map_or(0.0, |to| to - z + error(2, size))];
                (self.in_stamp(None, at.anchored(place).shifted(by)).named(name), 0.0)
            }
            Term::Elsewhere { name, way, coordinates } => {
                let mut by = [0.0; 3];
                for (axis, coordinate) in coordinates.iter().enumerate() {
                    let (here, size) = if *way == Way::To { self.position(axis) } else { (0.0, 0.0) };
                    by[axis] = self.evaluate(coordinate, prepared) - here
                        + at.error(identity + expression.offset + (axis << 16), size);
                }
                (self.elsewhere(at.shifted(by)).named(name), 0.0)
            }
            Term::Call(operator, arguments) => {
                let mut values = [0.0; 3];
                for (value, argument) in values.iter_mut().zip(arguments) {
                    *value = self.evaluate(argument, prepared);
                }
                let [a, b, share] = values;
                let result = apply(*operator, values, &at);
                let rounded = match operator {
                    Operator::Sin | Operator::Cos => 1.0 + a.abs(),
                    Operator::Mix => a.abs() + (a.abs() + b.abs()) * share.abs(),
                    Operator::Pow | Operator::Exp => result * (1.0 + 0.2 * (result.abs() + 1e-30).ln().abs()),
                    Operator::Atan2 | Operator::Log | Operator::Tanh => 1.0 + result.abs(),
                    Operator::Floor | Operator::Step | Operator::Hash | Operator::Random => 0.0,
                    Operator::Divide | Operator::Sqrt | Operator::Hypot if result.abs() > 1.0 => result,
                    _ => unless_whole(result, result),
                };
                (result, rounded)
            }
        };
        value + at.error(identity + expression.offset, rounded)
    }
}
