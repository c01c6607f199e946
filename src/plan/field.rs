//! What turns a sum into a field: waves and curves, as ready-made coefficients.

use std::array::from_fn;

use super::{
    axis::{Axis, exact_product},
    sum::Push,
};
use crate::recipe::{self, Recipe, Shape};

#[derive(Clone, Copy, Debug)]
pub struct Curves {
    /// The value that becomes 0, and the slope from there.
    pub levels: Option<[f32; 2]>,
    /// Exponents.
    pub bias: Option<f32>,
    pub gain: Option<f32>,
    /// The count, and the slope of a riser.
    pub terraces: Option<[f32; 2]>,
}

impl Curves {
    pub fn new(shape: &Shape) -> Self {
        let exponent = |bias: f64| -bias.log2() as f32;
        Self {
            levels: shape.levels.map(|[low, high]| [low as f32, (high - low).recip() as f32]),
            bias: shape.bias.map(exponent),
            gain: shape.gain.map(|gain| exponent(1.0 - gain)),
            terraces: shape.terraces.map(|count| [count as f32, shape.riser.recip().min(1e30) as f32]),
        }
    }

    /// Whether it has more than levels.
    pub fn bends(&self) -> bool {
        self.bias.is_some() || self.gain.is_some() || self.terraces.is_some()
    }

    pub fn is_identity(&self) -> bool {
        self.levels.is_none() && !self.bends()
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Stripes {
    /// In wavelengths.
    pub phase: Axis,
    /// Wavelengths in a cell, for a push.
    pub counts: [f32; 2],
}

/// Rings are measured from the first texel, so that a centre far away costs no precision.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rings {
    /// Cells in a texel.
    pub steps: [f32; 2],
    /// From the centre to the first texel; 0 along an axis that tiles.
    pub start: [f32; 2],
    /// Along an axis that tiles, the turns of half the angle around it: in a cell, and at the first texel.
    pub turns_per_cell: [f32; 2],
    pub start_turns: [f32; 2],
    /// The length of `start`, and the phase at that radius.
    pub radius: f32,
    pub phase: f32,
    pub count: f32,
}

#[derive(Clone, Copy, Debug)]
pub enum Wave {
    Stripes(Stripes),
    Rings(Rings),
}

#[derive(Clone, Copy, Debug)]
pub struct Field {
    /// The index of its sum.
    pub sum: usize,
    pub push: Option<Push>,
    pub wave: Option<Wave>,
    pub distortion: f32,
    pub abs: bool,
    pub curves: Curves,
}

impl Field {
    pub fn new(recipe: &Recipe, field: &recipe::Field, sum: usize, push: Option<Push>) -> Self {
        let wave = field.wave.map(|wave| match wave {
            recipe::Wave::Stripes(counts) => Wave::Stripes(stripes(recipe, counts)),
            recipe::Wave::Rings(count) => Wave::Rings(rings(recipe, recipe.off_center(field), count)),
        });
        Self {
            sum,
            push,
            wave,
            distortion: field.distortion as f32,
            abs: field.abs,
            curves: Curves::new(&field.shape),
        }
    }
}

fn stripes(recipe: &Recipe, counts: [f64; 2]) -> Stripes {
    let (cells, steps, tiles) = (recipe.cells(), recipe.steps(), recipe.tiles());
    let [x, y] = from_fn(|i| if tiles[i] { (counts[i] * cells[i]).round() / cells[i] } else { counts[i] });
    let origin = [exact_product(x, recipe.pan()[0]), exact_product(y, recipe.pan()[1])];
    Stripes {
        phase: Axis::new(origin.as_flattened(), [x * steps[0], y * steps[1], 0.0], 0),
        counts: [x as f32, y as f32],
    }
}

fn rings(recipe: &Recipe, off_center: [f64; 2], count: f64) -> Rings {
    let (cells, steps, tiles) = (recipe.cells(), recipe.steps(), recipe.tiles());
    let start: [f64; 2] = from_fn(|i| if tiles[i] { 0.0 } else { off_center[i] });
    let turns: [f64; 2] = from_fn(|i| if tiles[i] { 0.5 / cells[i] } else { 0.0 });
    let radius = start[0].hypot(start[1]);
    Rings {
        steps: from_fn(|i| steps[i] as f32),
        start: start.map(|distance| distance as f32),
        turns_per_cell: turns.map(|turns| turns as f32),
        start_turns: from_fn(|i| (off_center[i].rem_euclid(cells[i]) * turns[i]) as f32),
        radius: radius as f32,
        phase: (count * radius).fract() as f32,
        count: count as f32,
    }
}
