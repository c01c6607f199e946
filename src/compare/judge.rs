//! Holds bands of samples against the reference, and keeps the score.

use web_time::Instant;

use rayon::prelude::*;

use super::{heatmap::Canvas, report::Report, tolerance::bound};
use crate::{
    engine::{Engine, Layout, Rows},
    error::Result,
    recipe::{Recipe, Region},
    reference::Reference,
    sample::{Depth, code},
};

/// Patterns of rounding error that are tried on a texel before it is ruled not to be on an edge.
const DOUBTS: u32 = 64;

/// A formula that divides can have a bound of 1e15 and values near 1. Above this, values are sampled.
const LOOSE_MAGNITUDE: f64 = 16.0;

/// The largest value on a coarse grid over the first slice, or 1.
fn sampled_magnitude(reference: &Reference) -> f64 {
    const SIDE: u32 = 64;
    let size = reference.recipe().size;
    let texel = |i: u32| reference.texel(i % SIDE * size.width / SIDE, i / SIDE * size.height / SIDE, 0);
    (0..SIDE * SIDE).flat_map(texel).map(f64::abs).fold(1.0, f64::max)
}

/// How the samples under test were stored.
#[derive(Clone, Copy)]
pub struct Storage {
    pub channels: usize,
    pub depth: Depth,
    pub is_half: bool,
    /// What was done to colour on its way to the file.
    pub convert: Option<fn(&mut [f32; 4])>,
}

pub struct Judge {
    reference: Reference,
    storage: Storage,
    /// Stored floats are `low + value * span`.
    range: [f64; 2],
    has_edges: bool,
    canvas: Option<Canvas>,
    pub report: Report,
    /// The sums of the errors and their squares, and how many went in.
    sums: [f64; 3],
}

struct Verdict {
    place: [u32; 3],
    found: [f64; 4],
    expected: [f64; 4],
    on_edge: bool,
}

impl Judge {
    /// `measurer` finds the range for `normalize`, if the reference cannot.
    pub fn new(
        recipe: &Recipe,
        layout: &Layout,
        storage: Storage,
        tolerance: Option<f64>,
        heatmap: bool,
        measurer: &Engine,
    ) -> Result<Self> {
        // Measuring a huge texture in f64 to check one tile of it would take hours. And where values
        // jump, rounding can decide the extremes, and with them every texel.
        let is_whole = layout.region == recipe.size.into() && layout.slices.len() == recipe.slices() as usize;
        let is_smooth = !bound(&recipe.unfinished())?.has_edges;
        let measured = if is_whole && is_smooth { recipe.clone() } else { measurer.normalized(recipe)? };
        let reference = Reference::new(&Recipe { range: None, ..measured })?;
        let is_float = storage.depth == Depth::F32 || storage.is_half;
        let [low, high] = recipe.range.filter(|_| is_float).unwrap_or([0.0, 1.0]);

        let bound = bound(reference.recipe())?;
        // A range that was measured in f32 is itself off by as much as the values are.
        let mut allowed = if recipe.normalize || recipe.equalize { 2.0 * bound.error } else { bound.error };
        let mut magnitude = match bound.magnitude {
            ..=LOOSE_MAGNITUDE => bound.magnitude,
            _ => bound.magnitude.min(2.0 * sampled_magnitude(&reference)),
        };
        if storage.convert.is_some() {
            allowed = 2.4 * magnitude.powf(2.4) * (allowed + 1e-6);
            magnitude = magnitude.powf(3.4);
        }
        let stored_magnitude = magnitude + low.abs() / (high - low).abs();
        allowed += match storage.depth.max_code() {
            _ if storage.is_half => stored_magnitude / 2048.0,
            Some(max) => 0.5 / max,
            None if recipe.range.is_some() => 2e-7 * stored_magnitude,
            None => 0.0,
        };

        let [width, height, _] = layout.size();
        let report = Report {
            tolerance: tolerance.unwrap_or(allowed),
            worst: [layout.region.x, layout.region.y, layout.slices.start],
            ..Report::default()
        };
        let canvas = heatmap.then(|| Canvas::new(width, height));
        Ok(Self {
            reference,
            storage,
            range: [low, high - low],
            has_edges: bound.has_edges,
            canvas,
            report,
            sums: [0.0; 3],
        })
    }

    /// What a flawless render would have stored, before rounding.
    fn expected(&self, place: [u32; 3], doubt: u32) -> [f64; 4] {
        let mut values = self.reference.doubted(place, doubt);
        if let Some(convert) = self.storage.convert {
            let mut narrow = values.map(|value| value as f32);
            convert(&mut narrow);
            values = narrow.map(f64::from);
        }
        if self.storage.depth == Depth::F32 || self.storage.is_half {
            values
        } else {
            values.map(|value| value.clamp(0.0, 1.0))
        }
    }

    fn verdict(&self, place: [u32; 3], samples: &[f32]) -> Verdict {
        let found = std::array::from_fn(|channel| {
            (f64::from(samples[channel % samples.len()]) - self.range[0]) / self.range[1]
        });
        let expected = self.expected(place, 0);
        let fits = |swing: [f64; 4]| {
            (0..samples.len()).all(|c| (found[c] - expected[c]).abs() <= self.report.tolerance + swing[c])
        };
        let mut on_edge = false;
        if self.has_edges && !fits([0.0; 4]) {
            // It is on an edge if errors as small as rounding swing the reference itself as far.
            let (mut least, mut greatest) = (expected, expected);
            on_edge = (1..=DOUBTS).any(|doubt| {
                for (channel, value) in self.expected(place, doubt).into_iter().enumerate() {
                    (least[channel], greatest[channel]) =
                        (least[channel].min(value), greatest[channel].max(value));
                }
                fits(std::array::from_fn(|channel| greatest[channel] - least[channel]))
            });
        }
        Verdict { place, found, expected, on_edge }
    }

    fn score(&mut self, x: u32, y: u32, Verdict { place, found, expected, on_edge }: Verdict) {
        let (report, mut worst) = (&mut self.report, 0.0f64);
        report.texels += 1;
        report.edge_texels += u64::from(on_edge);
        for (&found, expected) in
            found.iter().zip(expected).take(if on_edge { 0 } else { self.storage.channels })
        {
            let error = (found - expected).abs();
            if error.is_finite() {
                self.sums = [self.sums[0] + error, self.sums[1] + error * error, self.sums[2] + 1.0];
            } else {
                report.not_finite += 1;
            }
            worst = worst.max(if error.is_finite() { error } else { f64::INFINITY });
            report.differing_codes_8 += u64::from(code(found, 255.0) != code(expected, 255.0));
            report.differing_codes_16 += u64::from(code(found, 65535.0) != code(expected, 65535.0));
        }
        if worst > report.max_error {
            (report.max_error, report.worst) = (worst, place);
        }
        if let Some(canvas) = &mut self.canvas {
            canvas.draw(x, y, [found, expected], worst);
        }
    }

    /// Judges the texels within `only` of whole rows of the picture, on the current thread pool.
    pub fn band(&mut self, layout: &Layout, rows: Rows, only: Region, samples: &[f32]) {
        let (started, width, channels) = (Instant::now(), layout.size()[0] as usize, self.storage.channels);
        for window in layout.windows(rows) {
            // Some thousands of texels at a time, so that their verdicts take little memory.
            for part in window.region.overlap(only).pieces(1 << 15, ((1 << 15) / only.width).max(1)) {
                let (left, top) =
                    (window.column + part.x - window.region.x, window.row + part.y - window.region.y);
                let texel = |i: u32| {
                    let (x, y) = (i % part.width, i / part.width);
                    let samples =
                        &samples[((top + y) as usize * width + (left + x) as usize) * channels..][..channels];
                    (
                        left + x,
                        rows.y + top + y,
                        self.verdict([part.x + x, part.y + y, window.slice], samples),
                    )
                };
                let verdicts: Vec<_> = (0..part.width * part.height).into_par_iter().map(texel).collect();
                verdicts.into_iter().for_each(|(x, y, verdict)| self.score(x, y, verdict));
            }
        }
        self.report.reference_time += started.elapsed();
    }

    pub fn finish(self, subject: String) -> Report {
        let [sum, squares, count] = self.sums;
        let (mean_error, rms_error) = (sum / count.max(1.0), (squares / count.max(1.0)).sqrt());
        Report { subject, mean_error, rms_error, heatmap: self.canvas.map(Canvas::finish), ..self.report }
    }
}
