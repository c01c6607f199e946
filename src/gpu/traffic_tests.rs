//! What a render costs a real card: its memory traffic, and shaders for `scripts/radeon` to count.

use std::collections::HashSet;

use super::{
    Renderer,
    passes::{Pass, Plan},
    tiles::{BufferRows, Load},
};
use crate::shader::variant::{Components, Destination, Dimension, Encoding, Packing, Variant};
use crate::{
    codec::Codec,
    program::{Op, View},
    recipe::*,
    shader::variant::MOST_SUMS,
    stages::lower_unfinished,
};

const RGBA8: Packing = Packing { encoding: Encoding::U8, components: Components::Rgba, storage: None };
const R16_FLOAT: Packing = Packing { encoding: Encoding::F16, components: Components::Gray, storage: None };
const R32_STORAGE: Packing = Packing { encoding: Encoding::F32, storage: Some(Dimension::Flat), ..R16_FLOAT };
const RGBA8_STORAGE: Packing = Packing { storage: Some(Dimension::Flat), ..RGBA8 };

fn passes(recipe: &Recipe, packing: Packing) -> Vec<Pass> {
    Plan::new(&lower_unfinished(recipe, View::default()), packing, MOST_SUMS).passes
}

/// Bytes for each texel. A plane counts once for each pass that reads it, and a copy reads and writes.
fn traffic(pass: &Pass) -> usize {
    let ops = pass.shape.sums.iter().flat_map(|sum| &sum.shift.ops).chain(&pass.shape.code.ops);
    let planes: HashSet<_> = ops
        .filter_map(|&op| if let Op::Input(word, _) = op { Some(pass.numbers.words[word]) } else { None })
        .collect();
    let written = match pass.shape.destination {
        Destination::Planes => 4 * pass.shape.code.outputs.len(),
        Destination::Picture(packing) => {
            packing.bytes() as usize * if packing.storage.is_some() { 1 } else { 3 }
        }
    };
    if pass.is_repeat { 0 } else { 4 * planes.len() + written }
}

#[test]
fn plain_noise_moves_only_its_own_bytes_and_terrain_few_more() {
    let total = |recipe: &Recipe, packing| passes(recipe, packing).iter().map(traffic).sum::<usize>();
    assert_eq!(total(&Recipe::default().octaves(6), R32_STORAGE), 4);
    assert!(total(&Recipe::preset("terrain").unwrap(), RGBA8_STORAGE) <= 20);
}

#[test]
#[ignore = "scripts/radeon runs it, on a driver that prints what it compiles"]
fn compile_for_the_driver_to_report() {
    let adapter = super::choose(None).unwrap();
    let (device, _queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
    let renderer = Renderer::new(&device).unwrap();
    eprintln!("@adapter {}", adapter.get_info().name);

    eprintln!("@pass textbook: 4 bytes");
    let _textbook = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &device.create_shader_module(wgpu::include_wgsl!("../bin/perlin/bench/textbook.wgsl")),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });

    let (plain, warped) =
        (Recipe::default(), Recipe::default().field(Field::new(Noise::default()).warp(0.5)));
    let mut jobs = vec![
        ("plain to R16Float".into(), plain.clone(), R16_FLOAT),
        ("plain to R32Float storage".into(), plain, R32_STORAGE),
        ("warped".into(), warped.clone(), R32_STORAGE),
        ("warped and seamless".into(), warped.seamless(Seamless::All), R32_STORAGE),
        ("terrain to storage".into(), Recipe::preset("terrain").unwrap(), RGBA8_STORAGE),
    ];
    jobs.extend(
        Preset::ALL
            .iter()
            .map(|preset| (preset.name().to_string(), Recipe::preset(preset.name()).unwrap(), RGBA8)),
    );
    for (name, recipe, packing) in jobs {
        for pass in passes(&recipe, packing) {
            eprintln!("@pass {name}: {} bytes", traffic(&pass));
            renderer.pipelines.compile(Variant::Pass(pass.shape)).unwrap();
        }
    }
    for codec in [Codec::Bc4, Codec::Bc5, Codec::Bc7] {
        eprintln!("@pass encoding {codec}: {} bytes", 4 + (3 * codec.block_bytes()).div_ceil(16));
        renderer
            .pipelines
            .compile(Variant::Compress { codec, srgb: codec == Codec::Bc7, dimension: Dimension::Flat })
            .unwrap();
    }
}

#[test]
fn thousands_of_chunks_or_slices_share_one_batch() {
    let program = lower_unfinished(&Recipe::default().octaves(2), View::default());
    let rows = BufferRows { offset: 0, texel: 4, pitch: 4 * 65, layer: 4 * 65 * 65 };
    let load = Load::new(Some(&program), 0, &[], Some(rows));
    let chunk = |slot: u32| {
        load.tiles(TexelBox { first: [64 * i64::from(slot), 0, 0], size: [65, 65, 1] }, [0, 0, slot])
    };
    assert_eq!(load.batches((0..2000).flat_map(chunk)).count(), 1);
    assert_eq!(load.batches(load.tiles(TexelBox { first: [0; 3], size: [65, 65, 2000] }, [0; 3])).count(), 1);
}
