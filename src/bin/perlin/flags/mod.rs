//! The flags that write a recipe, or change one.

mod blame;
mod groups;
mod reach;

use std::{
    ops::RangeInclusive,
    path::{Path, PathBuf},
};

use clap::Args;
use wgpu_perlin::{Erosion, Error, Field, Layer, Map, Projection, Recipe, Result};

use self::{
    blame::{blame_flags, blame_set, set_key},
    groups::{AnimationFlags, FinishFlags, NoiseFlags, WindowFlags, set},
    reach::unreached,
};
use crate::{
    console,
    parse::{is_answer, key_and_value},
};

#[derive(Args, Clone)]
pub struct RecipeFlags {
    /// A TOML or JSON file, a preset's name, or an image that perlin wrote. Flags override it
    #[arg(value_name = "RECIPE")]
    pub recipe: Option<PathBuf>,
    /// Sets any key of the recipe, such as field.land.octaves=4 or layer[0].warp=0.3; none removes it
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
    #[command(flatten)]
    window: WindowFlags,
    #[command(flatten)]
    noise: NoiseFlags,
    #[command(flatten)]
    finish: FinishFlags,
    #[command(flatten)]
    animation: AnimationFlags,
    /// What `take_maps` has taken out.
    #[arg(skip)]
    several_maps: Vec<Map>,
}

/// Changes the erosion that the recipe has, wherever that is. If it has none, every layer gets some.
fn erode(recipe: &mut Recipe, amount: f64) {
    let (mut roots, mut others) = (Vec::new(), Vec::from_iter(recipe.named_fields.values_mut()));
    for layer in &mut recipe.layers {
        roots.push(&mut layer.field);
        others.extend(&mut layer.mask);
    }
    others.extend(
        [
            &mut recipe.material.height,
            &mut recipe.material.roughness,
            &mut recipe.material.metallic,
            &mut recipe.material.emission,
        ]
        .into_iter()
        .flatten(),
    );
    let has_erosion = roots.iter().chain(&others).any(|field| field.erosion.is_some());
    let eroded = |field: &&mut Field| field.erosion.is_some();
    let fields = if has_erosion { roots.into_iter().chain(others).filter(eroded).collect() } else { roots };
    for field in fields {
        let mut erosion = field.erosion.unwrap_or(Erosion::from(amount));
        erosion.amount = amount;
        field.erosion = (amount != 0.0).then_some(erosion);
    }
}

fn is_of_height(map: Map) -> bool {
    !matches!(map, Map::Color | Map::Roughness | Map::Metallic | Map::Emission)
}

fn load(name: &Path) -> Result<Recipe> {
    if !name.is_file() && is_answer(&name.to_string_lossy()) {
        return Err(Error::Input(format!(
            "{name:?} is no recipe, and a switch such as --loop takes no value; drop it"
        )));
    }
    let mut recipe = Recipe::find_unloaded(name)?;
    // `--set` may yet mend an image that cannot be read. If it does not, the fault is met again.
    let _ = recipe.load_images(name.with_file_name(""));
    Ok(recipe)
}

/// Whether every layer is masked or a formula, or else the noise flags that turned `before` into `after` changed nothing.
fn has_its_noise_elsewhere(before: &Recipe, after: &Recipe) -> bool {
    let count = after
        .layers
        .iter()
        .filter(|layer| layer.mask.is_some() || layer.field.formula.is_some() || layer.field.image.is_some())
        .count();
    count == after.layers.len() || (count > 0 && unreached(before, after, [after.map]).is_some())
}

impl RecipeFlags {
    /// Takes out the maps, if there are several, and leaves the first.
    pub fn take_maps(&mut self) -> Vec<Map> {
        let several = if self.finish.map.len() > 1 { self.finish.map.clone() } else { Vec::new() };
        // A range is for the height among them.
        self.finish.map.sort_by_key(|&map| map != Map::Height);
        self.finish.map.truncate(1);
        self.several_maps.clone_from(&several);
        several
    }

    /// Takes out the seeds, if there are several, and leaves the first.
    pub fn take_seeds(&mut self) -> Option<RangeInclusive<u64>> {
        let seeds = self.window.seed.clone().filter(|seeds| seeds.start() != seeds.end())?;
        self.window.seed = Some(*seeds.start()..=*seeds.start());
        Some(seeds)
    }

    /// The valid recipe that the flags describe.
    pub fn build(&self) -> Result<Recipe> {
        if self.finish.map.len() > 1
            || self.window.seed.as_ref().is_some_and(|seeds| seeds.start() != seeds.end())
        {
            return Err(Error::Input("only render takes several maps or seeds; give one".into()));
        }
        if self.finish.pack.is_some()
            && !self.finish.map.is_empty()
            && !self.finish.map.iter().chain(&self.several_maps).any(|&map| map == Map::Packed)
        {
            return Err(Error::Input(
                "--pack is for the map packed; add that to --map, or drop --map".into(),
            ));
        }
        let stored = self.stored()?;
        let picks_speed =
            self.animation.looped && self.animation.speed.is_none() && stored.leaves_speed_to_loop();
        let mut recipe = self.apply(&stored)?;
        if picks_speed {
            recipe.speed = recipe.looping_speed();
            recipe
                .validate()
                .map_err(|error| blame_flags(error, self.recipe.as_deref(), &stored, &recipe))?;
        }
        Ok(recipe)
    }

    /// The same, but `--loop` picks no speed. Sets that were begun before it did have this recipe.
    pub fn build_at_stored_speed(&self) -> Result<Recipe> {
        self.apply(&self.stored()?)
    }

    fn stored(&self) -> Result<Recipe> {
        self.recipe.as_deref().map_or(Ok(Recipe::default()), load)
    }

    fn apply(&self, stored: &Recipe) -> Result<Recipe> {
        let wanted = stored.clone().normalize(self.finish.normalize).equalize(self.finish.equalize);
        let mut recipe =
            stored.adapted_to(&wanted.projection(self.window.projection.unwrap_or(stored.projection)));
        set!(self.window => recipe; size, scale, offset, z, period, projection, longitude, seamless);
        recipe.seed = self.window.seed.as_ref().map(|seeds| *seeds.start()).or(recipe.seed);
        recipe.map = self
            .finish
            .map
            .first()
            .copied()
            .or(self.finish.pack.as_ref().map(|_| Map::Packed))
            .unwrap_or(recipe.map);
        set!(self.finish => recipe; ramp, pack, strength, normal_y, channels, range);
        set!(self.finish => recipe.shape; levels, bias, gain, terraces, riser);
        set!(self.animation => recipe; frames, fps, speed, drift);
        recipe.equalize |= self.finish.equalize;
        recipe.dither |= self.finish.dither;
        recipe.normalize |= self.finish.normalize;
        recipe.band_limit |= self.window.band_limit;
        recipe.looped |= self.animation.looped;
        if let Some(texels) = self.window.cell_size {
            if !(1e-6..=1e9).contains(&texels) {
                return Err(Error::Input(format!(
                    "--cell-size: expected a number from 1e-6 to 1e9, not {texels}"
                )));
            }
            let faces_around = if recipe.projection == Projection::Cube { 4.0 } else { 1.0 };
            recipe.scale = (faces_around * f64::from(recipe.size.width) / texels).into();
        }
        // A stored heightmap's range must not stand in the way of its normal map.
        if self.finish.range.is_none() {
            recipe = recipe.for_map(recipe.map);
        }
        let before = recipe.clone();
        recipe.layers.iter_mut().for_each(|layer| self.noise.apply(&mut layer.field));
        let noise_flags_miss = self.noise.is_given() && has_its_noise_elsewhere(&before, &recipe);
        let uneroded = recipe.clone();
        self.noise.erosion.into_iter().for_each(|amount| erode(&mut recipe, amount));
        let of_height =
            self.maps(&recipe).filter(|&map| is_of_height(map) && recipe.material.height.is_some());
        let erosion_misses = !self.sets_height() && unreached(&uneroded, &recipe, of_height).is_some();
        self.set_keys(stored, &mut recipe)?;
        let folder = self.recipe.as_ref().map_or(PathBuf::new(), |path| path.with_file_name(""));
        recipe.load_images(folder).map_err(|mut error| {
            error.file = self.recipe.clone().filter(|path| path.is_file());
            error
        })?;
        self.refuse_idle_flags(&recipe)?;
        if noise_flags_miss {
            console::say(
                "warning: noise flags such as --octaves do not reach masks or named fields, which is where this recipe \
                 has its pattern; use --set, as in --set layer[0].mask.octaves=4 or --set field.NAME.octaves=4",
            );
        }
        if erosion_misses {
            console::say(
                "warning: --erosion reaches only the layers, and this recipe's material has a height of its own; use \
                 --set material.height.erosion=AMOUNT",
            );
        }
        self.warn_of_unshaped_height(&recipe);
        self.warn_of_unshaped_formulas(stored, &recipe);
        Ok(recipe)
    }

    /// Those that are rendered.
    fn maps(&self, recipe: &Recipe) -> impl Iterator<Item = Map> + use<> {
        self.several_maps.clone().into_iter().chain([recipe.map])
    }

    fn sets_height(&self) -> bool {
        self.set.iter().any(|(key, _)| key.starts_with("material.height"))
    }

    /// Roughness or metal beside a colour map is not expected to change.
    fn warn_of_unshaped_formulas(&self, stored: &Recipe, recipe: &Recipe) {
        let FinishFlags { normalize, equalize, levels, bias, gain, terraces, .. } = self.finish;
        let is_shaped = normalize
            || equalize
            || levels.is_some()
            || bias.is_some()
            || gain.is_some()
            || terraces.is_some();
        let is_of_formulas = |&map: &Map| {
            map == Map::Packed
                || (self.several_maps.is_empty() && matches!(map, Map::Roughness | Map::Metallic))
        };
        let unshaped =
            recipe.clone().shape(stored.shape).normalize(stored.normalize).equalize(stored.equalize);
        if let Some(map) =
            unreached(&unshaped, recipe, self.maps(recipe).filter(is_of_formulas).filter(|_| is_shaped))
        {
            console::say(format_args!(
                "warning: --normalize, --equalize, --levels and the like reach only the layers, which the map {map} does not \
                 read here; shape the field that it names, as in --set 'field.NAME.levels=[0.3,0.7]', or make that a layer's formula and pack red"
            ));
        }
    }

    fn warn_of_unshaped_height(&self, recipe: &Recipe) {
        let FinishFlags { equalize, levels, bias, gain, terraces, .. } = self.finish;
        let is_shaped =
            equalize || levels.is_some() || bias.is_some() || gain.is_some() || terraces.is_some();
        if is_shaped
            && self.maps(recipe).any(is_of_height)
            && !self.sets_height()
            && recipe.material.height.is_some()
        {
            console::say(
                "warning: shaping flags such as --levels reach only the layers, and this recipe's material has a height \
                 of its own; use --set, as in --set 'material.height.levels=[0.3,0.9]' or --set material.height.terraces=8",
            );
        }
    }

    /// A stored recipe may hold these keys for its other maps, but as flags of a render they are a mistake.
    pub fn warn_of_idle_relief_flags(&self, recipe: &Recipe) {
        let has_any =
            |maps: &[Map]| self.several_maps.iter().chain([&recipe.map]).any(|map| maps.contains(map));
        // The recipe's own notes speak of a flow map.
        if self.finish.normal_y.is_some() && !has_any(&[Map::Normal, Map::Flow, Map::Packed]) {
            console::say("warning: --normal-y has no effect here; it needs --map normal");
        }
        if self.finish.strength.is_some()
            && !has_any(&[
                Map::Normal,
                Map::ObjectNormal,
                Map::Shaded,
                Map::Occlusion,
                Map::Orm,
                Map::Flow,
                Map::Packed,
            ])
        {
            console::say(
                "warning: --strength has no effect here; it needs --map normal, shaded, occlusion, orm or flow",
            );
        }
    }

    /// Applies each `--set`, after the other flags, and validates the result.
    fn set_keys(&self, stored: &Recipe, recipe: &mut Recipe) -> Result<()> {
        let fault_of_flags = recipe.validate().err();
        self.set.iter().try_for_each(|(key, value)| set_key(recipe, key, value))?;
        recipe.validate().map_err(|error| {
            if fault_of_flags.as_ref() == Some(&error) {
                blame_flags(error, self.recipe.as_deref(), stored, recipe)
            } else {
                blame_set(error)
            }
        })
    }

    /// A flag that changes nothing is more likely a mistake than a wish.
    fn refuse_idle_flags(&self, recipe: &Recipe) -> Result<()> {
        let mut given = self.noise.apply_to_noise(&mut Field::default());
        let layers = recipe.layers.iter().map(|layer| {
            // What stands in for a layer's noise has a warning of its own.
            let mut field = Field::new(layer.field.noise.clone());
            field.wave = layer.field.wave;
            Layer::new(field)
        });
        let settings = recipe.clone().layers(layers.collect::<Vec<_>>()).settings();
        let in_layers = given.len();
        given.extend(
            self.finish.riser.map(|_| "riser").into_iter().chain(self.animation.looped.then_some("loop")),
        );
        given.extend(self.window.longitude.map(|_| "longitude"));
        for (index, name) in given.into_iter().enumerate() {
            let is_reached =
                |table: &str| if index < in_layers { table.ends_with(']') } else { table.is_empty() };
            let reached =
                settings.iter().filter(|setting| setting.key.name == name && is_reached(&setting.table));
            if let Some([need, ..]) =
                reached.map(|setting| setting.lacks).collect::<Option<Vec<_>>>().as_deref()
            {
                let flags =
                    need.strip_prefix("the ").map_or_else(|| need.replace(" or ", " or --"), String::from);
                return Err(Error::Input(format!("--{name} needs --{flags}")));
            }
        }
        Ok(())
    }

    /// Refuses to write something else over the file that the recipe came from.
    pub fn protect(&self, output: &Path) -> Result<()> {
        self.recipe.iter().try_for_each(|input| protect(input, output))
    }

    /// Whether `--range` was given, as opposed to found in the recipe.
    pub fn has_range(&self) -> bool {
        self.finish.range.is_some()
    }
}

/// Refuses an `output` that is the file `input`.
pub fn protect(input: &Path, output: &Path) -> Result<()> {
    match (input.canonicalize(), output.canonicalize()) {
        (Ok(a), Ok(b)) if a == b => {
            Err(Error::Input(format!("{output:?} is also the input, and would be lost; name another file")))
        }
        _ => Ok(()),
    }
}

pub fn warn(recipe: &Recipe) {
    say_warnings(&recipe.notes());
}

pub fn say_warnings(notes: &[String]) {
    notes.iter().for_each(|note| console::say(format_args!("warning: {note}")));
}
