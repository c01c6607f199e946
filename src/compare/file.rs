//! Compares a stored render.

use std::path::Path;

use super::{
    comparison::Comparison,
    report::Report,
    stored::{FileJudge, check_fit},
};
use crate::{
    engine::Layout,
    error::{Error, Result},
    output::{self, picture::Stored},
    recipe::{Recipe, advice::checked_region},
    save::{found::FoundSet, memo},
};

/// What a file holds that does not say so itself: `whole`, or an atlas of that if it has an atlas's size.
fn likely_layout(whole: Layout, stored: &Stored) -> Layout {
    let atlas = Layout { atlas: Some((stored.size[0] / whole.region.width).max(1)), ..whole.clone() };
    if whole.slices.len() > 1 && stored.size == atlas.size() { atlas } else { whole }
}

impl Comparison {
    /// Compares a PNG, TIFF, OpenEXR, KTX2 or DDS file, made on any machine. For compressed blocks the report's tolerance
    /// is for the RMS error; `docs/accuracy.md` has the bounds. For the recipe that the file
    /// remembers, use [`Recipe::open`].
    ///
    /// A `.vrt`, or a name such as `t_{x}_{y}.r16`, stands for a set, which may be raw or NPY too. That fails if a file is
    /// missing or wrong, or if two tiles differ at all in the texels that they share.
    pub fn file(&self, recipe: &Recipe, path: impl AsRef<Path>) -> Result<Report> {
        let (path, whole) = (path.as_ref(), self.layout(recipe)?);
        if let Some(set) = FoundSet::new(recipe, path, self.region)? {
            return self.set(recipe, &set, path);
        }
        let unreadable = |error| Error::Input(format!("cannot read {path:?}: {error}"));
        let stored = output::read(path).map_err(unreadable)?;
        let layout = match stored.recipe.as_deref().and_then(memo::layout) {
            Some(own) => Layout { region: checked_region(recipe, Some(own.region))?, ..own },
            None => likely_layout(whole, &stored),
        };
        let only = self.region_within(recipe, &layout, path)?;
        check_fit(recipe, &layout, &stored, path)?;
        let mut judge = FileJudge::new(self, recipe, &layout, &stored)?;
        judge.read(stored, &layout, only, |_, _| {}).map_err(unreadable)?;
        Ok(judge.finish(path.display().to_string()))
    }
}
