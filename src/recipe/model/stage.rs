//! Stages: what must be made of a whole picture before a recipe's own texels can be.

use std::sync::Arc;

use super::{
    Filter, Image, Projection, Recipe, Size, Stop,
    task::{Done, Finished, Outcome, Step, Task},
};

/// A task, and the picture that it works on.
#[derive(Clone, PartialEq)]
pub struct Stage {
    pub task: Task,
    /// It has only what its picture depends on, so that other changes do not run the stage again.
    pub input: Recipe,
}

impl Finished<Recipe> {
    pub fn get(&self, stage: &Stage) -> Option<&Outcome> {
        self.0
            .iter()
            .find(|done| done.task == stage.task && done.input == stage.input)
            .map(|done| &done.outcome)
    }

    pub fn add(&mut self, stage: Stage, outcome: Outcome) {
        let Stage { task, input } = stage.into_key();
        self.0.push(Arc::new(Done { task, input, outcome }));
    }

    pub fn equalizer(&self, stage: &Stage) -> Option<&[Stop]> {
        self.get(stage)?.equalizer()
    }

    pub fn range(&self, stage: &Stage) -> Option<[f64; 2]> {
        if let Outcome::Range(range) = self.get(stage)? { Some(*range) } else { None }
    }

    /// A bake, as it is read. Only what is smooth can go on sloping past its last sample, or take a filter that overshoots.
    pub fn image(&self, stage: &Stage) -> Option<Image> {
        let pixels = self.get(stage)?.samples()?;
        let filter = match stage.task {
            Task::Bake(Step::Flooded { .. }) => Filter::Nearest,
            Task::Bake(Step::Catchment { .. }) => Filter::Linear,
            _ => Filter::Cubic,
        };
        let (pixels, shared_border) = (Some(pixels.clone()), filter == Filter::Cubic);
        Some(Image { pixels, filter, shared_border, is_bake: true, ..Image::default() })
    }
}

impl Stage {
    pub fn new(task: Task, mut input: Recipe) -> Self {
        let stamped: Vec<_> = input.stamped_scatters().into_iter().map(String::from).collect();
        input.scatters.retain(|name, _| stamped.contains(name));
        let used: Vec<_> = input.used_names().into_iter().map(String::from).collect();
        input.named_fields.retain(|name, _| used.contains(name));
        input.parameters.retain(|name, _| used.contains(name));
        input.layers.iter_mut().for_each(|layer| layer.name.clear());
        match task {
            // Both projections of a globe share one measurement.
            Task::Shares if input.is_globe() => input.projection = Projection::Sphere,
            Task::Shares | Task::Range => {}
            Task::Bake(_) => {
                let (Size { width, height, .. }, scale) = (input.size, input.scale);
                input.scale =
                    [scale.x, scale.y.unwrap_or(scale.x * f64::from(height) / f64::from(width))].into();
                let share = f64::from(input.bake) / f64::from(width.max(height));
                input.size =
                    [width, height].map(|side| (f64::from(side) * share).round().max(1.0) as u32).into();
            }
        }
        Self { task, input }
    }

    /// An equal stage that holds no samples. A checksum tells images apart.
    pub fn into_key(mut self) -> Self {
        self.input.images_mut().for_each(|(_, image)| image.pixels = None);
        self.input.finished = Finished::default();
        self
    }
}
