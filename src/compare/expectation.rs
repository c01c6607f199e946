//! What a flawless render would have stored, and how far a real one may stray from that.

use rayon::prelude::*;

use super::tolerance::{PLAIN, bound};
use crate::{
    depth::Depth,
    engine::{Engine, Layout},
    error::Result,
    program::{Interval, Product, View},
    recipe::{Recipe, Region},
    reference::{Doubt, Reference, Resolved, SamplePoint, mix},
    stages::normalize::bare_layers,
    threads::in_parallel,
};

/// A formula that divides can have a bound of 1e15 and values near 1. Above this, values are sampled.
const LOOSE_MAGNITUDE: f64 = 16.0;

/// The share of a pattern of simulated errors that is as large as one or two roundings of an f32.
const USUAL_SHARE: f64 = 0.1;
/// So many of the texels under test show how far rounding moves a recipe, and one in so many may be on an edge.
const WITNESSES: u64 = 1024;
const WITNESSES_PER_EDGE: usize = 200;
/// The tolerance is this many times the farthest that the usual rounding moves the others.
const MARGIN: f64 = 8.0;

/// About so many points of a scatter are looked at for close calls.
const MOST_CALLS: f64 = 1e5;

/// A texel's channels, where black is 0 and white is 1. Fewer than four repeat.
pub type Texel = [f64; 4];

/// How the samples under test were stored.
#[derive(Clone, Copy)]
pub struct Storage {
    pub channels: usize,
    pub depth: Depth,
    pub is_half: bool,
    /// What was done to colour on its way to the file.
    pub convert: Option<fn(&mut [f32; 4])>,
}

/// The part of a recipe's world that is compared.
pub struct Scope<'a> {
    pub view: View,
    /// In cells from the first texel, along x, y and z.
    pub positions: [Interval; 3],
    pub is_whole_texture: bool,
    /// The texels under test, and where each is by its number.
    pub texel_count: u64,
    pub place_of: Box<dyn Fn(u64) -> SamplePoint + Sync + 'a>,
}

pub struct Expectation {
    reference: Reference,
    product: Product,
    pub storage: Storage,
    positions: [Interval; 3],
    /// What 0 and 1 were stored as, in each channel.
    ranges: [[f64; 2]; 4],
    /// The largest error that passes.
    pub tolerance: f64,
    /// Whether there are places where no tolerance holds.
    pub has_edges: bool,
}

impl Storage {
    /// Samples in memory.
    pub fn plain(channels: usize, depth: Depth) -> Self {
        Self { channels, depth, is_half: false, convert: None }
    }

    fn is_float(self) -> bool {
        self.depth == Depth::F32 || self.is_half
    }
}

impl Scope<'_> {
    /// The recipe's own map, at the texels of `layout` that lie within `only`.
    pub fn of_texture(recipe: &Recipe, layout: &Layout, only: Region) -> Self {
        let (width, first_slice) = (u64::from(only.width), u64::from(layout.slices.start));
        let place_of = move |number: u64| {
            let (column, row) =
                (u64::from(only.x) + number % width, u64::from(only.y) + number % only.area() / width);
            SamplePoint {
                texel: [column, row, first_slice + number / only.area()].map(|along| along as i64),
                ..SamplePoint::default()
            }
        };
        Self {
            view: View::default(),
            positions: recipe.cells().map(|cells| Interval::between(0.0, cells)),
            is_whole_texture: layout.region == recipe.size.into() && layout.slices == (0..recipe.slices()),
            texel_count: only.area().saturating_mul(layout.slices.len() as u64),
            place_of: Box::new(place_of),
        }
    }

    /// One texel from each of so many even parts, picked by a hash so that they do not line up with the picture's rows.
    fn witnesses(&self) -> Vec<SamplePoint> {
        let part = self.texel_count.div_ceil(WITNESSES).max(1);
        let numbers = (0..WITNESSES).map(|index| index * part + u64::from(mix(index as u32)) % part);
        numbers.filter(|&number| number < self.texel_count).map(&self.place_of).collect()
    }
}

/// The largest value on a coarse grid over the first slice, or 1.
fn sampled_magnitude(reference: &Reference) -> f64 {
    const SIDE: u32 = 64;
    let size = reference.recipe().size;
    let texel = |i: u32| reference.texel(i % SIDE * size.width / SIDE, i / SIDE * size.height / SIDE, 0);
    (0..SIDE * SIDE).flat_map(texel).map(f64::abs).fold(1.0, f64::max)
}

impl Expectation {
    /// `measurer` finds the range for `normalize`, if the reference cannot.
    pub fn new(recipe: &Recipe, scope: &Scope, storage: Storage, measurer: &Engine) -> Result<Self> {
        let &Scope { view, positions, is_whole_texture, .. } = scope;
        // Measuring a huge texture in f64 to check one tile of it would take hours. And where values
        // jump, rounding can decide the extremes, and with them every texel.
        let is_measured_here = !recipe.normalize
            || (is_whole_texture && !bound(&bare_layers(recipe), view, positions)?.has_edges);
        let measured = if is_measured_here { recipe.clone() } else { measurer.normalized(recipe)? };
        let reference = Reference::new(&Recipe { range: None, ..measured })?;
        let range @ [low, high] = recipe.range.filter(|_| storage.is_float()).unwrap_or([0.0, 1.0]);

        let bound = bound(reference.recipe(), view, positions)?;
        let mut ranges = [range; 4];
        if view.product == Product::Surface {
            ranges[..3].fill([0.0, 1.0]);
        }
        // Until the tolerance is known, values are taken as floats, whatever a file does to them.
        let floats = Storage::plain(storage.channels, Depth::F32);
        let mut expectation = Self {
            reference,
            product: view.product,
            positions,
            storage: floats,
            ranges,
            tolerance: 0.0,
            has_edges: false,
        };
        let error = if bound.error > PLAIN {
            expectation.measured_error(scope).clamp(PLAIN, bound.error)
        } else {
            PLAIN
        };
        expectation.has_edges = bound.has_edges || error < bound.error;

        // A range that was measured in f32 is itself off by as much as the values are.
        let mut tolerance =
            if recipe.normalize || recipe.equalize || recipe.fields().any(|field| field.equalize) {
                2.0 * error
            } else {
                error
            };
        // Only a stored value's rounding grows with its size.
        let is_relative = storage.convert.is_some() || storage.is_half || recipe.range.is_some();
        let mut magnitude = bound.magnitude;
        if is_relative && magnitude > LOOSE_MAGNITUDE {
            magnitude = magnitude.min(2.0 * sampled_magnitude(&expectation.reference));
        }
        if storage.convert.is_some() {
            tolerance = 2.4 * magnitude.powf(2.4) * (tolerance + 1e-6);
            magnitude = magnitude.powf(3.4);
        }
        let stored_magnitude = magnitude + low.abs() / (high - low).abs();
        tolerance += match storage.depth.max_code() {
            _ if storage.is_half => stored_magnitude / 2048.0,
            Some(max) => 0.5 / max,
            None if recipe.range.is_some() => 2e-7 * stored_magnitude,
            None => 0.0,
        };
        Ok(Self { storage, tolerance, ..expectation })
    }

    /// An error that few honest texels pass. The worst cases of a recipe's steps multiply up to far more than that.
    fn measured_error(&self, scope: &Scope) -> f64 {
        let (witnesses, swing) =
            (scope.witnesses(), |(index, &at): (usize, _)| self.usual_swing(at, index as u32 + 1));
        let mut swings: Vec<_> = in_parallel(|| witnesses.par_iter().enumerate().map(swing).collect());
        swings.sort_by(|a, b| b.total_cmp(a));
        MARGIN * swings.get(swings.len() / WITNESSES_PER_EDGE).copied().unwrap_or(0.0)
    }

    /// How far the usual rounding of an f32 moves the value at a place. A tie does not count.
    pub fn usual_swing(&self, at: SamplePoint, pattern: u32) -> f64 {
        let [near, far] = [1.0, 2.0]
            .map(|times| self.at(SamplePoint { doubt: Doubt::of(pattern, times * USUAL_SHARE), ..at }));
        self.distance(near, far)
    }

    /// How many points of the recipe's stamps were looked at, and how many of those rounding keeps or drops.
    pub fn close_calls(&self) -> [u64; 2] {
        let [x, y, _] = self.positions;
        let middle = SamplePoint {
            point: [(x.low + x.high) / 2.0, (y.low + y.high) / 2.0, 0.0],
            ..SamplePoint::default()
        };
        let half_width = (x.high - x.low).max(y.high - y.low) / 2.0;
        // The reference was made of the same scatters, so this cannot fail.
        self.reference.close_calls(middle, half_width, MOST_CALLS).unwrap_or_default()
    }

    pub fn recipe(&self) -> &Resolved {
        self.reference.recipe()
    }

    /// What was stored for one texel.
    pub fn found(&self, samples: &[f32]) -> Texel {
        std::array::from_fn(|channel| {
            let [low, high] = self.ranges[channel];
            (f64::from(samples[channel % samples.len()]) - low) / (high - low)
        })
    }

    /// What should have been, before rounding.
    pub fn at(&self, at: SamplePoint) -> Texel {
        let mut values = if self.product == Product::Surface {
            self.reference.surface(at)
        } else {
            self.reference.value(at)
        };
        if let Some(convert) = self.storage.convert {
            let mut narrow = values.map(|value| value as f32);
            convert(&mut narrow);
            values = narrow.map(f64::from);
        }
        if self.storage.is_float() { values } else { values.map(|value| value.clamp(0.0, 1.0)) }
    }

    /// The largest difference in any stored channel. Infinite if one is NaN.
    pub fn distance(&self, a: Texel, b: Texel) -> f64 {
        let differences = a.into_iter().zip(b).take(self.storage.channels).map(|(a, b)| (a - b).abs());
        differences.map(|apart| if apart.is_nan() { f64::INFINITY } else { apart }).fold(0.0, f64::max)
    }
}
