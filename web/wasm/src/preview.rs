//! Cuts a recipe down to one small picture, so that no size in it can make a preview slow.

use std::cell::OnceCell;

use serde::Deserialize;
use wasm_bindgen::prelude::*;
use wgpu_perlin::{
    Backend, Blend, Chunk, Engine, Formula, Layer, Map, Material, NormalY, Paint, Projection, Recipe,
    Seamless, Size,
};

use crate::{
    Result,
    edit::noises,
    images::{self, Pictures},
};

/// `normalize` measures a picture of this many texels a side.
const MEASURED_SIDE: u32 = 128;
const MOST_MEASURED_SLICES: u32 = 16;
/// The samples along a draft's bakes, at the most.
const DRAFT_BAKE: u32 = 160;
/// A coloured texture that says nothing of its relief is a slab, which stands this share of its width tall.
const SLAB_RELIEF: f64 = 0.005;
/// A still has this many frames when it is played.
const PLAYED_FRAMES: u32 = 1 << 16;

thread_local! {
    /// It keeps the bakes from one preview to the next.
    static BAKER: OnceCell<Engine> = const { OnceCell::new() };
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Request {
    pub text: String,
    pub pictures: Pictures,
    /// With coarse bakes, which are quick.
    #[serde(rename = "isDraft")]
    pub is_draft: bool,
    /// The scatter whose points are marked.
    pub points: Option<String>,
    /// Texels along the longer side, at the most.
    pub side: u32,
    /// In place of the recipe's own.
    pub maps: Vec<String>,
    pub seed: Option<u64>,
    /// A layer or any field to show alone, by its key.
    pub part: Option<String>,
    /// How long the animation has played.
    pub seconds: Option<f64>,
    /// Shows a flat recipe on a sphere, if it has a meaning there.
    pub globe: bool,
}

/// One slice of a recipe.
pub struct Preview {
    pub recipe: Recipe,
    pub chunk: Chunk,
}

impl Preview {
    pub fn for_map(&self, map: Map) -> Self {
        Self { recipe: self.recipe.for_map(map), chunk: self.chunk }
    }
}

/// The same cells in fewer texels.
fn shrunk(mut recipe: Recipe, side: u32) -> Recipe {
    let Size { width, height, depth } = recipe.size;
    let (cells, ratio) = (recipe.cells(), (f64::from(side) / f64::from(width.max(height))).min(1.0));
    let [width, height] = [width, height].map(|texels| (f64::from(texels) * ratio).round().max(1.0) as u32);
    if recipe.projection == Projection::Flat && ratio < 1.0 {
        recipe.scale = if depth > 1 { cells.into() } else { [cells[0], cells[1]].into() };
    }
    recipe.size([width, height, depth])
}

/// The same, with as many of white noise's blocks across it, since those are counted in texels.
fn shrunk_with_blocks(recipe: Recipe, side: u32) -> Recipe {
    let (full_width, mut small) = (recipe.size.width, shrunk(recipe, side));
    let ratio = f64::from(small.size.width) / f64::from(full_width);
    for noise in noises(&mut small) {
        noise.block = (f64::from(noise.block) * ratio).round().max(1.0) as u32;
    }
    small
}

fn baker() -> Result<Engine> {
    let new = Engine::new(Backend::Cpu)?;
    Ok(BAKER.with(|kept| kept.get_or_init(|| new).clone()))
}

/// With `time`, a render is one instant anyway, and the frames say how long its loop is.
pub fn first_frame(recipe: Recipe) -> Recipe {
    if recipe.time.is_some() { recipe } else { recipe.frames(1).looped(false) }
}

/// The recipe with the relief that it is lit and exported with.
pub fn as_material(recipe: Recipe) -> Recipe {
    let is_slab =
        recipe.strength == Recipe::default().strength && recipe.map == Map::Color && recipe.is_color();
    let strength = if is_slab { SLAB_RELIEF * recipe.scale.x } else { recipe.strength };
    recipe.strength(strength)
}

/// The recipe with levels in place of `normalize`.
pub fn measured(recipe: Recipe) -> Result<Recipe> {
    if !recipe.normalize {
        return Ok(recipe);
    }
    let mut small = first_frame(shrunk(recipe.clone(), MEASURED_SIDE));
    if small.size.depth > MOST_MEASURED_SLICES {
        (small.scale, small.size.depth) = (recipe.cells().into(), MOST_MEASURED_SLICES);
    }
    let stretched = baker()?.normalized(&small)?;
    Ok(stretched.size(recipe.size).scale(recipe.scale).frames(recipe.frames).looped(recipe.looped))
}

fn part_alone(recipe: &Recipe, key: &str) -> Result<Recipe> {
    let layer = match key.strip_prefix("field.") {
        Some(name) => Some(Layer::new(name.parse::<Formula>()?)),
        None => (0..)
            .zip(&recipe.layers)
            .find(|(i, _)| key == format!("layer[{i}]"))
            .map(|(_, layer)| layer.clone()),
    };
    let Some(layer) = layer else {
        // As a roughness, a field can read all that it could where it stood.
        let mut material = Material::default();
        material.roughness =
            recipe.clone().fields_mut().find(|(path, _)| path == key).map(|(_, field)| field.clone());
        material.height.clone_from(&recipe.material.height);
        let mut alone = recipe.for_map(Map::Roughness).material(material);
        alone.channels = None;
        return Ok(alone);
    };
    // Alpha alone would be black on clear, and so would a layer that darkens.
    let paint = if layer.paint == Paint::A { Paint::Rgb } else { layer.paint };
    let mut alone = recipe.clone().layers([layer
        .blend(Blend::Mix)
        .hidden(false)
        .paint(paint)
        .amplitude(1.0)
        .opacity(1.0)]);
    let blank = Recipe::default();
    (alone.base, alone.shape, alone.ramp, alone.material) =
        (blank.base, blank.shape, blank.ramp, blank.material);
    alone.curve = None;
    Ok(alone.normalize(false).equalize(false).for_map(Map::Color))
}

/// A cube is the same planet as a sphere, and a sphere is one picture.
fn on_sphere(recipe: &Recipe, side: u32) -> Recipe {
    // A flat texture's width goes a third of the way around.
    let cells = recipe.scale.x * if recipe.projection == Projection::Flat { 3.0 } else { 1.0 };
    recipe.clone().projection(Projection::Sphere).seamless(Seamless::None).scale(cells).size([side, side / 2])
}

impl Request {
    pub fn maps(&self) -> Result<Vec<Map>> {
        Ok(self.maps.iter().map(|name| name.parse()).collect::<std::result::Result<_, _>>()?)
    }

    /// At its full size, and with no pixels in its images.
    fn recipe(&self) -> Result<Recipe> {
        let mut recipe = Recipe::from_toml(&self.text)?;
        (recipe.range, recipe.seed) = (None, self.seed.or(recipe.seed));
        if let Some(key) = &self.part {
            recipe = part_alone(&recipe, key)?;
        }
        if !self.maps.is_empty() {
            recipe = as_material(recipe).for_map(Map::Color).normal_y(NormalY::Up);
            recipe.channels = None;
        }
        if self.globe || recipe.projection == Projection::Cube {
            let sphere = on_sphere(&recipe, self.side);
            recipe = if self.validate(&sphere).is_ok() { sphere } else { recipe };
        }
        let bake = if self.is_draft { recipe.bake.min(DRAFT_BAKE) } else { recipe.bake };
        Ok(recipe.bake(bake))
    }

    fn validate(&self, recipe: &Recipe) -> Result<()> {
        recipe.validate()?;
        Ok(self.maps()?.iter().try_for_each(|&map| recipe.for_map(map).validate())?)
    }

    pub fn preview(&self) -> Result<Preview> {
        let mut recipe = self.recipe()?;
        images::load(&mut recipe, &self.pictures)?;
        recipe = measured(shrunk_with_blocks(recipe, self.side))?;
        let frame = (self.seconds.unwrap_or(0.0) * recipe.fps) as u32;
        if self.seconds.is_some() && recipe.slices() == 1 && recipe.time.is_none() {
            recipe = recipe.frames(PLAYED_FRAMES).looped(false);
        }
        self.validate(&recipe)?;
        let slice = if recipe.time.is_some() { 0 } else { frame % recipe.slices() };
        let chunk = Chunk::volume([0, 0, slice.into()], 1).size([recipe.size.width, recipe.size.height]);
        Ok(Preview { recipe: baker()?.baked(&recipe.instant(frame))?, chunk })
    }
}

/// Whether a request needs a bake that the `earlier` one has not made; or with none, any bake. Pictures are known by their paths.
#[wasm_bindgen(js_name = needsBaking)]
pub fn needs_baking(request: &str, earlier: Option<String>) -> bool {
    let recipe = |request: &str| serde_json::from_str::<Request>(request).ok()?.recipe().ok();
    let earlier = earlier.as_deref().and_then(recipe).unwrap_or_default();
    recipe(request).is_some_and(|recipe| recipe.needs_bakes_beyond(&earlier))
}
