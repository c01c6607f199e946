//! What a flawless render would have stored, and how far a real one may stray from that.

use super::tolerance::bound;
use crate::{
    depth::Depth,
    engine::{Engine, Layout},
    error::Result,
    program::{Interval, Product, View},
    recipe::Recipe,
    reference::{Reference, SamplePoint},
};

/// A formula that divides can have a bound of 1e15 and values near 1. Above this, values are sampled.
const LOOSE_MAGNITUDE: f64 = 16.0;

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
#[derive(Clone, Copy)]
pub struct Scope {
    pub view: View,
    /// In cells from the first texel, along x, y and z.
    pub positions: [Interval; 3],
    pub is_whole_texture: bool,
}

pub struct Expectation {
    reference: Reference,
    product: Product,
    pub storage: Storage,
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

impl Scope {
    /// The recipe's own map, at the texels of `layout`.
    pub fn of_texture(recipe: &Recipe, layout: &Layout) -> Self {
        Self {
            view: View::default(),
            positions: recipe.cells().map(|cells| Interval::between(0.0, cells)),
            is_whole_texture: layout.region == recipe.size.into() && layout.slices == (0..recipe.slices()),
        }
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
    pub fn new(recipe: &Recipe, scope: Scope, storage: Storage, measurer: &Engine) -> Result<Self> {
        let Scope { view, positions, is_whole_texture } = scope;
        // Measuring a huge texture in f64 to check one tile of it would take hours. And where values
        // jump, rounding can decide the extremes, and with them every texel.
        let is_measured_here = !recipe.normalize
            || (is_whole_texture && !bound(&recipe.unfinished(), view, positions)?.has_edges);
        let measured = if is_measured_here { recipe.clone() } else { measurer.normalized(recipe)? };
        let reference = Reference::new(&Recipe { range: None, ..measured })?;
        let range @ [low, high] = recipe.range.filter(|_| storage.is_float()).unwrap_or([0.0, 1.0]);

        let bound = bound(reference.recipe(), view, positions)?;
        // A range that was measured in f32 is itself off by as much as the values are.
        let mut tolerance = if recipe.normalize || recipe.equalize { 2.0 * bound.error } else { bound.error };
        // Only a stored value's rounding grows with its size.
        let is_relative = storage.convert.is_some() || storage.is_half || recipe.range.is_some();
        let mut magnitude = bound.magnitude;
        if is_relative && magnitude > LOOSE_MAGNITUDE {
            magnitude = magnitude.min(2.0 * sampled_magnitude(&reference));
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

        let mut ranges = [range; 4];
        if view.product == Product::Surface {
            ranges[..3].fill([0.0, 1.0]);
        }
        Ok(Self { reference, product: view.product, storage, ranges, tolerance, has_edges: bound.has_edges })
    }

    pub fn recipe(&self) -> &Recipe {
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
