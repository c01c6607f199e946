//! From a recipe to a file of geometry.

use std::{
    io::{self, Write},
    path::Path,
};

use super::{GeometryFormat, GeometryOutput, SavedGeometry, csv::List};
use crate::{
    engine::{Engine, Progress},
    error::{Error, Result},
    output::atomic,
    recipe::{Recipe, Region, advice::checked_region},
    sampler::Sampler,
};

/// A request that has passed every check.
struct Job {
    region: Region,
    list: List,
}

impl Job {
    fn new(recipe: &Recipe, path: Option<&Path>, output: &GeometryOutput) -> Result<Self> {
        let region = checked_region(recipe, output.region)?;
        let GeometryFormat::Csv = output.format.or_else(|| GeometryFormat::of(path?)).ok_or_else(|| {
            Error::Input(format!("the format is not known; name one of {}", GeometryFormat::NAMES.join(", ")))
        })?;
        path.map_or(Ok(()), |path| atomic::check(path).and_then(|()| recipe.check_is_no_image(path)))?;
        Ok(Self { region, list: List::new(recipe, output.scatter.as_deref(), region)? })
    }

    fn write(&self, engine: &Engine, recipe: &Recipe, out: &mut dyn Write) -> io::Result<SavedGeometry> {
        let sampler =
            engine.baked(recipe).and_then(|baked| Sampler::new(&baked)).map_err(io::Error::other)?;
        let progress = &mut Progress { done: 0, total: self.region.area() };
        Ok(SavedGeometry {
            points: self.list.write(&sampler, |texels| engine.advance(progress, texels), out)?,
        })
    }
}

impl GeometryOutput {
    /// Makes every check that [`Engine::save_geometry`] makes before it starts, or with no path those of
    /// [`Engine::write_geometry`]. It touches no file.
    pub fn check(&self, recipe: &Recipe, path: Option<&Path>) -> Result<()> {
        Job::new(recipe, path, self).map(drop)
    }
}

impl Engine {
    /// Writes the points of one of a recipe's scatters, on the CPU. The file is written beside its target, and renamed when whole.
    ///
    /// ```
    /// use wgpu_perlin::{Backend, Engine, GeometryOutput, Recipe, Scatter};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("trees.csv");
    /// let forest = Recipe::new(512).octaves(6).scatter("trees", Scatter::new(0.1));
    /// let saved = Engine::new(Backend::Cpu)?.save_geometry(&forest, &path, &GeometryOutput::default())?;
    /// assert!(saved.points > 3200);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save_geometry(
        &self,
        recipe: &Recipe,
        path: impl AsRef<Path>,
        output: &GeometryOutput,
    ) -> Result<SavedGeometry> {
        let (job, mut saved) = (Job::new(recipe, Some(path.as_ref()), output)?, SavedGeometry::default());
        atomic::replace(path.as_ref(), |out| job.write(self, recipe, out).map(|written| saved = written))?;
        Ok(saved)
    }

    /// The same to any writer, which it flushes. `output` must name the format.
    pub fn write_geometry(
        &self,
        recipe: &Recipe,
        writer: impl Write,
        output: &GeometryOutput,
    ) -> Result<SavedGeometry> {
        let (job, mut out) = (Job::new(recipe, None, output)?, io::BufWriter::with_capacity(1 << 16, writer));
        job.write(self, recipe, &mut out)
            .and_then(|saved| out.flush().map(|()| saved))
            .map_err(atomic::blame("the output"))
    }
}
