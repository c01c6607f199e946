//! From a recipe to a file of geometry.

use std::{
    io::{self, Write},
    path::Path,
};

use super::{
    GeometryFormat, GeometryOutput, SavedGeometry, csv::List, glb, material::map_recipes, obj,
    pieces::Pieces, plan::Plan, stl,
};
use crate::{
    engine::{Engine, Progress},
    error::{Error, Result},
    output::atomic,
    recipe::{Recipe, Region, advice::checked_region},
    sampler::Sampler,
};

/// A request that has passed every check.
enum Job {
    Points { region: Region, list: List },
    Mesh { plan: Box<Plan>, name: String },
}

impl Job {
    fn new(recipe: &Recipe, path: Option<&Path>, output: &GeometryOutput) -> Result<Self> {
        let region = checked_region(recipe, output.region)?;
        let format = output.format.or_else(|| GeometryFormat::of(path?)).ok_or_else(|| {
            Error::Input(format!("the format is not known; name one of {}", GeometryFormat::NAMES.join(", ")))
        })?;
        path.map_or(Ok(()), |path| atomic::check(path).and_then(|()| recipe.check_is_no_image(path)))?;
        if format == GeometryFormat::Csv {
            if output.max_error.is_some() {
                return Err(Error::Input(
                    "--max-error is for a mesh; drop it, or name a .glb, .obj or .stl".into(),
                ));
            }
            return Ok(Self::Points { region, list: List::new(recipe, output.scatter.as_deref(), region)? });
        }
        let plan = Box::new(Plan::new(recipe, region, format, output)?);
        if format == GeometryFormat::Glb {
            map_recipes(&plan, &plan.recipe).iter().try_for_each(Recipe::validate)?;
        }
        Ok(Self::Mesh {
            plan,
            name: path.and_then(Path::file_stem).map_or("mesh".into(), |stem| stem.to_string_lossy().into()),
        })
    }

    fn write(&self, engine: &Engine, recipe: &Recipe, out: &mut dyn Write) -> io::Result<SavedGeometry> {
        match self {
            Self::Points { region, list } => {
                let recipe =
                    Recipe { range: recipe.range.filter(|_| recipe.extent.is_none()), ..recipe.clone() };
                let sampler =
                    engine.baked(&recipe).and_then(|baked| Sampler::new(&baked)).map_err(io::Error::other)?;
                let progress = &mut Progress { done: 0, total: region.area() };
                let points = list.write(&sampler, |texels| engine.advance(progress, texels), out)?;
                Ok(SavedGeometry { points, triangles: 0 })
            }
            Self::Mesh { plan, name } => {
                let pieces = |passes| Pieces::new(engine, plan, passes).map_err(io::Error::other);
                let triangles = match plan.format {
                    GeometryFormat::Glb => glb::write(&mut pieces(glb::PASSES)?, name, out)?,
                    GeometryFormat::Stl => stl::write(&mut pieces(stl::PASSES)?, out)?,
                    _ => obj::write(&mut pieces(obj::PASSES)?, name, out)?,
                };
                Ok(SavedGeometry { points: 0, triangles })
            }
        }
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
    /// Writes a recipe's ground, globe or volume as a mesh, or the points of one of its scatters. An animation gives its first frame.
    /// The geometry comes from the CPU. The file is written beside its target, and renamed when whole.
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
