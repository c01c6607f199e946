//! What stands in for a stage that no engine has run.

use std::{collections::BTreeMap, sync::Arc};

use crate::{
    error::RecipeError,
    program::Live,
    recipe::{
        Image, Recipe,
        pixels::Pixels,
        stage::Stage,
        task::{Outcome, Step, Task},
    },
};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Unfinished {
    #[default]
    Refuse,
    /// A renderer blurs for itself.
    BlurOnGpu,
    /// For a program that is only looked at.
    Pretend,
}

impl Unfinished {
    /// `number` tells apart the stages of one recipe.
    pub fn stand_in(self, stage: &Stage, number: usize) -> Result<Outcome, RecipeError> {
        let Stage { task, input } = stage;
        let live = || {
            // A blur shares no texture with those inside it, which have fewer stages.
            let name = format!("blur {number} of {}", input.all_stages()?.len());
            let size = [input.size.width, input.size.height];
            Ok(Outcome::Samples(Arc::new(Pixels::live(size, &name))))
        };
        match (self, task) {
            (Self::BlurOnGpu, Task::Bake(Step::Blur { .. })) | (Self::Pretend, Task::Bake(_)) => live(),
            (Self::Pretend, _) => Ok(Outcome::Range([0.0, 1.0])),
            _ if input.reads_texture() => Err(from_texture(task.name())),
            _ => Err(task.unfinished()),
        }
    }
}

/// The images that a host's textures stand for, by their checksums.
pub fn textures(recipe: &Recipe) -> BTreeMap<u64, Arc<Live>> {
    let texture = |image: &Image| {
        let pixels = image.pixels.as_ref().filter(|pixels| pixels.is_live)?;
        Some((
            pixels.checksum,
            Live::Texture { path: image.path.clone(), channel: image.channel.clone() }.into(),
        ))
    };
    recipe.images().filter_map(texture).collect()
}

/// The fault of a host's texture under `what`.
pub fn from_texture(what: &str) -> RecipeError {
    RecipeError::new(
        "image",
        format!(
            "{what} is computed on the CPU, and cannot read a texture of yours; give that image its pixels with set_image"
        ),
    )
}
