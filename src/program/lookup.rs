//! An image, and how its pixels are weighed.

use std::sync::Arc;

use super::spline::{Cubic, cubic_derivative};
use crate::recipe::{Filter, pixels::Pixels};

/// A weighted sum of the four by four pixels around a place: from the one before it to the second after. Every filter and
/// every derivative is that, with other weights.
#[derive(Clone, Debug, PartialEq)]
pub struct Lookup {
    pub pixels: Arc<Pixels>,
    /// Along x and y: whether it wraps. If not, its edge goes on for ever.
    pub wraps: [bool; 2],
    /// Along x and y: each pixel's weight, as a cubic in the place's fraction of a pixel.
    pub weights: [[Cubic; 4]; 2],
    /// How many derivatives have been taken.
    pub order: u32,
}

impl Lookup {
    pub fn new(pixels: Arc<Pixels>, filter: Filter, wraps: [bool; 2]) -> Self {
        let weights = match filter {
            Filter::Cubic => {
                [[0.0, -0.5, 1.0, -0.5], [1.0, 0.0, -2.5, 1.5], [0.0, 0.5, 2.0, -1.5], [0.0, 0.0, -0.5, 0.5]]
            }
            Filter::Linear => [[0.0; 4], [1.0, -1.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0; 4]],
            Filter::Nearest => [[0.0; 4], [1.0, 0.0, 0.0, 0.0], [0.0; 4], [0.0; 4]],
        };
        Self { pixels, wraps, weights: [weights; 2], order: 0 }
    }

    /// Per pixel along `axis`.
    pub fn derivative(&self, axis: usize) -> Self {
        let mut weights = self.weights;
        weights[axis] = weights[axis].map(|weight| cubic_derivative(weight, 1.0));
        Self { weights, order: self.order + 1, ..self.clone() }
    }

    /// The code whose result is 0.
    pub fn zero(&self) -> f32 {
        if self.order == 0 { self.pixels.zero } else { 0.0 }
    }

    /// The pixels after which an axis repeats, or 0.
    pub fn period(&self, axis: usize) -> f32 {
        if self.wraps[axis] { self.pixels.size[axis] as f32 } else { 0.0 }
    }

    /// The difference between the image's greatest value and its least.
    pub fn span(&self) -> f64 {
        let [least, greatest] = self.pixels.extremes;
        f64::from(greatest - least) / f64::from(self.pixels.unit)
    }

    /// Numbers between which its result stays.
    pub fn bounds(&self) -> [f64; 2] {
        // Along one axis the cubic's negative weights add up to an eighth at the most, and a derivative's to 4 times more.
        let [least, greatest] =
            self.pixels.extremes.map(|code| f64::from(code - self.pixels.zero) / f64::from(self.pixels.unit));
        let steepest = self.span() * f64::from(4u32.pow(self.order));
        if self.order == 0 {
            [least - 0.3 * self.span(), greatest + 0.3 * self.span()]
        } else {
            [-steepest, steepest]
        }
    }
}
