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
