//! Noise inside somebody else's shader.

use wgpu_perlin::{
    reference::{Permutation, Reference},
    *,
};

use super::readback::*;
use crate::common::*;

#[test]
fn the_wgsl_library_matches_the_reference() {
    let user = "
        @group(0) @binding(4) var<storage, read_write> out: array<vec4<f32>>;
        @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3<u32>) {
            let p = (f32(id.x) - 50.0) * vec3(0.15625, -0.09375, 0.046875);
            out[4u * id.x] = perlin_noise_gradient(p);
            out[4u * id.x + 1u] = perlin_fbm_gradient(p, 4u, 2.0, 0.6);
            out[4u * id.x + 2u] = perlin_noise_gradient_in(vec3(1000000001, -1000000001, 0), p);
            out[4u * id.x + 3u] = vec4(perlin_noise(p), perlin_fbm(p, 4u, 2.0, 0.6), 0.0, 0.0);
        }";
    let (table, out) = (Permutation::new(Some(5), 1024).unwrap(), blank(1600));
    dispatch(&(wgsl_library(0, 3) + user), 3, &[&storage(table.as_bytes()), &out], [100, 1]);

    let fbm = Reference::new(
        &Recipe::default().z(0.0).seed(5).period(1024).field(Noise::default().octaves(4).persistence(0.6)),
    )
    .unwrap();
    for (i, found) in read_buffer(&out).chunks(16).enumerate() {
        let p = [0.15625, -0.09375, 0.046875].map(|step| (i as f64 - 50.0) * step);
        let sum = |axis: usize, by: f64| {
            2.0 * fbm.height(std::array::from_fn(|a| p[a] + if a == axis { by } else { 0.0 })) - 1.0
        };
        let with_gradient = |p: [f64; 3]| [&table.gradient(p)[..], &[table.noise(p)]].concat();
        let slopes = [0, 1, 2].map(|axis| (sum(axis, 1e-6) - sum(axis, -1e-6)) / 2e-6);
        let far = with_gradient([p[0] + 1_000_000_001.0, p[1] - 1_000_000_001.0, p[2]]);
        let expected =
            [&with_gradient(p)[..], &slopes, &[sum(0, 0.0)], &far, &[table.noise(p), sum(0, 0.0), 0.0, 0.0]]
                .concat();
        assert!(
            max_difference(&found.iter().map(|&value| value.into()).collect::<Vec<f64>>(), &expected) < 1e-4,
            "{found:?} {expected:?}"
        );
    }
}

#[test]
fn exported_wgsl_matches_the_reference() {
    let every_basis: Vec<_> =
        Basis::ALL.iter().map(|&basis| Layer::new(Noise::new(basis)).amplitude(0.15)).collect();
    let presets = ["marble", "classic-water", "clouds"].map(|name| Recipe::preset(name).unwrap());
    for recipe in presets.into_iter().chain([Recipe::default().layers(every_basis).offset([1e9, -1e9])]) {
        let recipe = recipe.size([30, 20]).channels(Channels::Rgba);
        let (shader, out) = (Shader::new(&recipe, Language::Wgsl, 0, 2).unwrap(), blank(30 * 20 * 4));
        dispatch(std::str::from_utf8(&shader.code).unwrap(), 2, &[&storage(&shader.data), &out], [4, 3]);
        let report = Comparison::default().samples(&recipe, &read_buffer(&out)).unwrap();
        assert!(report.passed(), "{report:?}\n{}", recipe.to_toml());
    }
}

#[test]
fn each_documented_function_of_exported_wgsl_gives_the_same_texel() {
    let user = "
        @group(0) @binding(1) var<storage, read_write> out: array<vec4f>;
        @compute @workgroup_size(1) fn main() {
            let uv = vec2f(5.0, 7.0) / vec2f(perlin_data.plan.size);
            out[0] = perlin_at(vec3f(uv * perlin_data.plan.cells, 0.0));
            out[1] = perlin_at(vec3f(uv * perlin_cell_count(), 0.0));
            out[2] = perlin_at_uv(uv);
            out[3] = perlin_at_texel(vec2u(5, 7));
            out[4] = perlin_texture(vec2f(5.5, 7.5) / vec2f(perlin_texel_count()));
        }";
    let (recipe, out) = (Recipe::new([30, 20]).octaves(2).channels(Channels::Rgba), blank(20));
    let shader = Shader::new(&recipe, Language::Wgsl, 0, 0).unwrap();
    let code = String::from_utf8(shader.code).unwrap();
    let (functions, _) = code.split_once("// A small entry point").unwrap();
    dispatch(&(functions.to_owned() + user), 0, &[&storage(&shader.data), &out], [1, 1]);
    let texel = REFERENCE.render_region::<f32>(&recipe, Region::new(5, 7, 1, 1)).unwrap();
    let found = read_buffer(&out);
    assert!(max_difference(&found, &texel.repeat(5)) < 1e-5, "{found:?} for {texel:?}");
}

#[test]
fn an_export_prefixes_its_names_and_keeps_numbers_out_of_its_code() {
    let recipe = Recipe::preset("terrain").unwrap();
    let [first, second] = [recipe.clone(), recipe.seed(4).scale(9.0)]
        .map(|recipe| Shader::new(&recipe, Language::Wgsl, 1, 0).unwrap());
    assert!(first.code == second.code && first.data != second.data);

    for code in [String::from_utf8(first.code).unwrap(), wgsl_library(0, 0)] {
        let module = naga::front::wgsl::parse_str(&code).unwrap();
        let functions = module.functions.iter().map(|(_, item)| &item.name);
        let constants = module.constants.iter().map(|(_, item)| &item.name);
        let globals = module.global_variables.iter().map(|(_, item)| &item.name);
        for name in functions
            .chain(constants)
            .chain(globals)
            .chain(module.types.iter().map(|(_, item)| &item.name))
            .flatten()
        {
            assert!(name.to_lowercase().starts_with("perlin_"), "{name}");
        }
    }
}
