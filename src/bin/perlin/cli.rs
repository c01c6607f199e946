//! The subcommands, and clap's errors as one line.

use std::{ffi::OsString, path::Path};

use clap::{CommandFactory, Parser, Subcommand, error::ErrorKind};
use wgpu_perlin::{Error, Recipe, Seamless};

use crate::{
    adapters, bench, compare, console, inspect, parse, presets, process::Outcome, recipe, render, shader,
};

const EXAMPLES: &str = "\
Examples:
  perlin render -o noise.png
  perlin render terrain --size 4k --map normal -o normal.png
  perlin render --size 1009 --octaves 8 --normalize --depth 16 -o height.png
  perlin compare marble

Exit status: 0 done, 1 compare or bench found a difference, 2 bad input, 3 the device or the disk failed.";

/// Exact, seamless Perlin noise textures on the GPU or CPU, at any size.
#[derive(Parser)]
#[command(name = "perlin", version, after_help = EXAMPLES, max_term_width = 110, propagate_version = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Render(render::Args),
    Compare(compare::Args),
    Bench(bench::Args),
    Inspect(inspect::Args),
    #[cfg(feature = "viewer")]
    View(crate::view::Args),
    Shader(shader::Args),
    Recipe(recipe::Args),
    /// Print a JSON Schema, with which editors complete and check recipes
    Schema,
    /// List the built-in recipes
    Presets,
    /// List the GPU adapters, best first
    Adapters,
    /// Print a completion script for a shell
    Completions {
        shell: clap_complete::Shell,
    },
}

/// Keeps clap's cause and tips, and drops its usage.
fn one_line(error: &clap::Error) -> Error {
    let text = error.render().to_string();
    let wanted = |part: &&str| {
        !part.starts_with("Usage:") && !part.starts_with("For more") && !part.contains("to pass '")
    };
    let parts: Vec<_> = text
        .split("\n\n")
        .filter(wanted)
        .map(|part| part.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    let help = if error.kind() == ErrorKind::ValueValidation { "" } else { "; see --help" };
    Error::Input(format!("{}{help}", parts.join("; ").trim_start_matches("error: ")))
}

/// Whether `word` is meant as the value of `--seamless`, even if it is not a valid one.
fn is_way_to_tile(word: &str) -> bool {
    let is_recipe = Path::new(word).exists() || Recipe::preset(word).is_ok();
    let is_near = |way: &Seamless| word.len() > 2 && strsim::jaro_winkler(word, way.name()) > 0.85;
    parse::seamless(word).is_ok()
        || (!is_recipe && (parse::is_answer(word) || Seamless::ALL.iter().any(is_near)))
}

/// The arguments, with `--seamless x` and `--atlas 4` joined by `=`. Their values are optional, so
/// clap alone would take the next word for the recipe, or the recipe for a value.
fn arguments() -> Vec<OsString> {
    let mut arguments = Vec::<OsString>::new();
    for argument in std::env::args_os() {
        let word = argument.to_string_lossy();
        match arguments.last_mut() {
            Some(flag)
                if (flag == "--seamless" && is_way_to_tile(&word))
                    || (flag == "--atlas" && word.parse::<u32>().is_ok()) =>
            {
                flag.push(format!("={word}"))
            }
            _ => arguments.push(argument),
        }
    }
    arguments
}

pub fn run() -> Outcome {
    let cli = match Cli::try_parse_from(arguments()) {
        Ok(cli) => cli,
        Err(error)
            if !error.use_stderr() || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand =>
        {
            error.exit()
        }
        Err(error) => return Err(one_line(&error)),
    };
    wgpu_perlin::simd_level()?;
    match cli.command {
        Command::Render(args) => render::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Bench(args) => bench::run(args),
        Command::Inspect(args) => inspect::run(args),
        #[cfg(feature = "viewer")]
        Command::View(args) => crate::view::run(args),
        Command::Shader(args) => shader::run(args),
        Command::Recipe(args) => recipe::run(args),
        Command::Schema => console::print(Recipe::json_schema()),
        Command::Presets => presets::run(),
        Command::Adapters => adapters::run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "perlin", &mut script);
            console::print(script)
        }
    }
}
