//! The shortest way to a texture: `cargo run --example headless`.

use wgpu_perlin::{Backend, Engine, Output, Recipe};

fn main() -> wgpu_perlin::Result<()> {
    Engine::new(Backend::Auto)?.save(&Recipe::new(1024).octaves(6), "noise.png", &Output::default())?;
    Ok(())
}
