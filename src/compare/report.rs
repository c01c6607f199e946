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
    /// The largest error of any sample. Infinite if one is NaN.
    pub max_error: f64,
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
    /// Texels on the edge of a jump, such as a terrace, where rounding decides the side. They are
    /// found by nudging the reference, and are left out of the errors.
    pub edge_texels: u64,
    /// The time that the subject took to render or read.
    pub subject_time: Duration,
    /// The time that the reference took.
    pub reference_time: Duration,
    /// The picture, if one was asked for.
    pub heatmap: Option<Heatmap>,
}

impl Report {
    /// Whether every sample is finite and within the tolerance.
    pub fn passed(&self) -> bool {
        self.not_finite == 0 && self.max_error <= self.tolerance
    }
}

/// The subject, the reference and their difference, side by side.
///
/// A large texture is shrunk, keeping each pixel's worst error. The largest error is white, and NaN magenta.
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
