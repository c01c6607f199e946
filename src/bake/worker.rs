//! Who runs the parts of a long step.

use crate::error::Result;

/// Gives each part its threads, tells of the progress, and may stop between two parts.
pub trait Worker {
    /// `work` is about the number of samples that the part goes through.
    fn run<T: Send>(&mut self, work: usize, part: impl FnOnce() -> T + Send) -> Result<T>;
}
