//! The `perlin` command: flags, progress and messages over the library's public API.

mod adapters;
mod backend;
mod bench;
mod cli;
mod compare;
mod console;
mod flags;
mod geometry;
mod inspect;
mod parse;
mod picture;
mod presets;
mod process;
mod recipe;
mod render;
mod seed_sheet;
mod shader;
#[cfg(feature = "viewer")]
mod view;

fn main() -> std::process::ExitCode {
    process::prepare();
    process::conclude(cli::run())
}
