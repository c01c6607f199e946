//! A smooth curve through points.

use std::sync::Arc;

use super::limits;
use crate::error::RecipeError;

/// A smooth curve through 2 to 256 points, which never overshoots them. Beyond its ends it is level.
///
/// It is the piecewise cubic of Fritsch and Butland, which SciPy and MATLAB call PCHIP.
///
/// ```
/// let shelf_and_cliff = wgpu_perlin::Curve::new([[0.0, 0.1], [0.3, 0.1], [0.4, 0.8], [1.0, 0.9]])?;
/// # Ok::<(), wgpu_perlin::RecipeError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    points: Arc<[[f64; 2]]>,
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

impl Curve {
    /// Each point is a value, and what that becomes. The values must rise from one to the next.
    pub fn new(points: impl IntoIterator<Item = [f64; 2]>) -> Result<Self, RecipeError> {
        let points: Arc<[_]> = points.into_iter().take(limits::CURVE_POINTS + 1).collect();
        let message = if !(2..=limits::CURVE_POINTS).contains(&points.len()) {
            format!(
                "a curve has from 2 to {} points, as in [[0, 0], [0.5, 0.2], [1, 1]]",
                limits::CURVE_POINTS
            )
        } else if let Some(number) =
            points.as_flattened().iter().find(|number| !(-1e6..=1e6).contains(*number))
        {
            format!("expected numbers from -1000000 to 1000000, not {number}")
        } else if let Some([[before, _], [after, _]]) =
            points.array_windows().find(|[a, b]| b[0] - a[0] < 1e-6 * a[0].abs().max(0.5))
        {
            format!(
                "the point at {after} follows one at {before}; put the points in order, and keep them a millionth apart"
            )
        } else {
            return Ok(Self { points });
        };
        Err(RecipeError::new("", message))
    }

    /// Its points, in order.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.points
    }

    /// Its slope at each point.
    pub(crate) fn slopes(&self) -> Vec<f64> {
        let chord =
            |[a, b]: &[[f64; 2]; 2]| Chord { width: b[0] - a[0], slope: (b[1] - a[1]) / (b[0] - a[0]) };
        let chords: Vec<_> = self.points.array_windows().map(chord).collect();
        let last = chords.len() - 1;
        let inner = chords.array_windows().map(|[before, after]| before.slope_between(*after));
        let [start, end] = [(0, last.min(1)), (last, last.saturating_sub(1))]
            .map(|(own, inner)| chords[own].slope_at_end(chords[inner]));
        [start].into_iter().chain(inner).chain([end]).collect()
    }
}
