//! Every processor with fused multiply-add gives the same bits. `scripts/neon` takes this on to ARM.

use std::{
    cell::RefCell,
    hash::{DefaultHasher, Hash, Hasher},
    path::Path,
    process::Command,
};

use wgpu_perlin::*;

use crate::{common::*, random};

fn recipes() -> Vec<Recipe> {
    let all = RefCell::new(presets().map(|preset| preset.size([192, 96])).collect::<Vec<_>>());
    random::for_each(random::recipe(), 300, |recipe, _| all.borrow_mut().push(recipe));
    random::for_each(random::recipe_of_formulas(), 130, |recipe, _| all.borrow_mut().push(recipe));
    random::for_each(random::recipe_of_stamps(), 40, |recipe, _| all.borrow_mut().push(recipe));
    // They travel as text, which holds no pixels.
    let has_no_image = |recipe: &Recipe| !recipe.to_toml().contains("checksum");
    all.into_inner().into_iter().filter(has_no_image).collect()
}

/// Of its texels, and of the ground at a point. `src/engine/tests.rs` has the same.
fn digest(recipe: &Recipe) -> u64 {
    let (mut values, mut hasher) = (CPU.render::<f32>(recipe).unwrap(), DefaultHasher::new());
    let ground = Sampler::new(recipe).and_then(|world| world.probe([0.3, -7.7, 0.1]));
    values.extend(ground.iter().flat_map(|ground| ground.gradient.into_iter().chain([ground.height])));
    values.iter().for_each(|value| value.to_bits().hash(&mut hasher));
    hasher.finish()
}

/// Of the texels of so many presets in turn, as AVX-512 gave them. A change to the order of a kernel's arithmetic needs a new one.
const PRESETS_WITH_AVX512: [(usize, u64); 2] = [(24, 0x688a_4c7d_7c3c_a8cb), (5, 0x3415_cc6a_1d18_6e48)];

#[test]
fn the_presets_have_the_bits_that_another_processor_gave() {
    let mut presets = endless_presets();
    for (count, expected) in PRESETS_WITH_AVX512 {
        let texels: Vec<_> =
            presets.by_ref().take(count).flat_map(|preset| floats(&preset.size([96, 48]))).collect();
        let checksum = twox_hash::XxHash3_64::oneshot(bytemuck::cast_slice(&texels));
        // SSE has no fused multiply-add, and rounds twice.
        assert_eq!(checksum == expected, !simd_level().unwrap().starts_with("sse"), "{checksum:#x}");
    }
    assert!(presets.next().is_none());
}

/// It also leaves the digests for `scripts/neon`. Only a processor with AVX-512 has two levels to compare.
#[test]
fn avx2_gives_the_bits_of_avx512() {
    let found: Vec<_> = recipes().iter().map(|recipe| (recipe.to_toml(), digest(recipe))).collect();
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("digests.json");
    if simd_level().unwrap() != "avx512" {
        return std::fs::write(file, serde_json::to_vec(&found).unwrap()).unwrap();
    }
    let mut again = Command::new(std::env::current_exe().unwrap());
    assert!(again.arg("avx2_gives_the_bits").env("PERLIN_SIMD", "avx2").output().unwrap().status.success());
    let at_avx2: Vec<(String, u64)> = serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap();
    assert_eq!(found.len(), at_avx2.len());
    found.iter().zip(&at_avx2).for_each(|(best, at_avx2)| assert!(best == at_avx2, "{}", best.0));
}

#[test]
fn the_command_refuses_an_unknown_level() {
    let output = Folder::new().command("presets").env("PERLIN_SIMD", "avx3").output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("sse2, sse4.2, avx2, avx512, neon"));
}
