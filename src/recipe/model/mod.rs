//! A recipe as plain data: what its author said, and no number that follows from it.

mod choices;
pub mod color;
mod content;
mod curve;
mod erosion;
pub mod formula;
mod geometry;
pub mod image;
pub mod jitter;
mod layer;
pub mod limits;
mod material;
pub mod means;
mod noise;
pub mod pack;
mod parameter;
pub mod permutation;
pub mod pixels;
pub mod ramp;
mod recipe;
mod rivers;
mod scatter;
pub mod stage;
mod staging;
pub mod task;
mod walk;
pub mod words;

pub use self::{
    choices::*,
    color::Color,
    content::Content,
    curve::Curve,
    erosion::Erosion,
    formula::Formula,
    geometry::{Region, Scale, Size},
    image::{Filter, Image, ImageChannel},
    layer::{Field, Layer, Shape, Wave},
    material::{Material, OCCLUSION_REACH},
    noise::{Noise, Warp},
    pack::Pack,
    parameter::Parameter,
    ramp::{Ramp, Stop},
    recipe::Recipe,
    rivers::Rivers,
    scatter::{Scatter, Span},
};
