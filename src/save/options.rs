//! How a render is laid out in files.

use std::str::FromStr;

use crate::{
    codec::Codec,
    depth::Depth,
    error::{Error, Result},
    output::{Format, picture::Compression},
    recipe::{Channels, Map, Recipe, Region, words::setters},
};

/// How [`Engine::save`](crate::Engine::save) writes. The default suits any format.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Output {
    /// By default the path's extension decides.
    pub format: Option<Format>,
    /// By default the first of the format's [depths](Format::depths).
    pub depth: Option<Depth>,
    /// Stores half floats, in KTX2 and OpenEXR. It implies a depth of 16.
    pub half_floats: bool,
    /// The part of the texture. By default all of it.
    pub region: Option<Region>,
    /// Writes these maps in place of the recipe's own, named by `{map}` in the path. The noise that they share
    /// is computed once.
    pub maps: Vec<Map>,
    /// How hard to compress.
    pub compression: Compression,
    /// Adds every mip level, in KTX2 and DDS.
    pub mips: bool,
    /// Puts slices or frames side by side in one picture, left to right and then down.
    pub atlas: Option<Atlas>,
    /// Cuts the picture into files of this width and height, named by `{x}` and `{y}` in the path.
    pub tiles: Option<[u32; 2]>,
    /// Texels that neighbouring tiles share. A tile starts `tiles - overlap` after the one before.
    pub overlap: u32,
    /// Skips the tiles or numbered frames that are finished, and refuses those of another recipe.
    pub resume: bool,
    /// Writes only a share of the tiles or numbered frames.
    pub shard: Option<Shard>,
    /// For KTX2, where the default is none, and for DDS. There the default at 8 bits is BC4 for one channel, BC5 for normals
    /// and for two packed formulas, and else BC7.
    pub codec: Option<Codec>,
    /// For the mip levels of a cut-out, such as leaves: the alpha from which an engine shows a texel. Each level's alpha is
    /// scaled so that as much of it shows as of the first. A grey mask counts as alpha.
    pub alpha_cutoff: Option<f64>,
    /// Whether the frames of a recipe with `time` go to other files.
    pub(super) is_one_instant: bool,
}

impl Output {
    setters! {
        format: Format,
        depth: Depth,
        half_floats: bool,
        region: Region,
        maps: impl Into<Vec<Map>>,
        compression: Compression,
        mips: bool,
        atlas: Atlas,
        tiles: [u32; 2],
        overlap: u32,
        resume: bool,
        shard: Shard,
        codec: Codec,
        alpha_cutoff: f64,
    }

    /// Whether a grey picture is a material's colour, which a GPU must sample as sRGB. Plain grey noise is data.
    pub(super) fn is_gray_color(&self, recipe: &Recipe, format: Format) -> bool {
        let is_of_material = recipe.material.fields().next().is_some() || self.maps.len() > 1;
        let has_srgb =
            format.is_texture() && !self.half_floats && self.depth.is_none_or(|depth| depth == Depth::U8);
        let is_kept_narrow =
            recipe.channels == Some(Channels::Gray) || matches!(self.codec, Some(Codec::Bc4 | Codec::Bc5));
        recipe.map == Map::Color
            && recipe.is_gray()
            && !recipe.is_color()
            && is_of_material
            && has_srgb
            && !is_kept_narrow
    }

    pub(super) fn codec_for(&self, recipe: &Recipe, format: Format) -> Codec {
        let has_two_channels =
            recipe.map == Map::Normal || (recipe.map == Map::Packed && recipe.packed_formulas().count() == 2);
        self.codec.unwrap_or(match recipe.output_channels() {
            _ if format != Format::Dds || self.depth.is_some_and(|depth| depth != Depth::U8) => Codec::None,
            Channels::Gray if self.is_gray_color(recipe, format) => Codec::Bc7,
            Channels::Gray => Codec::Bc4,
            Channels::Rgb if has_two_channels => Codec::Bc5,
            Channels::Rgb | Channels::Rgba => Codec::Bc7,
        })
    }

    /// OpenEXR has no other kind of 16 bits.
    pub(super) fn is_half(&self, format: Format) -> bool {
        self.half_floats || (format == Format::Exr && self.depth == Some(Depth::U16))
    }
}

/// The shape of an atlas. Places that are left over hold zeros.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Atlas {
    /// As many columns as rows, or one more.
    Square,
    /// So many columns.
    Columns(u32),
}

/// One of several even shares of a set of files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: u32,
    count: u32,
}

impl Shard {
    pub(super) const WHOLE: Self = Self { number: 1, count: 1 };

    /// Share `number`, from 1, of `count`.
    pub fn new(number: u32, count: u32) -> Result<Self> {
        if (1..=count).contains(&number) {
            return Ok(Self { number, count });
        }
        Err(Error::Input(format!("there is no shard {number}/{count}; in K/N, K runs from 1 to N")))
    }

    pub(super) fn has(self, file: usize) -> bool {
        file % self.count as usize == self.number as usize - 1
    }

    /// Whether some file of a long enough set is in both.
    pub(super) fn overlaps(self, other: Self) -> bool {
        let (mut divisor, mut rest) = (self.count, other.count);
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        self.number % divisor == other.number % divisor
    }
}

/// `K/N`.
impl std::fmt::Display for Shard {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

/// Reads `K/N`.
impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers =
            text.split_once('/').and_then(|(k, n)| k.trim().parse().ok().zip(n.trim().parse().ok()));
        let (number, count) =
            numbers.ok_or_else(|| Error::Input(format!("expected a shard K/N such as 1/4, not {text:?}")))?;
        Self::new(number, count)
    }
}

/// What [`Engine::save`](crate::Engine::save) did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Saved {
    /// Pictures that were written.
    pub written: usize,
    /// Pictures that `resume` found finished.
    pub skipped: usize,
    /// The GDAL virtual raster of a tile set, if its format has one.
    pub vrt: Option<std::path::PathBuf>,
}
