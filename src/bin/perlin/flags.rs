//! The flags that write a recipe, or change one.

use std::path::{Path, PathBuf};

use clap::Args;
use wgpu_perlin::{
    Basis, Channels, Error, Fade, Field, Fractal, Gradients, Map, NormalY, Ramp, Recipe, RecipeError, Result,
    Scale, Seamless, Size, Warp, Wave, Worley, reference::Reference,
};

use crate::{
    console,
    parse::{is_answer, key_and_value, names, number, numbers, one_or_two, seamless, whole},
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
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Texture")]
struct WindowFlags {
    /// Texels: N, WxH, or WxHxD for a volume; 4k is 4096 [default: 1024]
    #[arg(long, allow_hyphen_values = true)]
    size: Option<Size>,
    /// Cells across the texture: N or NXxNY [default: 8]
    #[arg(long, allow_hyphen_values = true)]
    scale: Option<Scale>,
    /// Texels across a cell, in place of --scale
    #[arg(long, value_name = "PX", value_parser = number, conflicts_with = "scale", allow_hyphen_values = true)]
    cell_size: Option<f64>,
    /// Pans the picture, in cells [default: 0,0]
    #[arg(long, value_name = "X,Y", value_parser = numbers::<2>, allow_hyphen_values = true)]
    offset: Option<[f64; 2]>,
    /// The depth of the slice, in cells [default: 0.8]
    #[arg(long, value_parser = number, allow_hyphen_values = true)]
    z: Option<f64>,
    /// Shuffles the permutation table [default: Perlin's own]
    #[arg(long, value_name = "N", value_parser = whole::<u64>, allow_hyphen_values = true)]
    seed: Option<u64>,
    /// Cells before the noise repeats: a power of two from 256 to 65536 [default: 256]
    #[arg(long, value_name = "N", value_parser = whole::<u32>)]
    period: Option<u32>,
    /// Makes the texture tile. HOW is all (the default), x, y, xy, torus, torus4 or none
    #[arg(long, value_name = "HOW", value_parser = seamless, num_args = 0..=1, require_equals = true, default_missing_value = "all")]
    seamless: Option<Seamless>,
    /// Fades out octaves that are too fine for the texels, and would only alias
    #[arg(long)]
    band_limit: bool,
}

#[derive(Args, Clone, Default, PartialEq)]
#[command(
    next_help_heading = "Noise (set in each layer's own noise, and not in masks, warps or named fields)"
)]
struct NoiseFlags {
    /// The noise that octaves are made of [default: perlin]
    #[arg(long, value_parser = names!(Basis))]
    basis: Option<Basis>,
    /// From 1 to 24 [default: 1]
    #[arg(long, value_name = "N", value_parser = whole::<u32>, allow_hyphen_values = true)]
    octaves: Option<u32>,
    /// The number of the first octave [default: 0]
    #[arg(long, value_name = "N", value_parser = whole::<u32>)]
    first_octave: Option<u32>,
    /// Each octave's frequency over the one before [default: 2]
    #[arg(long, value_name = "N", value_parser = number, allow_hyphen_values = true)]
    lacunarity: Option<f64>,
    /// Each octave's weight over the one before [default: 0.5]
    #[arg(long, value_name = "N", value_parser = number, allow_hyphen_values = true)]
    persistence: Option<f64>,
    /// Parts the octaves' lattices; 0,0,0 is the textbook sum [default: 19.19,47.31,73.77]
    #[arg(long, value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true)]
    octave_shift: Option<[f64; 3]>,
    /// How octaves are summed [default: fbm]
    #[arg(long, value_parser = names!(Fractal))]
    fractal: Option<Fractal>,
    /// The blend across a cell of perlin, perlin2 and value [default: quintic]
    #[arg(long, value_parser = names!(Fade))]
    fade: Option<Fade>,
    /// The gradients of perlin2 [default: diagonal]
    #[arg(long, value_parser = names!(Gradients))]
    gradients: Option<Gradients>,
    /// What worley reports [default: nearest]
    #[arg(long, value_name = "MEASURE", value_parser = names!(Worley))]
    worley: Option<Worley>,
    /// The side of white's blocks, in texels [default: 1]
    #[arg(long, value_name = "PX", value_parser = whole::<u32>)]
    block: Option<u32>,
    /// Moves the noise about by another, up to so many cells; 0 removes the warp
    #[arg(long, value_name = "AMOUNT", value_parser = number, allow_hyphen_values = true)]
    warp: Option<f64>,
    /// Sine stripes that the noise disturbs: cycles per cell along x, and along y
    #[arg(long, value_name = "NX[,NY]", value_parser = one_or_two, allow_hyphen_values = true)]
    stripes: Option<[f64; 2]>,
    /// Sine rings that the noise disturbs: cycles per cell
    #[arg(long, value_name = "N", value_parser = number, conflicts_with = "stripes")]
    rings: Option<f64>,
    /// How far the noise moves stripes or rings, in wavelengths [default: 1]
    #[arg(long, value_name = "N", value_parser = number, allow_hyphen_values = true)]
    distortion: Option<f64>,
    /// Takes the absolute value of the sum
    #[arg(long)]
    abs: bool,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Shape and colour")]
struct FinishFlags {
    /// Stretches the whole texture's range to fill 0 to 1
    #[arg(long)]
    normalize: bool,
    /// The values that become 0 and 1
    #[arg(long, value_name = "LO,HI", value_parser = numbers::<2>, allow_hyphen_values = true)]
    levels: Option<[f64; 2]>,
    /// Perlin's bias: what 0.5 becomes
    #[arg(long, value_name = "N", value_parser = number)]
    bias: Option<f64>,
    /// Perlin's gain: above 0.5 adds contrast
    #[arg(long, value_name = "N", value_parser = number)]
    gain: Option<f64>,
    /// Flat levels
    #[arg(long, value_name = "N", value_parser = whole::<u32>)]
    terraces: Option<u32>,
    /// The share of each terrace that slopes [default: 0]
    #[arg(long, value_name = "N", value_parser = number)]
    riser: Option<f64>,
    #[arg(long, help = format!(
        "Colours the height: CSS colours such as \"navy, teal 40%, white\", steps(A, B, ...), or one of {}",
        Ramp::names().collect::<Vec<_>>().join(", ")
    ))]
    ramp: Option<Ramp>,
    /// What the texels hold [default: color]
    #[arg(long, value_parser = names!(Map))]
    map: Option<Map>,
    /// How many cells tall a height of 1 stands, in normal and shaded maps [default: 1]
    #[arg(long, value_name = "N", value_parser = number, allow_hyphen_values = true)]
    strength: Option<f64>,
    /// Green in a normal map: up for Unity, Godot and Bevy, down for Unreal [default: up]
    #[arg(long, value_name = "WAY", value_parser = names!(NormalY))]
    normal_y: Option<NormalY>,
    /// [default: the fewest that hold the picture]
    #[arg(long, value_parser = names!(Channels))]
    channels: Option<Channels>,
    /// What heights of 0 and 1 become in float output, such as metres
    #[arg(long, value_name = "LO,HI", value_parser = numbers::<2>, allow_hyphen_values = true)]
    range: Option<[f64; 2]>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Animation")]
struct AnimationFlags {
    /// Frames through z [default: 1]
    #[arg(long, value_name = "N", value_parser = whole::<u32>)]
    frames: Option<u32>,
    /// Frames a second [default: 25]
    #[arg(long, value_name = "N", value_parser = number)]
    fps: Option<f64>,
    /// Cells of z a second [default: 0.5, or with --loop enough to cross two cells]
    #[arg(long, value_name = "N", value_parser = number, allow_hyphen_values = true)]
    speed: Option<f64>,
    /// Makes the first frame follow the last
    #[arg(long = "loop")]
    looped: bool,
}

/// Copies the flags that were given to the fields of the same names.
macro_rules! set {
    ($flags:expr => $target:expr; $($name:ident),+) => {
        $(if let Some(value) = $flags.$name.clone() {
            $target.$name = value.into();
        })+
    };
}

impl NoiseFlags {
    fn apply_to_noise(&self, field: &mut Field) {
        set!(self => field.noise; basis, octaves, first_octave, lacunarity, persistence, octave_shift, fractal, fade, gradients, worley, block);
        set!(self => field; distortion);
        field.abs |= self.abs;
        field.wave = self.stripes.map(Wave::Stripes).or(self.rings.map(Wave::Rings)).or(field.wave);
    }

    /// Whether any flag but `--warp` was given.
    fn is_given(&self) -> bool {
        Self { warp: None, ..self.clone() } != Self::default()
    }

    /// A formula has no noise of its own, but it can be warped.
    fn apply(&self, field: &mut Field) {
        if field.formula.is_none() {
            self.apply_to_noise(field);
        }
        if let Some(amount) = self.warp {
            let noise = field.warp.take().map(|warp| warp.noise).unwrap_or_default();
            field.warp = (amount != 0.0).then(|| Warp::new(amount, noise));
        }
    }
}

/// A file if there is one of that name, and else a preset.
fn load(name: &Path) -> Result<Recipe> {
    let looks_like_path = name.extension().is_some() || name.components().count() > 1;
    if name.is_file() || looks_like_path {
        Ok(Recipe::open(name)?)
    } else if is_answer(&name.to_string_lossy()) {
        Err(Error::Input(format!(
            "{name:?} is no recipe, and a switch such as --loop takes no value; drop it"
        )))
    } else {
        Ok(Recipe::preset(&name.to_string_lossy())?)
    }
}

/// Whether every layer is masked or a formula, or else the noise flags that turned `before` into `after`
/// changed no texel along the diagonal.
fn has_its_noise_elsewhere(before: &Recipe, after: &Recipe) -> bool {
    let diagonal = |recipe: &Recipe| {
        let reference = Reference::new(&recipe.clone().size(64).normalize(false)).ok()?;
        Some((0..64).map(|i| reference.texel(i, i, 0)).collect::<Vec<_>>())
    };
    let count =
        after.layers.iter().filter(|layer| layer.mask.is_some() || layer.field.formula.is_some()).count();
    count == after.layers.len() || (count > 0 && before != after && diagonal(before) == diagonal(after))
}

/// The recipe was valid before the flags, so a fault is in the flag of the key's name.
fn blame_flag(error: RecipeError) -> Error {
    let flag = match error.key.rsplit('.').next().unwrap_or_default() {
        "amount" => "warp",
        "layer" => "octaves",
        key => key,
    };
    Error::Input(format!("--{}: {}", flag.replace('_', "-"), error.message))
}

impl RecipeFlags {
    /// The valid recipe that the flags describe.
    pub fn build(&self) -> Result<Recipe> {
        let stored = self.stored()?;
        let has_speed = self.animation.speed.is_some() || stored.speed != Recipe::default().speed;
        let picks_speed = self.animation.looped && !stored.looped && !has_speed;
        let mut recipe = self.apply(stored)?;
        if picks_speed {
            recipe.speed = recipe.looping_speed();
            recipe.validate().map_err(blame_flag)?;
        }
        Ok(recipe)
    }

    /// The same, but `--loop` picks no speed. Sets that were begun before it did have this recipe.
    pub fn build_at_stored_speed(&self) -> Result<Recipe> {
        self.apply(self.stored()?)
    }

    fn stored(&self) -> Result<Recipe> {
        self.recipe.as_deref().map_or(Ok(Recipe::default()), load)
    }

    fn apply(&self, mut recipe: Recipe) -> Result<Recipe> {
        // Levels that were chosen for the bare values would crop the stretched ones.
        if self.finish.normalize && !recipe.normalize {
            recipe.shape.levels = None;
        }
        set!(self.window => recipe; size, scale, offset, z, seed, period, seamless);
        set!(self.finish => recipe; ramp, map, strength, normal_y, channels, range);
        set!(self.finish => recipe.shape; levels, bias, gain, terraces, riser);
        set!(self.animation => recipe; frames, fps, speed);
        recipe.normalize |= self.finish.normalize;
        recipe.band_limit |= self.window.band_limit;
        recipe.looped |= self.animation.looped;
        if let Some(texels) = self.window.cell_size {
            if !(1e-6..=1e9).contains(&texels) {
                return Err(Error::Input(format!(
                    "--cell-size: expected a number from 1e-6 to 1e9, not {texels}"
                )));
            }
            recipe.scale = (f64::from(recipe.size.width) / texels).into();
        }
        // A stored heightmap's range must not stand in the way of its normal map.
        if self.finish.range.is_none() && recipe.output_channels() != Channels::Gray {
            recipe.range = None;
        }
        let before = recipe.clone();
        recipe.layers.iter_mut().for_each(|layer| self.noise.apply(&mut layer.field));
        let noise_flags_miss = self.noise.is_given() && has_its_noise_elsewhere(&before, &recipe);
        self.set_keys(&mut recipe)?;
        self.refuse_idle_flags(&recipe)?;
        if noise_flags_miss {
            console::say(
                "warning: noise flags such as --octaves do not reach masks or named fields, which is where this recipe \
                 has its pattern; use --set, as in --set layer[0].mask.octaves=4 or --set field.NAME.octaves=4",
            );
        }
        Ok(recipe)
    }

    /// Applies each `--set`, after the other flags, and validates the result.
    fn set_keys(&self, recipe: &mut Recipe) -> Result<()> {
        let fault_of_flags = recipe.validate().err();
        let blame_set = |error: RecipeError| Error::Input(format!("--set: {error}"));
        self.set.iter().try_for_each(|(key, value)| recipe.set(key, value)).map_err(blame_set)?;
        let blame = |error| {
            if fault_of_flags.as_ref() == Some(&error) { blame_flag(error) } else { blame_set(error) }
        };
        recipe.validate().map_err(blame)
    }

    /// A flag that changes nothing is more likely a mistake than a wish.
    fn refuse_idle_flags(&self, recipe: &Recipe) -> Result<()> {
        let any = |test: &dyn Fn(&Field) -> bool| recipe.layers.iter().any(|layer| test(&layer.field));
        let has = |bases: &[Basis]| any(&|field| bases.contains(&field.noise.basis));
        let (noise, finish) = (&self.noise, &self.finish);
        let needs = [
            (noise.gradients.is_some() && !has(&[Basis::Perlin2]), "--gradients needs --basis perlin2"),
            (noise.worley.is_some() && !has(&[Basis::Worley]), "--worley needs --basis worley"),
            (noise.block.is_some() && !has(&[Basis::White]), "--block needs --basis white"),
            (
                noise.fade.is_some() && !has(&[Basis::Perlin, Basis::Perlin2, Basis::Value]),
                "--fade needs --basis perlin, perlin2 or value",
            ),
            (
                noise.distortion.is_some() && !any(&|field| field.wave.is_some()),
                "--distortion needs --stripes or --rings",
            ),
            (finish.riser.is_some() && recipe.shape.terraces.is_none(), "--riser needs --terraces"),
            (self.animation.looped && recipe.frames == 1, "--loop needs --frames N, with N above 1"),
        ];
        needs
            .iter()
            .find(|(idle, _)| *idle)
            .map_or(Ok(()), |(_, message)| Err(Error::Input((*message).into())))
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
    recipe.notes().iter().for_each(|note| console::say(format_args!("warning: {note}")));
}
