//! How far f32 may stray from the reference on a given recipe.
//!
//! Plain noise stays far within 1e-5. Warps, tori, steep curves and relief multiply rounding errors, so
//! this follows an error through the recipe, by the steepest slope of each step.

use std::f64::consts::TAU;

use crate::recipe::{Basis, Blend, Field, Fractal, Map, Noise, Recipe, Seamless, Shape, Wave, Worley};

/// The promise for recipes that amplify nothing.
const PLAIN: f64 = 1e-5;
/// A quarter of an 8-bit code.
const CEILING: f64 = 1e-3;
/// The relative error of a few f32 operations in a row.
const ROUNDING: f64 = 1e-7;

pub struct Bound {
    pub error: f64,
    /// No value is larger.
    pub magnitude: f64,
    /// Whether a value can jump, or rise without limit, so that no bound holds on the edge itself.
    pub has_edges: bool,
}

struct Tracer<'a> {
    recipe: &'a Recipe,
    has_edges: bool,
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).fold(0.0, f64::max)
}

impl Tracer<'_> {
    /// The error of a sum whose position is pushed up to `push` cells, with an error of `push_error`.
    fn noise(&mut self, noise: &Noise, push: f64, push_error: f64) -> f64 {
        let jumps =
            noise.basis == Basis::White || (noise.basis == Basis::Worley && noise.worley == Worley::Cell);
        self.has_edges |= jumps;
        let slope = match noise.basis {
            _ if jumps => 0.0,
            Basis::Perlin | Basis::Perlin2 => 2.0,
            Basis::Simplex | Basis::Simplex2 => 6.0,
            _ => 4.0,
        };
        let steepness = match noise.fractal {
            Fractal::Fbm => 1.0,
            Fractal::Turbulence | Fractal::Hybrid => 2.0,
            Fractal::PingPong => 8.0,
            _ => 4.0,
        };
        // On a torus an angle's error is multiplied by the ring's length.
        let ring = match self.recipe.seamless {
            Seamless::Torus => 5.0,
            _ => 1.0,
        };
        let cells = if self.recipe.seamless.is_torus() {
            largest(self.recipe.cells().into_iter().take(2))
        } else {
            0.0
        };
        let (magnification, across, wraps) =
            (self.recipe.magnification(noise), self.recipe.cells(), self.recipe.wraps());
        // A wrapped axis has at least one cell, however thin the texture.
        let frequency = |spread: f64| {
            ring * largest([0, 1].map(|i| (spread * magnification[i]).max(f64::from(wraps[i]) / across[i])))
        };
        let (mut error, mut weights, mut inherited) = (0.0, 0.0, 0.0);
        for (_, spread, weight) in noise.series() {
            let position = ROUNDING + frequency(spread) * (ROUNDING * (push + cells) + push_error);
            let own = steepness * (2.0 * ROUNDING + slope * position);
            error += weight * (own + inherited).min(2.0);
            weights += weight;
            if noise.fractal == Fractal::Hybrid {
                inherited += own / 2.0;
            }
        }
        error / weights
    }

    fn field(&mut self, field: &Field) -> f64 {
        let (push, push_error) = match &field.warp {
            Some(warp) => (warp.amount.abs(), warp.amount.abs() * self.noise(&warp.noise, 0.0, 0.0)),
            None => (0.0, 0.0),
        };
        let mut error = self.noise(&field.noise, push, push_error);
        if let Some(wave) = field.wave {
            let (count, reach) = match wave {
                Wave::Stripes([x, y]) => (x.abs() + y.abs(), push),
                Wave::Rings(count) => {
                    (2.0 * count, push + 2.0 * largest(self.recipe.cells().into_iter().take(2)))
                }
            };
            error = TAU
                * (field.distortion.abs() * (error + ROUNDING)
                    + count * (push_error + ROUNDING * reach)
                    + 2.0 * ROUNDING);
        }
        self.shape(&field.shape, if field.abs { error } else { error / 2.0 })
    }

    fn shape(&mut self, shape: &Shape, mut error: f64) -> f64 {
        if let Some([low, high]) = shape.levels {
            error = (error + ROUNDING * low.abs()) / (high - low).abs();
        }
        for exponent in
            [shape.bias, shape.gain.map(|gain| 1.0 - gain)].into_iter().flatten().map(|bias| -bias.log2())
        {
            self.has_edges |= exponent < 1.0;
            error = (error + 2.0 * ROUNDING) * exponent.max(1.0);
        }
        if shape.terraces.is_some() {
            self.has_edges |= shape.riser == 0.0;
            error = if shape.riser == 0.0 { ROUNDING } else { 2.0 * (error + ROUNDING) / shape.riser };
        }
        error
    }

    /// The error and magnitude of the layers.
    fn stack(&mut self) -> (f64, f64) {
        let (mut error, mut magnitude) = (0.0, largest(self.recipe.base.0));
        for layer in &self.recipe.layers {
            let paint =
                layer.amplitude.abs() * largest(layer.color.0).max(f64::from(layer.paint.covers()[3]));
            let paint_error = paint * self.field(&layer.field);
            let before = magnitude;
            (error, magnitude) = match layer.blend {
                Blend::Add => (error + paint_error, magnitude + paint),
                Blend::Multiply => {
                    (error * paint.max(1.0) + magnitude * paint_error, magnitude * paint.max(1.0))
                }
                _ => (f64::max(error, paint_error), magnitude.max(paint)),
            };
            error += ROUNDING * magnitude
                + layer.mask.as_ref().map_or(0.0, |mask| (before + magnitude) * self.field(mask));
        }
        (error, magnitude)
    }
}

/// For a recipe whose `normalize` has been folded into its levels.
pub fn bound(recipe: &Recipe) -> Bound {
    let mut tracer = Tracer { recipe, has_edges: false };
    let (stack_error, magnitude) = tracer.stack();
    let height = tracer.shape(&recipe.shape, stack_error);
    let mut color = if recipe.paints_alpha() { height.max(stack_error) } else { height };
    if let Some(ramp) = recipe.ramp.as_ref().filter(|_| matches!(recipe.map, Map::Color | Map::Shaded)) {
        let slope = |pair: &[(f64, [f64; 4])]| {
            let change = largest((0..4).map(|channel| pair[1].1[channel] - pair[0].1[channel]));
            tracer.has_edges |= pair[0].0 == pair[1].0 && change > 0.0;
            if pair[0].0 == pair[1].0 { 0.0 } else { change / (pair[1].0 - pair[0].0) }
        };
        let alpha = if recipe.paints_alpha() { magnitude.max(1.0) } else { 1.0 };
        color += alpha * (height + ROUNDING) * largest(ramp.stops().windows(2).map(slope));
    }
    let [across, down, _] = recipe.steps();
    let normal = height * recipe.strength.abs() / across.min(down);
    let error = match recipe.map {
        Map::Normal => normal / 2.0,
        Map::Shaded => 1.3 * color + normal * magnitude.max(1.0),
        _ => color,
    };
    // Worst cases multiply up to bounds that would hide real faults. Past the ceiling, each texel that
    // needs more must show that it is that sensitive, as on an edge.
    let ceiling = if recipe.map.has_relief() {
        CEILING.max(4.0 * ROUNDING * recipe.strength.abs() / across.min(down))
    } else {
        CEILING
    };
    Bound {
        error: error.clamp(PLAIN, ceiling),
        magnitude: 1.3 * magnitude.max(1.0),
        has_edges: tracer.has_edges || error > ceiling,
    }
}
