//! A scatter's points beside `fast_poisson`, and its stamps beside Worley noise.

use wgpu_perlin::{Basis, Chunk, Field, Formula, Noise, Recipe, Sampler, Scatter};

use crate::timing::*;

const SIDE: u32 = 1024;

/// For each spacing in texels: cones with a radius of one spacing, and four octaves of Worley noise with cells as wide.
pub fn stamps_and_worley() -> [(String, Recipe, Recipe); 3] {
    let cone: Formula =
        "max(1 - hypot(stamp_x, stamp_y), 0) * (0.5 + 0.5 * stamp_random(1))".parse().unwrap();
    [16, 64, 128].map(|texels| {
        let (window, scatter) =
            (workload(SIDE, texels.into()), Scatter::new(1.0).radius(1.0).rotate([0.0, 360.0]));
        let stamps =
            window.clone().scatter("points", scatter).field(Field::from(cone.clone()).stamp("points"));
        (
            format!("Stamps, {texels} texels apart"),
            stamps,
            window.field(Noise::new(Basis::Worley2).octaves(4)),
        )
    })
}

pub fn all() {
    let mut points = Vec::new();
    // `fast_poisson` is at its best in a small area. Each new seed has a new table to make.
    for (work, side, seeds) in
        [("in a chunk of 32² spacings", 32, 1), ("of 128² spacings, with a new seed", 128, u64::MAX)]
    {
        let mut seeds = (0..seeds).cycle().skip(1);
        let mut ours = || {
            let recipe = workload(side, 1.0).seed(seeds.next().unwrap()).scatter("points", Scatter::new(1.0));
            let list = || {
                Sampler::new(&recipe)
                    .unwrap()
                    .fill_scatter("points", Chunk::flat([0, 0], side), &mut points)
                    .unwrap()
            };
            seconds(list) / points.len() as f64
        };
        let times = race(5, &mut ours, rival("poisson", side, 1.0, 1));
        print_costs(
            &format!("A point with its height, {work}"),
            "`fast_poisson`",
            "ns",
            times.map(|time| time * 1e9),
        );
    }
    let sampled = |recipe: &Recipe| {
        let sampler = Sampler::new(recipe).unwrap();
        best_of(10, (SIDE * SIDE) as usize, move |out| sampler.fill(Chunk::flat([0, 0], SIDE), out).unwrap())
    };
    for (work, stamps, worley) in stamps_and_worley() {
        print_rates(
            &work,
            "4 octaves of `worley2`",
            SIDE * SIDE,
            race(4, sampled(&stamps), sampled(&worley)),
        );
    }
}
