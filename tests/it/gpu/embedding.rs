//! The renderer in a host's encoder.

use std::sync::LazyLock;

use wgpu_perlin::{
    wgpu::TextureFormat::{self, *},
    *,
};

use super::readback::*;
use crate::{common::*, mips};

static RENDERER: LazyLock<Renderer> = LazyLock::new(|| Renderer::new(&DEVICE.0).unwrap());

/// Each format, and the most that storing in it may change a value below 2.
const FORMATS: [(TextureFormat, f64); 7] = [
    (R8Unorm, 2e-3),
    (R16Float, 1e-3),
    (R32Float, 1e-5),
    (Rgba8Unorm, 2e-3),
    (Rgba8UnormSrgb, 2e-3),
    (Rgba16Float, 1e-3),
    (Rgba32Float, 1e-5),
];

fn exact(recipe: &Recipe, format: TextureFormat) -> Vec<f32> {
    REFERENCE
        .render(&recipe.clone().channels(if format.components() == 1 {
            Channels::Gray
        } else {
            Channels::Rgba
        }))
        .unwrap()
}

fn create(recipe: &Recipe, format: TextureFormat, mips: Mips) -> wgpu::Texture {
    submit(|encoder| RENDERER.create_texture(encoder, recipe, format, mips)).unwrap()
}

fn colored(size: impl Into<Size>) -> Recipe {
    Recipe::new(size).octaves(3).ramp("navy, #ff800080, white".parse().unwrap())
}

#[test]
fn every_format_matches_the_reference() {
    for (format, tolerance) in FORMATS {
        for recipe in [colored([65, 9]), Recipe::new([257, 3]).octaves(3)] {
            let found = read_texture(&create(&recipe, format, Mips::None), 0);
            assert!(max_difference(&found, &exact(&recipe, format)) < tolerance, "{format:?}");
        }
    }
}

#[test]
fn a_region_lands_in_its_layer_and_mip_level_and_nowhere_else() {
    for (format, tolerance) in FORMATS {
        let (recipe, region, channels) =
            (colored(100), Region::new(51, 7, 13, 6), usize::from(format.components()));
        let texture = DEVICE.0.create_texture(&descriptor(format, [64, 32, 3], 2));
        let target = TextureTarget::new(&texture).mip_level(1).origin([5, 2, 1]).region(region);
        submit(|encoder| RENDERER.render_texture(encoder, &recipe, target)).unwrap();

        let (mut expected, whole) = (vec![0.0; 32 * 16 * 3 * channels], exact(&recipe, format));
        for y in 0..6 {
            expected[((16 + 2 + y) * 32 + 5) * channels..][..13 * channels]
                .copy_from_slice(&whole[((7 + y) * 100 + 51) * channels..][..13 * channels]);
        }
        assert!(max_difference(&read_texture(&texture, 1), &expected) < tolerance, "{format:?}");
    }
}

#[test]
fn volumes_and_animations_fill_3d_textures_and_arrays_with_their_mips() {
    for (recipe, dimension, last) in [
        (Recipe::new([16, 8, 4]), wgpu::TextureDimension::D3, 1),
        (Recipe::new(16).frames(6).speed(9.0), wgpu::TextureDimension::D2, 6),
    ] {
        let (texture, expected) = (create(&recipe, R32Float, Mips::All), exact(&recipe, R32Float));
        assert_eq!((texture.dimension(), texture.mip_level_count()), (dimension, 5));
        assert!(max_difference(&read_texture(&texture, 0), &expected) < 1e-5);
        let means: Vec<_> =
            expected.chunks(expected.len() / last).map(|layer| mean(layer.iter().copied()) as f32).collect();
        assert!(max_difference(&read_texture(&texture, 4), &means) < 1e-5);
    }
}

#[test]
fn a_mip_level_is_the_average_of_the_one_before_in_linear_light() {
    let linear =
        |value: f32| if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) };
    for (format, tolerance) in FORMATS {
        let recipe = Recipe::new([7, 4]).scale(5.0).ramp("navy, orange, white".parse().unwrap());
        let (texture, channels) = (create(&recipe, format, Mips::All), usize::from(format.components()));
        let green = |level| -> Vec<_> {
            let samples = read_texture(&texture, level).into_iter().skip(1 % channels).step_by(channels);
            samples.map(|value| if format == Rgba8UnormSrgb { linear(value) } else { value }).collect()
        };
        let slope = if format == Rgba8UnormSrgb { 2.4 } else { 1.0 };
        let expected = mips::area_average(&green(0), [7, 4, 1]);
        assert!(max_difference(&green(1), &expected) < slope * tolerance, "{format:?}");
    }
}

#[test]
fn mip_levels_average_areas_keep_normals_whole_and_weigh_colour_by_alpha() {
    mips::check(|recipe| {
        let format = if recipe.output_channels() == Channels::Gray { R32Float } else { Rgba32Float };
        let texture = create(recipe, format, Mips::All);
        (0..texture.mip_level_count()).map(|level| read_texture(&texture, level)).collect()
    });
}

#[test]
fn mips_of_a_cube_texture_work_or_are_a_typed_error() {
    let texture = DEVICE.0.create_texture(&wgpu::TextureDescriptor {
        usage: wgpu::TextureUsages::TEXTURE_BINDING
            | wgpu::TextureUsages::COPY_DST
            | wgpu::TextureUsages::COPY_SRC,
        texture_binding_view_dimension: Some(wgpu::TextureViewDimension::Cube),
        ..descriptor(R32Float, [2, 2, 6], 2)
    });
    let recipe = Recipe::new(2).scale(0.7).frames(6).speed(9.0);
    submit(|encoder| RENDERER.render_texture(encoder, &recipe, &texture)).unwrap();
    match submit(|encoder| RENDERER.update_mips(encoder, &texture)) {
        Ok(()) => {
            let means: Vec<_> =
                floats(&recipe).chunks(4).map(|face| mean(face.iter().copied()) as f32).collect();
            assert!(max_difference(&read_texture(&texture, 1), &means) < 1e-5);
        }
        Err(error) => {
            assert!(matches!(error, Error::Target(_)), "{error}");
            assert_eq!(DEVICE.0.adapter_info().backend, wgpu::Backend::Gl);
        }
    }
}

#[test]
fn half_floats_are_the_nearest_ones() {
    for range in [[0.0, 1.0], [-3e-4, 3e-4], [-2e5, 2e5]] {
        let recipe = Recipe::new(64).octaves(3).range(range);
        let [half, full] =
            [R16Float, R32Float].map(|format| read_texture(&create(&recipe, format, Mips::None), 0));
        let nearest = full.iter().map(|value| half::f16::from_f32(value.clamp(-65_504.0, 65_504.0)).to_f32());
        assert!(half == nearest.collect::<Vec<_>>(), "{range:?}");
    }
}

#[test]
fn a_buffer_gets_tight_floats_and_nothing_beyond_them() {
    for recipe in [Recipe::new([40, 9, 2]), colored([40, 9]).channels(Channels::Rgb).map(Map::Shaded)] {
        let region = Region::new(19, 2, 13, 5);
        let expected = [vec![-1.0; 71], GPU.render_region(&recipe, region).unwrap(), vec![-1.0; 9]].concat();
        let buffer = blank(expected.len());
        submit(|encoder| {
            RENDERER.render_buffer(encoder, &recipe, BufferTarget::new(&buffer).start(71).region(region))
        })
        .unwrap();
        assert_eq!(read_buffer(&buffer), expected);
    }
}

#[test]
fn a_buffer_larger_than_a_binding_is_filled_in_parts() {
    let (recipe, buffer) = (Recipe::new(5793), blank(5793 * 5793));
    submit(|encoder| RENDERER.render_buffer(encoder, &recipe, &buffer)).unwrap();
    assert!(max_difference(&read_buffer(&buffer), &floats(&recipe)) < 1e-5);
}

#[test]
fn recipes_that_share_an_encoder_each_equal_their_render_alone() {
    let recipes = [
        Recipe::new(32),
        Recipe::new(32).seed(5).z(3.3),
        Recipe::preset("clouds").unwrap().size(200).period(65_536),
        Recipe::new(32).seed(6),
    ];
    let buffers = recipes.each_ref().map(|recipe| blank(floats(recipe).len()));
    // Recorded into two encoders by turns, which are then submitted in the other order.
    let mut encoders = [(); 2].map(|()| DEVICE.0.create_command_encoder(&Default::default()));
    for (i, (recipe, buffer)) in recipes.iter().zip(&buffers).enumerate() {
        RENDERER.render_buffer(&mut encoders[usize::from(i == 2)], recipe, buffer).unwrap();
    }
    DEVICE.1.submit(encoders.into_iter().rev().map(wgpu::CommandEncoder::finish));
    for (recipe, buffer) in recipes.iter().zip(&buffers) {
        assert_eq!(read_buffer(buffer), GPU.render::<f32>(recipe).unwrap());
    }
}

#[test]
fn a_buffer_of_points_is_evaluated() {
    let (points, values) = (
        storage(bytemuck::cast_slice(&[[1.25f32, 2.5, 3.75, 9.0], [-0.5, 7.125, 0.25, 9.0], [1.0; 4]])),
        blank(3),
    );
    submit(|encoder| RENDERER.render_points(encoder, &Recipe::default().z(0.0), &points, 2, &values))
        .unwrap();
    let gray = |x, y, z| 0.5 + 0.5 * reference::noise(x, y, z) as f32;
    assert!(
        max_difference(&read_buffer(&values), &[gray(1.25, 2.5, 3.75), gray(-0.5, 7.125, 0.25), -1.0]) < 1e-6
    );
}

#[test]
fn a_wrong_target_is_a_typed_error_and_records_nothing() {
    let recipe = Recipe::new(16);
    let typed = |result: Result<()>| match result {
        Err(Error::Target(error)) => error,
        other => panic!("{other:?}"),
    };
    submit(|encoder| {
        let mut texture_error = |descriptor, level| {
            typed(RENDERER.render_texture(
                encoder,
                &recipe,
                TextureTarget::new(&DEVICE.0.create_texture(&descriptor)).mip_level(level),
            ))
        };
        let good = descriptor(R8Unorm, [16, 16, 1], 2);
        assert_eq!(texture_error(descriptor(R8Uint, [16, 16, 1], 1), 0), TargetError::Format(R8Uint));
        assert_eq!(
            texture_error(wgpu::TextureDescriptor { usage: wgpu::TextureUsages::COPY_SRC, ..good }, 0),
            TargetError::TextureUsage(wgpu::TextureUsages::COPY_DST)
        );
        assert_eq!(texture_error(good.clone(), 2), TargetError::MipLevel(2));
        assert!(matches!(texture_error(good, 1), TargetError::TextureSize { available: [8, 8, 1], .. }));

        let unusable = DEVICE.0.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: 4096,
            usage: wgpu::BufferUsages::VERTEX,
            mapped_at_creation: false,
        });
        let small = blank(255);
        assert_eq!(
            typed(RENDERER.render_buffer(encoder, &recipe, &unusable)),
            TargetError::BufferUsage(wgpu::BufferUsages::STORAGE)
        );
        let both = wgpu::TextureUsages::COPY_DST | wgpu::TextureUsages::TEXTURE_BINDING;
        assert!(TargetError::TextureUsage(both).to_string().contains("lacks COPY_DST | TEXTURE_BINDING;"));
        let message = RENDERER.render_buffer(encoder, &recipe, &unusable).unwrap_err().to_string();
        assert!(message.contains("lacks STORAGE;"), "{message}");
        assert!(matches!(
            typed(RENDERER.render_buffer(encoder, &recipe, &small)),
            TargetError::BufferSize { needed: 1024, .. }
        ));
        assert_eq!(
            typed(RENDERER.render_points(encoder, &recipe, &small, 4, &small)),
            TargetError::SameBuffer
        );

        let wide =
            typed(RENDERER.create_texture(encoder, &Recipe::new([20_000, 2]), R8Unorm, Mips::None).map(drop))
                .to_string();
        assert!(wide.contains("max_texture_dimension_2d") && wide.contains("8192"), "{wide}");
        let unmeasured =
            RENDERER.render_buffer(encoder, &Recipe::new(4).normalize(true), &small).unwrap_err();
        assert!(unmeasured.to_string().contains("Engine::normalized"));
    });
}

#[test]
fn the_public_types_cross_threads() {
    fn shared<T: Send + Sync>() {}
    shared::<(Renderer, Engine, Recipe, Error, TextureTarget, BufferTarget, reference::Reference)>();
    let recipe = Recipe::new(20);
    let texture =
        std::thread::scope(|scope| scope.spawn(|| create(&recipe, R32Float, Mips::None)).join().unwrap());
    assert_eq!(read_texture(&texture, 0), pollster::block_on(GPU.render_async::<f32>(&recipe)).unwrap());
}

#[test]
fn directions_give_what_the_sampler_gives() {
    let directions = crate::patches::directions();
    let padded: Vec<_> =
        directions.iter().map(|&[x, y, z]| [x, y, z, 0.0].map(|along| along as f32)).collect();
    let ([recipe, ..], input, values) =
        (crate::patches::globes(), storage(bytemuck::cast_slice(&padded)), blank(4 * 39));
    let (sampler, mut probes, mut colors) =
        (Sampler::new(&recipe).unwrap(), [Probe::default(); 39], [[0.0; 4]; 39]);
    sampler
        .fill_probes_toward(&directions, &mut probes)
        .and(sampler.fill_colors_toward(&directions, &mut colors))
        .unwrap();
    for (query, expected) in
        [(GlobeQuery::Probe, bytemuck::cast_slice(&probes)), (GlobeQuery::Color, colors.as_flattened())]
    {
        submit(|encoder| RENDERER.render_directions(encoder, &recipe, query, &input, 39, &values)).unwrap();
        assert!(max_difference(&read_buffer(&values), expected) < 2e-4, "{query}");
    }
}

/// It is larger than a layer of the texture that holds it, and the first encoder that uploads it is dropped.
#[test]
fn a_large_image_reaches_a_hosts_buffer() {
    let pixels: Vec<_> = (0..1500 * 1500).map(|index| index as f32).collect();
    let recipe = Recipe::new(1500).field(Image::from_f32([1500; 2], &pixels[..]).unwrap());
    let buffer = blank(1500);
    let target = BufferTarget::new(&buffer).region(Region::new(0, 1398, 1500, 1));
    RENDERER
        .render_buffer(&mut DEVICE.0.create_command_encoder(&Default::default()), &recipe, target)
        .unwrap();
    submit(|encoder| RENDERER.render_buffer(encoder, &recipe, target)).unwrap();
    assert_eq!(read_buffer(&buffer), pixels[1398 * 1500..][..1500]);
}
