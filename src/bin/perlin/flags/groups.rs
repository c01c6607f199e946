//! The recipe's flags, as the help groups them. Those that serde skips have a rule of their own.

use std::ops::RangeInclusive;

use clap::{Args, builder::TypedValueParser};
use serde::Serialize;
use wgpu_perlin::{
    Basis, Channels, Fade, Fractal, Gradients, Map, Metric, NormalY, Pack, Projection, Ramp, Scale, Size,
    Worley,
};

use crate::parse::{names, number, numbers, one_or_two, seamless, seeds, text_of, whole};

#[derive(Args, Clone, Serialize)]
#[command(next_help_heading = "Texture")]
pub struct WindowFlags {
    /// Texels: N, WxH, or WxHxD for a volume; 4k is 4096 [default: 1024]
    #[arg(long, value_parser = text_of::<Size>, allow_hyphen_values = true)]
    pub size: Option<String>,
    /// Cells across the texture, or around a globe: N or NXxNY [default: 8]
    #[arg(long, value_parser = text_of::<Scale>, allow_hyphen_values = true)]
    pub scale: Option<String>,
    /// Texels across a cell, in place of --scale
    #[arg(long, value_name = "PX", value_parser = number, conflicts_with = "scale", allow_hyphen_values = true)]
    #[serde(skip)]
    pub cell_size: Option<f64>,
    /// Pans the picture, in cells [default: 0,0]
    #[arg(long, value_name = "X,Y", value_parser = numbers::<2>, allow_hyphen_values = true)]
    pub offset: Option<[f64; 2]>,
    /// The depth of the slice, in cells [default: 0.8]
    #[arg(long, value_parser = number, allow_hyphen_values = true)]
    pub z: Option<f64>,
    /// Shuffles the permutation table [default: Perlin's own]. A..B renders each seed, to {seed} in the name or with --atlas to one sheet
    #[arg(long, value_name = "N", value_parser = seeds, allow_hyphen_values = true)]
    #[serde(skip)]
    pub seed: Option<RangeInclusive<u64>>,
    /// Cells before the noise repeats: a power of two from 256 to 65536 [default: 256]
    #[arg(long, value_name = "N", value_parser = whole::<u32>)]
    pub period: Option<u32>,
    /// sphere and cube wrap the noise around a globe [default: flat]
    #[arg(long, value_parser = names!(Projection).map(Projection::name))]
    pub projection: Option<&'static str>,
    /// The longitude in the middle of a globe's picture [default: 0]
    #[arg(long, value_name = "DEGREES", value_parser = number, allow_hyphen_values = true)]
    pub longitude: Option<f64>,
    /// Makes the texture tile. HOW is all (the default), x, y, xy, torus, torus4 or none
    #[arg(long, value_name = "HOW", value_parser = seamless, num_args = 0..=1, require_equals = true, default_missing_value = "all")]
    pub seamless: Option<&'static str>,
    /// Fades out octaves that are too fine for the texels, and would only alias
    #[arg(long)]
    pub band_limit: bool,
}

#[derive(Args, Clone, Serialize)]
#[command(
    next_help_heading = "Noise (set in each layer's own noise, and not in masks, warps or named fields)"
)]
pub struct NoiseFlags {
    /// The noise that octaves are made of [default: perlin]
    #[arg(long, value_parser = names!(Basis).map(Basis::name))]
    pub basis: Option<&'static str>,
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
    #[arg(long, value_parser = names!(Fractal).map(Fractal::name))]
    pub fractal: Option<&'static str>,
    /// The blend across a cell of perlin, perlin2 and value [default: quintic]
    #[arg(long, value_parser = names!(Fade).map(Fade::name))]
    pub fade: Option<&'static str>,
    /// The gradients of perlin2 [default: diagonal]
    #[arg(long, value_parser = names!(Gradients).map(Gradients::name))]
    pub gradients: Option<&'static str>,
    /// What worley reports [default: nearest]
    #[arg(long, value_name = "MEASURE", value_parser = names!(Worley).map(Worley::name))]
    pub worley: Option<&'static str>,
    /// How far worley's points stray from a regular grid, from 0 to 1 [default: 0.8]
    #[arg(long, value_name = "N", value_parser = number, allow_hyphen_values = true)]
    pub jitter: Option<f64>,
    /// How worley measures a distance [default: euclidean]
    #[arg(long, value_parser = names!(Metric).map(Metric::name))]
    pub metric: Option<&'static str>,
    /// Turns the noise anticlockwise
    #[arg(long, value_name = "DEGREES", value_parser = number, allow_hyphen_values = true)]
    pub rotate: Option<f64>,
    /// Carves gullies down the slopes; try 0.3. It changes the recipe's erosion if it has one, and 0 removes that
    #[arg(long, value_name = "AMOUNT", value_parser = number, allow_hyphen_values = true)]
    #[serde(skip)]
    pub erosion: Option<f64>,
    /// The side of white's blocks, in texels [default: 1]
    #[arg(long, value_name = "PX", value_parser = whole::<u32>)]
    pub block: Option<u32>,
    /// Bends the noise by another, by up to this many cells; 0 removes the warp
    #[arg(long, value_name = "AMOUNT", value_parser = number, allow_hyphen_values = true)]
    #[serde(skip)]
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

#[derive(Args, Clone, Serialize)]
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
    #[arg(long, value_parser = text_of::<Ramp>, help = format!(
        "Colours the height: CSS colours such as \"navy, teal 40%, white\", steps(A, B, ...), or one of {}",
        Ramp::names().collect::<Vec<_>>().join(", ")
    ))]
    pub ramp: Option<String>,
    /// What the texels hold [default: color]. Several, with commas, go to {map} in the name
    #[arg(long, value_parser = names!(Map), value_delimiter = ',')]
    #[serde(skip)]
    pub map: Vec<Map>,
    /// One to four formulas as the channels of the map packed, as in 'metallic, occlusion, 0, 1 - roughness'
    #[arg(long, value_name = "A,B,C,D", value_parser = text_of::<Pack>, allow_hyphen_values = true)]
    pub pack: Option<String>,
    /// How many cells tall a height of 1 stands, in the maps that come from heights [default: 1]
    #[arg(long, value_name = "N", value_parser = number, allow_hyphen_values = true)]
    pub strength: Option<f64>,
    /// Green in a normal map: up for Unity, Godot and Bevy, down for Unreal [default: up]
    #[arg(long, value_name = "WAY", value_parser = names!(NormalY).map(NormalY::name))]
    pub normal_y: Option<&'static str>,
    /// [default: the fewest that hold the picture]
    #[arg(long, value_parser = names!(Channels).map(Channels::name))]
    pub channels: Option<&'static str>,
    /// What heights of 0 and 1 become in float output, such as metres
    #[arg(long, value_name = "LO,HI", value_parser = numbers::<2>, allow_hyphen_values = true)]
    pub range: Option<[f64; 2]>,
    /// A mesh's width, and the height of a value of 1 [default: in cells, by --scale and --strength]
    #[arg(long, value_name = "WIDTH,HEIGHT", value_parser = numbers::<2>, allow_hyphen_values = true)]
    pub extent: Option<[f64; 2]>,
    /// A volume's mesh encloses what is above this [default: 0.5]
    #[arg(long, value_name = "N", value_parser = number, allow_hyphen_values = true)]
    pub isolevel: Option<f64>,
    /// Hides the bands of an 8-bit picture under noise of half a code
    #[arg(long)]
    pub dither: bool,
}

#[derive(Args, Clone, Serialize)]
#[command(next_help_heading = "Animation")]
pub struct AnimationFlags {
    /// A fourth axis, in cells. With it the frames move this and z holds still, so a volume or a globe can change
    #[arg(long, value_name = "CELLS", value_parser = number, allow_hyphen_values = true)]
    pub time: Option<f64>,
    /// Frames through z, or through --time [default: 1]
    #[arg(long, value_name = "N", value_parser = whole::<u32>)]
    pub frames: Option<u32>,
    /// Frames per second [default: 25]
    #[arg(long, value_name = "N", value_parser = number)]
    pub fps: Option<f64>,
    /// Cells of z or time per second [default: 0.5, or with --loop enough to cross two cells]
    #[arg(long, value_name = "N", value_parser = number, allow_hyphen_values = true)]
    pub speed: Option<f64>,
    /// Moves every noise as the frames pass, in cells per second. 0,-1 rises
    #[arg(long, value_name = "X,Y", value_parser = numbers::<2>, allow_hyphen_values = true)]
    pub drift: Option<[f64; 2]>,
    /// Makes the first frame follow the last
    #[arg(long = "loop")]
    #[serde(rename = "loop")]
    pub looped: bool,
}

/// The flags of a group that were given. Each is a key of its name, with its value as in a recipe file.
pub fn given(flags: &impl Serialize) -> Vec<(String, String)> {
    let keys = toml::Table::try_from(flags).unwrap_or_default().into_iter();
    keys.filter(|(_, value)| value.as_bool() != Some(false))
        .map(|(key, value)| (key, value.to_string()))
        .collect()
}
