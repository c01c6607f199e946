//! What users stored with a release opens, and gives its picture. `scripts/released fixtures` had the
//! released commit write `tests/released`; those files are never changed.

use wgpu_perlin::*;

use crate::{common::*, formats::decode};

/// A scratch copy of the files whose names start with `start`.
fn stored(start: &str) -> Folder {
    let folder = Folder::new();
    for entry in project("tests/released/acd16bf").read_dir().unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if name.starts_with(start) {
            folder.write(&name, std::fs::read(entry.path()).unwrap());
        }
    }
    folder
}

/// Every sample of every frame, from 0 to 1.
fn samples(name: &str, depth: Depth, bytes: &[u8]) -> Vec<f32> {
    let format = Format::from_extension(name.rsplit('.').next().unwrap()).unwrap();
    if !name.ends_with(".apng") {
        return decode(format, depth, bytes);
    }
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let mut frames = Vec::new();
    for _ in 0..reader.info().animation_control.unwrap().num_frames {
        let mut frame = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut frame).unwrap();
        frames.extend(frame);
    }
    decode(Format::R8, depth, &frames)
}

#[test]
fn the_recipe_inside_each_image_draws_that_image() {
    let folder = stored("image");
    assert_eq!(folder.names().len(), 7);
    for name in folder.names() {
        let depth: Depth = name.split(['-', '.']).nth(2).unwrap().parse().unwrap();
        folder.ok(&format!("compare --file {name}"));
        let again = folder.render(&format!("{name} --depth {depth}"), &format!("again-{name}"));
        let error =
            max_difference(&samples(&name, depth, &again), &samples(&name, depth, &folder.read(&name)));
        assert!(error <= if depth == Depth::U8 { 1.01 / 255.0 } else { 4e-5 }, "{name}: {error}");
    }
}

#[test]
fn half_finished_sets_are_finished_with_the_same_picture() {
    const TILES: &str = "terrain --map height --size 33 --tiles 17 --overlap 1 --depth 16";
    const FRAMES: &str = "--size 12 --frames 4 --loop --depth 16";
    // The flags, the name, the files that were finished, and how many of those can be proved to be.
    for (flags, pattern, finished, kept) in [
        (TILES, "tiles_{x}_{y}.png", ["tiles_0_0.png", "tiles_0_1.png"], 2),
        (TILES, "raw_{x}_{y}.r16", ["raw_0_0.r16", "raw_0_1.r16"], 0),
        (FRAMES, "frames_{frame}.png", ["frames_0000.png", "frames_0002.png"], 2),
    ] {
        let start = pattern.split('_').next().unwrap();
        let (folder, before) = (stored(start), stored(start));
        let ran = folder.ok(&format!("render {flags} --backend cpu --resume -o {pattern}"));
        assert!(ran.stderr.contains(&format!("{} written", 4 - kept)), "{}", ran.stderr);

        // Rendered afresh from the recipe that the set remembers, all four files agree with it.
        let remembered = if kept == 0 { "raw.r16.toml" } else { finished[0] };
        let (fresh, layout) = (
            stored(start),
            flags.split_once("--tiles").map_or("--depth 16".into(), |(_, rest)| format!("--tiles{rest}")),
        );
        fresh.write("mine", fresh.ok(&format!("recipe {remembered}")).stdout);
        fresh.ok(&format!("render mine {layout} --backend cpu -o {pattern}"));
        let pictures: Vec<_> = folder.names().into_iter().filter(|name| name.contains('_')).collect();
        assert_eq!(pictures.len(), 4);
        for name in &pictures {
            let source = if finished.contains(&name.as_str()) { &before } else { &folder };
            let [found, expected] =
                [source, &fresh].map(|folder| samples(name, Depth::U16, &folder.read(name)));
            assert!(max_difference(&found, &expected) < 4e-5, "{name}");
        }
    }
}
