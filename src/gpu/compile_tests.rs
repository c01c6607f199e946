//! What the renderer's shaders cost a compiler.

use std::{collections::HashSet, path::Path};

use naga::{Statement, back::hlsl};

use super::{passes::Plan, tests::parse};
use crate::shader::{
    self,
    variant::{Dimension, Packing, Variant},
};
use crate::{
    codec::Codec,
    depth::Depth,
    program::{MapSet, Product, View},
    recipe::{Map, Preset, Recipe},
    shader::variant::MOST_SUMS,
    stages::lower_unfinished,
};

/// Inlined expressions in all the passes of a recipe and of its four maps.
const PLAIN_BUDGET: usize = 9_500;
const PRESET_BUDGET: usize = 19_000;
/// These are mostly formulas, which FXC gets through faster than noise.
const OF_FORMULAS: [&str; 5] = ["pebbles", "leaves", "planks", "scratches", "craters"];
const FORMULAS_BUDGET: usize = 32_000;

/// The WGSL of each pass, and a name that says whether it is for the recipe's own picture, its four maps, or both.
fn shaders(recipe: &Recipe) -> Vec<(String, String)> {
    let maps = MapSet::new([Map::Color, Map::Normal, Map::Orm, Map::Height]);
    let [of_picture, of_maps] = [Product::Picture, Product::Maps(maps)].map(|product| {
        let program = lower_unfinished(recipe, View { lod: 0, product });
        Plan::new(&program, Packing::new(Depth::U8, program.channels()), MOST_SUMS).variants()
    });
    let mut seen = HashSet::new();
    let distinct = of_picture.iter().chain(&of_maps).filter(|&variant| seen.insert(variant));
    let shader = |(index, variant)| {
        let jobs = [("-picture", &of_picture), ("-maps", &of_maps)]
            .into_iter()
            .filter(|(_, all)| all.contains(variant));
        (format!("{index}{}", jobs.map(|(job, _)| job).collect::<String>()), shader::pipeline(variant))
    };
    (1..).zip(distinct).map(shader).collect()
}

/// The pass of each codec, which is the same for every recipe.
fn encoders() -> [(String, String); 3] {
    [Codec::Bc4, Codec::Bc5, Codec::Bc7].map(|codec| {
        (
            codec.to_string(),
            shader::pipeline(&Variant::Compress {
                codec,
                srgb: codec == Codec::Bc7,
                dimension: Dimension::Array,
            }),
        )
    })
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
        let recipe = folder.join("recipe.toml");
        for (name, wgsl) in
            if recipe.exists() { shaders(&Recipe::open(recipe).unwrap()) } else { encoders().into() }
        {
            std::fs::write(folder.join(format!("{name}.wgsl")), &wgsl).unwrap();
            std::fs::write(folder.join(format!("{name}.hlsl")), to_hlsl(&wgsl)).unwrap();
        }
    }
}

/// The expressions of a function, with those of every call in it: FXC inlines them all.
fn inlined_size(module: &naga::Module, function: &naga::Function) -> usize {
    fn calls(module: &naga::Module, block: &naga::Block) -> usize {
        let size = |statement: &Statement| match statement {
            Statement::Call { function, .. } => inlined_size(module, &module.functions[*function]),
            Statement::Block(inner) => calls(module, inner),
            Statement::If { accept, reject, .. } => calls(module, accept) + calls(module, reject),
            Statement::Loop { body, continuing, .. } => calls(module, body) + calls(module, continuing),
            Statement::Switch { cases, .. } => cases.iter().map(|case| calls(module, &case.body)).sum(),
            _ => 0,
        };
        block.iter().map(size).sum()
    }
    function.expressions.len() + calls(module, &function.body)
}

/// `docs/performance.md` has the seconds that these sizes stand for.
#[test]
fn no_preset_has_more_code_than_fxc_compiles_in_seconds() {
    let size = |recipe: &Recipe| -> usize {
        let modules = shaders(recipe).into_iter().map(|(_, wgsl)| parse(&wgsl).0);
        modules.map(|module| inlined_size(&module, &module.entry_points[0].function)).sum()
    };
    let plain = size(&Recipe::default());
    assert!(plain <= PLAIN_BUDGET, "plain noise has {plain} expressions");
    for name in Preset::ALL.iter().map(|preset| preset.name()) {
        let preset = Recipe::preset(name).unwrap();
        let budget = if OF_FORMULAS.contains(&name) { FORMULAS_BUDGET } else { PRESET_BUDGET };
        assert!(size(&preset) <= budget, "{name} has {} expressions", size(&preset));
    }
}

#[test]
fn no_encoder_has_more_code_than_half_of_plain_noise() {
    for (codec, wgsl) in encoders() {
        let module = parse(&wgsl).0;
        let size = inlined_size(&module, &module.entry_points[0].function);
        assert!(size <= PLAIN_BUDGET / 2, "{codec} has {size} expressions");
    }
}
