//! Warnings about a recipe on its way to a file: those of each map, and of values that integers cannot hold.

use std::path::Path;

use super::{options::Output, set::Set};
use crate::{
    codec::{BLOCK_SIDE, Codec},
    engine::{Backend, Engine},
    error::Result,
    output::Format,
    program::{Extent, Interval, View, intervals},
    recipe::{Map, NormalY, Recipe, Region, Size, advice::checked_region},
    sampler::Sampler,
    stages::{equalize::evenly_spread, lower},
};

/// A picture is cut into about this many patches, and one texel of each is sampled for clipping.
const PATCHES: u64 = 1 << 15;
/// Peaks are small. So this many patches with the most extreme values are cut again, into so many parts a side.
const CLOSER_LOOKS: usize = 512;
const PARTS: u32 = 8;
/// The longest side at which a picture is baked, or measured for `normalize`.
const MEASURED_SIDE: u32 = 128;
/// The share of the range that a flow's samples are to fill. The fastest texel is seldom among them.
const HEADROOM: f64 = 0.85;

impl Output {
    /// Warnings, a line each, about saving `recipe` in `format` with these options: the [notes](Recipe::notes) of
    /// each map, one for a size that blocks do not fill, and one for heights or data that integers would cut off. For that it samples about 65,000 texels
    /// on the calling thread. An invalid recipe has none.
    ///
    /// ```
    /// use wgpu_perlin::{Format, Map, Output, Recipe};
    ///
    /// let flow = Recipe::new(64).octaves(6).map(Map::Flow).strength(4.0);
    /// assert!(Output::default().notes(&flow, Format::Png)[0].contains("strength"));
    /// assert!(Output::default().notes(&flow, Format::Exr).is_empty());
    /// ```
    pub fn notes(&self, recipe: &Recipe, format: Format) -> Vec<String> {
        let depth = self.depth.unwrap_or(format.depths()[0]);
        let largest_code = depth.max_code().filter(|_| !self.is_half(format));
        let maps = if self.maps.is_empty() { &[recipe.map][..] } else { &self.maps };
        let mut notes = Vec::new();
        for &map in maps {
            let mut recipe = recipe.for_map(map);
            // The key has its effect on one of the maps.
            if maps.contains(&Map::Normal) {
                recipe.normal_y = NormalY::default();
            }
            let clipping =
                largest_code.and_then(|largest| clipping(&recipe, self.region, 0.5 / largest).ok()?);
            for note in recipe.notes().into_iter().chain(clipping).chain(self.partial_blocks(&recipe, format))
            {
                if !notes.contains(&note) {
                    notes.push(note);
                }
            }
        }
        notes
    }

    fn partial_blocks(&self, recipe: &Recipe, format: Format) -> Option<String> {
        let name = match (self.tiles, self.codec_for(recipe, format)) {
            (_, Codec::None) => return None,
            (Some(_), _) => "{x}_{y}",
            (None, _) => "-",
        };
        let output = Self { resume: false, shard: None, ..self.clone().format(format) };
        let set = Set::new(recipe, Path::new(name), &output).ok()?;
        let is_partial = |&[width, height, _]: &[u32; 3]| width % BLOCK_SIDE != 0 || height % BLOCK_SIDE != 0;
        let [width, height, _] = set.members().map(|member| member.layout.size()).find(is_partial)?;
        Some(format!(
            "Direct3D and WebGPU refuse a compressed texture of {width}x{height}; make each side a multiple of {BLOCK_SIDE}, or use the codec none"
        ))
    }
}

/// False if the picture is colour, where clipping is a look; or if its values are sure to fit.
fn may_clip(recipe: &Recipe) -> Result<bool> {
    // Colour that is only stored as grey is still a look.
    let is_paint = Recipe { channels: None, ..recipe.clone() }.is_color() || recipe.is_color();
    let is_data = recipe.map == Map::Height || (recipe.map == Map::Color && !is_paint);
    let has_own_height = recipe.map == Map::Height && recipe.material.height.is_some();
    if !is_data || recipe.normalize || (recipe.equalize && !has_own_height) {
        return Ok(recipe.map == Map::Flow);
    }
    if recipe.may_have_stages() {
        return Ok(true);
    }
    let program = lower(&recipe.clone().dither(false), View::default())?;
    let positions = recipe.cells().map(|cells| Interval::between(0.0, cells));
    let ranges = intervals(&program.stack, &program.data, Extent { positions, noise_peak: 1.0, inputs: &[] });
    Ok(program.stack.outputs.iter().any(|output| ranges[output.0].low < 0.0 || ranges[output.0].high > 1.0))
}

/// Some texels, and the least and the greatest channel of one of them.
struct Patch {
    region: Region,
    slice: u32,
    least: f64,
    greatest: f64,
}

/// Samples a texel of each region, in its slice.
fn sample(sampler: &Sampler, places: Vec<(Region, u32)>) -> Result<Vec<Patch>> {
    let point = |(&(region, slice), index): (&(Region, u32), u32)| {
        let [across, down, _] = evenly_spread(index);
        let column = region.x + (across * f64::from(region.width)) as u32;
        let texel = [column, region.y + (down * f64::from(region.height)) as u32, slice];
        std::array::from_fn(|axis| f64::from(texel[axis]) * sampler.cells_per_texel()[axis])
    };
    let points: Vec<_> = places.iter().zip(0..).map(point).collect();
    let channels = sampler.recipe().output_channels().count();
    let mut values = vec![0.0; points.len() * channels];
    sampler.fill_points(&points, &mut values)?;
    let patch = |((region, slice), texel): (_, &[f32])| {
        let [least, greatest] =
            [f32::min, f32::max].map(|pick| texel.iter().copied().fold(texel[0], pick).into());
        Patch { region, slice, least, greatest }
    };
    Ok(places.into_iter().zip(values.chunks(channels)).map(patch).collect())
}

/// Patches that cover `region` through every slice.
fn survey(recipe: &Recipe, region: Region) -> Result<Vec<Patch>> {
    let (sampler, slices) = (Sampler::new(recipe)?, recipe.slices());
    let area = region.area().saturating_mul(slices.into()).div_ceil(PATCHES);
    let height = area.isqrt().clamp(1, region.height.into());
    let regions = region.pieces(area.div_ceil(height).min(region.width.into()) as u32, height as u32);
    let places = (0..slices).flat_map(|slice| regions.clone().map(move |region| (region, slice)));
    let mut patches = sample(&sampler, places.collect())?;

    let reach = |patch: &Patch| (patch.greatest - 0.5).max(0.5 - patch.least);
    let mild_count = patches.len().saturating_sub(CLOSER_LOOKS);
    patches.select_nth_unstable_by(mild_count, |a, b| reach(a).total_cmp(&reach(b)));
    let extreme = patches.split_off(mild_count);
    let parts = extreme.into_iter().flat_map(|Patch { region, slice, .. }| {
        region
            .pieces(region.width.div_ceil(PARTS), region.height.div_ceil(PARTS))
            .map(move |part| (part, slice))
    });
    patches.extend(sample(&sampler, parts.collect())?);
    Ok(patches)
}

/// The same picture without `normalize`, as measured on a small copy. If it has bakes, it is that copy.
fn roughly_measured(recipe: &Recipe) -> Result<Recipe> {
    if !recipe.normalize && !recipe.may_have_stages() {
        return Ok(recipe.clone());
    }
    let Size { width, height, depth } = recipe.size;
    let small =
        recipe.clone().scale(recipe.cells()).size([width, height, depth].map(|side| side.min(MEASURED_SIDE)));
    let small = if recipe.is_globe() { small.scale(recipe.scale) } else { small };
    let measured =
        Engine::new(Backend::Cpu)?.threads(1).baked(&small.bake(recipe.bake.min(MEASURED_SIDE)))?;
    Ok(if recipe.may_have_stages() { measured } else { measured.size(recipe.size).scale(recipe.scale) })
}

/// The warning for values that lie more than `slack` outside 0 to 1.
fn clipping(recipe: &Recipe, region: Option<Region>, slack: f64) -> Result<Option<String>> {
    let region = checked_region(recipe, region)?;
    if !may_clip(recipe)? {
        return Ok(None);
    }
    let recipe = Recipe { range: None, dither: false, ..roughly_measured(recipe)? };
    let region = if recipe.may_have_stages() { recipe.size.into() } else { region };
    let patches = survey(&recipe, region)?;
    let cut = patches.iter().filter(|patch| patch.least < -slack || patch.greatest > 1.0 + slack);
    let cut: f64 = cut.map(|patch| patch.region.area() as f64).sum();
    if cut == 0.0 {
        return Ok(None);
    }
    let percent = two_digits(100.0 * cut / region.area() as f64 / f64::from(recipe.slices()));
    let least = patches.iter().map(|patch| patch.least).fold(f64::MAX, f64::min);
    let greatest = patches.iter().map(|patch| patch.greatest).fold(f64::MIN, f64::max);
    Ok(Some(if recipe.map == Map::Flow {
        let fitting = two_digits(recipe.strength * HEADROOM * 0.5 / (greatest - 0.5).max(0.5 - least));
        format!(
            "about {percent}% of the flow's texels are too fast for integers and are cut off, which gives it sources and \
             sinks; use a strength of {fitting}, or floats, as in .exr or .tiff"
        )
    } else {
        format!(
            "values reach from {least:.2} to {greatest:.2} and integers hold 0 to 1, so about {percent}% of the texels are \
             cut off; use normalize, or floats, as in .exr or .tiff"
        )
    }))
}

/// Rounded to two significant digits.
fn two_digits(value: f64) -> f64 {
    format!("{value:.1e}").parse().unwrap_or(value)
}
