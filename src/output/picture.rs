//! What an encoder is given, and what a decoder gives back.

use std::io;

use crate::{
    codec::Codec,
    depth::Depth,
    recipe::{Channels, Content, words::words},
};

words! {
    /// How hard PNG, TIFF and OpenEXR are compressed. All are lossless.
    Compression, "compression" {
        /// As fast as the noise: Huffman coding for PNG, and none for TIFF and OpenEXR.
        Fast = "fast",
        /// Deflate, several times slower.
        Small = "small",
    }
}

/// The name under which a file keeps its recipe.
pub const RECIPE_KEY: &str = "perlinRecipe";

/// Everything about one file but its texels.
#[derive(Clone, Debug)]
pub struct Picture {
    pub width: u32,
    pub height: u32,
    pub slices: u32,
    /// Whether the slices are the faces of a cube.
    pub is_cube: bool,
    /// Set if the slices are frames.
    pub fps: Option<f64>,
    pub channels: Channels,
    pub depth: Depth,
    /// Whether 16 bits are a half float, and not a code.
    pub is_half: bool,
    pub content: Content,
    pub mips: bool,
    /// The alpha test whose coverage the mip levels keep.
    pub alpha_cutoff: Option<f32>,
    pub codec: Codec,
    pub compression: Compression,
    /// ASCII.
    pub recipe: String,
}

impl Picture {
    pub fn is_color(&self) -> bool {
        matches!(self.content, Content::Color | Content::ColorAndData)
    }

    pub fn texel_bytes(&self) -> usize {
        self.channels.count() * self.depth.bytes()
    }

    pub fn row_bytes(&self) -> usize {
        self.width as usize * self.texel_bytes()
    }

    pub fn bytes(&self) -> u64 {
        let plain = self.row_bytes() as u64 * u64::from(self.height);
        u64::from(self.slices)
            * if self.codec == Codec::None { plain } else { self.codec.byte_count([self.width, self.height]) }
    }
}

/// Whole rows of one slice, tightly packed in the machine's byte order.
pub struct Band {
    pub slice: u32,
    pub y: u32,
    pub rows: u32,
    pub bytes: Vec<u8>,
    /// The same rows compressed, if the source has done that. Then `bytes` is empty, unless mip levels need it.
    pub blocks: Vec<u8>,
}

/// Where an encoder's texels come from.
pub trait BandSource {
    /// The rows in each band but a slice's last. It depends on the picture alone, so that a file's
    /// bytes do not depend on the back end's habits or on the thread count.
    fn band_rows(&self, depth: Depth) -> u32;

    /// Hands every band to `pack` on some thread, and the results to `write`, in order.
    fn stream<T: Send>(
        &mut self,
        depth: Depth,
        pack: impl Fn(Band) -> io::Result<T> + Sync,
        write: impl FnMut(T) -> io::Result<()>,
    ) -> io::Result<()>;

    /// Fails if the caller has asked to stop. An encoder with long work after the last band keeps asking.
    fn check_cancelled(&mut self) -> io::Result<()>;
}

/// Puts each sample of `size` bytes in little-endian order, or back.
pub fn little_endian(bytes: &mut [u8], size: usize) {
    if cfg!(target_endian = "big") {
        bytes.chunks_exact_mut(size).for_each(<[u8]>::reverse);
    }
}

/// Gives some whole rows at each call, in order.
pub type RowReader = Box<dyn FnMut() -> io::Result<Vec<f32>>>;

/// How a file stores colour. Data is never converted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Light {
    Srgb,
    Linear,
    /// Linear and premultiplied.
    Exr,
}

/// The bytes of an image, in a file or in memory. With one type for both, each decoder is compiled once.
pub type Input = Box<dyn ReadSeek>;

pub trait ReadSeek: io::Read + io::Seek + Send {}

impl<T: io::Read + io::Seek + Send> ReadSeek for T {}

/// The same for encoders.
pub trait WriteSeek: io::Write + io::Seek {}

impl<T: io::Write + io::Seek> WriteSeek for T {}

/// A file that has been opened for reading.
pub struct Stored {
    pub recipe: Option<String>,
    /// Width, height and slices.
    pub size: [u32; 3],
    pub channels: usize,
    pub depth: Depth,
    pub is_half: bool,
    pub codec: Codec,
    pub light: Light,
    /// False if the file ends before its header says that it does.
    pub is_whole: bool,
    pub rows: RowReader,
}

/// A file that is not what it claims, or is a kind that is not read.
pub fn unreadable(why: impl ToString) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, why.to_string())
}
