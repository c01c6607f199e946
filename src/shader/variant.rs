//! The structure that tells one pipeline from another. No number of a recipe is part of it.

use crate::{
    codec::Codec,
    depth::Depth,
    program::{Code, Kind, Sample},
    recipe::{Channels, Content, limits::OCTAVES, resolved::relief::FARTHEST_NEIGHBOUR},
};

/// Shaders count texels from this far left of and above their anchor, so that the neighbours of the first
/// row and column have unsigned coordinates. It is a whole number of quads.
pub const MARGIN: u32 = FARTHEST_NEIGHBOUR;
/// Texels side by side that an invocation takes, and the rows of them in a bundle.
pub const QUAD: u32 = 4;
pub const BUNDLE_ROWS: u32 = 8;
/// The sums whose numbers fit in a uniform binding of WebGPU's default size, whatever their octaves.
pub const MOST_SUMS: usize = 12;

/// Whether a new texture has mip levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mips {
    /// One level.
    None,
    /// Every level down to one texel, each the average of the one before.
    All,
}

/// How a sample is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    U8,
    U16,
    F16,
    F32,
}

/// Which samples a texel has, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Components {
    Gray,
    Rg,
    Rgb,
    Rgba,
    Bgra,
}

impl From<Channels> for Components {
    fn from(channels: Channels) -> Self {
        match channels {
            Channels::Gray => Self::Gray,
            Channels::Rgb => Self::Rgb,
            Channels::Rgba => Self::Rgba,
        }
    }
}

impl Components {
    pub fn count(self) -> u32 {
        match self {
            Self::Gray => 1,
            Self::Rg => 2,
            Self::Rgb => 3,
            Self::Rgba | Self::Bgra => 4,
        }
    }
}

/// How a shader sees a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dimension {
    Flat,
    Array,
    Volume,
}

/// How texels are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Packing {
    pub encoding: Encoding,
    pub components: Components,
    /// Set if they go straight to a storage texture, and not to a buffer.
    pub storage: Option<Dimension>,
}

impl Packing {
    pub fn new(depth: Depth, channels: Channels) -> Self {
        let encoding = match depth {
            Depth::U8 => Encoding::U8,
            Depth::U16 => Encoding::U16,
            Depth::F32 => Encoding::F32,
        };
        Self { encoding, components: channels.into(), storage: None }
    }

    /// Four such texels have the bytes of a block.
    pub fn of_blocks(codec: Codec) -> Self {
        let components = if codec.block_bytes() == 8 { Components::Rg } else { Components::Rgba };
        Self { encoding: Encoding::U8, components, storage: None }
    }

    pub fn is_float(self) -> bool {
        matches!(self.encoding, Encoding::F16 | Encoding::F32)
    }

    /// Bytes in a texel.
    pub fn bytes(self) -> u32 {
        let sample = match self.encoding {
            Encoding::U8 => 1,
            Encoding::U16 | Encoding::F16 => 2,
            Encoding::F32 => 4,
        };
        sample * self.components.count()
    }
}

/// What a kernel gives of a sum, in the order of its result. Depth is z, or in a run of its own w.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    SlopeInX,
    SlopeInY,
    SlopeInDepth,
    Value,
}

impl Part {
    pub fn of(sample: Sample) -> Self {
        match sample.derivative {
            None => Self::Value,
            Some(0) => Self::SlopeInX,
            Some(1) => Self::SlopeInY,
            Some(_) => Self::SlopeInDepth,
        }
    }
}

/// A sum that a shader evaluates.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct OwnSum {
    pub kind: Kind,
    pub parts: Vec<Part>,
    /// The operations that give its shift.
    pub shift: Code,
    /// The word that says in which iteration it is computed.
    pub iteration_word: usize,
}

impl OwnSum {
    pub fn is_grid(&self) -> bool {
        self.kind.is_grid() && self.parts == [Part::Value]
    }
}

/// What a shader's loops evaluate, each time in one iteration of the list of sums.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct InLoops {
    /// Each sum's kind, and the parts that are wanted of it.
    pub sums: Vec<(Kind, Vec<Part>)>,
    /// Those of scatters.
    pub lattices: Vec<Kind>,
}

impl InLoops {
    pub fn count(&self) -> usize {
        self.sums.len() + self.lattices.len()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Destination {
    Planes,
    Picture(Packing),
}

/// The structure of one pass over a tile.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PassShape {
    pub sums: Vec<OwnSum>,
    pub in_loops: InLoops,
    /// From the sums and earlier planes to the outputs.
    pub code: Code,
    pub destination: Destination,
    pub word_count: usize,
}

impl PassShape {
    pub fn reads_images(&self) -> bool {
        self.sums.iter().map(|sum| &sum.shift).chain([&self.code]).any(|code| code.lookups().next().is_some())
    }

    /// Whether an invocation takes a bundle of texels, and not a quad.
    pub fn takes_bundles(&self) -> bool {
        matches!(&self.sums[..], [sum] if sum.is_grid()) && self.in_loops.count() == 0
    }

    /// The octaves that its numbers have room for. A whole recipe never has more than these.
    pub fn octave_count(&self) -> usize {
        ((self.sums.len() + self.in_loops.count()).min(MOST_SUMS) * OCTAVES as usize).max(1)
    }
}

/// The structure of a whole recipe as a function of position.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FunctionShape {
    pub sums: Vec<OwnSum>,
    pub in_loops: InLoops,
    pub stack: Code,
    pub relief: Option<Code>,
    pub neighbour_count: usize,
    pub word_count: usize,
}

impl FunctionShape {
    pub fn octave_count(&self) -> usize {
        ((self.sums.len() + self.in_loops.count()) * OCTAVES as usize).max(1)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Variant {
    Pass(PassShape),
    Points(FunctionShape),
    Mip { packing: Packing, srgb: bool, dimension: Dimension, content: Content },
    Compress { codec: Codec, srgb: bool, dimension: Dimension },
    Blur,
    HostImage { srgb: bool },
}
