//! The structure that tells one pipeline from another. No number of a recipe is part of it.

use wgpu::{TextureFormat, TextureViewDimension};

use crate::{
    error::TargetError,
    plan::{Kind, Plan},
    recipe::{Channels, Content, Map},
    sample::Depth,
};

/// How a sample is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    U8,
    U16,
    F16,
    F32,
}

/// How texels are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Packing {
    pub encoding: Encoding,
    pub channels: Channels,
}

impl Packing {
    pub fn new(depth: Depth, channels: Channels) -> Self {
        let encoding = match depth {
            Depth::U8 => Encoding::U8,
            Depth::U16 => Encoding::U16,
            Depth::F32 => Encoding::F32,
        };
        Self { encoding, channels }
    }

    pub fn of(format: TextureFormat) -> Result<Self, TargetError> {
        let (encoding, channels) = match format {
            TextureFormat::R8Unorm => (Encoding::U8, Channels::Gray),
            TextureFormat::R16Float => (Encoding::F16, Channels::Gray),
            TextureFormat::R32Float => (Encoding::F32, Channels::Gray),
            TextureFormat::Rgba8Unorm | TextureFormat::Rgba8UnormSrgb => (Encoding::U8, Channels::Rgba),
            TextureFormat::Rgba16Float => (Encoding::F16, Channels::Rgba),
            TextureFormat::Rgba32Float => (Encoding::F32, Channels::Rgba),
            _ => return Err(TargetError::Format(format)),
        };
        Ok(Self { encoding, channels })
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
        sample * self.channels.count() as u32
    }
}

/// Which parts of composing a plan uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Style {
    pub layers: u32,
    pub colored: bool,
    pub paints_alpha: bool,
    pub masks: bool,
    pub waves: bool,
    pub bends: bool,
    pub ramped: bool,
    pub map: Map,
    pub channels: Channels,
}

impl Style {
    pub fn of(plan: &Plan) -> Self {
        Self {
            layers: plan.layers.len() as u32,
            colored: plan.colored,
            paints_alpha: plan.paints_alpha,
            masks: plan.layers.iter().any(|layer| layer.mask.is_some()),
            waves: plan.fields().any(|field| field.wave.is_some()),
            bends: plan.curves.bends() || plan.fields().any(|field| field.curves.bends()),
            ramped: plan.ramp.is_some(),
            map: plan.map,
            channels: plan.channels,
        }
    }
}

/// The structure of a whole recipe as a function of position.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Function {
    pub style: Style,
    /// One for each sum, so never none.
    pub kinds: Vec<Kind>,
}

impl Function {
    pub fn of(plan: &Plan) -> Self {
        Self { style: Style::of(plan), kinds: plan.sums.iter().map(|sum| sum.kind).collect() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Variant {
    /// One sum into its plane.
    Sum(Kind),
    /// The planes into the picture.
    Compose(Style, Packing),
    /// A recipe's only sum, straight into the picture.
    Whole(Kind, Style, Packing),
    Points(Function),
    Mip {
        packing: Packing,
        srgb: bool,
        dimension: TextureViewDimension,
        content: Content,
    },
}

impl Variant {
    /// The passes that render a tile: one for each sum, and then the one that composes them, if any.
    pub fn all_of(plan: &Plan, packing: Packing) -> Vec<Self> {
        let style = Style::of(plan);
        match &plan.sums[..] {
            [sum] if !plan.map.has_relief() => vec![Self::Whole(sum.kind, style, packing)],
            sums => {
                sums.iter().map(|sum| Self::Sum(sum.kind)).chain([Self::Compose(style, packing)]).collect()
            }
        }
    }
}
