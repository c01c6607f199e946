//! An image, and how its pixels are weighed.

use std::sync::Arc;

use super::spline::{Cubic, cubic_derivative};
use crate::recipe::{Filter, pixels::Pixels};

/// What lies beyond the ends of one of an image's axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edge {
    /// The last pixel, for ever. `reach` is what its [sloped](Lookup::sloped) form has.
    Level { reach: f32 },
    /// The slope between the last two pixels, for so many more, and then level ground.
    Slope { reach: f32 },
    /// The image again, after so many pixels.
    Repeat { period: u32 },
    /// A globe's pole, and then the rows again, backwards and half a turn away.
    Pole,
}

/// A weighted sum of the four by four pixels around a place: from the one before it to the second after. Every filter and
/// every derivative is that, with other weights.
#[derive(Clone, Debug, PartialEq)]
pub struct Lookup {
    pub pixels: Arc<Pixels>,
    /// Along x and y.
    pub edges: [Edge; 2],
    /// Along x and y: each pixel's weight, as a cubic in the place's fraction of a pixel.
    pub weights: [[Cubic; 4]; 2],
    /// How many derivatives have been taken.
    pub order: u32,
}

impl Lookup {
    pub fn new(pixels: Arc<Pixels>, filter: Filter, edges: [Edge; 2]) -> Self {
        let weights = match filter {
            Filter::Cubic | Filter::Area => {
                [[0.0, -0.5, 1.0, -0.5], [1.0, 0.0, -2.5, 1.5], [0.0, 0.5, 2.0, -1.5], [0.0, 0.0, -0.5, 0.5]]
            }
            Filter::Spline => {
                [[1.0, -3.0, 3.0, -1.0], [4.0, 0.0, -6.0, 3.0], [1.0, 3.0, 3.0, -3.0], [0.0, 0.0, 0.0, 1.0]]
                    .map(|sixths| sixths.map(|term| term / 6.0))
            }
            Filter::Linear => [[0.0; 4], [1.0, -1.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0; 4]],
            Filter::Nearest => [[0.0; 4], [1.0, 0.0, 0.0, 0.0], [0.0; 4], [0.0; 4]],
        };
        Self { pixels, edges, weights: [weights; 2], order: 0 }
    }

    /// Per pixel along `axis`.
    pub fn derivative(&self, axis: usize) -> Self {
        let mut weights = self.weights;
        weights[axis] = weights[axis].map(|weight| cubic_derivative(weight, 1.0));
        Self { weights, order: self.order + 1, ..self.clone() }
    }

    /// The same with a slope in place of each level edge, if it has any.
    pub fn sloped(&self) -> Option<Self> {
        let edges = self.edges.map(|edge| match edge {
            Edge::Level { reach } if reach > 0.0 => Edge::Slope { reach },
            other => other,
        });
        (edges != self.edges).then(|| Self { edges, ..self.clone() })
    }

    /// The code whose result is 0.
    pub fn zero(&self) -> f32 {
        if self.order == 0 { self.pixels.zero } else { 0.0 }
    }

    /// The pixels after which an axis repeats, or 0.
    pub fn period(&self, axis: usize) -> f32 {
        match self.edges[axis] {
            Edge::Repeat { period } => period as f32,
            Edge::Pole => 2.0 * self.pixels.size[axis] as f32,
            Edge::Level { .. } | Edge::Slope { .. } => 0.0,
        }
    }

    /// The pixels for which the slope at an axis's ends goes on. A single pixel has no slope.
    pub fn reach(&self, axis: usize) -> f32 {
        match self.edges[axis] {
            Edge::Slope { reach } if self.pixels.size[axis] > 1 => reach,
            Edge::Slope { .. } | Edge::Level { .. } | Edge::Repeat { .. } | Edge::Pole => 0.0,
        }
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
        let span =
            self.span() * [0, 1].map(|axis| 1.0 + 2.0 * f64::from(self.reach(axis))).iter().product::<f64>();
        let (middle, steepest) = ((least + greatest) / 2.0, span * f64::from(4u32.pow(self.order)));
        if self.order == 0 { [middle - 0.8 * span, middle + 0.8 * span] } else { [-steepest, steepest] }
    }
}
