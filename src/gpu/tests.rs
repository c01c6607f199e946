//! What only the inside can check: the shaders' text and layout, and the renderer's caches.

use wgpu::TextureFormat;

use super::{
    BufferTarget, PrepareOptions, Renderer, function::Function, host::resources::buffer, layout, passes::Plan,
};
use crate::shader::{
    self,
    variant::{Components, Dimension, Encoding, Packing, Variant},
};
use crate::{
    Mips,
    codec::Codec,
    program::{Program, View},
    recipe::*,
    shader::variant::MOST_SUMS,
    stages::lower_unfinished,
};

pub fn parse(wgsl: &str) -> (naga::Module, naga::valid::ModuleInfo) {
    let module =
        naga::front::wgsl::parse_str(wgsl).unwrap_or_else(|error| panic!("{}", error.emit_to_string(wgsl)));
    let mut validator = naga::valid::Validator::new(
        naga::valid::ValidationFlags::all(),
        naga::valid::Capabilities::default(),
    );
    let info = validator.validate(&module).unwrap_or_else(|error| panic!("{}", error.emit_to_string(wgsl)));
    (module, info)
}

fn pipeline_count(renderer: &Renderer) -> usize {
    renderer.pipelines.recent.len()
}

fn program(recipe: &Recipe) -> Program {
    recipe.validate().unwrap();
    lower_unfinished(recipe, View::default())
}

const RGB8: Packing = Packing { encoding: Encoding::U8, components: Components::Rgb, storage: None };

fn variants_of(recipe: &Recipe, packing: Packing) -> Vec<Variant> {
    let program = program(recipe);
    let points = Variant::Points(Function::new(&program).shape);
    [Plan::new(&program, packing, MOST_SUMS).variants(), vec![points]].concat()
}

/// Every file of `shaders/` that the renderer uses, and every operation.
fn variants() -> Vec<Variant> {
    let formula =
        "slope(a) + pow(a, w) / hypot(u, y) + sqrt(floor(sin(a))) + step(z, a)".parse::<Formula>().unwrap();
    let mut recipes = vec![Recipe::default(), Recipe::default().field("x".parse::<Formula>().unwrap())];
    for (&basis, &fractal) in Basis::ALL.iter().zip(Fractal::ALL.iter().cycle()) {
        let noise = Noise::new(basis).fractal(fractal);
        recipes.push(Recipe::default().named_field("a", Field::new(noise).warp(1.0)).field(formula.clone()));
    }
    recipes
        .push(Recipe::default().seamless(Seamless::Torus4).named_field("a", Noise::default()).field(formula));
    let sloped = |noise: Noise| {
        Recipe::default().named_field("a", noise).field("slope(a)".parse::<Formula>().unwrap())
    };
    recipes.extend(Fade::ALL.iter().map(|&fade| sloped(Noise::default().fade(fade))));
    recipes.extend(
        Gradients::ALL.iter().map(|&gradients| sloped(Noise::new(Basis::Perlin2).gradients(gradients))),
    );
    for (&measure, &metric) in
        Worley::ALL.iter().zip(Metric::ALL.iter().cycle()).chain([(&Worley::Nearest, &Metric::Chebyshev)])
    {
        let metric = if measure == Worley::Border { Metric::Euclidean } else { metric };
        recipes.push(sloped(Noise::new(Basis::Worley).worley(measure).metric(metric)));
    }
    recipes.push(sloped(Noise::new(Basis::Simplex)).seamless(Seamless::All));
    recipes.extend(Preset::ALL.iter().map(|preset| Recipe::preset(preset.name()).unwrap().normalize(false)));
    let mut variants: Vec<_> = recipes.iter().flat_map(|recipe| variants_of(recipe, RGB8)).collect();
    for (encoding, components) in [
        (Encoding::U16, Components::Gray),
        (Encoding::F16, Components::Rg),
        (Encoding::F32, Components::Bgra),
    ] {
        variants.extend(variants_of(&Recipe::default(), Packing { encoding, components, storage: None }));
    }
    variants.extend([Variant::Blur, Variant::HostImage { srgb: true }]);
    for dimension in [Dimension::Flat, Dimension::Array, Dimension::Volume] {
        let stored =
            Packing { encoding: Encoding::F16, components: Components::Rgba, storage: Some(dimension) };
        variants.extend(variants_of(&Recipe::default(), stored));
        let mip = |content| Variant::Mip { packing: RGB8, srgb: true, dimension, content };
        variants.extend([Content::Color, Content::Normals, Content::Surface].map(mip));
        let compress = |codec| Variant::Compress { codec, srgb: true, dimension };
        variants.extend(
            [Codec::Bc4, Codec::Bc5, Codec::Bc7]
                .map(compress)
                .into_iter()
                .filter(|_| dimension != Dimension::Volume),
        );
    }
    variants
}

#[test]
fn terrain_computes_its_shared_warp_once_and_other_numbers_keep_its_shaders() {
    let mut recipe = Recipe::preset("terrain").unwrap();
    let sums_and_passes = |recipe: &Recipe| {
        let Plan { passes, stored, .. } = Plan::new(&program(recipe), RGB8, MOST_SUMS);
        let iterations = passes.iter().map(|pass| stored.quads[pass.numbers.settings.sum_list as usize][1]);
        (iterations.sum::<u32>(), passes.len())
    };
    // Two sums for the warp, and the continents, the ridges and their mask; in passes for the ridges, the stack and the relief.
    assert_eq!(sums_and_passes(&recipe), (5, 3));
    assert_eq!(program(&recipe).simplified(1e9).stack.samples().count(), 5);

    let shared = variants_of(&recipe, RGB8);
    recipe.set("layer[1].mask.warp.seed", "9").unwrap();
    assert_eq!(sums_and_passes(&recipe), (7, 3));
    assert!(variants_of(&recipe, RGB8) == shared);
}

#[test]
fn the_numbers_of_a_formula_select_no_shader() {
    let with = |formula: &str| {
        let recipe =
            Recipe::default().named_field("a", Noise::default()).field(formula.parse::<Formula>().unwrap());
        variants_of(&recipe, RGB8)
    };
    assert!(with("pow(a, 2) * 1 + 0 * slope(a)") == with("pow(a, 0.5) * 3 + 3 * slope(a)"));
    assert!(with("a * 2") != with("a + 2"));
}

#[test]
fn every_variant_is_valid_and_has_small_workgroups() {
    for variant in variants() {
        let (module, _) = parse(&shader::pipeline(&variant));
        assert!(module.entry_points[0].workgroup_size.iter().product::<u32>() <= 128, "{variant:?}");
    }
}

#[test]
fn some_variant_sets_each_flag_that_a_file_tests() {
    let mut flags: std::collections::BTreeSet<_> =
        variants().iter().flat_map(|variant| shader::Parts::of_pipeline(variant).flags).collect();
    flags.insert("standalone".into());
    assert_eq!(shader::tests::tested_flags().difference(&flags).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn shader_structs_are_laid_out_as_rusts() {
    let (module, _) = parse(&shader::pipeline(&variants()[0]));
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
        let (module, info) = parse(&shader::pipeline(&variant));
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
            .record(&mut encoder, |resources, _| Ok((pipeline_count(&renderer), resources.groups.clone())))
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
fn changing_the_time_compiles_nothing() {
    let (device, queue) =
        pollster::block_on(super::choose(None).unwrap().request_device(&Default::default())).unwrap();
    let recipe = Recipe::from_toml(
        "size = '8x8x4'\ntime = 0\nfield.a.fractal = 'ridged'\nlayer = [{}, { formula = 'a * time' }]",
    )
    .unwrap();
    let (renderer, mut encoder) =
        (Renderer::new(&device).unwrap(), device.create_command_encoder(&Default::default()));
    let texture =
        renderer.create_texture(&mut encoder, &recipe, TextureFormat::Rgba8Unorm, Mips::None).unwrap();
    let compiled = pipeline_count(&renderer);
    for frame in 0..120 {
        renderer.render_texture(&mut encoder, &recipe.instant(frame), &texture).unwrap();
    }
    queue.submit([encoder.finish()]);
    assert_eq!(pipeline_count(&renderer), compiled);
}

#[test]
fn a_recipe_is_prepared_while_a_frame_is_recorded_and_then_compiles_nothing() {
    let adapter = super::choose(None).unwrap();
    let (device, _queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
    let (renderer, recipe) = (Renderer::new(&device).unwrap(), Recipe::preset("clouds").unwrap().size(8));
    let options =
        PrepareOptions::default().texture(TextureFormat::R8Unorm).mips(true).buffer(true).points(true);
    let prepare =
        || std::thread::scope(|scope| scope.spawn(|| renderer.prepare(&recipe, options)).join().unwrap());
    let mut encoder = device.create_command_encoder(&Default::default());
    // If compiling needed the frame's lock, as it does under OpenGL, this would never end.
    match adapter.get_info().backend {
        wgpu::Backend::Gl => prepare().unwrap(),
        _ => renderer.record(&mut encoder, |_, _| prepare()).unwrap(),
    }

    let prepared = pipeline_count(&renderer);
    let [points, values] = [(); 2].map(|()| buffer(&device, "", 1024, wgpu::BufferUsages::STORAGE).unwrap());
    renderer.create_texture(&mut encoder, &recipe, TextureFormat::R8Unorm, Mips::All).unwrap();
    renderer
        .render_buffer(
            &mut encoder,
            &recipe,
            BufferTarget::new(&values).chunk(Chunk::flat([-9, 9], 8).lod(3)),
        )
        .unwrap();
    renderer.render_points(&mut encoder, &recipe, &points, 4, &values).unwrap();
    assert_eq!(pipeline_count(&renderer), prepared);
    renderer.create_texture(&mut encoder, &recipe, TextureFormat::R16Float, Mips::None).unwrap();
    assert!(pipeline_count(&renderer) > prepared);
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
    match super::host::faults::guarded(&device, allocate) {
        Err(error) => {
            assert!(!error.is_bad_input() && error.to_string().contains("out of memory"), "{error}")
        }
        // wgpu does not ask OpenGL whether an allocation worked, so there is nothing to pass on.
        Ok(_) => assert_eq!(adapter.get_info().backend, wgpu::Backend::Gl),
    }
}

#[test]
fn what_is_prepared_outlasts_the_budget_until_it_is_forgotten() {
    let (device, _queue) =
        pollster::block_on(super::choose(None).unwrap().request_device(&Default::default())).unwrap();
    let (renderer, recipe) = (Renderer::new(&device).unwrap(), Recipe::new(8));
    let compiles = || {
        renderer.set_cache_budget(0);
        renderer.set_cache_budget(usize::MAX);
        renderer.prepare(&recipe, super::PrepareOptions::default().buffer(true)).unwrap();
        pipeline_count(&renderer) > 0
    };
    assert!(compiles() && !compiles());
    renderer.forget_prepared();
    assert!(compiles());
}
