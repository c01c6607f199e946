//! A whole recipe: layers, curves, ramp and map.

use rayon::prelude::*;

use super::{
    field::Sampler,
    lattice::dot,
    shape::{ramp, shape},
    site::Site,
};
use crate::{
    error::RecipeError,
    recipe::{Blend, Channels, Map, NormalY, Recipe},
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
    /// Each layer's field and mask.
    samplers: Vec<(Sampler, Option<Sampler>)>,
    stops: Option<Vec<(f64, [f64; 4])>>,
    channels: Channels,
}

fn mean([r, g, b, _]: [f64; 4]) -> f64 {
    if r == g && g == b { r } else { (r + g + b) / 3.0 }
}

impl Reference {
    /// Validates the recipe and builds its tables. With `normalize` it evaluates every texel first.
    pub fn new(recipe: &Recipe) -> Result<Self, RecipeError> {
        recipe.validate()?;
        let mut samplers = Vec::new();
        for (i, layer) in recipe.layers.iter().enumerate() {
            let mask = layer.mask.as_ref().map(|mask| Sampler::new(recipe, mask, 2 * i + 1));
            samplers.push((Sampler::new(recipe, &layer.field, 2 * i)?, mask.transpose()?));
        }
        let stops = recipe.ramp.as_ref().map(|ramp| ramp.stops());
        let mut reference =
            Self { recipe: recipe.clone(), samplers, stops, channels: recipe.output_channels() };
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
        self.value(Site { push: point, ..Site::default() })
    }

    /// What the height map holds at a [`point`](Self::point), whichever map the recipe asks for.
    pub fn height(&self, point: [f64; 3]) -> f64 {
        self.in_range(mean(self.shaped(Site { push: point, ..Site::default() })))
    }

    /// A texel under one of many patterns of rounding error, or under none if `doubt` is 0.
    pub(crate) fn doubted(&self, texel: [u32; 3], doubt: u32) -> [f64; 4] {
        self.value(Site { texel: texel.map(f64::from), push: [0.0; 3], doubt })
    }

    /// The recipe, with `normalize` folded into its levels.
    pub(crate) fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    fn extremes(&self) -> [f64; 2] {
        let (width, height) = (u64::from(self.recipe.size.width), u64::from(self.recipe.size.height));
        let texel = |i: u64| {
            let texel = [i % width, i / width % height, i / width / height].map(|index| index as f64);
            let [r, g, b, _] = self.stack(Site { texel, ..Site::default() });
            [r.min(g).min(b), r.max(g).max(b)]
        };
        let texels =
            (0..(width * height).saturating_mul(self.recipe.slices().into())).into_par_iter().map(texel);
        texels.reduce(|| [f64::MAX, f64::MIN], |a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    fn stack(&self, site: Site) -> [f64; 4] {
        let recipe = &self.recipe;
        let [r, g, b] = recipe.base.0;
        let mut stack = [r, g, b, if recipe.paints_alpha() { 0.0 } else { 1.0 }];
        for (layer, (field, mask)) in recipe.layers.iter().zip(&self.samplers) {
            let amount = layer.amplitude * field.at(recipe, site);
            let opacity =
                layer.opacity * mask.as_ref().map_or(1.0, |mask| mask.at(recipe, site).clamp(0.0, 1.0));
            for channel in (0..4).filter(|&channel| layer.paint.covers()[channel]) {
                let (under, paint) = (stack[channel], amount * layer.color.0.get(channel).unwrap_or(&1.0));
                let blended = match layer.blend {
                    Blend::Add => under + paint,
                    Blend::Multiply => under * paint,
                    Blend::Mix => paint,
                    Blend::Min => under.min(paint),
                    Blend::Max => under.max(paint),
                };
                stack[channel] = under + (blended - under) * opacity;
            }
        }
        stack
    }

    fn shaped(&self, site: Site) -> [f64; 4] {
        let mut color = self.stack(site);
        for value in &mut color[..3] {
            *value = shape(&self.recipe.shape, *value + site.error(usize::MAX, 1.0));
        }
        color
    }

    fn color(&self, site: Site) -> [f64; 4] {
        let color = self.shaped(site);
        let Some(stops) = &self.stops else { return color };
        let [r, g, b, a] = ramp(stops, mean(color) + site.error(usize::MAX - 1, 1.0));
        [r, g, b, a * color[3]]
    }

    /// The unit normal, with y down, from the heights of the four texels around.
    fn normal(&self, site: Site) -> [f64; 3] {
        let [x, y] = [0, 1].map(|axis| {
            let height = |ahead: f64| {
                let mut neighbour = site;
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

    fn value(&self, site: Site) -> [f64; 4] {
        let [r, g, b, a] = match self.recipe.map {
            Map::Color => self.color(site),
            Map::Height => {
                let color = self.shaped(site);
                [mean(color), mean(color), mean(color), color[3]]
            }
            Map::Normal => {
                let [x, y, z] = self.normal(site);
                let y = if self.recipe.normal_y == NormalY::Up { -y } else { y };
                [x, y, z, 1.0].map(|component| (1.0 + component) / 2.0)
            }
            Map::Shaded => {
                let light = AMBIENT + (1.0 - AMBIENT) * dot(self.normal(site), LIGHT).max(0.0);
                let [r, g, b, a] = self.color(site);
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
