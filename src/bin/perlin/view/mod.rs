//! `perlin view`: a live window, built on the library's public API alone.

mod app;
mod scene;
mod screen;

use std::{path::PathBuf, process::ExitCode};

use wgpu_perlin::Error;
use winit::event_loop::EventLoop;

use crate::{
    console,
    flags::{self, RecipeFlags},
    picture,
    process::Outcome,
};

const KEYS: &str = "\
Keys:
  drag or arrows  pan             Space  animate z           N, P  next, previous seed
  wheel or + -    zoom            T      show the tiling     M     next map
  R               reset the view  S      save a PNG          Q, Esc  quit

A recipe file is read again whenever it is saved.";

/// Explore a recipe in a window, live as you edit it
#[derive(clap::Args)]
#[command(after_help = KEYS)]
pub struct Args {
    /// The PNG that S saves [default: the first free perlin-N.png]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    recipe: RecipeFlags,
}

pub fn run(args: Args) -> Outcome {
    let recipe = args.recipe.build()?;
    args.output.as_deref().map_or(Ok(()), picture::check)?;
    let no_display = |_| {
        Error::NoAdapter(
            "there is no display to open a window on; set DISPLAY or WAYLAND_DISPLAY, or use `perlin render`"
                .into(),
        )
    };
    let events = EventLoop::new().map_err(no_display)?;
    flags::warn(&recipe);
    console::say(KEYS);

    let mut app = app::App::new(args.recipe, recipe, args.output);
    events.run_app(&mut app).map_err(|error| Error::NoAdapter(format!("the display went away ({error})")))?;
    app.failure.map_or(Ok(ExitCode::SUCCESS), Err)
}
