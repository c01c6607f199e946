//! A whole recipe: layers, curves, ramp and map.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{
    field::{PreparedField, Scope},
    lattice::dot,
    sample_point::SamplePoint,
    shape::{ramp, shape},
};
use crate::{
    error::RecipeError,
    recipe::{Blend, Channels, Map, NormalY, Ramp, Recipe, Stop, limits::MAGNITUDE},
};

/// The direction of the light on a shaded map, with y down and z scaled so that flat ground gets 1.
const LIGHT: [f64; 3] = [-0.7, -0.7, 1.0];
/// The light that a slope facing away still gets.
const AMBIENT: f64 = 0.35;

/// A recipe evaluated in f64, one texel or point at a time.
///
/// Values are red, green, blue and alpha as a float render holds them. Grey fills the first three.
///
/// ```
/// use wgpu_perlin::{Recipe, reference::Reference};
///
/// let ground = Reference::new(&Recipe::new(1024).octaves(6).seed(7))?;
/// let under_player = ground.height([2.25, 5.5, 0.0]);
/// assert!((under_player - ground.texel(288, 704, 0)[0]).abs() < 1e-12);
/// # Ok::<(), wgpu_perlin::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Reference {
    recipe: Recipe,
    layers: Vec<PreparedLayer>,
    named_fields: BTreeMap<String, PreparedField>,
    stops: Option<Vec<Stop>>,
    channels: Channels,
}

#[derive(Clone, Debug)]
struct PreparedLayer {
    field: PreparedField,
    mask: Option<PreparedField>,
    stops: Option<Vec<Stop>>,
}

fn mean([r, g, b, _]: [f64; 4]) -> f64 {
    if r == g && g == b { r } else { (r + g + b) / 3.0 }
}

impl Reference {
    /// Validates the recipe and builds its tables. With `normalize` it evaluates every texel first.
    pub fn new(recipe: &Recipe) -> Result<Self, RecipeError> {
        recipe.validate()?;
        let mut numbers = 0..;
        let mut prepare = |field| PreparedField::new(recipe, field, numbers.next().unwrap_or_default());
        let (mut layers, mut named_fields) = (Vec::new(), BTreeMap::new());
        for layer in &recipe.layers {
            let (field, mask) = (prepare(&layer.field)?, layer.mask.as_ref().map(&mut prepare).transpose()?);
            layers.push(PreparedLayer { field, mask, stops: layer.ramp.as_ref().map(Ramp::stops) });
        }
        for (name, field) in &recipe.named_fields {
            named_fields.insert(name.clone(), prepare(field)?);
        }
        let (stops, channels) = (recipe.ramp.as_ref().map(Ramp::stops), recipe.output_channels());
        let mut reference = Self { recipe: recipe.clone(), layers, named_fields, stops, channels };
        if recipe.normalize {
            reference.recipe = recipe.stretched(reference.extremes());
        }
        Ok(reference)
    }

    /// The texel in column `x` and row `y` of a slice or frame.
    pub fn texel(&self, x: u32, y: u32, slice: u32) -> [f64; 4] {
        self.doubted([x, y, slice], 0)
    }

    /// The value at a point, in cells from the first texel: that is, from the recipe's `offset` and `z`.
    pub fn point(&self, point: [f64; 3]) -> [f64; 4] {
        self.value(SamplePoint { point, ..SamplePoint::default() })
    }

    /// What the height map holds at a [`point`](Self::point), whichever map the recipe asks for.
    pub fn height(&self, point: [f64; 3]) -> f64 {
        self.in_range(mean(self.shaped(SamplePoint { point, ..SamplePoint::default() })))
    }

    /// A texel under one of many patterns of rounding error, or under none if `doubt` is 0.
    pub(crate) fn doubted(&self, texel: [u32; 3], doubt: u32) -> [f64; 4] {
        self.value(SamplePoint { texel: texel.map(f64::from), doubt, ..SamplePoint::default() })
    }

    /// The recipe, with `normalize` folded into its levels.
    pub(crate) fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    fn extremes(&self) -> [f64; 2] {
        let (width, height) = (u64::from(self.recipe.size.width), u64::from(self.recipe.size.height));
        let texel = |i: u64| {
            let texel = [i % width, i / width % height, i / width / height].map(|index| index as f64);
            let [r, g, b, _] = self.stack(SamplePoint { texel, ..SamplePoint::default() });
            [r.min(g).min(b), r.max(g).max(b)]
        };
        let texels =
            (0..(width * height).saturating_mul(self.recipe.slices().into())).into_par_iter().map(texel);
        texels.reduce(|| [f64::MAX, f64::MIN], |a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    fn stack(&self, at: SamplePoint) -> [f64; 4] {
        let recipe = &self.recipe;
        let [r, g, b] = recipe.base.0;
        let mut stack = [r, g, b, if recipe.paints_alpha() { 0.0 } else { 1.0 }];
        let mut scope = Scope::new(recipe, &self.named_fields, at);
        for (number, (layer, prepared)) in recipe.layers.iter().zip(&self.layers).enumerate() {
            let (value, covers) = (scope.field(&prepared.field), layer.paint.covers());
            let mut opacity =
                layer.opacity * prepared.mask.as_ref().map_or(1.0, |mask| scope.field(mask).clamp(0.0, 1.0));
            let mut pattern = [value; 4];
            if let Some(stops) = &prepared.stops {
                pattern = ramp(stops, value + at.error(usize::MAX - 2 - number, 1.0));
                opacity *= if covers[3] { 1.0 } else { pattern[3] };
            }
            for channel in (0..4).filter(|&channel| covers[channel]) {
                let under = stack[channel];
                let paint = layer.amplitude * pattern[channel] * layer.color.0.get(channel).unwrap_or(&1.0);
                let blended = match layer.blend {
                    Blend::Add => under + paint,
                    Blend::Multiply => under * paint,
                    Blend::Mix => paint,
                    Blend::Min => under.min(paint),
                    Blend::Max => under.max(paint),
                    Blend::Screen => 1.0 - (1.0 - under) * (1.0 - paint),
                };
                stack[channel] = under + (blended - under) * opacity;
                if layer.field.formula.is_some() {
                    stack[channel] = stack[channel].clamp(-MAGNITUDE, MAGNITUDE);
                }
            }
        }
        stack
    }

    fn shaped(&self, at: SamplePoint) -> [f64; 4] {
        let mut color = self.stack(at);
        for value in &mut color[..3] {
            *value = shape(&self.recipe.shape, *value + at.error(usize::MAX, 1.0));
        }
        color
    }

    fn color(&self, at: SamplePoint) -> [f64; 4] {
        let color = self.shaped(at);
        let Some(stops) = &self.stops else { return color };
        let [r, g, b, a] = ramp(stops, mean(color) + at.error(usize::MAX - 1, 1.0));
        [r, g, b, a * color[3]]
    }

    /// The unit normal, with y down, from the heights of the four texels around.
    fn normal(&self, at: SamplePoint) -> [f64; 3] {
        let [x, y] = [0, 1].map(|axis| {
            let height = |ahead: f64| {
                let mut neighbour = at;
                neighbour.texel[axis] += ahead;
                mean(self.shaped(neighbour))
            };
            -self.recipe.strength * (height(1.0) - height(-1.0)) / (2.0 * self.recipe.steps()[axis])
        });
        [x, y, 1.0].map(|component| component / (x * x + y * y + 1.0).sqrt())
    }

    fn in_range(&self, height: f64) -> f64 {
        self.recipe.range.map_or(height, |[low, high]| low + height * (high - low))
    }

    fn value(&self, at: SamplePoint) -> [f64; 4] {
        let [r, g, b, a] = match self.recipe.map {
            Map::Color => self.color(at),
            Map::Height => {
                let color = self.shaped(at);
                [mean(color), mean(color), mean(color), color[3]]
            }
            Map::Normal => {
                let [x, y, z] = self.normal(at);
                let y = if self.recipe.normal_y == NormalY::Up { -y } else { y };
                [x, y, z, 1.0].map(|component| (1.0 + component) / 2.0)
            }
            Map::Shaded => {
                let light = AMBIENT + (1.0 - AMBIENT) * dot(self.normal(at), LIGHT).max(0.0);
                let [r, g, b, a] = self.color(at);
                [r * light, g * light, b * light, a]
            }
        };
        match self.channels {
            Channels::Gray => {
                let gray = self.in_range(mean([r, g, b, a]));
                [gray, gray, gray, 1.0]
            }
            Channels::Rgb => [r, g, b, 1.0],
            Channels::Rgba => [r, g, b, a],
        }
    }
}
