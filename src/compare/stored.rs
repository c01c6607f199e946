//! Feeds the texels of files to a judge.

use std::{io, path::Path, time::Instant};

use super::{
    comparison::Comparison,
    expectation::Storage,
    judge::Judge,
    lossy::{Lossy, whole_blocks},
    report::Report,
};
use crate::{
    codec::Codec,
    engine::{Backend, Engine, Layout, Rows},
    error::{Error, Result},
    output::{
        picture::{Light, Stored},
        srgb,
    },
    recipe::{Content, Recipe, Region},
    save::{memo, revision},
};

/// Refuses a file that cannot hold this `layout` of the recipe.
pub fn check_fit(recipe: &Recipe, layout: &Layout, stored: &Stored, path: &Path) -> Result<()> {
    let checksums = |recipe: &Recipe| recipe.images().map(|image| image.checksum.clone()).collect::<Vec<_>>();
    let made_from =
        stored.recipe.as_deref().and_then(|memo| Recipe::from_toml(memo).ok()).map(|own| checksums(&own));
    if made_from.is_some_and(|own| own.len() == recipe.images().count() && own != checksums(recipe)) {
        return Err(Error::Input(format!(
            "{path:?} was rendered from another image, as its checksum shows; put that one back, or render again"
        )));
    }
    let (channels, [width, height, slices]) = (recipe.output_channels().count(), layout.size());
    let has_channels = (stored.channels >= channels && matches!(stored.channels, 1 | 3 | 4))
        || (stored.codec, channels) == (Codec::Bc5, 3);
    if stored.size != layout.size() || !has_channels {
        let [w, h, d] = stored.size;
        return Err(Error::Input(format!(
            "{path:?} is {w}x{h}x{d} with {} channel(s), and the recipe gives {width}x{height}x{slices} with {channels}; give the flags that it was rendered with",
            stored.channels
        )));
    }
    Ok(())
}

fn storage(recipe: &Recipe, stored: &Stored) -> Storage {
    let is_unrevised = stored.recipe.as_deref().is_some_and(|memo| memo::revision(memo).is_none());
    let is_color = recipe.is_color() && !(is_unrevised && revision::is_gray_paint(recipe));
    let convert: Option<fn(&mut [f32; 4])> = match stored.light {
        Light::Exr if recipe.content() == Content::ColorAndData => {
            Some(|texel| srgb::to_light(&mut texel[..3]))
        }
        Light::Linear if is_color => Some(|texel| srgb::to_light(&mut texel[..3])),
        Light::Exr if is_color => Some(|texel| srgb::to_light(texel)),
        _ => None,
    };
    Storage { channels: stored.channels, depth: stored.depth, is_half: stored.is_half, convert }
}

/// Judges one file, or several that are stored alike.
pub struct FileJudge {
    pub judge: Judge,
    /// Blocks have bounds of their own, unless a tolerance is given.
    lossy: Option<Lossy>,
}

impl FileJudge {
    /// For files like `stored`, which together hold `layout`.
    pub fn new(comparison: &Comparison, recipe: &Recipe, layout: &Layout, stored: &Stored) -> Result<Self> {
        let lossy =
            (stored.codec != Codec::None && comparison.tolerance.is_none()).then(|| Lossy::new(stored.codec));
        let comparison = if lossy.is_some() { &comparison.clone().tolerance(1.0) } else { comparison };
        let judge = comparison.judge_of_texture(
            recipe,
            layout,
            storage(recipe, stored),
            &Engine::new(Backend::Cpu)?,
        )?;
        Ok(Self { judge, lossy })
    }

    /// Judges the texels within `only` of a file that holds `layout`, and shows each band to `watch`.
    pub fn read(
        &mut self,
        mut stored: Stored,
        layout: &Layout,
        only: Region,
        mut watch: impl FnMut(Rows, &[f32]),
    ) -> io::Result<()> {
        let (Self { judge, lossy }, mut samples) = (self, Vec::new());
        let only = if lossy.is_some() { whole_blocks(only, layout) } else { only };
        for rows in layout.bands(layout.band_rows(4 * stored.channels)) {
            let (started, length) =
                (Instant::now(), rows.count as usize * layout.size()[0] as usize * stored.channels);
            while samples.len() < length {
                samples.extend((stored.rows)()?);
            }
            judge.report.subject_time += started.elapsed();
            judge.log = lossy.is_some().then(Vec::new);
            judge.band(layout, rows, only, &samples[..length]);
            if let Some((lossy, log)) = lossy.as_mut().zip(judge.log.take()) {
                log.into_iter().for_each(|(place, expected, error)| {
                    lossy.add(place.pixel, place.label, expected, error)
                });
                lossy.judge();
            }
            watch(rows, &samples[..length]);
            samples.drain(..length);
        }
        Ok(())
    }

    pub fn finish(self, subject: String) -> Report {
        let report = self.judge.finish(subject);
        match self.lossy {
            Some(lossy) => {
                Report { tolerance: lossy.tolerance(), failure: lossy.failure(report.rms_error), ..report }
            }
            None => report,
        }
    }
}
