//! The flags that write a recipe, or change one.

mod blame;
mod groups;
mod reach;

use std::{
    ops::RangeInclusive,
    path::{Path, PathBuf},
};

use clap::Args;
use wgpu_perlin::{Edit, Error, Field, Layer, Map, Projection, Recipe, Result};

use self::{
    blame::{blame_flags, blame_set},
    groups::{AnimationFlags, FinishFlags, NoiseFlags, WindowFlags, given},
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

fn with_keys(edit: Edit, keys: impl IntoIterator<Item = (String, String)>) -> Edit {
    keys.into_iter().fold(edit, |edit, (key, value)| edit.set(&key, &value))
}

/// The value of `--warp` or `--erosion`, which 0 removes.
fn amount_or_none(amount: f64) -> String {
    if amount == 0.0 { "none".into() } else { toml::Value::from(amount).to_string() }
}

fn has_own_noise(layer: &Layer) -> bool {
    layer.field.formula.is_none() && layer.field.image.is_none()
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
    let count = after.layers.iter().filter(|layer| layer.mask.is_some() || !has_own_noise(layer)).count();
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
        let stored = &self.recipe.as_deref().map_or(Ok(Recipe::default()), load)?;
        let of_texture = self.edit_of_texture(stored)?;
        let with_noise = with_keys(of_texture.clone(), self.noise_keys(stored));
        let eroded = with_keys(with_noise.clone(), self.erosion_keys(stored));
        let flagged = eroded.apply(stored)?;
        let with_set = self.set.iter().fold(eroded, |edit, (key, value)| edit.overwrite(key, value));
        let mut recipe = with_set.apply(stored).map_err(blame_set)?;
        recipe.validate().map_err(|error| match flagged.validate() {
            Err(of_flags) if of_flags == error => blame_flags(error, self.recipe.as_deref(), stored, &recipe),
            _ => blame_set(error),
        })?;
        let folder = self.recipe.as_ref().map_or(PathBuf::new(), |path| path.with_file_name(""));
        recipe.load_images(folder).map_err(|mut error| {
            error.file = self.recipe.clone().filter(|path| path.is_file());
            error
        })?;
        self.refuse_idle_flags(&recipe)?;
        let (unchanged, uneroded) = (of_texture.apply(stored)?, with_noise.apply(stored)?);
        self.warn_of_unreached_noise(&unchanged, &uneroded, &flagged);
        self.warn_of_unshaped_height(&recipe);
        self.warn_of_unshaped_formulas(stored, &recipe);
        Ok(recipe)
    }

    /// The flags that name keys of the recipe itself.
    fn edit_of_texture(&self, stored: &Recipe) -> Result<Edit> {
        let seed = self.window.seed.as_ref().map(|seeds| ("seed".into(), format!("\"{}\"", seeds.start())));
        let map = self.finish.map.first().map(|map| ("map".into(), map.to_string()));
        let groups = [given(&self.window), given(&self.finish), given(&self.animation)];
        let edit = with_keys(Edit::new(), groups.into_iter().flatten().chain(seed).chain(map));
        let Some(texels) = self.window.cell_size else { return Ok(edit) };
        if !(1e-6..=1e9).contains(&texels) {
            return Err(Error::Input(format!(
                "--cell-size: expected a number from 1e-6 to 1e9, not {texels}"
            )));
        }
        let Recipe { size, projection, .. } = edit.apply(stored)?;
        let faces_around = if projection == Projection::Cube { 4.0 } else { 1.0 };
        Ok(edit.set("scale", &format!("{:?}", faces_around * f64::from(size.width) / texels)))
    }

    /// A noise flag goes to each layer that has a noise, even one whose basis has no use for it. Any layer can be warped.
    fn noise_keys(&self, stored: &Recipe) -> Vec<(String, String)> {
        let noisy = stored.layers.iter().enumerate().filter(|(_, layer)| has_own_noise(layer));
        let in_layer = |(index, _)| {
            given(&self.noise).into_iter().map(move |(key, value)| (format!("layer[{index}].{key}"), value))
        };
        noisy
            .flat_map(in_layer)
            .chain(self.noise.warp.map(|amount| ("warp".into(), amount_or_none(amount))))
            .collect()
    }

    /// `--erosion` changes the erosion that the recipe has, wherever that is. If it has none, every layer gets some.
    fn erosion_keys(&self, stored: &Recipe) -> Vec<(String, String)> {
        let Some(value) = self.noise.erosion.map(amount_or_none) else { return Vec::new() };
        let eroded =
            stored.settings().into_iter().filter(|setting| setting.key.name == "erosion" && setting.is_set);
        let keys: Vec<_> = eroded.map(|setting| (setting.path, value.clone())).collect();
        if keys.is_empty() { vec![("erosion".into(), value)] } else { keys }
    }

    /// The three recipes are those before the noise flags, before `--erosion`, and after both.
    fn warn_of_unreached_noise(&self, unchanged: &Recipe, uneroded: &Recipe, flagged: &Recipe) {
        if !given(&self.noise).is_empty() && has_its_noise_elsewhere(unchanged, uneroded) {
            console::say(
                "warning: noise flags such as --octaves do not reach masks or named fields, which is where this recipe \
                 has its pattern; use --set, as in --set layer[0].mask.octaves=4 or --set field.NAME.octaves=4",
            );
        }
        let of_height =
            self.maps(flagged).filter(|&map| is_of_height(map) && flagged.material.height.is_some());
        if !self.sets_height() && unreached(uneroded, flagged, of_height).is_some() {
            console::say(
                "warning: --erosion reaches only the layers, and this recipe's material has a height of its own; use \
                 --set material.height.erosion=AMOUNT",
            );
        }
    }

    /// Those that are rendered.
    fn maps(&self, recipe: &Recipe) -> impl Iterator<Item = Map> + use<> {
        self.several_maps.clone().into_iter().chain([recipe.map])
    }

    fn sets_height(&self) -> bool {
        self.set.iter().any(|(key, _)| key.starts_with("material.height"))
    }

    fn has_curve(&self) -> bool {
        let FinishFlags { equalize, levels, bias, gain, terraces, .. } = self.finish;
        equalize || levels.is_some() || bias.is_some() || gain.is_some() || terraces.is_some()
    }

    /// Roughness or metal beside a colour map is not expected to change.
    fn warn_of_unshaped_formulas(&self, stored: &Recipe, recipe: &Recipe) {
        let is_shaped = self.finish.normalize || self.has_curve();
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
        if self.has_curve()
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

    /// A flag that changes nothing is more likely a mistake than a wish.
    fn refuse_idle_flags(&self, recipe: &Recipe) -> Result<()> {
        let layers = recipe.layers.iter().map(|layer| {
            // What stands in for a layer's noise has a warning of its own.
            let mut field = Field::new(layer.field.noise.clone());
            field.wave = layer.field.wave;
            Layer::new(field)
        });
        let settings = recipe.clone().layers(layers.collect::<Vec<_>>()).settings();
        let of_recipe = [given(&self.window), given(&self.finish), given(&self.animation)].concat();
        let of_recipe =
            of_recipe.into_iter().filter(|(name, _)| name != "normal_y").map(|(name, _)| (name, false));
        for (name, is_of_layers) in
            given(&self.noise).into_iter().map(|(name, _)| (name, true)).chain(of_recipe)
        {
            let is_reached = |table: &str| if is_of_layers { table.ends_with(']') } else { table.is_empty() };
            let reached =
                settings.iter().filter(|setting| setting.key.name == name && is_reached(&setting.table));
            let needs: Option<Vec<_>> = reached.map(|setting| setting.lacks).collect();
            if let Some([need, ..]) = needs.as_deref() {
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
