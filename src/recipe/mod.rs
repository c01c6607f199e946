//! What to draw: plain data, its text forms, its rules and the presets.

mod adapt;
mod band_limit;
mod choices;
mod chunk;
mod color;
mod combinations;
mod curve;
pub(crate) mod erosion;
pub(crate) mod finish;
pub(crate) mod formula;
mod generator;
mod geometry;
mod globe;
pub(crate) mod graph;
pub(crate) mod image;
mod image_notes;
mod layer;
pub(crate) mod limits;
mod material;
mod model;
mod motion;
mod noise;
mod notes;
mod pack;
mod parameter;
pub(crate) mod pixels;
mod presets;
mod ramp;
mod repeats;
pub(crate) mod table;
mod text;
mod validate;
pub(crate) mod words;

pub use choices::{
    Basis, Blend, Channels, Fade, Fractal, Gradients, Map, Metric, NormalY, Paint, Projection, Seamless,
    Worley,
};
pub use chunk::Chunk;
pub(crate) use chunk::TexelBox;
pub use color::Color;
pub use curve::Curve;
pub use erosion::Erosion;
pub use formula::Formula;
pub(crate) use generator::Generator;
pub use geometry::{Region, Scale, Size};
pub use globe::{GlobeQuery, Patch};
pub use image::{Filter, Image, ImageChannel};
pub use layer::{Field, Layer, Shape, Wave};
pub(crate) use material::FARTHEST_NEIGHBOUR;
pub use material::Material;
pub(crate) use model::Content;
pub use model::Recipe;
pub(crate) use motion::Rotation;
pub(crate) use noise::Octave;
pub use noise::{Noise, Warp};
pub use pack::Pack;
pub use parameter::Parameter;
pub use presets::Preset;
pub use ramp::Ramp;
pub(crate) use ramp::Stop;
pub use text::{Key, Setting, Slider, ValueType};
