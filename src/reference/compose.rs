//! A whole recipe: layers, curves, ramp and map.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{
    field::{PreparedField, Scope, Stamps},
    finish::{equalizer, equalizing_point, unstretched},
    image::PreparedImage,
    resolved::Resolved,
    sample_point::{Doubt, SamplePoint},
    shape::{PreparedCurve, ramp, shape},
    sum::OctaveSum,
};
use crate::{
    error::RecipeError,
    recipe::{
        Basis, Blend, Channels, Field, Formula, Noise, Projection, Ramp, Recipe, Shape, Stop,
        limits::MAGNITUDE,
        task::{Outcome, Task},
    },
    threads::in_parallel,
};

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
    recipe: Resolved,
    layers: Vec<PreparedLayer>,
    named_fields: BTreeMap<String, PreparedField>,
    curve: Option<PreparedCurve>,
    stops: Option<Vec<Stop>>,
    /// The height, the roughness, the metal and the emission.
    material: [Option<Box<PreparedField>>; 4],
    packed: Vec<PreparedField>,
    equalizer: Option<Vec<Stop>>,
    /// The blurs of the height for baked occlusion, each with its sigma.
    pub(super) blurred_heights: Vec<(f64, PreparedImage)>,
    dither: Option<(Resolved, OctaveSum)>,
    channels: Channels,
}

#[derive(Clone, Debug)]
struct PreparedLayer {
    field: PreparedField,
    mask: Option<PreparedField>,
    hue: Option<PreparedField>,
    saturation: Option<PreparedField>,
    stops: Option<Vec<Stop>>,
}

fn mean([r, g, b, _]: [f64; 4]) -> f64 {
    if r == g && g == b { r } else { (r + g + b) / 3.0 }
}

/// By Rodrigues's formula for a turn about the axis of greys.
fn tinted(color @ [r, g, b, alpha]: [f64; 4], degrees: f64, saturation: f64) -> [f64; 4] {
    let (gray, (sin, cos)) = (mean(color), degrees.to_radians().sin_cos());
    let [r, g, b] = [(r, b - g), (g, r - b), (b, g - r)].map(|(own, across)| {
        (gray + saturation * ((own - gray) * cos + across * sin / 3f64.sqrt())).clamp(-MAGNITUDE, MAGNITUDE)
    });
    [r, g, b, alpha]
}

impl Reference {
    /// Validates the recipe and builds its tables. With `normalize` it evaluates every texel first. It reads
    /// [bakes](Recipe::bake) as they are, so pass a recipe that has any through [`Engine::baked`](crate::Engine::baked).
    pub fn new(recipe: &Recipe) -> Result<Self, RecipeError> {
        recipe.validate()?;
        recipe.check_images()?;
        recipe.check_finished()?;
        let mut measured = Box::new(recipe.clone());
        Self::equalize_fields(&mut measured)?;
        Self::of_measured(&Resolved::new(&measured))
    }

    /// Adds the ramp of each field that has `equalize` to the recipe's finished stages.
    fn equalize_fields(recipe: &mut Recipe) -> Result<(), RecipeError> {
        for stage in recipe.stages().iter_mut().filter(|stage| stage.task == Task::Shares) {
            if recipe.finished.get(stage).is_none() {
                stage.input.finished = recipe.finished.clone();
                Self::equalize_fields(&mut stage.input)?;
                let stops = Self::of_measured(&Resolved::new(&stage.input))?.measured_equalizer();
                recipe.finished = stage.input.finished.clone();
                recipe.finished.add(stage.clone(), Outcome::Equalizer(stops.into()));
            }
        }
        Ok(())
    }

    fn of_measured(recipe: &Resolved) -> Result<Self, RecipeError> {
        let mut numbers = 0..;
        let mut prepare =
            |field: &Field| PreparedField::new(recipe, field, numbers.next().unwrap_or_default());
        let blurred = |(sigma, stage)| Some((sigma, PreparedImage::of_bake(recipe, &stage)?));
        let (mut layers, mut named_fields) = (Vec::new(), BTreeMap::new());
        for layer in &recipe.layers {
            let (field, mask) = (prepare(&layer.field)?, layer.mask.as_ref().map(&mut prepare).transpose()?);
            let [hue, saturation] =
                [&layer.hue, &layer.saturation].map(|tint| tint.as_ref().map(&mut prepare).transpose());
            layers.push(PreparedLayer {
                field,
                mask,
                hue: hue?,
                saturation: saturation?,
                stops: layer.ramp.as_ref().map(Ramp::stops),
            });
        }
        for (name, field) in &recipe.named_fields {
            named_fields.insert(name.clone(), prepare(field)?);
        }
        let [height, roughness, metallic, emission] = [
            &recipe.material.height,
            &recipe.material.roughness,
            &recipe.material.metallic,
            &recipe.material.emission,
        ]
        .map(|field| field.as_ref().map(|field| prepare(field).map(Box::new)).transpose());
        let packed: Vec<_> = recipe.packed_formulas().cloned().map(Field::from).collect();
        let packed = packed.iter().map(prepare).collect::<Result<_, _>>()?;
        let dither = recipe.dither.then(|| {
            let mut plain = Recipe::new([recipe.size.width, recipe.size.height, recipe.slices()])
                .scale(recipe.cells)
                .z(0.0);
            (plain.seed, plain.period) = (recipe.seed, recipe.period);
            let (texels, noise) = (Resolved::new(&plain), Noise::new(Basis::White).offset([4e4, 5e4, 6e4]));
            OctaveSum::new(&texels, noise, 1 << 20).map(|sum| (texels, sum))
        });
        let mut reference = Self {
            recipe: recipe.clone(),
            layers,
            named_fields,
            curve: recipe.curve.as_ref().map(PreparedCurve::new),
            stops: recipe.ramp.as_ref().map(Ramp::stops),
            material: [height?, roughness?, metallic?, emission?],
            packed,
            equalizer: None,
            blurred_heights: recipe.stages_of_occlusion().into_iter().filter_map(blurred).collect(),
            dither: dither.transpose()?,
            channels: recipe.output_channels(),
        };
        if recipe.equalize {
            // A cube is measured as the sphere that it is.
            let projection = if recipe.is_globe() { Projection::Sphere } else { Projection::Flat };
            let layers =
                Recipe { material: Default::default(), pack: None, range: None, ..Recipe::clone(recipe) };
            let bare = Self::new(
                &layers.projection(projection).map(Default::default()).equalize(false).normalize(false),
            )?;
            reference.equalizer = Some(bare.measured_equalizer());
        }
        if recipe.normalize { Self::new(&reference.stretched()?) } else { Ok(reference) }
    }

    /// The ramp that spreads its stack's values evenly.
    fn measured_equalizer(&self) -> Vec<Stop> {
        let value = |index| {
            mean(self.stack(SamplePoint {
                point: equalizing_point(&self.recipe, index),
                ..SamplePoint::default()
            }))
        };
        equalizer(in_parallel(|| (0..1 << 16).into_par_iter().map(value).collect()))
    }

    /// The recipe, with `normalize` folded into the levels of its layers and of its material's height.
    fn stretched(&self) -> Result<Recipe, RecipeError> {
        let (mut recipe, range) =
            (Recipe::clone(&self.recipe).normalize(false), self.extremes(|at| self.equalized(at)));
        recipe.shape.levels =
            Some(recipe.shape.levels.unwrap_or([0.0, 1.0]).map(|share| unstretched(range, share)));
        let Some(height) = recipe.material.height.take() else { return Ok(recipe) };
        let mut name = String::from("height1");
        while recipe.named_fields.contains_key(&name) || recipe.parameters.contains_key(&name) {
            name.push('1');
        }
        let range = self.extremes(|at| [self.height_at(at); 4]);
        let levels = Shape::default().levels([0.0, 1.0].map(|share| unstretched(range, share)));
        recipe.material.height = Some(Field::from(name.parse::<Formula>()?).shape(levels));
        Ok(recipe.named_field(&name, height))
    }

    /// The texel in column `x` and row `y` of a slice or frame.
    pub fn texel(&self, x: u32, y: u32, slice: u32) -> [f64; 4] {
        self.value(SamplePoint { texel: [x, y, slice].map(i64::from), ..SamplePoint::default() })
    }

    /// The value at a point, in cells from the first texel: that is, from the recipe's `offset` and `z`.
    pub fn point(&self, point: [f64; 3]) -> [f64; 4] {
        self.value(SamplePoint { point, ..SamplePoint::default() })
    }

    /// What the height map holds at a [`point`](Self::point), whichever map the recipe asks for.
    pub fn height(&self, point: [f64; 3]) -> f64 {
        self.in_range(self.height_at(SamplePoint { point, is_exact: true, ..SamplePoint::default() }))
    }

    /// The [`point`](Self::point) of a globe's picture that lies in a direction from its centre.
    pub fn point_toward(&self, direction: [f64; 3]) -> Result<[f64; 3], RecipeError> {
        self.recipe.check_globe().map(|()| super::globe::point_toward(&self.recipe, direction))
    }

    /// How many points of its stamps lie around the sample point, up to about so many of each scatter; and how many of those
    /// have a chance so near to their draw that rounding decides.
    pub(crate) fn close_calls(
        &self,
        at: SamplePoint,
        half_width: f64,
        most: f64,
    ) -> Result<[u64; 2], RecipeError> {
        const PATTERNS: u32 = 8;
        let [mut points, mut close_calls] = [0; 2];
        for name in self.recipe.stamped_scatters() {
            let Some((stamps, scatter)) =
                Stamps::new(&self.recipe, name)?.zip(self.recipe.scatters.get(name))
            else {
                continue;
            };
            for stamp in
                stamps.scatter.around(&self.recipe, at, half_width.min(most.sqrt() * scatter.spacing / 2.0))
            {
                let wins = |pattern| {
                    let at = SamplePoint { doubt: Doubt::of(pattern, 1.0), ..at };
                    Scope::new(&self.recipe, &self.named_fields, &|_, _| None, at).wins(&stamps, stamp)
                };
                let usually = wins(0);
                (points, close_calls) = (
                    points + 1,
                    close_calls + u64::from((1..=PATTERNS).any(|pattern| wins(pattern) != usually)),
                );
            }
        }
        Ok([points, close_calls])
    }

    /// The recipe, with `normalize` folded into its levels.
    pub(crate) fn recipe(&self) -> &Resolved {
        &self.recipe
    }

    /// The least and greatest red, green or blue of any texel.
    fn extremes(&self, color: impl Fn(SamplePoint) -> [f64; 4] + Sync) -> [f64; 2] {
        let (width, height) = (u64::from(self.recipe.size.width), u64::from(self.recipe.size.height));
        let texel = |i: u64| {
            let texel = [i % width, i / width % height, i / width / height].map(|index| index as i64);
            let [r, g, b, _] = color(SamplePoint { texel, is_exact: true, ..SamplePoint::default() });
            [r.min(g).min(b), r.max(g).max(b)]
        };
        let texels =
            (0..(width * height).saturating_mul(self.recipe.slices().into())).into_par_iter().map(texel);
        in_parallel(|| texels.reduce(|| [f64::MAX, f64::MIN], |a, b| [a[0].min(b[0]), a[1].max(b[1])]))
    }

    fn stack(&self, at: SamplePoint) -> [f64; 4] {
        let recipe = &self.recipe;
        let [r, g, b] = recipe.base.0;
        let mut stack = [r, g, b, if recipe.paints_alpha() { 0.0 } else { 1.0 }];
        let mut scope = Scope::new(recipe, &self.named_fields, &|_, _| None, at);
        for (number, (layer, prepared)) in
            recipe.layers.iter().zip(&self.layers).filter(|(layer, _)| !layer.hidden).enumerate()
        {
            let (value, covers) = (scope.field(&prepared.field), layer.paint.covers());
            let mut opacity =
                layer.opacity * prepared.mask.as_ref().map_or(1.0, |mask| scope.field(mask).clamp(0.0, 1.0));
            let mut pattern = [value; 4];
            if let Some(stops) = &prepared.stops {
                pattern = ramp(stops, value + at.error(usize::MAX - 2 - number, 1.0), at.bevel);
                opacity *= if covers[3] { 1.0 } else { pattern[3] };
            }
            let mut paints: [f64; 4] = std::array::from_fn(|channel| {
                layer.amplitude * pattern[channel] * layer.color.0.get(channel).unwrap_or(&1.0)
            });
            let [hue, saturation] =
                [&prepared.hue, &prepared.saturation].map(|tint| Some(scope.field(tint.as_ref()?)));
            if hue.or(saturation).is_some() {
                let degrees =
                    hue.map_or(0.0, |hue| hue + at.error(usize::MAX - 128 - number, 60.0 + hue.abs()));
                paints = tinted(paints, degrees, saturation.unwrap_or(1.0));
            }
            for channel in (0..4).filter(|&channel| covers[channel]) {
                let (under, paint) = (stack[channel], paints[channel]);
                let blended = match layer.blend {
                    Blend::Add => under + paint,
                    Blend::Multiply => under * paint,
                    Blend::Mix => paint,
                    Blend::Min => under.min(paint),
                    Blend::Max => under.max(paint),
                    Blend::Screen => 1.0 - (1.0 - under) * (1.0 - paint),
                };
                stack[channel] = under + (blended - under) * opacity;
                if layer.field.own_noise().is_none() {
                    stack[channel] = stack[channel].clamp(-MAGNITUDE, MAGNITUDE);
                }
            }
        }
        stack
    }

    fn equalized(&self, at: SamplePoint) -> [f64; 4] {
        let color @ [r, g, b, alpha] = self.stack(at);
        let Some(stops) = &self.equalizer else { return color };
        let [r, g, b] =
            [r, g, b].map(|value| ramp(stops, value + at.error(usize::MAX - 30, 1.0), at.bevel)[0]);
        [r, g, b, alpha]
    }

    pub(super) fn shaped(&self, at: SamplePoint) -> [f64; 4] {
        let mut color = self.equalized(at);
        for value in &mut color[..3] {
            *value = shape(&self.recipe.shape, *value + at.error(usize::MAX, 1.0));
            *value = self.curve.as_ref().map_or(*value, |curve| curve.at(*value));
        }
        color
    }

    pub(super) fn color(&self, at: SamplePoint) -> [f64; 4] {
        at.averaged_color(&self.recipe, |at| self.exact_color(at))
    }

    fn exact_color(&self, at: SamplePoint) -> [f64; 4] {
        let color = self.shaped(at);
        let Some(stops) = &self.stops else { return color };
        let [r, g, b, a] = ramp(stops, mean(color) + at.error(usize::MAX - 1, 1.0), at.bevel);
        [r, g, b, a * color[3]]
    }

    /// For a field that may name maps.
    fn field(&self, field: &PreparedField, at: SamplePoint) -> f64 {
        let of_map =
            |name: &str, at| self.recipe.map_named(name).map(|(map, channel)| self.map(map, at)[channel]);
        Scope::new(&self.recipe, &self.named_fields, &of_map, at).field(field)
    }

    fn material_field(&self, index: usize, at: SamplePoint) -> Option<f64> {
        Some(self.field(self.material[index].as_ref()?, at))
    }

    /// One of the material's fields that run from 0 to 1.
    fn share(&self, index: usize, default: f64, at: SamplePoint) -> f64 {
        at.averaged(&self.recipe, |at| [self.material_field(index, at).unwrap_or(default).clamp(0.0, 1.0)])[0]
    }

    pub(super) fn emission(&self, at: SamplePoint) -> f64 {
        self.share(3, 0.0, at)
    }

    pub(super) fn packed(&self, at: SamplePoint) -> [f64; 4] {
        let mut channels = [0.0, 0.0, 0.0, 1.0];
        channels.iter_mut().zip(&self.packed).for_each(|(channel, field)| *channel = self.field(field, at));
        if self.packed.len() == 1 { [channels[0], channels[0], channels[0], 1.0] } else { channels }
    }

    pub(super) fn height_at(&self, at: SamplePoint) -> f64 {
        at.averaged(&self.recipe, |at| [self.material_field(0, at).unwrap_or_else(|| mean(self.shaped(at)))])
            [0]
    }

    pub(super) fn roughness(&self, at: SamplePoint) -> f64 {
        self.share(1, 1.0, at)
    }

    pub(super) fn metallic(&self, at: SamplePoint) -> f64 {
        self.share(2, 0.0, at)
    }

    fn in_range(&self, height: f64) -> f64 {
        self.recipe.range.map_or(height, |[low, high]| low + height * (high - low))
    }

    fn dither(&self, mut at: SamplePoint) -> f64 {
        let Some((texels, sum)) = &self.dither else { return 0.0 };
        // Dither takes a cube's faces for slices, which a level of detail spreads out.
        if self.recipe.projection == Projection::Cube {
            at.texel[2] <<= at.lod;
        }
        0.499 / 255.0 * sum.at(texels, at)
    }

    /// The recipe's map.
    pub(crate) fn value(&self, at: SamplePoint) -> [f64; 4] {
        let dither = self.dither(at);
        let [r, g, b, a] = self.map(self.recipe.map, at).map(|value| value + dither);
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
