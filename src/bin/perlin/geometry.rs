//! `perlin render`, where the file holds no picture.

use std::{path::Path, process::ExitCode, time::Instant};

use wgpu_perlin::{Backend, Error, Format, GeometryFormat, GeometryOutput, Recipe, Result};

use crate::{
    backend::BackendFlags,
    console, flags,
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
#[command(next_help_heading = "Points")]
pub struct GeometryFlags {
    /// The scatter whose points a .csv lists, if the recipe has several
    #[arg(long, value_name = "NAME")]
    scatter: Option<String>,
}

impl GeometryFlags {
    pub fn output(&self) -> GeometryOutput {
        let mut output = GeometryOutput::default();
        output.scatter.clone_from(&self.scatter);
        output
    }

    pub fn refuse_for_picture(&self) -> Result<()> {
        match self.scatter {
            Some(_) => {
                Err(Error::Input("--scatter picks the points of a .csv; drop it, or name such a file".into()))
            }
            None => Ok(()),
        }
    }
}

/// Writes each recipe to its path, or with none to standard output.
pub fn save(
    variations: &[(Recipe, Option<std::path::PathBuf>)],
    output: &GeometryOutput,
    backend: &BackendFlags,
    name: &Path,
) -> Outcome {
    let started = Instant::now();
    let running = backend.open_with(Backend::Cpu, Ok)?;
    variations.iter().take(1).for_each(|(recipe, _)| flags::warn(recipe));
    process::catch_signals();
    let mut points = 0;
    for (recipe, path) in variations {
        let saved = match path {
            Some(path) => running.engine.save_geometry(recipe, path, output)?,
            None => running.engine.write_geometry(recipe, std::io::stdout().lock(), output)?,
        };
        points += saved.points;
    }
    running.finish();
    if !backend.quiet {
        console::say(format_args!(
            "{}: {points} points in {:.3} s",
            name.display(),
            started.elapsed().as_secs_f64()
        ));
    }
    Ok(ExitCode::SUCCESS)
}
