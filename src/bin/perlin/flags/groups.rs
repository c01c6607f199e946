//! The recipe's flags, as the help groups them.

use std::ops::RangeInclusive;

use clap::Args;
use wgpu_perlin::{
    Basis, Channels, Fade, Field, Fractal, Gradients, Map, Metric, NormalY, Pack, Projection, Ramp, Scale,
    Seamless, Size, Warp, Wave, Worley,
};

use crate::parse::{names, number, numbers, one_or_two, seamless, seeds, whole};

#[derive(Args, Clone)]
#[command(next_help_heading = "Texture")]
pub struct WindowFlags {
    /// Texels: N, WxH, or WxHxD for a volume; 4k is 4096 [default: 1024]
    #[arg(long, allow_hyphen_values = true)]
    pub size: Option<Size>,
    /// Cells across the texture, or around a globe: N or NXxNY [default: 8]
    #[arg(long, allow_hyphen_values = true)]
    pub scale: Option<Scale>,
    /// Texels across a cell, in place of --scale
    #[arg(long, value_name = "PX", value_parser = number, conflicts_with = "scale", allow_hyphen_values = true)]
    pub cell_size: Option<f64>,
    /// Pans the picture, in cells [default: 0,0]
    #[arg(long, value_name = "X,Y", value_parser = numbers::<2>, allow_hyphen_values = true)]
    pub offset: Option<[f64; 2]>,
    /// The depth of the slice, in cells [default: 0.8]
    #[arg(long, value_parser = number, allow_hyphen_values = true)]
    pub z: Option<f64>,
    /// Shuffles the permutation table [default: Perlin's own]. A..B renders each seed, to {seed} in the name or with --atlas to one sheet
    #[arg(long, value_name = "N", value_parser = seeds, allow_hyphen_values = true)]
    pub seed: Option<RangeInclusive<u64>>,
    /// Cells before the noise repeats: a power of two from 256 to 65536 [default: 256]
    #[arg(long, value_name = "N", value_parser = whole::<u32>)]
    pub period: Option<u32>,
    /// sphere and cube wrap the noise around a globe [default: flat]
    #[arg(long, value_parser = names!(Projection))]
    pub projection: Option<Projection>,
    /// The longitude in the middle of a globe's picture [default: 0]
    #[arg(long, value_name = "DEGREES", value_parser = number, allow_hyphen_values = true)]
    pub longitude: Option<f64>,
    /// Makes the texture tile. HOW is all (the default), x, y, xy, torus, torus4 or none
    #[arg(long, value_name = "HOW", value_parser = seamless, num_args = 0..=1, require_equals = true, default_missing_value = "all")]
    pub seamless: Option<Seamless>,
    /// Fades out octaves that are too fine for the texels, and would only alias
    #[arg(long)]
    pub band_limit: bool,
}

#[derive(Args, Clone, Default, PartialEq)]
#[command(
    next_help_heading = "Noise (set in each layer's own noise, and not in masks, warps or named fields)"
)]
pub struct NoiseFlags {
    /// The noise that octaves are made of [default: perlin]
    #[arg(long, value_parser = names!(Basis))]
    pub basis: Option<Basis>,
    /// From 1 to 24 [default: 1]
    #[arg(long, value_name = "N", value_parser = whole::<u32>, allow_hyphen_values = true)]
    pub octaves: Option<u32>,
    /// The number of the first octave [default: 0]
    #[arg(long, value_name = "N", value_parser = whole::<u32>)]
    pub first_octave: Option<u32>,
    /// Each octave's frequency over the one before [default: 2]
    #[arg(long, value_name = "N", value_parser = number, allow_hyphen_values = true)]
    pub lacunarity: Option<f64>,
    /// Each octave's weight over the one before [default: 0.5]
    #[arg(long, value_name = "N", value_parser = number, allow_hyphen_values = true)]
    pub persistence: Option<f64>,
    /// Parts the octaves' lattices; 0,0,0 is the textbook sum [default: 19.19,47.31,73.77]
    #[arg(long, value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true)]
    pub octave_shift: Option<[f64; 3]>,
    /// How octaves are summed [default: fbm]
    #[arg(long, value_parser = names!(Fractal))]
    pub fractal: Option<Fractal>,
    /// The blend across a cell of perlin, perlin2 and value [default: quintic]
    #[arg(long, value_parser = names!(Fade))]
    pub fade: Option<Fade>,
    /// The gradients of perlin2 [default: diagonal]
    #[arg(long, value_parser = names!(Gradients))]
    pub gradients: Option<Gradients>,
    /// What worley reports [default: nearest]
    #[arg(long, value_name = "MEASURE", value_parser = names!(Worley))]
    pub worley: Option<Worley>,
    /// How far worley's points stray from a regular grid, from 0 to 1 [default: 0.8]
    #[arg(long, value_name = "N", value_parser = number, allow_hyphen_values = true)]
    pub jitter: Option<f64>,
    /// How worley measures a distance [default: euclidean]
    #[arg(long, value_parser = names!(Metric))]
    pub metric: Option<Metric>,
    /// Turns the noise anticlockwise
    #[arg(long, value_name = "DEGREES", value_parser = number, allow_hyphen_values = true)]
    pub rotate: Option<f64>,
    /// Carves gullies down the slopes; try 0.3. It changes the recipe's erosion if it has one, and 0 removes that
    #[arg(long, value_name = "AMOUNT", value_parser = number, allow_hyphen_values = true)]
    pub erosion: Option<f64>,
    /// The side of white's blocks, in texels [default: 1]
    #[arg(long, value_name = "PX", value_parser = whole::<u32>)]
    pub block: Option<u32>,
    /// Bends the noise by another, by up to this many cells; 0 removes the warp
    #[arg(long, value_name = "AMOUNT", value_parser = number, allow_hyphen_values = true)]
    pub warp: Option<f64>,
    /// Sine stripes that the noise disturbs: cycles per cell along x, and along y
    #[arg(long, value_name = "NX[,NY]", value_parser = one_or_two, allow_hyphen_values = true)]
    pub stripes: Option<[f64; 2]>,
    /// Sine rings that the noise disturbs: cycles per cell
    #[arg(long, value_name = "N", value_parser = number, conflicts_with = "stripes")]
    pub rings: Option<f64>,
    /// How far the noise moves stripes or rings, in wavelengths [default: 1]
    #[arg(long, value_name = "N", value_parser = number, allow_hyphen_values = true)]
    pub distortion: Option<f64>,
    /// Takes the absolute value of the sum
    #[arg(long)]
    pub abs: bool,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Shape and colour")]
pub struct FinishFlags {
    /// Stretches the whole texture's range to fill 0 to 1
    #[arg(long)]
    pub normalize: bool,
    /// Spreads the values evenly, so that a threshold of 0.2 takes a fifth of the texture
    #[arg(long)]
    pub equalize: bool,
    /// The values that become 0 and 1
    #[arg(long, value_name = "LO,HI", value_parser = numbers::<2>, allow_hyphen_values = true)]
    pub levels: Option<[f64; 2]>,
    /// Perlin's bias: what 0.5 becomes
    #[arg(long, value_name = "N", value_parser = number)]
    pub bias: Option<f64>,
    /// Perlin's gain: above 0.5 adds contrast
    #[arg(long, value_name = "N", value_parser = number)]
    pub gain: Option<f64>,
    /// Flat levels
    #[arg(long, value_name = "N", value_parser = whole::<u32>)]
    pub terraces: Option<u32>,
    /// The share of each terrace that slopes [default: 0]
    #[arg(long, value_name = "N", value_parser = number)]
    pub riser: Option<f64>,
    #[arg(long, help = format!(
        "Colours the height: CSS colours such as \"navy, teal 40%, white\", steps(A, B, ...), or one of {}",
        Ramp::names().collect::<Vec<_>>().join(", ")
    ))]
    pub ramp: Option<Ramp>,
    /// What the texels hold [default: color]. Several, with commas, go to {map} in the name
    #[arg(long, value_parser = names!(Map), value_delimiter = ',')]
    pub map: Vec<Map>,
    /// One to four formulas as the channels of the map packed, as in 'metallic, occlusion, 0, 1 - roughness'
    #[arg(long, value_name = "A,B,C,D", allow_hyphen_values = true)]
    pub pack: Option<Pack>,
    /// How many cells tall a height of 1 stands, in the maps that come from heights [default: 1]
    #[arg(long, value_name = "N", value_parser = number, allow_hyphen_values = true)]
    pub strength: Option<f64>,
    /// Green in a normal map: up for Unity, Godot and Bevy, down for Unreal [default: up]
    #[arg(long, value_name = "WAY", value_parser = names!(NormalY))]
    pub normal_y: Option<NormalY>,
    /// [default: the fewest that hold the picture]
    #[arg(long, value_parser = names!(Channels))]
    pub channels: Option<Channels>,
    /// What heights of 0 and 1 become in float output, such as metres
    #[arg(long, value_name = "LO,HI", value_parser = numbers::<2>, allow_hyphen_values = true)]
    pub range: Option<[f64; 2]>,
    /// Hides the bands of an 8-bit picture under noise of half a code
    #[arg(long)]
    pub dither: bool,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Animation")]
pub struct AnimationFlags {
    /// Frames through z [default: 1]
    #[arg(long, value_name = "N", value_parser = whole::<u32>)]
    pub frames: Option<u32>,
    /// Frames per second [default: 25]
    #[arg(long, value_name = "N", value_parser = number)]
    pub fps: Option<f64>,
    /// Cells of z per second [default: 0.5, or with --loop enough to cross two cells]
    #[arg(long, value_name = "N", value_parser = number, allow_hyphen_values = true)]
    pub speed: Option<f64>,
    /// Moves every noise as the frames pass, in cells per second. 0,-1 rises
    #[arg(long, value_name = "X,Y", value_parser = numbers::<2>, allow_hyphen_values = true)]
    pub drift: Option<[f64; 2]>,
    /// Makes the first frame follow the last
    #[arg(long = "loop")]
    pub looped: bool,
}

/// Copies the flags that were given to the fields of the same names, and gives those names.
macro_rules! set {
    ($flags:expr => $target:expr; $($name:ident),+) => {{
        let mut given = Vec::<&str>::new();
        $(if let Some(value) = $flags.$name.clone() {
            $target.$name = value.into();
            given.push(stringify!($name));
        })+
        given
    }};
}
pub(super) use set;

impl NoiseFlags {
    /// Gives the keys that the flags set.
    pub fn apply_to_noise(&self, field: &mut Field) -> Vec<&'static str> {
        let mut given = set!(self => field.noise; basis, octaves, first_octave, lacunarity, persistence, octave_shift, fractal, fade, gradients, worley, jitter, metric, rotate, block);
        given.extend(set!(self => field; distortion));
        field.abs |= self.abs;
        field.wave = self.stripes.map(Wave::Stripes).or(self.rings.map(Wave::Rings)).or(field.wave);
        given
    }

    /// Whether any flag but `--warp` and `--erosion` was given.
    pub fn is_given(&self) -> bool {
        Self { warp: None, erosion: None, ..self.clone() } != Self::default()
    }

    /// A formula has no noise of its own, but it can be warped.
    pub fn apply(&self, field: &mut Field) {
        if field.formula.is_none() && field.image.is_none() {
            self.apply_to_noise(field);
        }
        if let Some(amount) = self.warp {
            let noise = field.warp.take().map(|warp| warp.noise).unwrap_or_default();
            field.warp = (amount != 0.0).then(|| Warp::new(amount, noise));
        }
    }
}
