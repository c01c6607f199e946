//! The public face of comparing.

use std::borrow::Cow;

use web_time::Instant;

use super::{
    bakes,
    expectation::{Expectation, Scope, Storage},
    heatmap::Canvas,
    judge::Judge,
    report::Report,
};
use crate::{
    depth::{Depth, Sample},
    engine::{Backend, Engine, Layout, Progress},
    error::{Error, Result},
    recipe::{Recipe, Region, advice::checked_region, words::setters},
};

/// Holds a back end, a file, or some samples, chunks or points against the f64 reference, band by band, at any size.
///
/// ```
/// use wgpu_perlin::{Backend, Comparison, Engine, Recipe};
///
/// let report = Comparison::default().engine(&Recipe::new(64).octaves(6), &Engine::new(Backend::Gpu)?)?;
/// assert!(report.passed() && report.max_error < 1e-5);
/// # Ok::<(), wgpu_perlin::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The part of the texture. By default all of it, or whatever a file says that it holds.
    pub region: Option<Region>,
    /// The largest error that passes. By default 1e-5, or more where the recipe amplifies rounding
    /// errors or the samples were rounded to be stored.
    pub tolerance: Option<f64>,
    /// Whether to draw a [`Heatmap`](crate::Heatmap).
    pub heatmap: bool,
}

/// A recipe without stages keeps its `normalize`, for the reference to measure.
fn with_bakes<'a>(recipe: &'a Recipe, engine: &Engine) -> Result<Cow<'a, Recipe>> {
    Ok(if recipe.may_have_stages() { Cow::Owned(engine.baked(recipe)?) } else { Cow::Borrowed(recipe) })
}

impl Comparison {
    setters! { region: Region, tolerance: f64, heatmap: bool }

    /// Makes every check that a comparison makes before it renders.
    pub fn check(&self, recipe: &Recipe) -> Result<()> {
        self.layout(recipe).map(drop)
    }

    pub(super) fn layout(&self, recipe: &Recipe) -> Result<Layout> {
        if let Some(tolerance) = self.tolerance.filter(|tolerance| !(0.0..f64::INFINITY).contains(tolerance))
        {
            return Err(Error::Input(format!(
                "tolerance: expected a finite number from 0 up, not {tolerance}"
            )));
        }
        Ok(Layout::new(recipe, checked_region(recipe, self.region)?))
    }

    /// The part to compare of the `layout` that `path` holds.
    #[cfg(feature = "files")]
    pub(super) fn region_within(
        &self,
        recipe: &Recipe,
        layout: &Layout,
        path: &std::path::Path,
    ) -> Result<Region> {
        let Layout { region, slices, atlas } = layout;
        if recipe.time.is_some() && slices.end > recipe.slices() {
            return Err(Error::Input(format!(
                "{path:?} holds several instants, and a comparison is of one; render them with {{time}} in the name"
            )));
        }
        let (only, in_recipe) =
            (self.region.unwrap_or(*region), slices.end.max(atlas.unwrap_or(0)) <= recipe.slices());
        if in_recipe && only.overlap(*region) == only {
            return Ok(only);
        }
        Err(Error::Input(format!(
            "{path:?} holds the region {region} of slices {slices:?}, which does not fit these flags; drop them"
        )))
    }

    /// One for the texels of `scope`, which make a `picture` of that width and height.
    pub(super) fn judge(
        &self,
        recipe: &Recipe,
        scope: Scope,
        storage: Storage,
        measurer: &Engine,
        picture: [u32; 2],
    ) -> Result<Judge> {
        let recipe = &*with_bakes(recipe, measurer)?;
        let mut expectation = Expectation::new(recipe, &scope, storage, measurer)?;
        expectation.tolerance = self.tolerance.unwrap_or(expectation.tolerance);
        let mut judge =
            Judge::new(expectation, scope.texel_count, self.heatmap.then(|| Canvas::new(picture)));
        if let Some(findings) = bakes::check(recipe, scope.texel_count, measurer)? {
            (judge.report.bakes, judge.report.failure) = (Some(findings.summary), findings.failure);
        }
        Ok(judge)
    }

    /// One for the texels of `layout` that are within the comparison's region.
    pub(super) fn judge_of_texture(
        &self,
        recipe: &Recipe,
        layout: &Layout,
        storage: Storage,
        measurer: &Engine,
    ) -> Result<Judge> {
        let ([width, height, _], only) = (layout.size(), self.region.unwrap_or(layout.region));
        self.judge(recipe, Scope::of_texture(recipe, layout, only), storage, measurer, [width, height])
    }

    /// Renders floats on `engine`, and compares them.
    pub fn engine(&self, recipe: &Recipe, engine: &Engine) -> Result<Report> {
        let (layout, engine) = (self.layout(recipe)?, &engine.for_recipe(recipe)?);
        let recipe = &*with_bakes(recipe, engine)?;
        let storage = Storage::plain(recipe.output_channels().count(), Depth::F32);
        let mut judge = self.judge_of_texture(recipe, &layout, storage, engine)?;
        let painter = engine.painter(recipe)?;
        let mut progress = Progress { done: 0, total: layout.texels() };
        // The sides take turns, so that each one's time is its own. One texel first compiles the shaders.
        let mut samples = vec![0.0f32; painter.channels];
        engine.paint(&painter, Region { width: 1, height: 1, ..layout.region }, 0, &mut samples)?;
        for rows in layout.bands(layout.band_rows(4 * painter.channels)) {
            let (started, region) =
                (Instant::now(), Region { y: layout.region.y + rows.y, height: rows.count, ..layout.region });
            samples.resize(region.area() as usize * painter.channels, 0.0);
            engine.paint(&painter, region, rows.slice, &mut samples)?;
            judge.report.subject_time += started.elapsed();
            engine.on_threads(|| judge.band(&layout, rows, layout.region, &samples))?;
            engine.advance(&mut progress, region.area())?;
        }
        Ok(judge.finish(engine.to_string()))
    }

    /// Compares samples that are laid out as [`Engine::render_region`] lays them out.
    pub fn samples<T: Sample>(&self, recipe: &Recipe, samples: &[T]) -> Result<Report> {
        let (layout, channels) = (self.layout(recipe)?, recipe.output_channels().count());
        if samples.len() as u64 != layout.texels().saturating_mul(channels as u64) {
            return Err(Error::Input(format!(
                "there are {} samples, not {} texels of {channels} channel(s); check the size and region",
                samples.len(),
                layout.texels()
            )));
        }
        let (storage, measurer) = (Storage::plain(channels, T::DEPTH), &Engine::new(Backend::Cpu)?);
        let (mut judge, mut rest) = (self.judge_of_texture(recipe, &layout, storage, measurer)?, samples);
        for rows in layout.bands(layout.band_rows(4 * channels)) {
            let band;
            (band, rest) = rest.split_at(rows.count as usize * layout.region.width as usize * channels);
            judge.band(&layout, rows, layout.region, &T::DEPTH.decode(bytemuck::cast_slice(band)));
        }
        Ok(judge.finish("samples".into()))
    }
}
