//! What the renderer makes for each render: blurs, and images from a host's textures.

use wgpu_perlin::{
    wgpu::{TextureFormat, TextureUsages, util::DeviceExt},
    *,
};

use super::readback::*;
use crate::{bakes::on_land, common::*, random};

fn render(renderer: &Renderer, recipe: &Recipe, images: &[HostImage]) -> Result<Vec<f32>> {
    let buffer = blank(Region::from(recipe.size).area() as usize * recipe.output_channels().count());
    submit(|encoder| renderer.render_buffer(encoder, recipe, BufferTarget::new(&buffer).images(images)))?;
    Ok(read_buffer(&buffer))
}

fn texture(format: TextureFormat, [width, height]: [u32; 2], bytes: &[u8]) -> wgpu::Texture {
    let plain = descriptor(format, [width, height, 1], 1);
    let descriptor = wgpu::TextureDescriptor { usage: plain.usage | TextureUsages::TEXTURE_BINDING, ..plain };
    DEVICE.0.create_texture_with_data(&DEVICE.1, &descriptor, Default::default(), bytes)
}

#[test]
fn a_renderer_blurs_for_itself() {
    let renderer = Renderer::new(&DEVICE.0).unwrap();
    let picture = Image::from_u8([3, 2], [0, 50, 255, 9, 200, 90]).unwrap();
    for keys in [
        "size = '70x45'\nbake = 48",
        "size = '30x50'\nbake = 130\nseamless = true",
        "size = '9x5'\nbake = 2100",
    ] {
        let nested = "blur(blur(land, 0.1) * blur(a + u, 0.6), 0.3) - blur(land, 0.1) * a";
        for formula in ["blur(land, 0) - blur(land, 0.01) + blur(land, 99)", nested]
            .into_iter()
            .take(if keys.contains("2100") { 1 } else { 2 })
        {
            let recipe =
                on_land(&format!("{keys}\nfield.a = 'u'"), "", formula).named_field("a", picture.clone());
            let report =
                Comparison::default().samples(&recipe, &render(&renderer, &recipe, &[]).unwrap()).unwrap();
            assert!(report.passed(), "{report:?}\n{}", recipe.to_toml());
        }
    }
}

#[test]
fn random_blurs_have_parity() {
    let renderer = Renderer::new(&DEVICE.0).unwrap();
    random::for_each(random::recipe_of_bakes(&["blur(A, B)"]), 5, |recipe, _| {
        let found = render(&renderer, &recipe, &[]).unwrap();
        assert!(max_difference(&found, &floats(&recipe)) < 1e-4, "{}", recipe.to_toml());
    });
}

#[test]
fn renders_that_share_an_encoder_each_get_their_own_blur() {
    let (renderer, buffers) = (Renderer::new(&DEVICE.0).unwrap(), [blank(256), blank(256)]);
    let recipes = [0.3, 0.7].map(|z| on_land("size = 16\nbake = 32", "", "blur(land, 0.2)").z(z));
    submit(|encoder| {
        recipes
            .iter()
            .zip(&buffers)
            .for_each(|(recipe, buffer)| renderer.render_buffer(encoder, recipe, buffer).unwrap())
    });
    recipes
        .iter()
        .zip(&buffers)
        .for_each(|(recipe, buffer)| assert!(max_difference(&read_buffer(buffer), &floats(recipe)) < 1e-5));
}

#[test]
fn a_renderer_needs_water_baked() {
    let (renderer, recipe) =
        (Renderer::new(&DEVICE.0).unwrap(), on_land("size = 16\nbake = 32", "", "blur(flooded(land), 1)"));
    assert!(
        max_difference(&render(&renderer, &CPU.baked(&recipe).unwrap(), &[]).unwrap(), &floats(&recipe))
            < 1e-5
    );
    assert!(render(&renderer, &recipe, &[]).unwrap_err().to_string().contains("Engine::baked"));
}

#[test]
fn a_hosts_texture_is_an_image_that_changes_each_frame() {
    let renderer = Renderer::new(&DEVICE.0).unwrap();
    let keys = "size = '20x12'\nbake = 24\nfield.mask.image = { path = 'mask', channel = 'green' }";
    let recipe = CPU.baked(&on_land(keys, "", "mask + blur(mask * distance(land, 0.5), 0.7)")).unwrap();
    renderer.prepare(&recipe, PrepareOptions::default().buffer(true).host_images(true)).unwrap();
    for (frame, format) in
        (1..).zip([TextureFormat::Rgba8Unorm, TextureFormat::Rgba8Unorm, TextureFormat::Rgba8UnormSrgb])
    {
        let bytes: Vec<_> = (0..4 * 7 * 5).map(|index: u32| (index * index * frame) as u8).collect();
        let (painted, mut copy) = (texture(format, [7, 5], &bytes), recipe.clone());
        let green: Vec<_> = bytes.iter().skip(1).step_by(4).copied().collect();
        copy.set_image("mask", &Image::from_u8([7, 5], green).unwrap()).unwrap();
        let found = render(&renderer, &recipe, &[HostImage::new("mask", &painted)]).unwrap();
        // A driver may decode sRGB to half a code.
        let allowed = if format == TextureFormat::Rgba8UnormSrgb { 1.0 / 255.0 } else { 1e-5 };
        assert!(max_difference(&found, &floats(&copy)) < allowed, "{format:?}");
    }
}

#[test]
fn a_hosts_texture_is_refused_where_it_cannot_serve() {
    let renderer = Renderer::new(&DEVICE.0).unwrap();
    let [gray, whole] =
        [TextureFormat::R8Unorm, TextureFormat::R8Uint].map(|format| texture(format, [1, 1], &[51]));
    let with = |image: &str, formula: &str, host: HostImage| {
        render(
            &renderer,
            &on_land(&format!("size = 2\nbake = 4\nfield.mask = {image}"), "", formula),
            &[host],
        )
    };
    let (plain, host) = ("{ image = 'mask' }", HostImage::new("mask", &gray));
    assert!(max_difference(&with(plain, "mask", host).unwrap(), &[0.2; 4]) < 1e-6);
    for (result, words) in [
        (with(plain, "distance(mask, 0.5)", host), "distance is computed on the CPU"),
        (with("{ image = 'mask', equalize = true }", "mask", host), "equalize is computed on the CPU"),
        (with("{ image = { path = 'mask', channel = 'alpha' } }", "mask", host), "no such channel"),
        (with("{ image = { path = 'mask', filter = 'area' } }", "mask", host), "use cubic"),
        (with(plain, "mask", HostImage::new("mask", &whole)), "such as R8Unorm"),
        (with(plain, "mask", HostImage::new("other", &gray)), "no field has that image"),
    ] {
        let error = result.unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}
