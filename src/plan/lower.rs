//! A whole recipe lowered: its sums, and how they are composed.

use std::array::from_fn;

use super::{
    field::{Curves, Field},
    sum::{Push, Sum},
    tables::Tables,
};
use crate::{
    error::RecipeError,
    recipe::{self, Blend, Channels, Map, Noise, NormalY, Recipe},
};

#[derive(Clone, Debug)]
pub struct Layer {
    pub field: Field,
    pub mask: Option<Field>,
    /// The colour times the amplitude.
    pub color: [f32; 4],
    /// The opacity, or 0 in a channel that the layer does not paint.
    pub cover: [f32; 4],
    pub blend: Blend,
}

/// A ramp is its first colour plus `change * clamp((height - end) * slope + 1, 0, 1)` for each
/// segment. That needs no search, so lanes with different heights stay together.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub change: [f32; 4],
    pub end: f32,
    pub slope: f32,
}

#[derive(Clone, Debug)]
pub struct Ramp {
    pub first: [f32; 4],
    pub segments: Vec<Segment>,
}

#[derive(Clone, Debug)]
pub struct Plan {
    /// Texels and cells across the texture.
    pub size: [u32; 2],
    pub cells: [f32; 2],
    /// A warp's sums come before the sum that they push.
    pub sums: Vec<Sum>,
    pub tables: Tables,
    pub base: [f32; 4],
    pub layers: Vec<Layer>,
    /// Whether green and blue can differ from red in the stack. If not, red stands for all three.
    pub colored: bool,
    pub paints_alpha: bool,
    pub curves: Curves,
    /// Absent too when the map does not show it.
    pub ramp: Option<Ramp>,
    pub map: Map,
    /// From the difference of a texel's two neighbours to the normal's x and y, with y down.
    pub relief: [f32; 2],
    /// The sign of y in a normal map.
    pub green: f32,
    pub channels: Channels,
    /// Float grey is `range[0] + height * range[1]`.
    pub range: [f32; 2],
}

/// Collects the sums and seeds that fields refer to.
struct Sums<'a> {
    recipe: &'a Recipe,
    sums: Vec<Sum>,
    seeds: Vec<Option<u64>>,
}

impl Sums<'_> {
    fn add(&mut self, noise: &Noise, push: Option<Push>) -> usize {
        let seed = self.recipe.seed_of(noise);
        let table = self.seeds.iter().position(|&known| known == seed).unwrap_or_else(|| {
            self.seeds.push(seed);
            self.seeds.len() - 1
        });
        self.sums.push(Sum::new(self.recipe, noise, table * self.recipe.period as usize, push));
        self.sums.len() - 1
    }

    fn field(&mut self, field: &recipe::Field) -> Field {
        let push = field.warp.as_ref().map(|warp| {
            let [sums, _] = warp.noises().map(|noise| self.add(&noise, None));
            Push { sums, amount: warp.amount as f32 }
        });
        Field::new(self.recipe, field, self.add(&field.noise, push), push)
    }

    fn layer(&mut self, layer: &recipe::Layer) -> Layer {
        let [r, g, b] = layer.color.0;
        Layer {
            field: self.field(&layer.field),
            mask: layer.mask.as_ref().map(|mask| self.field(mask)),
            color: [r, g, b, 1.0].map(|value| (value * layer.amplitude) as f32),
            cover: layer.paint.covers().map(|covered| if covered { layer.opacity as f32 } else { 0.0 }),
            blend: layer.blend,
        }
    }
}

fn ramp(ramp: &recipe::Ramp) -> Ramp {
    let stops = ramp.stops();
    let segment = |pair: &[(f64, [f64; 4])]| {
        let ((from, a), (to, b)) = (pair[0], pair[1]);
        Segment {
            change: from_fn(|i| (b[i] - a[i]) as f32),
            end: to as f32,
            slope: (to - from).recip().min(1e18) as f32,
        }
    };
    Ramp { first: stops[0].1.map(|value| value as f32), segments: stops.windows(2).map(segment).collect() }
}

impl Plan {
    /// Lowers a valid recipe. `previous` saves building the same tables again.
    pub fn new(recipe: &Recipe, previous: &Tables) -> Result<Self, RecipeError> {
        if recipe.normalize {
            let remedy =
                "the whole texture must be measured first; pass the recipe through Engine::normalized";
            return Err(RecipeError::new("normalize", remedy));
        }
        let mut sums = Sums { recipe, sums: Vec::new(), seeds: Vec::new() };
        let layers = recipe.layers.iter().map(|layer| sums.layer(layer)).collect();
        let ([r, g, b], steps) = (recipe.base.0, recipe.steps());
        let [low, high] = recipe.range.unwrap_or([0.0, 1.0]);
        Ok(Self {
            size: [recipe.size.width, recipe.size.height],
            cells: from_fn(|i| recipe.cells()[i] as f32),
            tables: Tables::new(sums.seeds, recipe.period, previous),
            sums: sums.sums,
            base: [r, g, b, f64::from(!recipe.paints_alpha())].map(|value| value as f32),
            layers,
            colored: !recipe.is_gray(),
            paints_alpha: recipe.paints_alpha(),
            curves: Curves::new(&recipe.shape),
            ramp: recipe.ramp.as_ref().filter(|_| matches!(recipe.map, Map::Color | Map::Shaded)).map(ramp),
            map: recipe.map,
            relief: from_fn(|i| (-recipe.strength / (2.0 * steps[i])).clamp(-1e15, 1e15) as f32),
            green: if recipe.normal_y == NormalY::Up { -1.0 } else { 1.0 },
            channels: recipe.output_channels(),
            range: [low as f32, (high - low) as f32],
        })
    }

    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.layers.iter().flat_map(|layer| [Some(&layer.field), layer.mask.as_ref()]).flatten()
    }

    /// The work of one texel, in octaves of plain Perlin noise evaluated on their own.
    pub fn cost(&self) -> u64 {
        let cost = |sum: &Sum| {
            sum.octaves.len() as u64 * if sum.kind.basis == recipe::Basis::Worley { 4 } else { 1 }
        };
        self.sums.iter().map(cost).sum()
    }
}
