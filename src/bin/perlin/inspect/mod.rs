//! `perlin inspect`

mod measure;
mod sheet;

use std::path::PathBuf;

use wgpu_perlin::{Backend, Error};

use crate::{
    backend::BackendFlags,
    console,
    flags::{self, RecipeFlags},
    parse::whole,
    picture,
    process::Outcome,
};

const EXAMPLES: &str = "\
Examples:
  perlin inspect --octaves 6 -o report.png
  perlin inspect terrain --json";

/// Show a recipe's texture, a row's profile, its histogram and its power spectrum
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The sheet, as a PNG. Without it only the figures are printed
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The row whose profile is drawn [default: the middle one]
    #[arg(long, value_name = "Y", value_parser = whole::<u32>)]
    row: Option<u32>,
    /// Prints the figures as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    recipe: RecipeFlags,
    #[command(flatten)]
    backend: BackendFlags,
}

pub fn run(args: Args) -> Outcome {
    let recipe = args.recipe.build()?;
    let row = args.row.unwrap_or(recipe.size.height / 2);
    if row >= recipe.size.height {
        return Err(Error::Input(format!(
            "--row: expected a whole number from 0 to {}, not {row}",
            recipe.size.height - 1
        )));
    }
    measure::check(&recipe)?;
    args.output.iter().try_for_each(|path| picture::check(path).and(args.recipe.protect(path)))?;
    args.output
        .iter()
        .try_for_each(|path| recipe.image_files().try_for_each(|input| crate::flags::protect(input, path)))?;

    let running = args.backend.open(Backend::Auto, &recipe)?;
    flags::warn(&recipe);
    let recipe = running.engine.baked(&recipe)?;
    let figures = measure::figures(&running.engine, &recipe)?;
    if let Some(path) = &args.output {
        let views = measure::views(&running.engine, &recipe, row, sheet::TEXTURE)?;
        let title = format!(
            "{}, {}",
            args.recipe.recipe.map_or("noise".into(), |name| name.display().to_string()),
            recipe.size
        );
        let drawn = sheet::draw(&title, &figures, &views).map_err(|error| Error::Write {
            path: path.clone(),
            source: std::io::Error::other(error.to_string()),
        });
        picture::save(path, sheet::SIZE.0, sheet::SIZE.1, &drawn?)?;
    }
    running.finish();

    let measure::Figures { min, max, mean, deviation, clipped, .. } = figures;
    console::print(match args.json {
        true => format!(
            "{:#}\n",
            serde_json::json!({ "min": min, "max": max, "mean": mean, "deviation": deviation, "clipped": clipped })
        ),
        false => console::table(&figures.rows()),
    })
}
