//! Images as fields. `scripts/outside images` holds them against NumPy and GDAL, in many kinds of file.

use std::f32::consts::PI;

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
        for &filter in Filter::ALL.iter().filter(|&&filter| filter != Filter::Spline) {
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
        base.clone().projection(Projection::Sphere).longitude(-77.0).field(formula("map")).map(Map::Normal),
        base.clone().field(Field::from(formula("map + small")).warp(1.0)).map(Map::Shaded),
        base.clone().field(formula("map + 0.05 * slope(small)")).map(Map::Normal),
        base.clone().field(speckles([200, 1])).map(Map::Normal),
        base.clone().field(speckles([2, 9]).filter(Filter::Spline).shared_border(true)).map(Map::Normal),
        base.clone().field(Field::from(speckles([131, 9]).filter(Filter::Area)).warp(0.5)),
        base.clone().field(speckles([131, 77]).filter(Filter::Area).shared_border(true)),
        base.clone()
            .seamless(Seamless::X)
            .field(speckles([131, 77]).filter(Filter::Area).shared_border(true)),
        base.clone().seamless(Seamless::All).field(speckles([40, 9]).shared_border(true)),
        base.clone().size(12).projection(Projection::Cube).field(speckles([131, 77]).filter(Filter::Area)),
    ] {
        assert_parity(engine, &recipe);
        assert_chunk_joins(engine, &recipe, Region::new(5, 3, 6, 7));
    }
    let (recipe, points) = (base.field(formula("map")), [[0.3, 1.7, 0.0], [-2.0, 0.9, 0.0], [3.9, 0.1, 0.0]]);
    let values = engine.points(&recipe, &points).unwrap();
    assert!(Comparison::default().points(&recipe, &points, &values).unwrap().passed());
}

/// Pixels from a function of the column and the row.
fn drawn(size @ [width, height]: [u32; 2], value: impl Fn(f32, f32) -> f32) -> Image {
    let values = (0..width * height).map(|index| value((index % width) as f32, (index / width) as f32));
    Image::from_f32(size, values.collect::<Vec<_>>()).unwrap()
}

pub fn check_edges_and_poles(engine: &Engine) {
    // It is 8 cells wide, so it rises by 1 in 8 to the right and by 1 in 16 downwards.
    let plane = drawn([16, 16], |x, y| x / 16.0 + y / 32.0);
    let length = (1.0f32 / 64.0 + 1.0 / 256.0 + 1.0).sqrt();
    let normal = [-1.0 / 8.0, 1.0 / 16.0, 1.0].map(|part| 0.5 + 0.5 * part / length);
    for (side, filter) in [
        (16, Filter::Cubic),
        (64, Filter::Cubic),
        (64, Filter::Linear),
        (50, Filter::Spline),
        (4, Filter::Cubic),
        (4, Filter::Area),
    ] {
        let recipe = Recipe::new(side).field(plane.clone().filter(filter)).map(Map::Normal);
        let found: Vec<f32> = engine.render(&recipe).unwrap();
        assert!(max_difference(&found, &normal.repeat(found.len() / 3)) < 2e-6, "{side} {filter}");
    }
    // Beside its normals, the height keeps the level edge that it has alone.
    let recipe = Recipe::new(64).field(plane);
    let maps = engine.render_maps::<f32>(&recipe, &[Map::Height, Map::Normal]).unwrap();
    assert!(max_difference(&maps[0], &floats(&recipe)) < 1e-6 && maps[0][0] > -0.01);

    // A globe that is higher towards +x, which goes straight over both poles.
    let toward_x = |[width, height]: [f32; 2]| {
        move |x: f32, y: f32| {
            0.5 + 0.5 * (PI * (y + 0.5) / height).sin() * (2.0 * PI * ((x + 0.5) / width - 0.5)).sin()
        }
    };
    let globe = Recipe::new([256, 128]).projection(Projection::Sphere);
    let enlarged: Vec<f32> =
        engine.render(&globe.clone().field(drawn([32, 16], toward_x([32.0, 16.0])))).unwrap();
    let exact = floats(&globe.clone().field(drawn([256, 128], toward_x([256.0, 128.0]))));
    assert!(max_difference(&enlarged, &exact) < 5e-4);

    let nearest = globe.field(speckles([512, 256]).filter(Filter::Nearest));
    assert_eq!(
        engine.render::<u16>(&nearest.clone().longitude(0.0)).unwrap(),
        engine.render::<u16>(&nearest).unwrap()
    );
    assert_parity(engine, &nearest.longitude(90.0));
}

#[test]
fn edges_keep_their_slope_and_poles_do_not_pinch() {
    check_edges_and_poles(&CPU);
    check_edges_and_poles(&REFERENCE);
}

#[test]
fn a_large_image_is_averaged_on_request_and_a_note_says_so() {
    let stripes = drawn([64, 64], |x, _| f32::from(x % 4.0 == 0.0));
    let (sampled, averaged) =
        (Recipe::new(16).field(stripes.clone()), Recipe::new(16).field(stripes.filter(Filter::Area)));
    assert!(sampled.notes()[0].contains("filter = \"area\"") && averaged.notes().is_empty());
    assert_eq!(floats(&averaged), [0.25; 256]);
}

#[test]
fn the_spline_stays_within_a_cliff_and_the_cubic_overshoots_as_stated() {
    let cliff = drawn([8, 8], |x, y| if x > 3.0 && y > 3.0 { 1000.0 } else { 0.0 });
    let (low, high) = extremes(&floats(&Recipe::new(240).field(cliff.clone().filter(Filter::Spline))));
    assert!(low > -1e-3 && high < 1000.001, "{low} {high}");
    let (low, high) = extremes(&floats(&Recipe::new(240).field(cliff)));
    assert_eq!((low.round(), high.round()), (-79.0, 1153.0));
}

#[test]
fn tiles_with_a_shared_border_meet_at_any_size() {
    let ground = |x: f32, y: f32| (0.7 * x).sin() + (0.9 * y + 0.1 * x).cos();
    for (side, filter) in [(100, Filter::Cubic), (129, Filter::Linear), (11, Filter::Area)] {
        let [left, right] = [0.0, 32.0].map(|start| {
            floats(
                &Recipe::new(side)
                    .field(drawn([33, 33], |x, y| ground(start + x, y)).filter(filter).shared_border(true)),
            )
        });
        let mut rows = left.chunks(side as usize).zip(right.chunks(side as usize));
        assert!(rows.all(|(left, right)| left.last() == right.first()), "{side} {filter}");
        assert_eq!(right[0], ground(32.0, 0.0));
    }
}

pub fn check_a_repeated_edge(engine: &Engine) {
    let recipe = Recipe::preset("mountains").unwrap().size(64).map(Map::Height);
    let heights: Vec<u16> = engine.render_region(&recipe, Region::new(0, 0, 65, 65)).unwrap();
    assert!(heights.chunks(65).all(|row| row[0] == row[64]) && heights[..65] == heights[64 * 65..]);
    assert!(engine.render_region::<u16>(&recipe.seamless(Seamless::X), Region::new(0, 0, 65, 65)).is_err());
}

#[test]
fn a_region_of_a_tiling_texture_can_repeat_its_first_row_and_column() {
    check_a_repeated_edge(&CPU);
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
