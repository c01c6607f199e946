//! The numbers behind the sheet. They are of the height, before any ramp, from 0 to 1.

use std::{
    f32::consts::TAU,
    io::{self, Write},
};

use rustfft::{FftPlanner, num_complex::Complex};
use wgpu_perlin::{Channels, Engine, Error, Format, Map, Output, Recipe, Region, Result, Size};

pub const BINS: usize = 100;
/// The longest side of the patch whose spectrum is taken.
const PATCH: u32 = 1024;

pub struct Figures {
    pub min: f64,
    pub max: f64,
    pub mean: f64,
    pub deviation: f64,
    /// The share of texels at or beyond 0 or 1.
    pub clipped: f64,
    /// The share of texels in each bin from 0 to 1.
    pub histogram: Vec<f64>,
}

impl Figures {
    pub fn rows(&self) -> [(&'static str, String); 5] {
        let figure = |value: f64| format!("{value:.4}");
        [
            ("minimum", figure(self.min)),
            ("maximum", figure(self.max)),
            ("mean", figure(self.mean)),
            ("deviation", figure(self.deviation)),
            ("clipped", format!("{:.2}%", 100.0 * self.clipped)),
        ]
    }
}

/// Takes a stream of little-endian floats, so that a texture of any size can be measured.
struct Tally {
    partial: Vec<u8>,
    range: [f32; 2],
    sums: [f64; 2],
    clipped: u64,
    bins: [u64; BINS],
}

impl Write for Tally {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.partial.extend(bytes);
        for height in self.partial.as_chunks().0.iter().map(|&bits| f32::from_le_bytes(bits)) {
            self.range = [self.range[0].min(height), self.range[1].max(height)];
            self.sums = [self.sums[0] + f64::from(height), self.sums[1] + f64::from(height).powi(2)];
            self.clipped += u64::from(height <= 0.0 || height >= 1.0);
            self.bins[((height * BINS as f32) as usize).min(BINS - 1)] += 1;
        }
        self.partial.drain(..self.partial.len() / 4 * 4);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn heights(recipe: &Recipe) -> Recipe {
    let mut heights = recipe.clone().map(Map::Height).channels(Channels::Gray);
    heights.range = None;
    heights
}

pub fn check(recipe: &Recipe) -> Result<()> {
    let fits = Output::default().format(Format::R32).check(&heights(recipe), None);
    fits.map_err(|_| {
        Error::Input("this texture is too large to inspect; a smaller --size shows the same picture".into())
    })
}

/// Of every texel of every slice.
pub fn figures(engine: &Engine, recipe: &Recipe) -> Result<Figures> {
    let mut tally = Tally {
        partial: Vec::new(),
        range: [f32::MAX, f32::MIN],
        sums: [0.0; 2],
        clipped: 0,
        bins: [0; BINS],
    };
    engine.write(&heights(recipe), &mut tally, &Output::default().format(Format::R32))?;
    let count = tally.bins.iter().sum::<u64>() as f64;
    let ([min, max], [mean, square]) = (tally.range.map(f64::from), tally.sums.map(|sum| sum / count));
    let histogram = tally.bins.iter().map(|&bin| bin as f64 / count).collect();
    Ok(Figures {
        min,
        max,
        mean,
        deviation: (square - mean * mean).max(0.0).sqrt(),
        clipped: tally.clipped as f64 / count,
        histogram,
    })
}

/// Of the first slice.
pub struct Views {
    pub texture: wgpu_perlin::image::RgbImage,
    pub row: u32,
    /// How far down the texture the row lies, from 0 to 1.
    pub row_share: f64,
    pub profile: Vec<f32>,
    /// Cycles a cell, and the mean power at that frequency in all directions, in decibels below the peak.
    pub spectrum: Vec<(f64, f64)>,
}

pub fn views(engine: &Engine, recipe: &Recipe, row: u32, side: u32) -> Result<Views> {
    let Size { width, height, .. } = recipe.size;
    let [across, down, _] = recipe.cells();
    let first = recipe.clone().frames(1).size([width, height]).scale([across, down]);
    let fit =
        |length: u32| ((u64::from(length) * u64::from(side) / u64::from(width.max(height))) as u32).max(1);
    let mut preview = first.clone().size([fit(width).min(width), fit(height).min(height)]);
    preview.range = None;
    let texture = wgpu_perlin::image::imageops::resize(
        &engine.image_buffer(&preview)?,
        fit(width),
        fit(height),
        wgpu_perlin::image::imageops::Nearest,
    );

    let patch = width.min(height).min(PATCH);
    let samples = engine.render_region(&heights(&first), Region::new(0, 0, patch, patch))?;
    let spectrum = spectrum(&samples, patch as usize, across * f64::from(patch) / f64::from(width));
    let profile = engine.render_region(&heights(&first), Region::new(0, row, width, 1))?;
    Ok(Views { texture, row, row_share: f64::from(row) / f64::from(height), profile, spectrum })
}

fn spectrum(samples: &[f32], side: usize, cells: f64) -> Vec<(f64, f64)> {
    // Without a window, the jump from one edge to the other would swamp the fine octaves.
    let hann = |i: usize| 0.5 - 0.5 * (TAU * i as f32 / side as f32).cos();
    let mean = (samples.iter().map(|&sample| f64::from(sample)).sum::<f64>() / samples.len() as f64) as f32;
    let mut grid: Vec<_> = samples
        .iter()
        .enumerate()
        .map(|(i, sample)| Complex::from((sample - mean) * hann(i % side) * hann(i / side)))
        .collect();
    let transform = FftPlanner::new().plan_fft_forward(side);
    for _ in 0..2 {
        transform.process(&mut grid);
        grid = (0..grid.len()).map(|i| grid[i % side * side + i / side]).collect();
    }

    let mut rings = vec![(0.0, 0.0); side / 2 + 1];
    for (i, wave) in grid.iter().enumerate() {
        let [x, y] = [i % side, i / side].map(|k| k.min(side - k) as f64);
        if let Some((power, count)) = rings.get_mut(x.hypot(y).round() as usize) {
            (*power, *count) = (*power + f64::from(wave.norm_sqr()), *count + 1.0);
        }
    }
    let powers: Vec<_> = rings.iter().skip(1).map(|(power, count)| power / count).collect();
    let peak = powers.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    (1..)
        .zip(powers)
        .map(|(cycles, power)| (f64::from(cycles) / cells, (10.0 * (power / peak).log10()).max(-120.0)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sine_of_three_cycles_a_cell_peaks_at_three() {
        let samples: Vec<_> = (0..64 * 64).map(|i| (TAU * 12.0 * (i / 64) as f32 / 64.0).sin()).collect();
        let peak = spectrum(&samples, 64, 4.0).into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
        assert_eq!(peak, Some((3.0, 0.0)));
    }
}
