//! Every SIMD level of this machine, in one process.

use super::backend::{Engine, Processor};
use crate::{compare::Comparison, cpu::levels, recipe::*};

fn recipes() -> Vec<Recipe> {
    let presets = Preset::ALL.iter().map(|preset| Recipe::preset(preset.name()).unwrap());
    let bases = Basis::ALL
        .iter()
        .map(|&basis| Recipe::default().field(Noise::new(basis).octaves(7)).offset([-1e9, 1e9]));
    let others = [
        Recipe::default().octaves(4),
        Recipe::default().field(Field::new(Noise::default().octaves(3)).warp(0.4)).period(1024),
        Recipe::default().seamless(Seamless::Torus4).octaves(2),
        Recipe::default().map(Map::Normal).channels(Channels::Rgba),
    ];
    presets
        .chain(bases)
        .chain(others)
        .map(|recipe| {
            // A thinner tile would have no room for their points.
            let width = if recipe.scatters.is_empty() { 300 } else { 70 };
            recipe.size([width, 41]).bake(96)
        })
        .collect()
}

#[test]
fn every_level_matches_the_reference() {
    for (_, level) in levels() {
        for recipe in recipes() {
            let report = Comparison::default().engine(&recipe, &Engine::with(Processor::Cpu(level))).unwrap();
            assert!(report.passed(), "{level:?}: {report:?}\n{}", recipe.to_toml());
        }
    }
}

#[test]
fn chunks_join_at_every_level_and_thread_count() {
    for (_, level) in levels() {
        let [one, three] = [1, 3].map(|threads| Engine::with(Processor::Cpu(level)).threads(threads));
        for recipe in recipes().into_iter().map(|recipe| recipe.size([300, 70])) {
            let channels = recipe.output_channels().count();
            let whole: Vec<f32> = one.render(&recipe).unwrap();
            assert!(whole == three.render::<f32>(&recipe).unwrap(), "{level:?}\n{}", recipe.to_toml());
            let part: Vec<f32> = three.render_region(&recipe, Region::new(27, 5, 270, 23)).unwrap();
            let cut: Vec<_> = whole
                .chunks(300 * channels)
                .skip(5)
                .take(23)
                .flat_map(|row| &row[27 * channels..297 * channels])
                .copied()
                .collect();
            assert!(part == cut, "{level:?}\n{}", recipe.to_toml());

            let codes: Vec<u8> = one.render(&recipe).unwrap();
            assert!(
                codes
                    .iter()
                    .zip(&whole)
                    .all(|(&code, value)| (f32::from(code) - 255.0 * value.clamp(0.0, 1.0)).abs() < 0.501),
                "{level:?}"
            );
        }
    }
}

#[test]
#[ignore = "scripts/neon runs it, on what tests/it/same_bits.rs has written"]
fn this_processor_gives_the_bits_of_another() {
    use std::hash::{DefaultHasher, Hash, Hasher};

    let file = std::fs::read(std::env::var("PERLIN_DIGESTS").unwrap()).unwrap();
    let expected: Vec<(String, u64)> = serde_json::from_slice(&file).unwrap();
    let engine = Engine::with(Processor::Cpu(crate::cpu::level()));
    let differs = |(text, digest): &&(String, u64)| {
        let (recipe, mut hasher) = (Recipe::from_toml(text).unwrap(), DefaultHasher::new());
        let mut values = engine.render::<f32>(&recipe).unwrap();
        let ground = crate::Sampler::new(&recipe).and_then(|world| world.probe([0.3, -7.7, 0.1]));
        values.extend(ground.iter().flat_map(|ground| ground.gradient.into_iter().chain([ground.height])));
        values.iter().for_each(|value| value.to_bits().hash(&mut hasher));
        hasher.finish() != *digest
    };
    let different: Vec<_> = expected.iter().filter(differs).map(|(text, _)| text.as_str()).collect();
    assert!(
        expected.len() > 300 && different.is_empty(),
        "{} differ:\n{}",
        different.len(),
        different.join("\n---\n")
    );
}

/// A box of cells must hold those that rounding reaches, which a huge shift makes many.
#[test]
fn a_long_drift_gives_the_same_bits_at_every_level_that_fuses() {
    let recipe =
        Recipe::from_toml("size = 96\nframes = 2\nz = 900.3\ndrift = [7e3, -3e3]\n[[layer]]\noctaves = 3")
            .unwrap();
    let fusing = levels().into_iter().filter(|(name, _)| !name.starts_with("sse"));
    let pictures: Vec<Vec<f32>> =
        fusing.map(|(_, level)| Engine::with(Processor::Cpu(level)).render(&recipe).unwrap()).collect();
    assert!(pictures.iter().all(|picture| *picture == pictures[0]));
}
