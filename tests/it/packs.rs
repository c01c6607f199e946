//! Packed channels, emission, and the reach of occlusion.

use wgpu_perlin::*;

use crate::{common::*, images::formula};

fn packed(recipe: &Recipe, formulas: &str) -> Recipe {
    recipe.clone().pack(formulas.parse().unwrap()).map(Map::Packed)
}

fn channel(texels: &[f32], index: usize, count: usize) -> Vec<f32> {
    texels[index..].iter().step_by(count).copied().collect()
}

pub fn check_channels_are_their_maps(engine: &Engine) {
    let rust = Recipe::preset("rust").unwrap().size([40, 24]);
    let of = |map| REFERENCE.render::<f32>(&rust.clone().map(map)).unwrap();
    let mask = packed(&rust, "metallic, occlusion, max(normal_y, 0), 1 - roughness");
    let smoothness = of(Map::Roughness).iter().map(|roughness| 1.0 - roughness).collect();
    let found = engine.render::<f32>(&mask).unwrap();
    for (index, map) in [of(Map::Metallic), of(Map::Occlusion), channel(&of(Map::Normal), 1, 3), smoothness]
        .iter()
        .enumerate()
    {
        assert!(max_difference(&channel(&found, index, 4), map) < 2e-4, "channel {index}");
    }
    assert_parity(engine, &mask);
    assert_chunk_joins(engine, &mask, Region::new(7, 3, 20, 9));

    let far =
        Recipe::new(64).octaves(3).material(Material::default().occlusion_reach(3.0)).map(Map::Occlusion);
    assert_parity(engine, &far);
    assert_chunk_joins(engine, &far, Region::new(7, 3, 20, 9));
    assert_parity(engine, &Recipe::preset("lava").unwrap().size(32).map(Map::Emission));
}

#[test]
fn packed_channels_are_their_maps_on_the_cpu() {
    check_channels_are_their_maps(&CPU);
}

#[test]
fn emission_is_a_share_of_the_colour_and_may_name_the_height() {
    let material = Material::default().height(formula("u")).emission(formula("1 - height"));
    let recipe =
        Recipe::new([4, 1]).field(formula("1")).ramp("black, #ff8000".parse().unwrap()).material(material);
    let expected = [1.0, 0.75, 0.5, 0.25].map(|glow| [glow, glow * 128.0 / 255.0, 0.0]);
    assert!(max_difference(&floats(&recipe.clone().map(Map::Emission)), expected.as_flattened()) < 1e-6);
    // A stored recipe's own field of that name keeps its meaning.
    assert_eq!(floats(&recipe.named_field("height", formula("1")).map(Map::Emission)), [0.0; 12]);
}

#[test]
fn occlusion_with_a_reach_is_the_same_at_any_size() {
    let recipe = Recipe::default()
        .scale(4.0)
        .octaves(3)
        .material(Material::default().occlusion_reach(0.2))
        .map(Map::Occlusion);
    let row = |side: u32, stride: usize| -> Vec<f32> {
        let texels =
            CPU.render_region::<f32>(&recipe.clone().size(side), Region::new(0, 0, side, 1)).unwrap();
        texels.into_iter().step_by(stride).collect()
    };
    let (small, large) = (row(1024, 1), row(16_384, 16));
    assert!(max_difference(&small, &large) < 1e-4 && extremes(&small).0 < 0.9);
}

#[test]
fn packed_alpha_does_not_weigh_the_colour_of_mip_levels() {
    let folder = Folder::new();
    // The last texel of a DDS file is its smallest level.
    let smallest = |alpha: &str| {
        let file = folder.render(
            &format!("mud --size 32 --mips --codec none --pack \"red, green, blue, {alpha}\""),
            "a.dds",
        );
        *file.last_chunk::<4>().unwrap()
    };
    assert_eq!(smallest("step(0.6, red)")[..3], smallest("1")[..3]);
}

#[test]
fn a_sampler_gives_every_packed_channel_in_one_call() {
    let recipe = packed(&Recipe::default().named_field("land", Field::default()), "land, 1 - land, 0.25, x");
    let mut found = [0.0; 4];
    Sampler::new(&recipe).unwrap().fill_points(&[[0.5, 0.25, 0.0]], &mut found).unwrap();
    let [land, rest, quarter, x] = found;
    assert_eq!([land + rest, quarter, x], [1.0, 0.25, 0.5]);
}

#[test]
fn a_bad_pack_names_its_fault() {
    let folder = Folder::new();
    for (flags, words) in [
        ("--pack 1,1,1,1,1", "one to four"),
        ("--pack rougness", "roughness"),
        ("--map packed", "give pack one to four"),
        ("--pack 1 --map normal", "drop --map"),
        ("--set layer[0].formula=roughness", "only in pack"),
    ] {
        folder.run(&format!("render {flags} -o a.png")).assert_failed(2, &[words]);
    }
}
