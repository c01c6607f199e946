//! `blur`: a Gaussian, as two or four passes of weights, which the CPU and the GPU both apply.
//!
//! Two Gaussians in a row are a wider one. So a wide blur is one pass down to fewer samples and one back up, and takes about
//! 13 weights a sample each way, however wide it is. At an edge that does not wrap, the picture is mirrored.

use rayon::prelude::*;

use super::grid::{Grid, transposed};

/// With this many of the fewer samples to a sigma, aliasing stays under the rounding of an f32.
const SAMPLES_PER_SIGMA: f64 = 1.8;
/// Sigmas after which a Gaussian is cut off.
const REACH: f64 = 5.2;

/// Makes each sample along an axis from a run of those before the pass.
pub struct Pass {
    pub axis: usize,
    /// Samples along the axis, before and after.
    pub from: usize,
    pub to: usize,
    /// Where each run starts. After the last sample it goes on with the first.
    pub starts: Vec<u32>,
    /// One run after another, all of one length.
    pub weights: Vec<f32>,
}

impl Pass {
    /// `sigma` is in the samples before the pass.
    fn new(grid: &Grid, axis: usize, [from, to]: [usize; 2], sigma: f64) -> Self {
        let (reach, count) = ((REACH * sigma + 0.5) as isize + 1, from as isize);
        let length = (2 * reach + 1).min(count);
        let (mut starts, mut weights) = (Vec::new(), Vec::new());
        let (mut bell, mut bell_offset) = (Vec::new(), f64::NAN);
        for sample in 0..to {
            let middle = (sample as f64 + 0.5) * from as f64 / to as f64 - 0.5;
            let (first, offset) = (middle.round() as isize - reach, middle - middle.round());
            if offset != bell_offset {
                let height = |step: isize| libm::exp(-0.5 * libm::pow((step as f64 - offset) / sigma, 2.0));
                (bell, bell_offset) = ((-reach..=reach).map(height).collect(), offset);
            }
            let start =
                if grid.wraps[axis] { first.rem_euclid(count) } else { first.clamp(0, count - length) };
            let mut run = vec![0.0; length as usize];
            for (index, weight) in (first..).zip(&bell) {
                let place = if grid.wraps[axis] { index } else { mirrored(index, count) };
                run[(place - start).rem_euclid(count) as usize] += weight;
            }
            let sum: f64 = run.iter().sum();
            starts.push(start as u32);
            weights.extend(run.iter().map(|weight| (weight / sum) as f32));
        }
        Self { axis, from, to, starts, weights }
    }

    pub fn run_length(&self) -> usize {
        self.weights.len() / self.to
    }

    /// Applies it down the columns, whichever its axis is.
    fn down_columns(&self, samples: &[f32]) -> Vec<f32> {
        let (width, runs) = (samples.len() / self.from, self.weights.par_chunks(self.run_length()));
        let mut result = vec![0.0; width * self.to];
        result.par_chunks_mut(width).zip(&self.starts).zip(runs).for_each(|((sums, &start), weights)| {
            for (row, weight) in (start as usize..).zip(weights) {
                let row = &samples[row % self.from * width..][..width];
                sums.iter_mut().zip(row).for_each(|(sum, sample)| *sum += weight * sample);
            }
        });
        result
    }
}

fn mirrored(index: isize, count: isize) -> isize {
    let place = index.rem_euclid(2 * count);
    place.min(2 * count - 1 - place)
}

/// Those of a blur of `sigma` cells. Along x they come in the middle, where the rows are fewest.
pub fn passes(grid: &Grid, sigma: f64) -> Vec<Pass> {
    let [across, mut passes] = [0, 1].map(|axis| {
        // At twice the picture's width, all is the mean.
        let count = grid.side(axis);
        let sigma = (sigma / grid.spacing[axis]).min(2.0 * count as f64);
        let (fewer, half) =
            ((count as f64 * SAMPLES_PER_SIGMA / sigma).ceil(), sigma / std::f64::consts::SQRT_2);
        match fewer as usize {
            _ if sigma == 0.0 => Vec::new(),
            fewer if fewer > count / 2 => vec![Pass::new(grid, axis, [count, count], sigma)],
            fewer => vec![
                Pass::new(grid, axis, [count, fewer], half),
                Pass::new(grid, axis, [fewer, count], half * fewer as f64 / count as f64),
            ],
        }
    });
    let middle = passes.len().min(1);
    passes.splice(middle..middle, across);
    passes
}

pub fn blurred(grid: &Grid, mut samples: Vec<f32>, sigma: f64) -> Vec<f32> {
    for passes in passes(grid, sigma).chunk_by(|a, b| a.axis == b.axis) {
        let along =
            |samples| passes.iter().fold(samples, |samples: Vec<_>, pass| pass.down_columns(&samples));
        samples = match passes[0].axis {
            0 => transposed(&along(transposed(&samples, grid.width)), samples.len() / grid.width),
            _ => along(samples),
        };
    }
    samples
}
