//! `antialias`.

use wgpu_perlin::*;

use crate::common::*;

pub fn check_known_answers(engine: &Engine) {
    // The edge runs through the middle of the only texel.
    let half_covered = |keys: &str| {
        let recipe =
            Recipe::from_toml(&format!("size = 1\nantialias = 2\nfield.edge = 'step(0, u)'\n{keys}"))
                .unwrap();
        engine.render::<f32>(&recipe).unwrap()
    };
    // Half the light is 0.7354 in sRGB.
    for (keys, expected) in [
        ("layer = [{ formula = 'edge' }]", &[0.5][..]),
        ("layer = [{ formula = 'edge', color = 'red' }]", &[0.735_357, 0.0, 0.0]),
        ("ramp = 'red, lime'\nlayer = [{ formula = 'edge' }]", &[0.735_357, 0.735_357, 0.0]),
        ("map = 'height'\nlayer = [{ formula = 'edge', color = 'red' }]", &[1.0 / 6.0]),
        ("map = 'roughness'\nmaterial.roughness = '3 * edge'", &[0.5]),
        ("map = 'packed'\npack = 'edge, 2 * height, 1'\nmaterial.height = '0.5 * edge'", &[0.5, 0.5, 1.0]),
    ] {
        assert!(max_difference(&half_covered(keys), expected) < 2e-6, "{keys} on {engine}");
    }
    // A clear sample lends no colour.
    let cut_out = half_covered("ramp = '#00000000, #ff0000'\nlayer = [{ formula = 'edge' }]");
    assert!(max_difference(&cut_out, &[1.0, 0.0, 0.0, 0.5]) < 1e-3, "{cut_out:?}");
}

#[test]
fn it_has_its_known_answers() {
    check_known_answers(&REFERENCE);
    check_known_answers(&CPU);
}

#[test]
fn a_texel_is_the_mean_of_those_of_a_finer_picture() {
    let recipe = Recipe::preset("pebbles").unwrap().map(Map::Height);
    let fine = floats(&recipe.clone().size(96).offset([-4.0 / 96.0; 2]));
    let block = |index: usize| {
        mean((0..9).map(|at| fine[(index / 32 * 3 + at / 3) * 96 + index % 32 * 3 + at % 3])) as f32
    };
    assert!(
        max_difference(&floats(&recipe.size(32).antialias(3)), &(0..32 * 32).map(block).collect::<Vec<_>>())
            < 1e-4
    );
}

#[test]
fn a_point_has_no_size() {
    let recipe = Recipe::new(8).octaves(4);
    let height = |recipe: &Recipe| Sampler::new(recipe).unwrap().height([0.3, 0.7, 0.0]).unwrap();
    assert_eq!(height(&recipe.clone().antialias(4)), height(&recipe));
}
