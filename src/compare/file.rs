//! Compares a stored render.

use std::{path::Path, time::Instant};

use super::{
    comparison::Comparison,
    expectation::Storage,
    lossy::{Lossy, whole_blocks},
    report::Report,
};
use crate::{
    codec::Codec,
    engine::{Backend, Engine, Layout},
    error::{Error, Result},
    output::{self, picture::Light, srgb},
    recipe::{Content, Recipe},
    save::memo,
};

impl Comparison {
    /// Compares a PNG, TIFF, OpenEXR, KTX2 or DDS file, made on any machine. For compressed blocks the report's tolerance
    /// is for the RMS error; `docs/accuracy.md` has the bounds. For the recipe that the file
    /// remembers, use [`Recipe::open`].
    pub fn file(&self, recipe: &Recipe, path: impl AsRef<Path>) -> Result<Report> {
        let path = path.as_ref();
        let unreadable = |error| Error::Input(format!("cannot read {path:?}: {error}"));
        let (mut stored, whole) = (output::read(path).map_err(unreadable)?, self.layout(recipe)?);
        let layout = match stored.recipe.as_deref().and_then(memo::layout) {
            Some(own) => Layout { region: recipe.checked_region(Some(own.region))?, ..own },
            None => whole,
        };
        let checksums =
            |recipe: &Recipe| recipe.images().map(|image| image.checksum.clone()).collect::<Vec<_>>();
        let made_from =
            stored.recipe.as_deref().and_then(|memo| Recipe::from_toml(memo).ok()).map(|own| checksums(&own));
        if made_from.is_some_and(|own| own.len() == recipe.images().count() && own != checksums(recipe)) {
            return Err(Error::Input(format!(
                "{path:?} was rendered from another image, as its checksum shows; put that one back, or render again"
            )));
        }
        let (channels, [width, height, slices]) = (recipe.output_channels().count(), layout.size());
        let in_recipe = layout.slices.end <= recipe.slices()
            && layout.atlas.is_none_or(|columns| columns <= recipe.slices());
        let only = self.region.unwrap_or(layout.region);
        if !in_recipe || only.overlap(layout.region) != only {
            let Layout { region, slices, .. } = layout;
            return Err(Error::Input(format!(
                "{path:?} holds the region {region} of slices {slices:?}, which does not fit these flags; drop them"
            )));
        }
        let has_channels = (stored.channels >= channels && matches!(stored.channels, 1 | 3 | 4))
            || (stored.codec, channels) == (Codec::Bc5, 3);
        if stored.size != layout.size() || !has_channels {
            let [w, h, d] = stored.size;
            return Err(Error::Input(format!(
                "{path:?} is {w}x{h}x{d} with {} channel(s), and the recipe gives {width}x{height}x{slices} with {channels}; give the flags that it was rendered with",
                stored.channels
            )));
        }

        let is_unrevised = stored.recipe.as_deref().is_some_and(|memo| memo::revision(memo).is_none());
        let is_color = recipe.is_color() && !(is_unrevised && memo::is_gray_paint(recipe));
        let convert: Option<fn(&mut [f32; 4])> = match stored.light {
            Light::Exr if recipe.content() == Content::ColorAndData => {
                Some(|texel| srgb::to_light(&mut texel[..3]))
            }
            Light::Linear if is_color => Some(|texel| srgb::to_light(&mut texel[..3])),
            Light::Exr if is_color => Some(|texel| srgb::to_light(texel)),
            _ => None,
        };
        let storage =
            Storage { channels: stored.channels, depth: stored.depth, is_half: stored.is_half, convert };
        // Blocks have bounds of their own, unless a tolerance is given.
        let mut lossy =
            (stored.codec != Codec::None && self.tolerance.is_none()).then(|| Lossy::new(stored.codec));
        let only = if lossy.is_some() { whole_blocks(only, &layout) } else { only };
        let comparison = if lossy.is_some() { &self.clone().tolerance(1.0) } else { self };
        let mut judge = comparison.judge_of_texture(recipe, &layout, storage, &Engine::new(Backend::Cpu)?)?;
        let mut samples = Vec::new();
        for rows in layout.bands(layout.band_rows(4 * stored.channels)) {
            let (started, length) = (Instant::now(), rows.count as usize * width as usize * stored.channels);
            while samples.len() < length {
                samples.extend((stored.rows)().map_err(unreadable)?);
            }
            judge.report.subject_time += started.elapsed();
            judge.log = lossy.is_some().then(Vec::new);
            judge.band(&layout, rows, only, &samples[..length]);
            if let Some((lossy, log)) = lossy.as_mut().zip(judge.log.take()) {
                log.into_iter().for_each(|(place, expected, error)| {
                    lossy.add(place.pixel, place.label, expected, error)
                });
                lossy.judge();
            }
            samples.drain(..length);
        }
        let report = judge.finish(path.display().to_string());
        Ok(match lossy {
            Some(lossy) => {
                Report { tolerance: lossy.tolerance(), failure: lossy.failure(report.rms_error), ..report }
            }
            None => report,
        })
    }
}
