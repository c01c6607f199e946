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
        Recipe::default().seamless(Seamless::Torus4).octaves(2),
        Recipe::default().map(Map::Normal).channels(Channels::Rgba),
    ];
    presets.chain(bases).chain(others).map(|recipe| recipe.size([300, 41])).collect()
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
