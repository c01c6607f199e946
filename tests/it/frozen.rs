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
        let path = project(&format!("tests/frozen/preset-{name}.png"));
        let (frozen, preset) = (Recipe::open(&path).unwrap(), Recipe::preset(name).unwrap());
        assert_eq!(
            REFERENCE.render::<f32>(&preset.clone().size(frozen.size)).unwrap(),
            REFERENCE.render::<f32>(&frozen).unwrap(),
            "{name}"
        );
        assert!(
            preset.named_fields.keys().eq(frozen.named_fields.keys())
                && preset.layers.len() == frozen.layers.len()
        );
    }
}

#[test]
fn a_set_begun_before_a_preset_had_parameters_is_finished_by_its_name() {
    for (name, format) in Preset::ALL.iter().map(|preset| preset.name()).zip(["r16", "ktx2"].iter().cycle()) {
        let (folder, frozen) =
            (Folder::new(), Recipe::open(project(&format!("tests/frozen/preset-{name}.toml"))).unwrap());
        let (path, tiles) =
            (folder.path(&format!("t_{{x}}_{{y}}.{format}")), Output::default().tiles([8, 8]));
        CPU.save(&frozen, &path, &tiles.clone().shard(Shard::new(1, 2).unwrap())).unwrap();
        let (mut preset, resume) = (Recipe::preset(name).unwrap().size(frozen.size), tiles.resume(true));
        assert!(CPU.save(&preset, &path, &resume).expect(name).skipped > 0);
        if let Some(parameter) = preset.parameters.values_mut().next() {
            parameter.value += 0.1;
            assert!(CPU.save(&preset, &path, &resume).is_err(), "{name}");
        }
    }
}

#[test]
fn every_parameter_of_a_preset_changes_its_picture() {
    for preset in presets().map(|preset| preset.size([64, 32])) {
        for (name, parameter) in &preset.parameters {
            let changed = preset.clone().parameter(name, parameter.max.unwrap());
            assert!(max_difference(&floats(&changed), &floats(&preset)) > 0.03, "{name}");
        }
    }
}
