//! `time_preset NAME BACKEND` prints the best time of a preset at its own size, on one thread, to 8 bits in memory.
//! `scripts/released timer` builds it as an example of the released commit.

use std::time::Instant;

use wgpu_perlin::{Engine, Recipe};

fn main() {
    let recipe = Recipe::preset(&std::env::args().nth(1).unwrap()).unwrap();
    let engine = Engine::new(std::env::args().nth(2).unwrap().parse().unwrap()).unwrap().threads(1);
    let mut texels: Vec<u8> = engine.render(&recipe).unwrap();
    let run = |_| {
        let started = Instant::now();
        engine.fill(&recipe, recipe.size.into(), &mut texels).unwrap();
        started.elapsed().as_secs_f64()
    };
    println!("{}", (0..4).map(run).fold(f64::MAX, f64::min));
}
