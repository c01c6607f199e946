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
}
