//! The file formats, and what each can hold.

use std::path::Path;

use super::picture::{Compression, Picture};
use crate::{
    codec::{Codec, LONGEST_SIDE},
    depth::Depth,
    error::{Error, Result},
    recipe::{
        Channels,
        words::{self, words},
    },
};

words! {
    /// A file format, named by its usual extension.
    Format, "format" {
        /// PNG of 8 or 16 bits. An animation becomes APNG.
        Png = "png",
        /// TIFF of 8, 16 or 32 bits, and BigTIFF from 4 GiB.
        Tiff = "tiff",
        /// OpenEXR of half or full floats.
        Exr = "exr",
        /// KTX2 of 8, 16 or 32 bits, flat, a volume, a cube or an array, with mip levels and a [codec](crate::Codec) on request.
        Ktx2 = "ktx2",
        /// A NumPy array: slices or frames, rows, columns, channels.
        Npy = "npy",
        /// Headerless 8-bit samples.
        R8 = "r8",
        /// Headerless little-endian 16-bit samples.
        R16 = "r16",
        /// Headerless little-endian floats.
        R32 = "r32",
        /// Headerless little-endian samples of any depth; 16 bits by default, as Unity expects.
        Raw = "raw",
        /// GIF, still or animated.
        Gif = "gif",
        /// JPEG at quality 95.
        Jpeg = "jpeg",
        /// Lossless WebP.
        WebP = "webp",
        /// Truevision TGA.
        Tga = "tga",
        /// DDS, flat, a cube or an array, with mip levels on request. At 8 bits it is [compressed](crate::Codec) by default.
        Dds = "dds",
    }
}

/// Texels in a row of one file. A band of rows must fit in memory.
const WIDTH: u32 = 1 << 20;
/// Texels in one file.
const TEXELS: u64 = 1 << 36;
/// Texels of a picture whose encoder needs all of it in memory.
const WHOLE: u64 = 1 << 28;
/// Texels of a cut-out, whose smaller mip levels wait in memory as floats.
const CUT_OUT: u64 = 1 << 26;

impl Format {
    /// The format that an extension stands for, in any case: also `tif`, `jpg` and `apng`.
    pub fn from_extension(extension: &str) -> Result<Self> {
        let name = match &*extension.to_lowercase() {
            "tif" => "tiff",
            "jpg" => "jpeg",
            "apng" => "png",
            _ => extension,
        };
        let names: Vec<_> = Self::ALL.iter().map(|format| format.name()).collect();
        name.parse().map_err(|_| Error::Input(words::unknown("file extension", extension, &names)))
    }

    pub(crate) fn of(path: &Path) -> Result<Self> {
        let missing = || {
            Error::Input(format!(
                "{path:?} has no extension to tell its format by; end it in .png, for example"
            ))
        };
        Self::from_extension(&path.extension().ok_or_else(missing)?.to_string_lossy())
    }

    /// The depths that it holds, the default first.
    pub fn depths(self) -> &'static [Depth] {
        use Depth::*;
        match self {
            Self::Png => &[U8, U16],
            Self::Tiff | Self::Npy => &[F32, U8, U16],
            Self::Exr => &[F32, U16],
            Self::Ktx2 | Self::Dds => &[U8, U16, F32],
            Self::Raw => &[U16, U8, F32],
            Self::R16 => &[U16],
            Self::R32 => &[F32],
            Self::R8 | Self::Gif | Self::Jpeg | Self::WebP | Self::Tga => &[U8],
        }
    }

    pub(crate) fn is_raw(self) -> bool {
        matches!(self, Self::R8 | Self::R16 | Self::R32 | Self::Raw)
    }

    /// Whether it holds a texture as a GPU does, with layers, mip levels and blocks.
    pub(crate) fn is_texture(self) -> bool {
        matches!(self, Self::Ktx2 | Self::Dds)
    }

    /// Whether its files remember their recipe.
    pub(crate) fn has_recipe(self) -> bool {
        matches!(self, Self::Png | Self::Tiff | Self::Exr | Self::Ktx2)
    }

    /// Refuses what the format cannot hold, and says what would work.
    pub(crate) fn check(self, picture: &Picture) -> Result<()> {
        let refuse = |why: String| Err(Error::Input(format!(".{self} {why}")));
        let (side, area) =
            (picture.width.max(picture.height), u64::from(picture.width) * u64::from(picture.height));
        let longest = match self {
            Self::WebP => 16_383,
            // The format allows 65,535, but libjpeg, which most readers use, does not.
            Self::Jpeg => 65_500,
            Self::Tga | Self::Gif => 65_535,
            _ => u32::MAX,
        };
        let (is_volume, is_compressed) =
            (picture.slices > 1 && picture.fps.is_none() && !picture.is_cube, picture.codec != Codec::None);
        let stacks = self.is_raw() || self == Self::Npy;
        if !self.depths().contains(&picture.depth) {
            let others = ["use .png or .tiff", "use .png, .tiff or .r16", "use .tiff, .exr, .npy or .r32"]
                [picture.depth as usize];
            let depths: Vec<_> = self.depths().iter().map(|depth| depth.name()).collect();
            refuse(format!(
                "cannot hold a depth of {}; {others}, or a depth of {}",
                picture.depth,
                depths.join(" or ")
            ))
        } else if picture.is_cube && !stacks && !self.is_texture() {
            refuse("cannot hold a cube; use .ktx2, or --atlas, or {face} in the name".into())
        } else if picture.is_cube && self.is_texture() && picture.width != picture.height {
            refuse("needs a cube's faces to be square; use a square region, or {face} in the name".into())
        } else if is_volume && !stacks && !self.is_texture() {
            refuse(
                "cannot hold a volume; use .dds, .ktx2, .npy or .r8, or --atlas, or {frame} in the name"
                    .into(),
            )
        } else if picture.slices > 1
            && picture.fps.is_some()
            && !stacks
            && !matches!(self, Self::Png | Self::Gif | Self::Ktx2 | Self::Dds)
        {
            refuse("cannot hold an animation; put {frame} in the name, or use .png, .gif or --atlas".into())
        } else if self == Self::Gif && picture.slices > 1 && picture.fps.is_some_and(|fps| fps > 50.0) {
            refuse("plays at most 50 frames a second; use a lower fps, or .png".into())
        } else if picture.mips && !self.is_texture() {
            refuse("cannot hold mip levels; use .ktx2 or .dds".into())
        } else if picture.alpha_cutoff.is_some()
            && (!picture.mips || is_volume || picture.channels == Channels::Rgb)
        {
            refuse("keeps a cut-out's coverage only in the mip levels of a flat picture with alpha, or of a grey mask; add --mips, or drop --alpha-cutoff".into())
        } else if picture.alpha_cutoff.is_some() && area > CUT_OUT {
            refuse(format!(
                "keeps a cut-out's coverage in memory, up to {CUT_OUT} texels (8192x8192); use a smaller size, or --tiles"
            ))
        } else if is_compressed && !self.is_texture() {
            refuse(format!("cannot hold {}; use .dds or .ktx2", picture.codec))
        } else if is_compressed && picture.depth != Depth::U8 {
            refuse(format!("holds {} only at 8 bits; use --codec none", picture.codec))
        } else if picture.codec == Codec::Bc4 && picture.channels != Channels::Gray {
            refuse("keeps one channel in bc4; use bc7, or --channels gray".into())
        } else if picture.codec == Codec::Bc5 && (picture.channels != Channels::Rgb || picture.is_color()) {
            refuse("keeps only red and green in bc5, as for normals; use bc7, or bc4 for one channel".into())
        } else if (is_compressed || self == Self::Dds) && side > LONGEST_SIDE {
            refuse(format!(
                "holds such a texture up to {} texels a side, not {side}; use --tiles",
                LONGEST_SIDE
            ))
        } else if self == Self::Dds
            && is_volume
            && (side.max(picture.slices) > 2048 || area * u64::from(picture.slices) > 1 << 31)
        {
            refuse("holds a volume of up to 2048 texels a side, and 2048x1024x1024 in all; use a smaller size, or .ktx2".into())
        } else if picture.channels == Channels::Rgba && matches!(self, Self::Jpeg | Self::Gif) {
            refuse("cannot hold alpha; use .png, or drop the alpha with --channels rgb".into())
        } else if side > longest {
            refuse(format!("holds at most {longest} texels a side, not {side}; use .png or .tiff"))
        } else if longest < u32::MAX && area > WHOLE {
            refuse(format!(
                "is encoded in memory, up to {WHOLE} texels (16384x16384); use .png or .tiff, which stream"
            ))
        } else if picture.mips && is_volume && area > 1 << 22 {
            refuse("gets mip levels for a volume whose slices are up to 2048x2048; use a smaller size, or no mips".into())
        } else if picture.width > WIDTH
            || side > i32::MAX as u32
            || area.saturating_mul(picture.slices.into()) > TEXELS
        {
            refuse(format!(
                "files are limited to a width of {WIDTH} and {TEXELS} texels; use a smaller size, or --tiles"
            ))
        } else {
            Ok(())
        }
    }

    /// The least that the file will take, where that is known beforehand.
    pub(crate) fn known_size(self, picture: &Picture) -> Option<u64> {
        let uncompressed = matches!(self, Self::Tiff | Self::Exr) && picture.compression == Compression::Fast;
        (uncompressed || self.is_raw() || matches!(self, Self::Npy | Self::Ktx2 | Self::Dds | Self::Tga))
            .then(|| picture.bytes())
    }
}
