//! What a comparison found.

use std::time::Duration;

/// The result of a [`Comparison`](crate::Comparison). Errors are in units where black is 0 and white is 1.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// What was tested: a back end with its adapter, or a file.
    pub subject: String,
    /// Texels compared.
    pub texels: u64,
    /// The largest error that passes.
    pub tolerance: f64,
    /// The largest error of any sample, excused or not. Infinite if one is NaN.
    pub max_error: f64,
    /// The same without the [`edge_texels`](Self::edge_texels). It is within the tolerance in a comparison that passes.
    pub max_unexcused_error: f64,
    /// The mean error of the finite samples.
    pub mean_error: f64,
    /// Their root mean square error.
    pub rms_error: f64,
    /// The column, row and slice of the largest error.
    pub worst: [u32; 3],
    /// Samples that round to another 8-bit code than the reference's.
    pub differing_codes_8: u64,
    /// Samples that round to another 16-bit code than the reference's.
    pub differing_codes_16: u64,
    /// Samples that are NaN or infinite.
    pub not_finite: u64,
    /// Texels beyond the tolerance that were excused. Each is on an edge, such as a terrace's, where rounding
    /// decides the value; and it holds a value that the reference takes under such rounding.
    ///
    /// A comparison fails if more than 1 in 100 of its texels are excused, not counting ties.
    pub edge_texels: u64,
    /// Those of them that lie exactly on a jump, as the lines of a grid do, so that both sides are right.
    /// A comparison fails if more than half of its texels are.
    pub tie_texels: u64,
    /// If any were excused: the points of [stamps](crate::Field::stamp) whose chance is so near to their draw that rounding keeps
    /// or drops them. A comparison fails if more than 1 in 1000 are.
    pub close_calls: u64,
    /// Texels beyond the tolerance that were not excused. Once a comparison has clearly failed, none are.
    pub wrong_texels: u64,
    /// For a recipe with [bakes](crate::Recipe::bake), which part of them was proved, in one line. Their inputs and their blurs are
    /// held against the reference. Water and distance are not: the reference reads the same ones.
    pub bakes: Option<String>,
    /// Why the comparison did not pass, and what to change, in one line.
    pub failure: Option<String>,
    /// The time that the subject took to render or read.
    pub subject_time: Duration,
    /// The time that the reference took.
    pub reference_time: Duration,
    /// The picture, if one was asked for.
    pub heatmap: Option<Heatmap>,
}

impl Report {
    /// Whether every sample is finite and within the tolerance, but for a few [`edge_texels`](Self::edge_texels).
    pub fn passed(&self) -> bool {
        self.failure.is_none()
    }
}

/// The subject, the reference and their difference, side by side.
///
/// A large texture is shrunk, keeping each pixel's worst error. The largest error is white, NaN is
/// magenta, and an excused texel is cyan.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Heatmap {
    /// Pixels in a row.
    pub width: u32,
    /// Rows.
    pub height: u32,
    /// 8-bit red, green and blue, row by row.
    pub rgb: Vec<u8>,
}

impl std::fmt::Debug for Heatmap {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "Heatmap({}x{})", self.width, self.height)
    }
}
