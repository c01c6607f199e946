//! Times and checks one job on the CPU or on an adapter.

use std::time::Instant;

use serde::Serialize;
use wgpu_perlin::{Comparison, Engine, Recipe, Region, Report, Result};

use super::track::{CAPACITY, Times, Track};

/// The standard workload's cells, in texels.
const CELL_SIZE: f64 = 500.0;
/// A job grows until one render takes this many seconds, or it has its full size.
const LONG_ENOUGH: f64 = 0.15;
/// A job is repeated for this many seconds, and its best time counts.
const REPEAT_FOR: f64 = 0.5;
/// Texels that are held against the reference.
const CHECKED_TEXELS: u32 = 1 << 14;

pub struct Job {
    pub name: String,
    /// Baked.
    pub recipe: Recipe,
}

#[derive(Serialize)]
pub struct Timing {
    pub job: String,
    /// The part of the texture that was timed.
    pub size: [u32; 2],
    /// A volume is timed through all its slices.
    pub slices: u32,
    /// The first render, of a few texels: nearly all compiling.
    pub first_seconds: f64,
    pub seconds: f64,
    /// From timestamp queries.
    pub gpu_seconds: Option<f64>,
    /// Of recording the commands.
    pub host_seconds: Option<f64>,
    pub passed: bool,
    pub max_error: f64,
}

impl Job {
    /// What the textbook shader draws.
    pub fn standard() -> Self {
        Self { name: "six octaves".into(), recipe: Recipe::new(4096).scale(4096.0 / CELL_SIZE).octaves(6) }
    }

    /// Those under one texel, through all the slices.
    fn samples_in_column(&self) -> usize {
        self.recipe.output_channels().count() * self.recipe.slices() as usize
    }

    /// The largest square from the top left that fits the texture and the buffer.
    fn largest_side(&self) -> u32 {
        let fits = (CAPACITY / self.samples_in_column() as u64).isqrt() as u32;
        self.recipe.size.width.min(self.recipe.size.height).min(fits)
    }

    /// `render` draws the top left square of a side, and `first_samples` gives that many of its floats.
    fn race(
        &self,
        tolerance: Option<f64>,
        mut render: impl FnMut(u32) -> Result<Times>,
        first_samples: impl FnOnce(usize) -> Result<Vec<f32>>,
    ) -> Result<Timing> {
        let mut side = self.largest_side().min((64 / self.recipe.slices().isqrt()).max(8));
        let first_seconds = render(side)?.wall;
        let mut best = render(side)?;
        while best.wall < LONG_ENOUGH && side < self.largest_side() {
            side = self.largest_side().min(2 * side);
            best = render(side)?;
        }
        let started = Instant::now();
        while started.elapsed().as_secs_f64() < REPEAT_FOR {
            let times = render(side)?;
            best = if times.wall < best.wall { times } else { best };
        }
        let report = self.check(side, tolerance, first_samples)?;
        Ok(Timing {
            job: self.name.clone(),
            size: [side; 2],
            slices: self.recipe.slices(),
            first_seconds,
            seconds: best.wall,
            gpu_seconds: best.gpu,
            host_seconds: (best.host > 0.0).then_some(best.host),
            passed: report.passed(),
            // JSON has no infinity.
            max_error: report.max_error.min(f64::MAX),
        })
    }

    fn check(
        &self,
        side: u32,
        tolerance: Option<f64>,
        first_samples: impl FnOnce(usize) -> Result<Vec<f32>>,
    ) -> Result<Report> {
        let rows = (CHECKED_TEXELS / side / self.recipe.slices()).clamp(1, side);
        let mut comparison = Comparison::default().region(Region::new(0, 0, side, rows));
        comparison.tolerance = tolerance;
        let row_length = side as usize * self.recipe.output_channels().count();
        let (slice_length, checked_length) = (side as usize * row_length, rows as usize * row_length);
        let samples = first_samples((self.recipe.slices() as usize - 1) * slice_length + checked_length)?;
        let checked: Vec<_> =
            samples.chunks(slice_length).flat_map(|slice| &slice[..checked_length]).copied().collect();
        comparison.samples(&self.recipe, &checked)
    }

    pub fn on_cpu(&self, engine: &Engine) -> Result<Timing> {
        let samples = std::cell::RefCell::new(Vec::<f32>::new());
        let render = |side: u32| {
            let mut samples = samples.borrow_mut();
            samples.resize((side * side) as usize * self.samples_in_column(), 1.0);
            let started = Instant::now();
            engine.fill(&self.recipe, Region::new(0, 0, side, side), &mut samples)?;
            Ok(Times { host: 0.0, wall: started.elapsed().as_secs_f64(), gpu: None })
        };
        self.race(None, render, |count| Ok(samples.borrow()[..count].to_vec()))
    }

    pub fn on_gpu(&self, track: &Track) -> Result<Timing> {
        self.race(None, |side| track.ours(&self.recipe, side), |count| track.first_samples(count))
    }
}

pub fn textbook(track: &Track) -> Result<Timing> {
    let job = Job { name: "six octaves, textbook shader".into(), ..Job::standard() };
    // Its positions are f32, so it strays further than we may.
    job.race(
        Some(1e-4),
        |side| track.textbook(side, CELL_SIZE, job.recipe.z),
        |count| track.first_samples(count),
    )
}
