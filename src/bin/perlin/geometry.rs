//! `perlin render`, where the file holds no picture.

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
    time::Instant,
};

use wgpu_perlin::{Backend, Error, Format, GeometryFormat, GeometryOutput, Recipe, Result};

use crate::{
    backend::BackendFlags,
    console, flags,
    parse::number,
    process::{self, Outcome},
};

/// What `--format` or a file's extension names.
#[derive(Clone, Copy)]
pub enum AnyFormat {
    Picture(Format),
    Geometry(GeometryFormat),
}

impl AnyFormat {
    pub fn from_extension(extension: &str) -> Result<Self> {
        let extension = extension.trim_start_matches('.');
        extension
            .parse()
            .map(Self::Geometry)
            .or_else(|_| Format::from_extension(extension).map(Self::Picture))
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Meshes and points")]
pub struct GeometryFlags {
    /// The scatter whose points a .csv lists, if the recipe has several
    #[arg(long, value_name = "NAME")]
    scatter: Option<String>,
    /// Fewer triangles for ground: no texel's height, from 0 to 1, is further than this from the mesh
    #[arg(long, value_name = "E", value_parser = number, allow_hyphen_values = true)]
    max_error: Option<f64>,
}

impl GeometryFlags {
    pub fn output(&self) -> GeometryOutput {
        let mut output = GeometryOutput::default();
        (output.scatter, output.max_error) = (self.scatter.clone(), self.max_error);
        output
    }

    pub fn refuse_for_picture(&self) -> Result<()> {
        let message = match (&self.scatter, self.max_error) {
            (Some(_), _) => "--scatter picks the points of a .csv; drop it, or name such a file",
            (_, Some(_)) => "--max-error is for a mesh; drop it, or name a .glb, .obj or .stl",
            (None, None) => return Ok(()),
        };
        Err(Error::Input(message.into()))
    }
}

/// One file for each frame, if `{time}` numbers them.
pub fn each_instant((recipe, path): (Recipe, Option<PathBuf>)) -> Vec<(Recipe, Option<PathBuf>)> {
    const TIME: &str = "{time}";
    let name = path.as_deref().and_then(Path::file_name).unwrap_or_default().to_string_lossy();
    let Some(numbered) = path.as_ref().filter(|_| recipe.time.is_some() && name.contains(TIME)) else {
        return vec![(recipe, path)];
    };
    let path_of = |frame: u32| numbered.with_file_name(name.replace(TIME, &format!("{frame:04}")));
    (0..recipe.frames).map(|frame| (recipe.instant(frame), Some(path_of(frame)))).collect()
}

/// Writes each recipe to its path, or with none to standard output.
pub fn save(
    variations: &[(Recipe, Option<PathBuf>)],
    output: &GeometryOutput,
    backend: &BackendFlags,
    name: &Path,
) -> Outcome {
    let started = Instant::now();
    let running = backend.open_with(Backend::Cpu, Ok)?;
    variations.iter().take(1).for_each(|(recipe, _)| flags::warn(recipe));
    process::catch_signals();
    let mut count = 0;
    for (recipe, path) in variations {
        let saved = match path {
            Some(path) => running.engine.save_geometry(recipe, path, output)?,
            None => running.engine.write_geometry(recipe, std::io::stdout().lock(), output)?,
        };
        count += saved.points + saved.triangles;
    }
    running.finish();
    if !backend.quiet {
        let what = if output.format == Some(GeometryFormat::Csv) { "points" } else { "triangles" };
        console::say(format_args!(
            "{}: {count} {what} in {:.3} s",
            name.display(),
            started.elapsed().as_secs_f64()
        ));
    }
    Ok(ExitCode::SUCCESS)
}
