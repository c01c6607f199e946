//! Feeds one input to every parser: sizes, ramps, formulas, `--set`, name patterns, recipes, and recipes inside images.

#![no_main]

use std::{path::Path, sync::LazyLock};

use wgpu_perlin::*;

static CPU: LazyLock<Engine> = LazyLock::new(|| Engine::new(Backend::Cpu).unwrap().threads(1));

fn short_texts(text: &str) {
    let _ = (text.parse::<Scale>(), text.parse::<Color>(), text.parse::<Shard>());
    if let Ok(size) = text.parse::<Size>() {
        assert_eq!(size.to_string().parse(), Ok(size));
    }
    if let Ok(region) = text.parse::<Region>() {
        let _ = Output::default().format(Format::Png).region(region).check(&Recipe::default(), None);
    }
    if let Ok(ramp) = text.parse::<Ramp>() {
        assert_eq!(ramp.to_string().parse(), Ok(ramp));
    }
    if let Ok(formula) = text.parse::<Formula>() {
        let named =
            Recipe::new(4).bake(6).named_field("a", Noise::default()).named_field("b", formula.clone());
        for top in ["b", "slope(b)"] {
            let values: Result<Vec<f32>> = CPU.render(&named.clone().field(top.parse::<Formula>().unwrap()));
            assert!(values.into_iter().flatten().all(f32::is_finite), "{formula}");
        }
    }
    if let Some((key, value)) = text.split_once('=') {
        let _ = Recipe::default().set(key, value);
    }
    // Checking a name writes nothing.
    let _ = Output::default().tiles([8, 8]).check(&Recipe::new(16).frames(2), Some(Path::new(text)));
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(text) = std::str::from_utf8(bytes) {
        short_texts(text);
    }
    let path = std::env::temp_dir().join(format!("perlin-fuzz-{}", std::process::id()));
    std::fs::write(&path, bytes).unwrap();
    let Ok(recipe) = Recipe::open(&path) else { return };
    assert_eq!(Recipe::from_toml(&recipe.to_toml()).as_ref(), Ok(&recipe));
    recipe.notes();
    let recipe = recipe.clone().bake(recipe.bake.min(48));
    if u64::from(recipe.slices()).saturating_mul(Region::from(recipe.size).area()) <= 256 {
        let _ = Comparison::default().file(&recipe, &path);
        let values: Result<Vec<f32>> = CPU.render(&recipe);
        assert!(values.into_iter().flatten().all(|value| !value.is_nan()));
    }
});
