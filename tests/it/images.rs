//! Images as fields. `scripts/outside images` holds them against NumPy and GDAL, in many kinds of file.

use wgpu_perlin::*;

use crate::common::*;

fn speckled(count: u32) -> impl Iterator<Item = u32> {
    (0..count).map(|index| index.wrapping_mul(0x9e37_79b9) >> 16)
}

fn speckles([width, height]: [u32; 2]) -> Image {
    Image::from_u16([width, height], speckled(width * height).map(|code| code as u16).collect::<Vec<_>>())
        .unwrap()
}

pub fn formula(text: &str) -> Formula {
    text.parse().unwrap()
}

pub fn check_each_texel_is_its_pixel(engine: &Engine) {
    for size @ [width, height] in [[1, 1], [7, 3], [4099, 5]] {
        let codes: Vec<_> = speckled(width * height).map(|code| code as u16).collect();
        for &filter in Filter::ALL {
            let recipe = Recipe::new(size).scale(3.7).offset([1e9, 5.5]).field(speckles(size).filter(filter));
            assert_eq!(engine.render::<u16>(&recipe).unwrap(), codes, "{size:?} {filter}");
        }
    }
    let floats: Vec<_> = speckled(60).map(|code| code as f32 - 400.25).collect();
    let recipe = Recipe::new([12, 5]).field(Image::from_f32([12, 5], &floats[..]).unwrap());
    assert_eq!(engine.render::<f32>(&recipe).unwrap(), floats);
}

pub fn check_parity_and_joins(engine: &Engine) {
    let small = Image::from_u8([3, 2], [0, 90, 255, 200, 30, 120]).unwrap();
    let base =
        Recipe::new([48, 24]).scale(4.0).named_field("map", speckles([13, 7])).named_field("small", small);
    for recipe in [
        base.clone().field(formula("map * small + 0.05 * slope(map)")),
        base.clone().seamless(Seamless::All).field(Field::from(formula("map")).warp(3.0)).map(Map::Normal),
        base.clone().field(Field::from(formula("small")).erosion(Erosion::from(0.3).octaves(2))),
        base.clone().named_field("land", Noise::default()).field(formula("moved(land, map, small)")),
        base.clone().projection(Projection::Sphere).field(formula("map")),
        base.clone().size(12).projection(Projection::Cube).longitude(30.0).field(formula("map")),
    ] {
        assert_parity(engine, &recipe);
        assert_chunk_joins(engine, &recipe, Region::new(5, 3, 6, 7));
    }
    let (recipe, points) = (base.field(formula("map")), [[0.3, 1.7, 0.0], [-2.0, 0.9, 0.0], [3.9, 0.1, 0.0]]);
    let values = engine.points(&recipe, &points).unwrap();
    assert!(Comparison::default().points(&recipe, &points, &values).unwrap().passed());
}

#[test]
fn each_texel_is_its_pixel_on_the_cpu() {
    check_each_texel_is_its_pixel(&CPU);
    check_each_texel_is_its_pixel(&REFERENCE);
}

#[test]
fn images_have_parity_and_join_on_the_cpu() {
    check_parity_and_joins(&CPU);
}

#[test]
fn a_tiling_image_repeats_in_a_far_chunk_and_has_its_slope_at_a_point() {
    let recipe = Recipe::new(16).seamless(Seamless::All).field(speckles([5, 7]));
    let (sampler, mut far) = (Sampler::new(&recipe).unwrap(), [0.0f32; 256]);
    sampler.fill(Chunk::flat([-3_000_000_001, 77_000_000], 16), &mut far).unwrap();
    assert!(max_difference(&far, &floats(&recipe)) < 1e-6);

    // A pixel is 2 cells wide, and a quarter higher than the one before.
    let ramp = Recipe::new([4, 1]).field(Image::from_f32([4, 1], [0.0, 0.25, 0.5, 0.75]).unwrap());
    let probe = Sampler::new(&ramp).unwrap().probe([3.0, 0.0, 0.0]).unwrap();
    assert_eq!((probe.height, probe.gradient), (0.375, [0.125, 0.0, 0.0]));
}

fn save_gray(folder: &Folder, name: &str, shift: u8) {
    let picture = image::GrayImage::from_fn(8, 8, |x, y| [(20 * x + 9 * y) as u8 + shift].into());
    picture.save(folder.path(name)).unwrap();
}

#[test]
fn what_is_stored_finds_its_image_and_notices_another() {
    let folder = Folder::new();
    ["maps", "out"].iter().for_each(|name| std::fs::create_dir(folder.path(name)).unwrap());
    save_gray(&folder, "maps/Côte d.png", 0);
    folder.write("r.toml", "size = 16\n[[layer]]\nimage = 'MAPS\\côte D.PNG'");
    folder.render("r.toml --set layer[0].image.filter=linear", "out/one.png");
    folder.ok("compare --file out/one.png");
    let sets =
        ["png", "r16"].map(|end| format!("render r.toml --tiles 8 --resume -o out/t_{{x}}_{{y}}.{end}"));
    for set in &sets {
        folder.ok(set);
        assert!(folder.ok(set).stderr.contains("4 skipped"));
    }

    save_gray(&folder, "maps/Côte d.png", 1);
    folder.run("compare --file out/one.png").assert_failed(2, &["checksum"]);
    folder.run("compare r.toml --file out/one.png").assert_failed(2, &["another image"]);
    sets.iter().for_each(|set| folder.run(set).assert_failed(2, &["another recipe"]));
}

#[test]
fn an_image_is_never_overwritten_exported_or_opened_from_text() {
    let folder = Folder::new();
    save_gray(&folder, "in.png", 0);
    let (before, flags) = (folder.read("in.png"), "--size 8 --set layer[0].image=in.png");
    for command in ["render -o ./in.png", "compare --backend cpu --heatmap in.png", "inspect -o in.png"] {
        folder.run(&format!("{command} {flags}")).assert_failed(2, &["would be lost"]);
    }
    assert_eq!(folder.read("in.png"), before);
    folder.run(&format!("shader {flags} -o s.wgsl")).assert_failed(2, &["image"]);
    folder
        .run("render --set layer[0].image=gone.png -o o.png")
        .assert_failed(2, &["layer[0].image", "no file"]);

    let mut recipe =
        Recipe::from_toml(&format!("size = 8\n[[layer]]\nimage = {:?}", folder.path("in.png"))).unwrap();
    assert!(CPU.render::<u8>(&recipe).unwrap_err().to_string().contains("opens no file"));
    recipe.load_images("").unwrap();
    recipe.set("seed", "3").unwrap();
    assert_eq!(CPU.render::<u8>(&recipe).unwrap()[..3], [0, 20, 40]);
}

#[test]
fn pixels_from_memory_are_checked() {
    let message = |image: Result<Image, RecipeError>| image.unwrap_err().message;
    assert!(message(Image::from_u8([2, 2], [0; 12])).contains("needs 4 pixels"));
    assert!(message(Image::from_u8([0, 2], [])).contains("from 1 to 65536"));
    assert!(message(Image::from_f32([2, 1], [0.0, f32::NAN])).contains("pixel 1"));
}

#[test]
fn lanes_that_share_their_rows_get_the_bits_of_a_single_texel() {
    let codes: Vec<_> = (0..60 * 9u32).map(|index| (index.wrapping_mul(0x9e37_79b9) >> 16) as u16).collect();
    for size in [[60, 9], [173, 14], [47, 9]] {
        let recipe = Recipe::new(size).field(Image::from_u16([60, 9], codes.clone()).unwrap());
        assert_parity(&CPU, &recipe);
        (0..size[0]).for_each(|x| assert_chunk_joins(&CPU, &recipe, Region::new(x, 0, 1, 9)));
    }
}
