//! A curve as cubic pieces.

use crate::recipe::Curve;

/// The terms of a cubic, from the constant on.
pub type Cubic = [f32; 4];

/// The cubic's derivative, times `scale`.
pub fn cubic_derivative([_, a, b, c]: Cubic, scale: f32) -> Cubic {
    [a, 2.0 * b, 3.0 * c, 0.0].map(|term| term * scale)
}

/// A value takes the last piece that starts at or below it, or else the first. That needs no search, so lanes with
/// different values stay together.
#[derive(Clone, Debug, PartialEq)]
pub struct Spline {
    pub pieces: Vec<Piece>,
}

/// A cubic in `(value - start) * per_width`, which runs from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Piece {
    pub start: f32,
    pub per_width: f32,
    pub terms: Cubic,
}

impl Spline {
    pub fn new(curve: &Curve) -> Self {
        let piece = |(&[[start, from], [end, to]], slopes): (&[[f64; 2]; 2], &[f64; 2])| {
            let (rise, [leaving, arriving]) = (to - from, slopes.map(|slope| slope * (end - start)));
            let terms =
                [from, leaving, 3.0 * rise - 2.0 * leaving - arriving, leaving + arriving - 2.0 * rise];
            Piece {
                start: start as f32,
                per_width: (end as f32 - start as f32).recip(),
                terms: terms.map(|term| term as f32),
            }
        };
        Self {
            pieces: curve.points().array_windows().zip(curve.slopes().array_windows()).map(piece).collect(),
        }
    }

    pub fn derivative(&self) -> Self {
        let piece = |piece: &Piece| Piece { terms: cubic_derivative(piece.terms, piece.per_width), ..*piece };
        Self { pieces: self.pieces.iter().map(piece).collect() }
    }

    /// Numbers between which it stays: the control points of its pieces as Bézier curves.
    pub fn hull(&self) -> impl Iterator<Item = f64> {
        self.pieces.iter().flat_map(|piece| {
            let [a, b, c, d] = piece.terms.map(f64::from);
            [a, a + b / 3.0, a + (2.0 * b + c) / 3.0, a + b + c + d]
        })
    }
}
