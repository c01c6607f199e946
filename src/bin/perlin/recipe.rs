//! `perlin recipe`

use crate::{
    console,
    flags::{self, RecipeFlags},
    process::Outcome,
};

const EXAMPLES: &str = "\
Examples:
  perlin recipe terrain > island.toml
  perlin recipe --octaves 6 --fractal ridged
  perlin recipe some-render.png";

/// Print a recipe as TOML, to start from
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    recipe: RecipeFlags,
}

pub fn run(args: Args) -> Outcome {
    let recipe = args.recipe.build()?;
    flags::warn(&recipe);
    console::print(recipe.for_folder(".").to_toml())
}
