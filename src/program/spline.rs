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

/// The straight line from one point to the next.
#[derive(Clone, Copy)]
struct Chord {
    width: f64,
    slope: f64,
}

impl Chord {
    /// A weighted harmonic mean, or 0 at a peak.
    fn slope_between(self, next: Self) -> f64 {
        let (own_weight, next_weight) = (2.0 * next.width + self.width, next.width + 2.0 * self.width);
        if self.slope * next.slope > 0.0 {
            (own_weight + next_weight) / (own_weight / self.slope + next_weight / next.slope)
        } else {
            0.0
        }
    }

    /// That of the parabola through this chord and the `inner` one, held back from overshooting.
    fn slope_at_end(self, inner: Self) -> f64 {
        let parabola = self.slope + (self.slope - inner.slope) * self.width / (self.width + inner.width);
        parabola.clamp((3.0 * self.slope).min(0.0), (3.0 * self.slope).max(0.0))
    }
}

/// The curve's slope at each of its points.
fn slopes(curve: &Curve) -> Vec<f64> {
    let chord = |[a, b]: &[[f64; 2]; 2]| Chord { width: b[0] - a[0], slope: (b[1] - a[1]) / (b[0] - a[0]) };
    let chords: Vec<_> = curve.points().array_windows().map(chord).collect();
    let last = chords.len() - 1;
    let inner = chords.array_windows().map(|[before, after]| before.slope_between(*after));
    let [start, end] = [(0, last.min(1)), (last, last.saturating_sub(1))]
        .map(|(own, inner)| chords[own].slope_at_end(chords[inner]));
    [start].into_iter().chain(inner).chain([end]).collect()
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
            pieces: curve.points().array_windows().zip(slopes(curve).array_windows()).map(piece).collect(),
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
