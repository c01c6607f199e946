//! The CPU back end beside other libraries, to f32 in memory.

use std::hint::black_box;

use wgpu_perlin::{Backend, Basis, Blend, Engine, Layer, Map, Noise, Recipe};

use crate::timing::*;

const ROUNDS: usize = 4;
/// The side for work that is slow enough to need no more.
const SMALL: u32 = 1024;

fn ours(recipe: Recipe, threads: usize) -> impl FnMut() -> f64 {
    let engine = cpu_engine(threads);
    best_of(4, recipe.size.width.pow(2) as usize, move |out| {
        engine.fill(&recipe, recipe.size.into(), out).unwrap()
    })
}

pub fn perlin() {
    let standard = || workload(SIDE, STANDARD);
    for (work, cell_size) in [("CPU, standard", STANDARD), ("CPU, fine", FINE)] {
        let times =
            race(ROUNDS, ours(workload(SIDE, cell_size), 1), rival("grid-perlin", SIDE, cell_size, 4));
        print_rates(work, "`quick-noise` grid, 2D", SIDE * SIDE, times);
    }
    print_rates(
        "CPU, standard, 2 threads",
        "1 thread",
        SIDE * SIDE,
        race(ROUNDS, ours(standard(), 2), ours(standard(), 1)),
    );
    let fill = best_of(4, SIDE.pow(2) as usize, |out| out.fill(black_box(0.5)));
    print_rates(
        "CPU, standard",
        "only filling the buffer",
        SIDE * SIDE,
        race(ROUNDS, ours(standard(), 1), fill),
    );

    let layers = [1, 2, 3].map(|seed| Layer::new(Noise::default().octaves(6).seed(seed)));
    let times = race(ROUNDS, ours(standard().layers(layers.clone()), 1), ours(standard(), 1));
    print_rates(
        "CPU, three layers of 6 octaves",
        "three plain renders",
        SIDE * SIDE,
        [times[0], 3.0 * times[1]],
    );

    let blended = layers.map(|layer| layer.blend(Blend::Screen));
    let times = race(ROUNDS, ours(standard().layers(blended), 1), ours(standard(), 1));
    print_rates(
        "the same, blended by `screen`",
        "three plain renders",
        SIDE * SIDE,
        [times[0], 3.0 * times[1]],
    );
}

pub fn bases() {
    for (basis, side, name, label) in [
        (Basis::Perlin2, SIDE, "grid-perlin", "`quick-noise` grid, 2D"),
        (Basis::Value, SIDE, "grid-value", "`quick-noise` grid, 2D"),
        (Basis::White, SMALL, "lite-value", "`fastnoise-lite` value, 3D"),
        (Basis::Worley, SMALL, "grid-cellular", "`quick-noise` grid, 2D"),
        (Basis::Worley2, SMALL, "grid-cellular", "`quick-noise` grid, 2D"),
    ] {
        let recipe = workload(side, STANDARD).field(Noise::new(basis).octaves(6));
        print_rates(
            &format!("CPU, `{basis}`"),
            label,
            side * side,
            race(2, ours(recipe, 1), rival(name, side, STANDARD, 4)),
        );
    }
}

/// Sets of maps and erosion, at the presets' own size and to 8 bits.
pub fn materials() {
    const MAPS: [Map; 4] = [Map::Color, Map::Normal, Map::Orm, Map::Height];
    for (name, engine, rounds) in [("CPU", cpu_engine(1), 12), ("GPU", Engine::new(Backend::Gpu).unwrap(), 3)]
    {
        let time = |recipe: &Recipe| 1e3 * seconds(|| drop(black_box(engine.render::<u8>(recipe).unwrap())));
        for preset in ["mud", "rust"] {
            let recipe = Recipe::preset(preset).unwrap();
            let set = || 1e3 * seconds(|| drop(black_box(engine.render_maps::<u8>(&recipe, &MAPS).unwrap())));
            let dearest = || MAPS.map(|map| time(&recipe.for_map(map))).into_iter().fold(0.0, f64::max);
            print_costs(
                &format!("{name}, four maps of `{preset}`"),
                "its dearest map",
                "ms",
                race(rounds, set, dearest),
            );
        }
        let (eroded, mut smooth) =
            (Recipe::preset("mountains").unwrap(), Recipe::preset("mountains").unwrap());
        smooth.set("field.eroded.erosion", "none").unwrap();
        print_costs(
            &format!("{name}, `mountains`"),
            "with no erosion",
            "ms",
            race(rounds, || time(&eroded), || time(&smooth)),
        );
    }
}
