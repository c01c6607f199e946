//! What the renderer's shaders cost a compiler.

use std::path::Path;

use naga::back::hlsl;

use super::{host::renderer::MOST_SUMS, passes::Plan, tests::parse};
use crate::shader::{
    self,
    variant::{Packing, Variant},
};
use crate::{
    prepare::lower,
    program::{MapSet, Product, View},
    recipe::{Map, Recipe},
    sample::Depth,
};

/// The WGSL of the passes for a recipe's own map, and of the further ones for its four maps, with their names.
fn shaders(recipe: &Recipe) -> Vec<(String, String)> {
    let (recipe, mut variants, mut shaders) =
        (recipe.clone().normalize(false), Vec::<Variant>::new(), Vec::new());
    let maps = MapSet::new([Map::Color, Map::Normal, Map::Orm, Map::Height]);
    for (job, product) in [("picture", Product::Picture), ("maps", Product::Maps(maps))] {
        let program = lower(&recipe, View { lod: 0, product }).unwrap();
        for variant in Plan::new(&program, MOST_SUMS).variants(Packing::new(Depth::U8, program.channels())) {
            if !variants.contains(&variant) {
                shaders.push((format!("{}-{job}", shaders.len() + 1), shader::pipeline(&variant)));
                variants.push(variant);
            }
        }
    }
    shaders
}

/// With the options of wgpu's Direct3D 12 back end. Its bindings are numbered differently, which costs nothing.
fn to_hlsl(wgsl: &str) -> String {
    let (module, info) = parse(wgsl);
    let entry_point = Some((naga::ShaderStage::Compute, "main"));
    let (module, info) =
        naga::back::pipeline_constants::process_overrides(&module, &info, entry_point, &Default::default())
            .unwrap();
    let options = hlsl::Options {
        shader_model: hlsl::ShaderModel::V5_1,
        restrict_indexing: true,
        force_loop_bounding: true,
        ..Default::default()
    };
    let mut text = String::new();
    hlsl::Writer::new(&mut text, &options, &Default::default()).write(&module, &info, None).unwrap();
    text
}

#[test]
#[ignore = "scripts/passes runs it"]
fn write_the_passes() {
    for folder in std::env::var("PERLIN_PASSES").unwrap_or_default().lines().map(Path::new) {
        for (name, wgsl) in shaders(&Recipe::open(folder.join("recipe.toml")).unwrap()) {
            std::fs::write(folder.join(format!("{name}.wgsl")), &wgsl).unwrap();
            std::fs::write(folder.join(format!("{name}.hlsl")), to_hlsl(&wgsl)).unwrap();
        }
    }
}
