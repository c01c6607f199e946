//! What can go wrong. Every message is one line that names the cause and the remedy.

use std::{fmt, io, path::PathBuf};

/// The result of every fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The recipe cannot be read or cannot be drawn.
    #[error(transparent)]
    Recipe(#[from] RecipeError),
    /// The buffer or texture cannot take the render.
    #[error(transparent)]
    Target(#[from] TargetError),
    /// The chunk or the points cannot be sampled.
    #[error(transparent)]
    Sample(#[from] SampleError),
    /// Another argument is wrong, or the arguments do not go together.
    #[error("{0}")]
    Input(String),
    /// There is no adapter that runs compute shaders.
    #[error("{0}")]
    NoAdapter(String),
    /// The device was lost, ran out of memory or refused the work.
    #[error("the GPU failed: {0}; {remedy}, or use the cpu back end", remedy = device_remedy(.0))]
    Device(String),
    /// Writing failed.
    #[error("cannot write {}: {source}{}", path.display(), remedy(source))]
    Write {
        /// The file that was being written.
        path: PathBuf,
        /// What the operating system said.
        source: io::Error,
    },
    /// A progress callback asked to stop.
    #[error("stopped before the end")]
    Cancelled,
}

impl Error {
    /// wgpu reports a lost device only through the calls that then fail.
    pub(crate) fn device_lost<T>(_symptom: T) -> Self {
        Self::Device(LOST.into())
    }

    /// Whether the caller's input is at fault, rather than the device or the disk.
    pub fn is_bad_input(&self) -> bool {
        matches!(self, Self::Recipe(_) | Self::Target(_) | Self::Sample(_) | Self::Input(_))
    }
}

const LOST: &str = "the device was lost or destroyed";

fn device_remedy(cause: &str) -> &'static str {
    if cause == LOST { "it never works again, so open a new one" } else { "try again" }
}

fn limit_remedy(limit: &str, available: u64) -> &'static str {
    match available {
        0 => {
            "it has no compute shaders, as under WebGL 2, so use WebGPU or another device, or a Sampler on the CPU"
        }
        _ if limit.starts_with("max_texture") => {
            "render less at once, or request a device with a higher limit"
        }
        _ => "request a device with wgpu's downlevel limits or higher",
    }
}

fn remedy(error: &io::Error) -> &'static str {
    use io::ErrorKind::*;
    match error.kind() {
        StorageFull | QuotaExceeded | FileTooLarge => "; free some space or write to another disk",
        PermissionDenied | ReadOnlyFilesystem => "; choose a file and a folder that you can write to",
        BrokenPipe => "; the reader stopped before the end",
        _ => "",
    }
}

/// A fault in a recipe, with as much of its place as is known.
#[derive(Clone, Debug, Default, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct RecipeError {
    /// What sort of fault it is.
    pub kind: RecipeErrorKind,
    /// The file that the recipe came from.
    pub file: Option<PathBuf>,
    /// The line, from 1.
    pub line: Option<usize>,
    /// In a formula, the character from 1: of the line if that is known, and else of the formula.
    pub column: Option<u32>,
    /// The key's path, such as `layer[0].warp.octaves`. Empty when no one key is at fault.
    pub key: String,
    /// What was expected.
    pub message: String,
    /// The text that `column` counts in, until it has been found in a file.
    pub(crate) formula: Option<Box<str>>,
}

/// What sort of fault a [`RecipeError`] is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RecipeErrorKind {
    /// A key has a value that it cannot take.
    #[default]
    Value,
    /// The text is no TOML or JSON.
    Syntax,
    /// There is no such key in that table.
    UnknownKey,
    /// A formula cannot be read, or names what is not there.
    Formula,
    /// Keys that are each valid do not go together.
    Conflict,
    /// The recipe has too many octaves or terms.
    TooMuchWork,
    /// The recipe's file, or an image, cannot be read.
    File,
}

impl RecipeErrorKind {
    pub(crate) fn at(self, key: impl Into<String>, message: impl Into<String>) -> RecipeError {
        RecipeError { kind: self, ..RecipeError::new(key, message) }
    }
}

impl RecipeError {
    pub(crate) fn new(key: impl Into<String>, message: impl Into<String>) -> Self {
        Self { key: key.into(), message: message.into(), ..Self::default() }
    }

    /// A fault at the byte `offset` of `formula`.
    pub(crate) fn in_formula(formula: &str, offset: usize, message: String) -> Self {
        let column = Some(formula[..offset].chars().count() as u32 + 1);
        Self { column, formula: Some(formula.into()), ..RecipeErrorKind::Formula.at("", message) }
    }

    /// The same fault, seen from the table that holds `parent`.
    pub(crate) fn within(mut self, parent: &str) -> Self {
        let dot = if self.key.is_empty() || self.key.starts_with('[') { "" } else { "." };
        self.key = format!("{parent}{dot}{}", self.key);
        self
    }
}

impl fmt::Display for RecipeError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let column = self.column.filter(|_| self.formula.is_none());
        match (&self.file, self.line, column) {
            (Some(file), Some(line), Some(column)) => write!(f, "{}:{line}:{column}: ", file.display())?,
            (Some(file), Some(line), None) => write!(f, "{}:{line}: ", file.display())?,
            (Some(file), None, _) => write!(f, "{}: ", file.display())?,
            (None, Some(line), Some(column)) => write!(f, "line {line}, column {column}: ")?,
            (None, Some(line), None) => write!(f, "line {line}: ")?,
            (None, None, _) => {}
        }
        if !self.key.is_empty() {
            write!(f, "{}: ", self.key.escape_debug())?;
        }
        if let Some(column) = self.column.filter(|_| self.formula.is_some()) {
            write!(f, "at character {column}: ")?;
        }
        f.write_str(&self.message)
    }
}

/// Why a chunk or some points cannot be sampled. Nothing was written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SampleError {
    /// The slice for the results has the wrong length.
    #[error("the slice has {found} items but the result has {needed}; give it exactly that many")]
    #[non_exhaustive]
    Length {
        /// Samples or points, times their channels.
        needed: usize,
        /// The slice's length.
        found: usize,
    },
    /// The chunk, of this width, height and depth, is empty or too large.
    #[error("a chunk cannot have {0:?} samples; use 1 to 16777216 a side, and up to 65536 slices")]
    ChunkSize([u32; 3]),
    /// The level of detail is too coarse.
    #[error("there is no level of detail {0}; use 0 to 30")]
    Lod(u32),
    /// The chunk at this position lies beyond the world's edge.
    #[error("the chunk at {0:?} is too far out; stay within 1e13 cells and 2^62 texels of the first texel")]
    ChunkPosition([i64; 3]),
    /// A point is not finite, or lies beyond the world's edge.
    #[error("point {index} is not finite or too far out; stay within 1e13 cells of the first texel")]
    #[non_exhaustive]
    Point {
        /// Its place in the list.
        index: usize,
    },
    /// The chunk at this position lies far outside its face of a cube.
    #[error(
        "the chunk at {0:?} reaches more than 4 faces beyond its face of the cube; keep x and y within the face, and pick another face with z"
    )]
    OffFace([i64; 3]),
    /// A surface was asked of several slices of a volume.
    #[error(
        "a volume has no ground whose normals point up; take its normals from the gradients of fill_probes, or use a flat chunk"
    )]
    SurfaceOfVolume,
    /// A chunk or a point lies beyond the recipe's bakes.
    #[error(
        "rivers, lakes, blur and distance are baked for the recipe's own picture, and this lies outside it; stay within its size with a z of 0, or make the recipe seamless"
    )]
    OutsideBake,
}

impl SampleError {
    pub(crate) fn check_length(found: usize, needed: usize) -> Result<(), Self> {
        if found == needed { Ok(()) } else { Err(Self::Length { needed, found }) }
    }
}

/// As they are written in code, such as `COPY_DST | STORAGE`.
fn flag_names<T>(flags: impl Iterator<Item = (&'static str, T)>) -> String {
    flags.map(|(name, _)| name).collect::<Vec<_>>().join(" | ")
}

const FORMATS: &str = "use R, RG or RGBA as 8Unorm, 16Unorm, 16Float or 32Float, such as R8Unorm or Rgba16Float; or \
                       Rgba8UnormSrgb, Bgra8Unorm or Bgra8UnormSrgb; or the compressed Bc4RUnorm, Bc5RgUnorm, \
                       Bc7RgbaUnorm or Bc7RgbaUnormSrgb";

/// Why a buffer or texture cannot take a render. Nothing was recorded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TargetError {
    /// The texture's format is not one that the renderer writes.
    #[error("cannot render to {0:?}; {FORMATS}")]
    Format(wgpu::TextureFormat),
    /// The texture lacks a usage.
    #[error("the texture lacks {}; add it to the texture's usage", flag_names(.0.iter_names()))]
    TextureUsage(wgpu::TextureUsages),
    /// The buffer lacks a usage.
    #[error("the buffer lacks {}; add it to the buffer's usage", flag_names(.0.iter_names()))]
    BufferUsage(wgpu::BufferUsages),
    /// The texture is multisampled or one-dimensional.
    #[error("the texture is multisampled or 1D; use a 2D or 3D texture with one sample")]
    Kind,
    /// The texture has no such mip level.
    #[error("the texture has no mip level {0}; create it with more levels")]
    MipLevel(u32),
    /// The texels do not fit in the texture.
    #[error(
        "the render reaches to {needed:?} but the texture ends at {available:?}; use a smaller region or a larger texture"
    )]
    #[non_exhaustive]
    TextureSize {
        /// Width, height and layers that the render needs.
        needed: [u64; 3],
        /// Width, height and layers of the mip level.
        available: [u64; 3],
    },
    /// The buffer is too short.
    #[error("the render needs {needed} bytes but the buffer has {available}; use a larger buffer")]
    #[non_exhaustive]
    BufferSize {
        /// Bytes that the render needs.
        needed: u64,
        /// Bytes in the buffer.
        available: u64,
    },
    /// One buffer was given as both input and output.
    #[error("the points and their values share a buffer; use two buffers")]
    SameBuffer,
    /// The device cannot do what is asked.
    #[error(
        "this needs {limit} of {needed} but the device's limit is {available}; {}", limit_remedy(limit, *available)
    )]
    #[non_exhaustive]
    Limit {
        /// The field of [`wgpu::Limits`].
        limit: &'static str,
        /// The value that would do.
        needed: u64,
        /// The device's value.
        available: u64,
    },
    /// Mip levels were asked for on a cube texture of a device, such as OpenGL's, that cannot read one as layers.
    #[error(
        "this device cannot read a cube texture face by face; make the mip levels in a 2D array, and copy them"
    )]
    CubeMips,
    /// As [`Format`](Self::Format), from the renderer for another version of wgpu.
    #[error("cannot render to {0}; {FORMATS}")]
    FormatNamed(String),
    /// The format needs one of [`wgpu::Features`] that the device was not opened with.
    #[error("this format needs the feature {0}; request it with the device, or use a float format")]
    Feature(&'static str),
    /// The texture is compressed, and the device is OpenGL's.
    #[error(
        "under OpenGL, wgpu cannot copy blocks from a buffer to a compressed texture; use a plain format, or another graphics API"
    )]
    CompressedUnderOpenGl,
}
