//! Whether flags reach the picture. They act on the layers, and a recipe may have its pattern elsewhere.

use wgpu_perlin::{Backend, Engine, Map, Recipe, Size};

/// The longest side of the copies that are compared.
const SIDE: u32 = 48;

fn thumbnail(engine: &Engine, recipe: &Recipe, map: Map) -> Option<Vec<f32>> {
    let Size { width, height, depth } = recipe.size;
    let divisor = width.max(height).div_ceil(SIDE);
    let size = [width.div_ceil(divisor), height.div_ceil(divisor), depth.min(2)];
    engine.render(&recipe.for_map(map).size(size).frames(recipe.frames.min(2))).ok()
}

/// The first of `maps` that is the same in two recipes that differ.
pub fn unreached(before: &Recipe, after: &Recipe, maps: impl IntoIterator<Item = Map>) -> Option<Map> {
    let engine = Engine::new(Backend::Cpu).ok().filter(|_| before != after)?.threads(1);
    maps.into_iter().find(|&map| {
        thumbnail(&engine, before, map).is_some_and(|before| Some(before) == thumbnail(&engine, after, map))
    })
}
