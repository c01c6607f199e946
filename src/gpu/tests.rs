//! What only the inside can check: the shaders' text and layout, and the renderer's caches.

use wgpu::{TextureFormat, TextureViewDimension};

use super::{
    Mips, Renderer, layout, source,
    variant::{Encoding, Function, Packing, Style, Variant},
};
use crate::{
    plan::{Kind, Plan, Surface, Tables},
    recipe::*,
};

fn parse(wgsl: &str) -> naga::Module {
    let module =
        naga::front::wgsl::parse_str(wgsl).unwrap_or_else(|error| panic!("{}", error.emit_to_string(wgsl)));
    let mut validator = naga::valid::Validator::new(
        naga::valid::ValidationFlags::all(),
        naga::valid::Capabilities::default(),
    );
    validator.validate(&module).unwrap_or_else(|error| panic!("{}", error.emit_to_string(wgsl)));
    module
}

fn plan(recipe: &Recipe) -> Plan {
    Plan::new(recipe, &Tables::default()).unwrap()
}

/// Files are picked by basis, surface, warp and entry point. Everything else is a constant, which
/// validation does not look at, so one value of each will do beside every preset's.
fn variants() -> Vec<Variant> {
    let plain = plan(&Recipe::default());
    let (kind, style) = (plain.sums[0].kind, Style::of(&plain));
    let packing = Packing { encoding: Encoding::U8, channels: Channels::Rgb };
    let mut variants = Vec::new();
    for &basis in Basis::ALL {
        let surfaces = [Surface::Plane, Surface::Torus, Surface::Torus4];
        for &surface in &surfaces[..if basis == Basis::Perlin { 3 } else { 2 }] {
            let kind = Kind { basis, surface, ..kind };
            variants.extend([
                Variant::Sum(kind),
                Variant::Sum(Kind { warped: true, wraps: true, ..kind }),
                Variant::Whole(kind, style, packing),
            ]);
            variants.push(Variant::Points(Function { style, kinds: vec![kind] }));
        }
    }
    let kinds = Basis::ALL.iter().map(|&basis| Kind { basis, ..kind }).collect();
    variants.push(Variant::Points(Function { style, kinds }));
    for encoding in [Encoding::U8, Encoding::U16, Encoding::F16, Encoding::F32] {
        for (&channels, &map) in Channels::ALL.iter().cycle().zip(Map::ALL) {
            variants.push(Variant::Compose(Style { map, channels, ..style }, Packing { encoding, channels }));
        }
    }
    for dimension in [TextureViewDimension::D2, TextureViewDimension::D2Array, TextureViewDimension::D3] {
        variants.push(Variant::Mip { packing, srgb: true, dimension, content: Content::Color });
    }
    variants.extend(
        Preset::ALL.iter().map(|preset| {
            Variant::Compose(Style::of(&plan(&Recipe::preset(preset.name()).unwrap())), packing)
        }),
    );
    variants
}

#[test]
fn every_variant_is_valid_and_has_small_workgroups() {
    for variant in variants() {
        let module = parse(&source::pipeline(&variant));
        assert!(module.entry_points[0].workgroup_size.iter().product::<u32>() <= 128, "{variant:?}");
    }
}

#[test]
fn shader_structs_are_laid_out_as_rusts() {
    let module = parse(&source::pipeline(&variants()[0]));
    for &(name, size, fields) in layout::STRUCTS {
        let (_, found) = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name)).expect(name);
        let naga::TypeInner::Struct { members, span } = &found.inner else { panic!("{name} is no struct") };
        let offsets: Vec<_> =
            members.iter().map(|member| (member.name.as_deref().unwrap(), member.offset as usize)).collect();
        assert_eq!((*span as usize, &offsets[..]), (size, fields), "{name}");
    }
}

#[test]
fn shaders_avoid_what_real_drivers_get_wrong() {
    use naga::{BinaryOperator::Modulo, Expression, MathFunction::*};
    for variant in variants() {
        let module = parse(&source::pipeline(&variant));
        let info = naga::valid::Validator::new(naga::valid::ValidationFlags::all(), Default::default())
            .validate(&module)
            .unwrap();
        let functions = module.functions.iter().map(|(handle, function)| (function, &info[handle]));
        for (function, info) in functions.chain([(&module.entry_points[0].function, info.get_entry_point(0))])
        {
            let type_of = |handle: naga::Handle<Expression>| info[handle].ty.inner_with(&module.types);
            for (_, expression) in function.expressions.iter() {
                let is_risky = match *expression {
                    Expression::Math { fun, .. } => {
                        matches!(
                            fun,
                            Sin | Cos | Pow | Exp | Exp2 | Log | Log2 | Pack4x8unorm | Pack2x16float
                        )
                    }
                    Expression::Binary { op: Modulo, left, .. } => {
                        type_of(left).scalar_kind() != Some(naga::ScalarKind::Uint)
                    }
                    Expression::Access { base, .. } => matches!(
                        type_of(base).pointer_space(),
                        Some(naga::AddressSpace::Function | naga::AddressSpace::Private)
                    ),
                    _ => false,
                };
                assert!(!is_risky, "{expression:?} in {:?}", function.name);
            }
        }
    }
}

#[test]
fn changing_numbers_compiles_and_allocates_nothing() {
    let (device, queue) =
        pollster::block_on(super::choose(None).unwrap().request_device(&Default::default())).unwrap();
    let (renderer, mut recipe) =
        (Renderer::new(&device).unwrap(), Recipe::preset("clouds").unwrap().size(32));
    let mut encoder = device.create_command_encoder(&Default::default());
    let texture =
        renderer.create_texture(&mut encoder, &recipe, TextureFormat::Rgba8Unorm, Mips::None).unwrap();
    queue.submit([encoder.finish()]);

    let mut frame = |step: u32| {
        let by = f64::from(step);
        recipe = recipe
            .clone()
            .z(by)
            .offset([by, -by])
            .scale(1.0 + by / 100.0)
            .seed(step.into())
            .octaves(1 + step % 24);
        recipe.layers[0].field.warp = Some(by.into());
        let mut encoder = device.create_command_encoder(&Default::default());
        renderer.render_texture(&mut encoder, &recipe, &texture).unwrap();
        let state = renderer
            .record(&mut encoder, |resources, _| Ok((resources.pipeline_count(), resources.groups.clone())))
            .unwrap();
        queue.submit([encoder.finish()]);
        device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        (state, device.get_internal_counters().hal.buffers.read())
    };
    let steady = (0..48).map(&mut frame).last().unwrap();
    assert!(steady.1 > 0, "wgpu's counters are off");
    for step in 48..96 {
        assert_eq!(frame(step), steady);
    }
}

#[test]
fn running_out_of_gpu_memory_is_an_error_and_no_panic() {
    let adapter = super::choose(None).unwrap();
    let (device, _queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
    // 256 GiB: the largest texture that default limits allow.
    let allocate = || {
        Ok(device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: 8192, height: 8192, depth_or_array_layers: 256 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: TextureFormat::Rgba32Float,
            usage: wgpu::TextureUsages::COPY_DST,
            view_formats: &[],
            texture_binding_view_dimension: None,
        }))
    };
    match super::faults::guarded(&device, allocate) {
        Err(error) => {
            assert!(!error.is_bad_input() && error.to_string().contains("out of memory"), "{error}")
        }
        // wgpu does not ask OpenGL whether an allocation worked, so there is nothing to pass on.
        Ok(_) => assert_eq!(adapter.get_info().backend, wgpu::Backend::Gl),
    }
}
