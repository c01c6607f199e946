//! Images that stand in for a field's noise.

use std::{path::PathBuf, sync::Arc};

use super::{
    Size, limits,
    pixels::{Codes, Pixels, checked_count},
    words::words,
};
use crate::error::RecipeError;

words! {
    /// The part of an image that a field takes.
    ImageChannel, "channel" {
        /// The mean of red, green and blue, or the only band.
        Gray = "gray",
        /// Red, or the first band.
        Red = "red",
        /// Green, or the second band.
        Green = "green",
        /// Blue, or the third band.
        Blue = "blue",
        /// Alpha.
        Alpha = "alpha",
    }
}

/// What an image's `channel` says.
#[derive(Clone, Debug, PartialEq)]
pub enum Channel {
    Usual(ImageChannel),
    /// A channel or a layer of an OpenEXR file, or the number of any other file's band.
    Named(String),
}

impl Default for Channel {
    fn default() -> Self {
        Self::Usual(ImageChannel::default())
    }
}

impl From<&str> for Channel {
    fn from(name: &str) -> Self {
        name.parse().map_or_else(|_| Self::Named(name.into()), Self::Usual)
    }
}

words! {
    /// What lies between an image's pixels.
    Filter, "filter" {
        /// Catmull and Rom's cubic, whose slopes are continuous. It overshoots a straight cliff by 7.4% of its height, and a corner by 15.4%.
        Cubic = "cubic",
        /// Straight lines, which show as facets under a light.
        Linear = "linear",
        /// The nearest pixel.
        Nearest = "nearest",
        /// Where the image has more pixels than the texture has texels, the mean of those that a texel covers. Else as `Cubic`.
        Area = "area",
        /// The cubic B-spline, which is smooth and never overshoots. It rounds peaks off, since it does not pass through the pixels.
        Spline = "spline",
    }
}

/// The share of a pixel by which [`Filter::Nearest`] leans to the next, so that rounding decides no tie.
pub(crate) const LEAN: f64 = 1.0 / (1 << 20) as f64;

/// One channel of a picture, stretched over the texture, or over a globe by longitude and latitude.
///
/// A pixel's value is its code over the largest code, or its float, unless the image has [`units`](Self::units).
/// Clones share the pixels.
///
/// ```
/// use wgpu_perlin::{Field, Image, Recipe};
///
/// let ramp = Image::from_u8([2, 2], [0, 51, 204, 255])?;
/// let values: Vec<f32> = wgpu_perlin::render(&Recipe::new(2).field(ramp))?;
/// assert_eq!(values, [0.0, 0.2, 0.8, 1.0]);
/// # Ok::<(), wgpu_perlin::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Image {
    /// From the recipe's folder. Pixels from memory have none.
    pub(crate) path: String,
    pub(crate) channel: Channel,
    pub(crate) filter: Filter,
    /// The value of the pixels that have none.
    pub(crate) no_data: Option<f64>,
    pub(crate) fill_holes: bool,
    pub(crate) units: bool,
    pub(crate) srgb: bool,
    pub(crate) raw_size: Option<Size>,
    pub(crate) shared_border: bool,
    pub(crate) checksum: Option<String>,
    /// Whether its pixels lie as texels do, at their top left corners.
    pub(crate) is_bake: bool,
    /// Where `path` was found.
    pub(crate) file: Option<PathBuf>,
    pub(crate) pixels: Option<Arc<Pixels>>,
}

/// Images with one checksum are equal, wherever their files lie.
impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        self.reading() == other.reading()
            && (self.filter, self.shared_border) == (other.filter, other.shared_border)
            && self.checksum == other.checksum
            && (self.checksum.is_some() || self.path == other.path)
    }
}

impl Image {
    /// Names a file. [`Recipe::load_images`](crate::Recipe::load_images) reads it.
    pub fn new(path: impl Into<String>) -> Self {
        Self { path: path.into(), ..Self::default() }
    }

    /// From codes of 8 bits, row by row.
    pub fn from_u8(size: [u32; 2], codes: impl Into<Vec<u8>>) -> Result<Self, RecipeError> {
        Self::from_codes(size, Codes::U8(codes.into()), u8::MAX.into())
    }

    /// From codes of 16 bits, row by row.
    pub fn from_u16(size: [u32; 2], codes: impl Into<Vec<u16>>) -> Result<Self, RecipeError> {
        Self::from_codes(size, Codes::U16(codes.into()), u16::MAX.into())
    }

    /// From floats, row by row.
    pub fn from_f32(size: [u32; 2], values: impl Into<Vec<f32>>) -> Result<Self, RecipeError> {
        let values = values.into();
        match values.iter().position(|&value| is_missing(value.into())) {
            Some(index) => Err(RecipeError::new(
                "image",
                format!("pixel {index} is {:e}; replace it by a number up to 1e15", values[index]),
            )),
            None => Self::from_codes(size, Codes::F32(values), 1.0),
        }
    }

    /// The size and the values that [`from_f32`](Self::from_f32) would take, if it has its pixels.
    ///
    /// ```
    /// let image = wgpu_perlin::Image::from_u8([2, 1], [51, 255])?;
    /// assert_eq!(image.to_f32(), Some(([2, 1], vec![0.2, 1.0])));
    /// # Ok::<(), wgpu_perlin::Error>(())
    /// ```
    pub fn to_f32(&self) -> Option<([u32; 2], Vec<f32>)> {
        let pixels = self.pixels.as_ref().filter(|pixels| !pixels.is_live)?;
        let [width, height] = pixels.size.map(|side| side as usize);
        Some((
            pixels.size,
            (0..width * height).map(|index| pixels.value([index % width, index / width]) as f32).collect(),
        ))
    }

    fn from_codes(size: [u32; 2], codes: Codes, unit: f32) -> Result<Self, RecipeError> {
        let needed = checked_count(size.map(u64::from)).map_err(|why| RecipeError::new("image", why))?;
        let found = codes.bytes().len() / (codes.bits() as usize / 8);
        if found != needed {
            return Err(RecipeError::new(
                "image",
                format!("{}x{} needs {needed} pixels, not {found}; give one channel", size[0], size[1]),
            ));
        }
        Ok(Self::default().with_pixels(Arc::new(Pixels::new(size, codes, 0.0, unit))))
    }

    pub(crate) fn with_pixels(self, pixels: Arc<Pixels>) -> Self {
        Self { checksum: Some(pixels.checksum_text()), pixels: Some(pixels), ..self }
    }

    /// Sets what lies between the pixels.
    #[must_use]
    pub fn filter(self, filter: Filter) -> Self {
        Self { filter, ..self }
    }

    /// Puts its first and last pixels on the texture's first and last texels, as for a heightmap tile whose edge is also its
    /// neighbour's. Where the texture tiles, its last pixels are taken for a copy of its first.
    #[must_use]
    pub fn shared_border(self, shared_border: bool) -> Self {
        Self { shared_border, ..self }
    }

    /// Sets the channel that is taken from a file, which must then be read again.
    #[must_use]
    pub fn channel(self, channel: ImageChannel) -> Self {
        Self { channel: Channel::Usual(channel), ..self.unread() }
    }

    /// The same by a name in an OpenEXR file, such as `AO` or `normal.X`; or in any other by a band's number, from 1.
    #[must_use]
    pub fn named_channel(self, name: &str) -> Self {
        Self { channel: name.into(), ..self.unread() }
    }

    /// Sets the value of a file's pixels that hold no data. The file must then be read again.
    #[must_use]
    pub fn no_data(self, value: f64) -> Self {
        Self { no_data: Some(value), ..self.unread() }
    }

    /// Fills the pixels that hold no data from those around them. The file must then be read again.
    #[must_use]
    pub fn fill_holes(self, fill_holes: bool) -> Self {
        Self { fill_holes, ..self.unread() }
    }

    /// Takes a file's own values, such as metres, with the scale and the offset that it states. It must then be read again.
    #[must_use]
    pub fn units(self, units: bool) -> Self {
        Self { units, ..self.unread() }
    }

    /// Turns a file's linear light into sRGB, which recipes paint with. It must then be read again.
    #[must_use]
    pub fn srgb(self, srgb: bool) -> Self {
        Self { srgb, ..self.unread() }
    }

    /// Gives the size of a file that has no header and is not square. It must then be read again.
    #[must_use]
    pub fn raw_size(self, size: [u32; 2]) -> Self {
        Self { raw_size: Some(size.into()), ..self.unread() }
    }

    /// All that decides which pixels a file gives.
    fn reading(&self) -> (&Channel, Option<f64>, [bool; 3], Option<Size>) {
        (&self.channel, self.no_data, [self.fill_holes, self.units, self.srgb], self.raw_size)
    }

    /// Whether both name one file, and take the same from it.
    pub(crate) fn is_read_like(&self, other: &Self) -> bool {
        self.path == other.path && self.reading() == other.reading()
    }

    pub(crate) fn take_pixels_of(&mut self, other: &Self) {
        (self.checksum, self.pixels, self.file) =
            (other.checksum.clone(), other.pixels.clone(), other.file.clone());
    }

    fn unread(self) -> Self {
        if self.path.is_empty() { self } else { Self { checksum: None, pixels: None, ..self } }
    }

    pub(crate) fn check_pixels(&self) -> Result<(), RecipeError> {
        let why = || match self.path.as_str() {
            "" => "it has no path, and a recipe's text holds no pixels; give it a path, or its pixels again"
                .into(),
            path => format!(
                "{path:?} has not been read, since a recipe from text opens no file; use Recipe::open, or call load_images"
            ),
        };
        self.pixels.as_ref().map(drop).ok_or_else(|| RecipeError::new("image", why()))
    }

    /// Takes over what was read for one of the `earlier` images, which a trip through text has lost.
    pub(crate) fn inherit(&mut self, earlier: &[&Self]) {
        let mut same_pixels = earlier.iter().filter(|old| old.checksum == self.checksum);
        if let Some(old) = same_pixels.clone().find(|old| old.is_read_like(self)) {
            self.pixels.clone_from(&old.pixels);
        } else if same_pixels.next().is_some() {
            self.checksum = None;
        }
        self.file = earlier.iter().find(|old| old.path == self.path).and_then(|old| old.file.clone());
    }
}

/// Whether a float stands for no data.
pub(crate) fn is_missing(value: f64) -> bool {
    value.is_nan() || value.abs() > limits::MAGNITUDE
}
