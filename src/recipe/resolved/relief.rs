//! The places around a texel whose heights the maps of relief read.

use super::Resolved;
use crate::recipe::{Formula, OCCLUSION_REACH, Projection, formula::Term};

/// Relief reads no further than this many texels around.
pub const FARTHEST_NEIGHBOUR: u32 = 16;
/// It looks both ways along each of these, in shares of that reach.
const OCCLUSION_LINES: [[f64; 2]; 8] = [
    [1.0, 0.0],
    [0.7, 0.7],
    [0.0, 1.0],
    [-0.7, 0.7],
    [0.37, 0.15],
    [0.15, 0.37],
    [-0.15, 0.37],
    [-0.37, 0.15],
];

/// Over fewer cells than this, times `strength`, an f32's rounding of two heights would tilt their slope by a tenth of a degree.
const SHORTEST_RUN: f64 = 2.2e-5;
/// A step in the same measure, over which that rounding no longer shows.
const POLAR_STEP: f64 = 3e-4;

impl Resolved<'_> {
    /// The width up to which occlusion has its whole reach.
    pub fn widest_for_occlusion(&self) -> u32 {
        let texels_per_cell = self.steps[0].min(self.steps[1]).recip();
        let share = f64::from(FARTHEST_NEIGHBOUR) / (OCCLUSION_REACH * self.cells[0] * texels_per_cell);
        (share * f64::from(self.size.width)).round().max(1.0) as u32
    }

    /// The texels that occlusion compares a texel with, in columns and rows from it. Their opposites count too.
    pub fn occlusion_lines(&self, cells_per_texel: [f64; 3]) -> [[i32; 2]; 8] {
        let reach = self.material.occlusion_reach.unwrap_or(OCCLUSION_REACH * self.cells[0]);
        // With less than this, a near line would end on the texel itself.
        let texels = [0, 1].map(|axis| (reach / cells_per_texel[axis]).clamp(1.4, FARTHEST_NEIGHBOUR.into()));
        OCCLUSION_LINES.map(|line| [0, 1].map(|axis| (line[axis] * texels[axis]).round() as i32))
    }

    /// The same in cells, if `occlusion_reach` goes past the texels that relief can read.
    pub fn far_occlusion_lines(&self, cells_per_texel: [f64; 3]) -> Option<[[f64; 2]; 8]> {
        let farthest = (f64::from(FARTHEST_NEIGHBOUR) + 0.5) * cells_per_texel[0].min(cells_per_texel[1]);
        let reach = self
            .material
            .occlusion_reach
            .filter(|&reach| reach > farthest && !self.material.baked_occlusion)?;
        Some(OCCLUSION_LINES.map(|line| line.map(|share| share * reach)))
    }

    /// How far apart the three copies of the height lie whose curl is a volume's flow, in cells of x and y.
    pub fn flow_offsets(&self) -> [[f64; 2]; 3] {
        let [across, down, _] = self.cells;
        [[0.0, 0.0], [0.382 * across, 0.271 * down], [-0.309 * across, 0.437 * down]]
    }

    /// Towards a sphere's poles the texels of a row crowd together. If those of the first row are too close to give a slope,
    /// then wherever neighbours are closer than this many cells, the slope is taken from this far east and west.
    ///
    /// A formula of `u` is left as it is: it grows steeper as fast as its texels crowd.
    pub fn polar_step(&self, [across, down, _]: [f64; 3]) -> Option<f64> {
        let (shortest, in_first_row) =
            (SHORTEST_RUN * self.strength.abs(), across * down / 2.0 / self.globe_radius());
        let mut terms = self.fields().flat_map(|field| &field.formula).flat_map(Formula::expressions);
        let is_crowded = self.projection == Projection::Sphere && in_first_row < shortest;
        (is_crowded && !terms.any(|it| matches!(it.term, Term::Share(0))))
            .then(|| across.min(POLAR_STEP * self.strength.abs()))
    }
}
