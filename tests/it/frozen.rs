//! Pictures last: each recipe in `tests/frozen` must draw the picture beside it, in every release.
//!
//! A new feature adds a pair, with `perlin render NAME.toml --backend reference --depth 16 -o NAME.png`.
//! No pair is ever changed.

use wgpu_perlin::*;

use crate::common::*;

pub fn assert_pictures_last(engine: &Engine) {
    let files: Vec<_> =
        project("tests/frozen").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    let recipes: Vec<_> = files.iter().filter(|path| path.extension().unwrap() == "toml").collect();
    assert!(recipes.len() > 20 && files.len() == 2 * recipes.len());
    for path in recipes {
        let (recipe, picture) = (Recipe::open(path).unwrap(), path.with_extension("png"));
        assert_eq!(Recipe::open(&picture).as_ref(), Ok(&recipe), "the recipe inside {picture:?}");
        // Slices lie one under another, as `--atlas=1` puts them.
        let expected: Vec<u16> = bytemuck::pod_collect_to_vec(image::open(&picture).unwrap().as_bytes());
        let codes = if engine.backend() == Backend::Reference { 1.0 } else { 4.0 };
        assert!(max_difference(&engine.render(&recipe).unwrap(), &expected) <= codes, "{path:?} on {engine}");
    }
}

#[test]
fn pictures_last_on_the_reference_and_the_cpu() {
    assert_pictures_last(&REFERENCE);
    assert_pictures_last(&CPU);
}

#[test]
fn every_preset_is_frozen() {
    for name in Preset::ALL.iter().map(|preset| preset.name()) {
        let frozen = Recipe::open(project(&format!("tests/frozen/preset-{name}.toml"))).unwrap();
        assert_eq!(Recipe::preset(name).unwrap().size(frozen.size), frozen, "{name}");
    }
}
