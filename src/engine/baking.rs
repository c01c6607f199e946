//! Running the stages that take a whole picture's samples.

use std::sync::Arc;

use rayon::prelude::*;

use super::backend::{Engine, Progress};
use crate::{
    bake::{self, Grid, Worker},
    cpu::{self, Executable},
    error::Result,
    program::View,
    recipe::{
        Recipe, Region, TexelBox,
        pixels::{Codes, Pixels, extremes},
        stage::Stage,
        task::{Outcome, Step, Task},
    },
};

/// Texels between two reports of progress, and in one thread's task.
const BAND_TEXELS: u32 = 1 << 20;
const TASK_TEXELS: usize = 1 << 15;

/// An engine at work on one recipe's stages.
struct Baker<'a> {
    engine: &'a Engine,
    progress: Progress,
}

impl Worker for Baker<'_> {
    fn run<T: Send>(&mut self, work: usize, part: impl FnOnce() -> T + Send) -> Result<T> {
        let result = self.engine.on_threads(part)?;
        self.engine.advance(&mut self.progress, work as u64).map(|()| result)
    }
}

fn work(Stage { task, input }: &Stage) -> u64 {
    let of_step = if let Task::Bake(step) = *task { bake::work(step, &Grid::of(input)) } else { 0 };
    Region::from(input.size).area().saturating_mul(input.slices().into()).saturating_add(of_step as u64)
}

/// Whether a stage must wait: for a `normalize` of the height, or for a renderer that has the host's texture.
fn is_for_later(Stage { task, input }: &Stage) -> bool {
    let is_blur = matches!(task, Task::Bake(Step::Blur { .. }));
    *task == Task::Shares || input.normalize || (is_blur && input.check_images().is_err())
}

impl Baker<'_> {
    /// Hands the texels of a grey recipe to `take`, band by band.
    fn each_band(&mut self, input: &Recipe, mut take: impl FnMut(&[f32])) -> Result<()> {
        let executable = Executable::new(self.engine.stages.lower(input, View::default())?);
        let (width, mut band) = (input.size.width, Vec::new());
        let task_rows = TASK_TEXELS.div_ceil(width as usize);
        for slice in 0..input.slices() {
            for region in Region::from(input.size).pieces(width, BAND_TEXELS.div_ceil(width)) {
                band.resize(region.area() as usize, 0.0);
                self.run(band.len(), || {
                    band.par_chunks_mut(task_rows * width as usize).enumerate().for_each(|(task, out)| {
                        let (y, height) = (region.y + (task * task_rows) as u32, out.len() as u32 / width);
                        cpu::render_plain(
                            &executable,
                            TexelBox::new(Region { y, height, ..region }, slice, 1),
                            out,
                        );
                        unsign_zeros(out);
                    });
                })?;
                take(&band);
            }
        }
        Ok(())
    }

    fn samples(&mut self, input: &Recipe) -> Result<Vec<f32>> {
        let mut samples = Vec::with_capacity(Grid::of(input).sample_count());
        self.each_band(input, |band| samples.extend(band)).map(|()| samples)
    }

    fn outcome(&mut self, Stage { task, input }: &Stage) -> Result<Outcome> {
        let Task::Bake(step) = *task else {
            let mut of_bands = Vec::new();
            self.each_band(input, |band| of_bands.extend(extremes(band)))?;
            return Ok(Outcome::Range(extremes(&of_bands).map(f64::from)));
        };
        let mut samples = bake::run(step, &Grid::of(input), self.samples(input)?, self)?;
        unsign_zeros(&mut samples);
        Ok(Outcome::Samples(Arc::new(Pixels::new(
            [input.size.width, input.size.height],
            Codes::F32(samples),
            0.0,
            1.0,
        ))))
    }
}

/// Processors disagree on which of two zeros is the lesser.
fn unsign_zeros(samples: &mut [f32]) {
    samples.iter_mut().for_each(|sample| *sample += 0.0);
}

impl Engine {
    /// The same picture, ready for a [`Sampler`](crate::Sampler), a [`Renderer`](crate::Renderer) or the
    /// [`reference`](crate::reference): [normalized](Self::normalized), and holding its [bakes](Recipe::bake).
    ///
    /// Every render does this for itself. Bakes are made on the CPU, with the same bits everywhere, and with this engine's
    /// [progress](Self::on_progress). The recipe keeps them through any change that leaves their inputs alone, and so does the
    /// engine, within its [budget](Self::set_cache_budget). A blur of an image that has no pixels yet is left to a `Renderer`.
    ///
    /// ```
    /// use wgpu_perlin::{Backend, Engine, Field, Noise, Recipe, Rivers, Sampler};
    ///
    /// let land = Field::new(Noise::default().octaves(6)).rivers(Rivers::default().sea(0.4));
    /// let recipe = Recipe::new(256).bake(128).field(land);
    /// assert!(Sampler::new(&recipe).is_err());
    /// let world = Sampler::new(&Engine::new(Backend::Cpu)?.baked(&recipe)?)?;
    /// assert!(world.height([4.0, 4.0, 0.0]).is_ok() && world.height([9.0, 4.0, 0.0]).is_err());
    /// # Ok::<(), wgpu_perlin::Error>(())
    /// ```
    pub fn baked(&self, recipe: &Recipe) -> Result<Recipe> {
        self.with_stages(self.normalized(recipe)?)
    }

    /// A valid recipe with the stages that it has now, and no others.
    pub(crate) fn with_stages(&self, mut recipe: Recipe) -> Result<Recipe> {
        let given = std::mem::take(&mut recipe.finished);
        let stages = recipe.all_stages()?.into_iter().filter(|stage| !is_for_later(stage));
        let known = |stage| (given.get(&stage).cloned().or_else(|| self.stages.outcome(&stage)), stage);
        let stages: Vec<_> = stages.map(known).collect();
        let due = stages.iter().filter(|(known, _)| known.is_none()).map(|(_, stage)| work(stage));
        let baker = &mut Baker {
            engine: self,
            progress: Progress { done: 0, total: due.fold(0, u64::saturating_add) },
        };
        for (known, mut stage) in stages {
            stage.input.finished = recipe.finished.clone();
            let outcome = match known {
                Some(outcome) => outcome,
                None => self.stages.keep_outcome(&stage, baker.outcome(&stage)?),
            };
            recipe.finished.add(stage, outcome);
        }
        Ok(recipe)
    }

    /// The samples that a bake is made of.
    pub(crate) fn plain_samples(&self, input: &Recipe) -> Result<Vec<f32>> {
        Baker { engine: self, progress: Progress { done: 0, total: Region::from(input.size).area() } }
            .samples(input)
    }
}
