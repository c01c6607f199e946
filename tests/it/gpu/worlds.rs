//! The renderer on chunks of an endless world.

use wgpu::TextureFormat;
use wgpu_perlin::*;

use super::readback::*;
use crate::{common::*, worlds};

fn in_a_buffer(renderer: &Renderer, recipe: &Recipe, chunk: Chunk, is_surface: bool) -> Vec<f32> {
    let buffer = blank(chunk.sample_count() * if is_surface { 4 } else { recipe.output_channels().count() });
    let target = BufferTarget::new(&buffer).chunk(chunk).surface(is_surface);
    submit(|encoder| renderer.render_buffer(encoder, recipe, target)).unwrap();
    read_buffer(&buffer)
}

#[test]
fn chunks_are_windows_on_the_world_and_join() {
    let renderer = Renderer::new(&DEVICE.0).unwrap();
    let draw = |recipe: &Recipe, chunk, is_surface| in_a_buffer(&renderer, recipe, chunk, is_surface);
    worlds::check_chunks_are_windows_on_the_world(&draw);
    worlds::check_chunks_join(&draw);
    worlds::check_voxel_ground(&draw);
    worlds::check_band_limit(&GPU, &draw);
}

#[test]
fn a_texture_takes_a_chunk_and_refuses_what_it_cannot_hold() {
    let (renderer, recipe) = (Renderer::new(&DEVICE.0).unwrap(), Recipe::new(64).octaves(3));
    let chunk = Chunk::flat([-1, -1], 10).shared_border(true);
    let texture = |format| DEVICE.0.create_texture(&descriptor(format, [11, 11, 1], 1));
    let (floats, bytes) = (texture(TextureFormat::Rgba32Float), texture(TextureFormat::Rgba8Unorm));
    let render = |target: TextureTarget| submit(|encoder| renderer.render_texture(encoder, &recipe, target));

    let target = TextureTarget::new(&floats).chunk(chunk).surface(true);
    render(target).unwrap();
    assert_eq!(read_texture(&floats, 0), in_a_buffer(&renderer, &recipe, chunk, true));

    assert!(matches!(
        render(target.chunk(chunk.size(11))),
        Err(Error::Target(TargetError::TextureSize { .. }))
    ));
    assert!(matches!(render(target.chunk(chunk.lod(99))), Err(Error::Sample(SampleError::Lod(99)))));
    assert!(render(target.region(Region::new(0, 0, 4, 4))).unwrap_err().to_string().contains("both"));
    let error = render(TextureTarget::new(&bytes).chunk(chunk).surface(true)).unwrap_err();
    assert!(error.to_string().contains("Rgba32Float"));
}

/// Chunks of mixed levels of detail. Some lie across the borders of the renderer's pages, and some are far out.
fn scattered_chunks(count: i64, side: u32) -> Vec<Chunk> {
    let place = |i: i64| [i % 50 - 25, if i % 7 == 0 { i << 24 } else { i / 50 - 1 }];
    (0..count).map(|i| Chunk::flat(place(i), side).shared_border(true).lod((i % 3) as u32)).collect()
}

#[test]
fn many_chunks_in_one_call_have_the_bytes_of_one_by_one() {
    let renderer = Renderer::new(&DEVICE.0).unwrap();
    let warped = Recipe::new(64).field(Field::new(Noise::default().octaves(2)).warp(0.3));
    let volumes: Vec<_> = (0..9).map(|i| Chunk::volume([i, -i, i - 4], 1).size([5, 6, 7])).collect();
    for (recipe, chunks, is_surface) in [
        (Recipe::new(256).octaves(2), scattered_chunks(2000, 64), false),
        (warped, scattered_chunks(60, 13), true),
        (Recipe::preset("terrain").unwrap(), scattered_chunks(30, 8), false),
        (Recipe::new([16, 16, 16]), volumes, false),
    ] {
        let floats = chunks[0].sample_count() * if is_surface { 4 } else { recipe.output_channels().count() };
        let [together, apart] = [(); 2].map(|()| blank(floats * chunks.len() + 3));
        let target = BufferTarget::new(&together).start(3).chunks(&chunks).surface(is_surface);
        submit(|encoder| renderer.render_buffer(encoder, &recipe, target)).unwrap();
        for (slot, &chunk) in chunks.iter().enumerate() {
            let target =
                BufferTarget::new(&apart).start((3 + slot * floats) as u64).chunk(chunk).surface(is_surface);
            submit(|encoder| renderer.render_buffer(encoder, &recipe, target)).unwrap();
        }
        let (together, apart) = (read_buffer(&together), read_buffer(&apart));
        assert!(together == apart && together[..3] == [-1.0; 3] && together.last() != Some(&-1.0));
    }
}

#[test]
fn chunks_go_to_their_slots_and_leave_the_others() {
    let (renderer, recipe) = (Renderer::new(&DEVICE.0).unwrap(), Recipe::new(64).octaves(3));
    let (chunks, slots, floats) = (scattered_chunks(5, 10), [6, 0, 1, 4, 2], 11 * 11 * 4);
    let expected = |blank: f32| {
        let mut all = vec![blank; 7 * floats];
        for (&chunk, slot) in chunks.iter().zip(slots) {
            all[slot as usize * floats..][..floats]
                .copy_from_slice(&in_a_buffer(&renderer, &recipe, chunk, true));
        }
        all
    };
    let buffer = blank(7 * floats);
    let target = BufferTarget::new(&buffer).chunks(&chunks).slots(&slots).surface(true);
    submit(|encoder| renderer.render_buffer(encoder, &recipe, target)).unwrap();
    assert!(read_buffer(&buffer) == expected(-1.0));

    for usage in [wgpu::TextureUsages::COPY_DST, wgpu::TextureUsages::STORAGE_BINDING] {
        let usage = usage | wgpu::TextureUsages::COPY_SRC;
        let layers =
            wgpu::TextureDescriptor { usage, ..descriptor(TextureFormat::Rgba32Float, [11, 11, 7], 1) };
        let texture = DEVICE.0.create_texture(&layers);
        let target = TextureTarget::new(&texture).chunks(&chunks).slots(&slots).surface(true);
        submit(|encoder| renderer.render_texture(encoder, &recipe, target)).unwrap();
        assert!(read_texture(&texture, 0) == expected(0.0), "{usage:?}");
    }
}

#[test]
fn a_bad_list_of_chunks_is_refused_with_its_cause() {
    let (renderer, buffer) = (Renderer::new(&DEVICE.0).unwrap(), blank(2 * 16));
    let render =
        |target: BufferTarget| submit(|encoder| renderer.render_buffer(encoder, &Recipe::new(64), target));
    let (chunk, target) = (Chunk::flat([0, 0], 4), BufferTarget::new(&buffer));
    let (pair, unequal) = ([chunk; 2], [chunk, chunk.size(2)]);
    for (target, cause) in [
        (target.chunks(&unequal), "each size"),
        (target.chunks(&pair).slots(&[1]), "1 slots for 2 chunks"),
        (target.chunks(&pair).slots(&[1, 1]), "the slot 1"),
        (target.chunks(&pair).slots(&[0, 2]), "192"),
        (target.chunks(&pair).chunk(chunk), "both"),
    ] {
        let error = render(target).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    render(target.chunks(&[])).unwrap();
    assert_eq!(read_buffer(&buffer), [-1.0; 32]);
}

#[test]
fn a_surfaces_mips_have_unit_normals_and_a_volume_has_no_surface() {
    let (renderer, recipe) = (Renderer::new(&DEVICE.0).unwrap(), Recipe::new(32).scale(8.0).strength(4.0));
    let texture = with_mips(&DEVICE.0, TextureFormat::Rgba32Float, 32);
    let target = TextureTarget::new(&texture).chunk(Chunk::flat([2, 1], 32)).surface(true);
    submit(|encoder| {
        renderer
            .render_texture(encoder, &recipe, target)
            .and(renderer.update_mips_of(encoder, &recipe, target))
    })
    .unwrap();
    let [fine, coarse] = [0, 2].map(|level| read_texture(&texture, level));
    assert!(coarse.chunks(4).all(|texel| (texel[0].hypot(texel[1]).hypot(texel[2]) - 1.0).abs() < 1e-5));
    let mean_height = |texels: &[f32]| mean(texels.chunks(4).map(|texel| texel[3]));
    assert!((mean_height(&fine) - mean_height(&coarse)).abs() < 1e-6);

    let (caves, chunk, buffer) = (Recipe::new([8, 8, 8]), Chunk::volume([0; 3], 4), blank(4 * 64));
    let target = BufferTarget::new(&buffer).chunk(chunk).surface(true);
    let on_the_gpu = submit(|encoder| renderer.render_buffer(encoder, &caves, target));
    let on_the_cpu = Sampler::new(&caves).unwrap().fill_surface(chunk, &mut [Surface::default(); 64]);
    for refused in [on_the_gpu, on_the_cpu] {
        assert!(matches!(refused, Err(Error::Sample(SampleError::SurfaceOfVolume))), "{refused:?}");
    }
}
