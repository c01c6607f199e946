//! Feeds one input to every reader of other people's files: images of each format, what GDAL keeps beside them, and the
//! VRT and the manifest of a tile set.

#![no_main]

use std::{fs, path::PathBuf, sync::LazyLock};

use wgpu_perlin::*;

static CPU: LazyLock<Engine> = LazyLock::new(|| Engine::new(Backend::Cpu).unwrap().threads(1));

/// A folder with a TIFF and two small sets, whose other files the input replaces.
static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = std::env::temp_dir().join(format!("perlin-fuzz-{}", std::process::id()));
    fs::create_dir_all(&folder).unwrap();
    CPU.save(&Recipe::new(4), folder.join("a.tif"), &Output::default()).unwrap();
    for name in ["dem_{x}_{y}.tif", "raw_{x}_{y}.r16"] {
        CPU.save(&Recipe::new([8, 4]), folder.join(name), &Output::default().tiles([4, 4])).unwrap();
    }
    folder
});

fn draw(recipe: &Recipe) {
    recipe.notes();
    let _: Result<Vec<f32>> = CPU.render(recipe);
}

fn as_an_image(bytes: &[u8]) {
    // Formats with no mark of their own go by their names.
    let name = ["a.tga", "a.hgt", "a.r32", "a.raw"][bytes.len() % 4];
    for image in [
        Image::new("a"),
        Image::new("a").units(true).fill_holes(true).channel(ImageChannel::Alpha).filter(Filter::Area),
        Image::new(name).no_data(0.5).named_channel("2"),
    ] {
        let mut recipe = Recipe::new(4).field(image);
        if recipe.load_images_with(|_| Some(bytes)).is_ok() {
            draw(&recipe);
        }
    }
}

fn as_a_file_beside_others(text: &str) {
    fs::write(FOLDER.join("a.tif.aux.xml"), text).unwrap();
    let mut recipe = Recipe::new(4).field(Image::new("a.tif").units(true).fill_holes(true));
    if recipe.load_images(&*FOLDER).is_ok() {
        draw(&recipe);
    }
    for (file, set) in [("dem.vrt", "dem.vrt"), ("raw.r16.toml", "raw_{x}_{y}.r16")] {
        fs::write(FOLDER.join(file), text).unwrap();
        let _ = Recipe::open(FOLDER.join(set));
        let _ = Comparison::default().file(&Recipe::new([8, 4]), FOLDER.join(set));
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    as_an_image(bytes);
    if let Ok(text) = std::str::from_utf8(bytes) {
        as_a_file_beside_others(text);
    }
});
