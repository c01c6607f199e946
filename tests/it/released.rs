//! What users stored with a release opens, and gives its picture; and what their scripts lean on is still there.
//! `scripts/released fixtures` had each release write its folder of `tests/released`. Those files are never changed.

use std::collections::BTreeSet;

use serde_json::Value;
use wgpu_perlin::*;

use crate::{common::*, formats::decode};

const FIRST: &str = "acd16bf";
const SECOND: &str = "e4c52f5";
const THIRD: &str = "4ceea9c";

/// A scratch copy of a release's files whose names start with `start`.
fn stored(release: &str, start: &str) -> Folder {
    let folder = Folder::new();
    for entry in project("tests/released").join(release).read_dir().unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if name.split(['-', '_', '.']).next() == Some(start) {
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
    for (release, count) in [(FIRST, 7), (SECOND, 19), (THIRD, 8)] {
        let folder = stored(release, "image");
        assert_eq!(folder.names().len(), count);
        for name in folder.names() {
            let depth: Depth = name.split(['-', '.']).nth(2).unwrap().parse().unwrap();
            folder.ok(&format!("compare --file {name}"));
            let again = folder.render(&format!("{name} --depth {depth}"), &format!("again-{name}"));
            let error =
                max_difference(&samples(&name, depth, &again), &samples(&name, depth, &folder.read(&name)));
            assert!(error <= if depth == Depth::U8 { 1.01 / 255.0 } else { 4e-5 }, "{name}: {error}");
        }
    }
}

#[test]
fn recipes_that_hold_the_checksum_of_an_image_open_and_draw_their_pictures() {
    let folder = stored(THIRD, "from");
    let renders: Vec<_> = folder.names().into_iter().filter(|name| name.ends_with(".tiff")).collect();
    assert_eq!(renders.len(), 15);
    for name in renders {
        folder.ok(&format!("compare --file {name}"));
        let [again, released] = [folder.render(&name, "again.tiff"), folder.read(&name)];
        let error =
            max_difference(&samples(&name, Depth::F32, &again), &samples(&name, Depth::F32, &released));
        assert!(error < 1e-6, "{name}: {error}");
    }
}

#[test]
fn compressed_files_pass_their_comparison() {
    let folder = stored(THIRD, "blocks");
    for name in ["blocks-color.ktx2", "blocks-normal.ktx2"] {
        folder.ok(&format!("compare --file {name}"));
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
        let (folder, before) = (stored(FIRST, start), stored(FIRST, start));
        let ran = folder.ok(&format!("render {flags} --backend cpu --resume -o {pattern}"));
        assert!(ran.stderr.contains(&format!("{} written", 4 - kept)), "{}", ran.stderr);

        // Rendered afresh from the recipe that the set remembers, all four files agree with it.
        let remembered = if kept == 0 { "raw.r16.toml" } else { finished[0] };
        let (fresh, layout) = (
            stored(FIRST, start),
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

/// Resumes a set of a release, which must then equal one that is rendered afresh.
#[track_caller]
fn assert_resumes(release: &str, flags: &str, pattern: &str, written: usize, skipped: usize) {
    let (resumed, fresh) = (stored(release, pattern.split('_').next().unwrap()), Folder::new());
    let is_compressed = pattern.ends_with(".dds") || pattern.ends_with(".ktx2");
    let depth = if is_compressed { 8 } else { 16 };
    let render = format!("render {flags} --depth {depth} --backend cpu -o {pattern}");
    let said = resumed.ok(&format!("{render} --resume")).stderr;
    assert!(said.contains(&format!(" {written} written")), "{said}");
    assert_eq!(said.contains(&format!(" {skipped} skipped")), skipped > 0, "{said}");

    fresh.ok(&render);
    assert_eq!(resumed.names(), fresh.names());
    for name in fresh.names().iter().filter(|name| !name.ends_with(".vrt") && !name.ends_with(".toml")) {
        if is_compressed {
            assert!(skipped > 0 || resumed.read(name) == fresh.read(name), "{name}");
            continue;
        }
        let [found, expected] =
            [&resumed, &fresh].map(|folder| samples(name, Depth::U16, &folder.read(name)));
        assert!(max_difference(&found, &expected) < 4e-5, "{name}");
    }
}

#[test]
fn half_finished_sets_of_maps_faces_and_seeds_are_finished() {
    let maps = "mud --size 12 --map color,normal,orm,height --tiles 6x12";
    assert_resumes(SECOND, maps, "maps_{map}_{x}_{y}.png", 4, 4);
    assert_resumes(SECOND, "planet --projection cube --size 6", "faces_{face}.png", 3, 3);
    assert_resumes(SECOND, "mountains --map height --size 17 --tiles 9 --overlap 1", "raw_{x}_{y}.r16", 2, 2);
    assert_resumes(SECOND, "--size 8 --seed 1..2 --tiles 4x8", "seeds_{seed}_{x}_{y}.png", 2, 2);
}

#[test]
fn half_finished_sets_of_packs_and_blocks_are_finished() {
    for (flags, pattern, written, skipped) in [
        (r#"bricks --map emission,packed --pack "height, roughness""#, "maps_{map}_{x}_{y}.png", 2, 2),
        ("mountains --map height", "dem_{x}_{y}.tif", 1, 1),
        ("lava --map normal", "bc5_{x}_{y}.dds", 1, 1),
        // That release's BC7 was not opaque, and its grey was not sRGB.
        ("lava", "bc7_{x}_{y}.dds", 2, 0),
        ("--set material.roughness=0.5", "gray_{x}_{y}.dds", 2, 0),
        ("lava --codec bc7 --mips", "lava_{x}_{y}.ktx2", 2, 0),
    ] {
        assert_resumes(THIRD, &format!("{flags} --size 16x8 --tiles 8"), pattern, written, skipped);
    }
}

#[test]
fn faces_that_were_lit_one_by_one_are_rendered_again() {
    let flags = "planet --projection cube --size 6 --map shaded";
    assert_resumes(SECOND, flags, "lit_{face}.png", 6, 0);
    assert_resumes(SECOND, &format!("{flags} --channels rgb"), "litraw_{face}.r16", 6, 0);
}

/// Each flag of a page of help: alone, with its short form, with whether it takes a value, and with each choice.
fn promises(help: &str) -> BTreeSet<String> {
    let (mut promises, mut flag) = (BTreeSet::new(), String::new());
    let mut entries = Vec::<String>::new();
    for line in help.lines() {
        // An entry starts within a few columns of the margin, and goes on much further in.
        match entries.last_mut() {
            Some(entry) if line.starts_with("        ") => *entry += &format!(" {}", line.trim()),
            _ => entries.push(line.trim().into()),
        }
    }
    for entry in entries {
        if entry.starts_with('-') {
            let mut words = entry.split_whitespace().map(|word| word.trim_end_matches(',')).peekable();
            let short = words.next_if(|word| !word.starts_with("--"));
            let long = words.next().unwrap();
            flag = long.split('[').next().unwrap().into();
            let needs_value = words.next().is_some_and(|word| word.starts_with('<'));
            promises.insert(format!("{flag}, which needs a value: {needs_value}"));
            promises.extend(short.map(|short| format!("{flag} as {short}")));
        }
        if let Some((_, choices)) = entry.split_once("[possible values: ") {
            promises.extend(
                choices.split(']').next().unwrap().split(", ").map(|choice| format!("{flag} {choice}")),
            );
        }
    }
    promises
}

#[test]
fn the_command_keeps_its_flags_and_their_choices() {
    for folder in [SECOND, THIRD].map(|release| stored(release, "help")) {
        let mut count = 0;
        for name in folder.names() {
            let command = name.strip_prefix("help-").unwrap().strip_suffix(".txt").unwrap();
            let released = promises(&String::from_utf8(folder.read(&name)).unwrap());
            let present = promises(&folder.ok(&format!("{command} -h")).text());
            assert_eq!(Vec::from_iter(released.difference(&present)), [""; 0], "perlin {command}");
            count += released.len();
        }
        assert!(count > 600, "{count}");
    }
}

/// The path to every value, with its type. `null` stands for any.
fn keys(value: &Value, path: &str) -> BTreeSet<String> {
    let (kind, inside): (_, Vec<_>) = match value {
        Value::Object(map) => {
            ("object", map.iter().map(|(key, value)| keys(value, &format!("{path}.{key}"))).collect())
        }
        Value::Array(items) => ("array", items.iter().map(|item| keys(item, &format!("{path}[]"))).collect()),
        Value::Null => return [path.into()].into(),
        Value::Bool(_) => ("boolean", Vec::new()),
        Value::Number(_) => ("number", Vec::new()),
        Value::String(_) => ("string", Vec::new()),
    };
    inside.into_iter().flatten().chain([path.into(), format!("{path}: {kind}")]).collect()
}

/// Asserts that the JSON which `command` printed has all that the releases' had. `optional` keys may be null.
#[track_caller]
pub fn assert_keeps_keys(command: &str, present: &Value, optional: &[&str]) {
    let is_needed = |key: &&String| !optional.iter().any(|optional| key.contains(&format!(".{optional}: ")));
    for release in [SECOND, THIRD] {
        let released = stored(release, "report").read(&format!("report-{command}.json"));
        let (released, present) = (keys(&serde_json::from_slice(&released).unwrap(), ""), keys(present, ""));
        let lost = Vec::from_iter(released.difference(&present).filter(is_needed));
        assert_eq!(lost, [""; 0], "perlin {command}");
    }
}

/// The test of `perlin bench` checks its keys.
#[test]
fn reports_keep_their_keys() {
    for command in ["compare", "inspect"] {
        let printed = Folder::new().ok(&format!("{command} --size 64 --backend cpu --json")).stdout;
        assert_keeps_keys(command, &serde_json::from_slice(&printed).unwrap(), &[]);
    }
}
