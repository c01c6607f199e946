//! Tile sets, shards and resuming.

use wgpu_perlin::Format;

use crate::common::*;

const WORLD: &str = "render --size 97x65 --octaves 4 --normalize --backend cpu --tiles 33 --overlap 1";

#[test]
fn overlapping_tiles_are_the_parts_of_the_single_render() {
    let folder = Folder::new();
    folder.ok(&format!("{WORLD} -o t_{{x}}_{{y}}.png"));
    assert_eq!(
        folder.names(),
        ["t.vrt", "t_0_0.png", "t_0_1.png", "t_1_0.png", "t_1_1.png", "t_2_0.png", "t_2_1.png"]
    );
    let whole =
        image::load_from_memory(&folder.render("--size 97x65 --octaves 4 --normalize", "whole.png")).unwrap();
    for (x, y) in (0..6).map(|i| (i % 3, i / 3)) {
        assert_eq!(
            image::open(folder.path(&format!("t_{x}_{y}.png"))).unwrap(),
            whole.crop_imm(32 * x, 32 * y, 33, 33)
        );
    }
    folder.ok("compare --file t_2_1.png");
    assert!(folder.ok("render --size 64 --tiles 32 --overlap 1 -o u_{x}_{y}.png").stderr.contains("94x94"));
}

#[test]
fn shards_are_even_and_together_make_the_set() {
    let (sharded, whole) = (Folder::new(), Folder::new());
    whole.ok(&format!("{WORLD} -o t_{{x}}_{{y}}.tif"));
    for (shard, count) in [(1, 2), (2, 2), (3, 1), (4, 1)] {
        assert!(
            sharded
                .ok(&format!("{WORLD} --shard {shard}/4 -o t_{{x}}_{{y}}.tif"))
                .stderr
                .contains(&format!("{count} written"))
        );
    }
    assert_eq!(sharded.names(), whole.names());
    assert!(whole.names().iter().all(|name| sharded.read(name) == whole.read(name)));
}

#[test]
fn resume_skips_what_is_finished_and_refuses_another_recipe() {
    let plain = Format::ALL.iter().map(|format| (format.name(), ""));
    let others = [("ktx2", "--mips"), ("exr", "--compression small"), ("tif", "--compression small")];
    for (extension, flags) in plain.chain(others) {
        let (folder, command) = (Folder::new(), format!("{WORLD} {flags} -o t_{{x}}_{{y}}.{extension}"));
        folder.ok(&command);
        let (names, missing) = (folder.names(), format!("t_1_1.{extension}"));
        let bytes = folder.read(&missing);
        std::fs::rename(folder.path(&missing), folder.path(&format!(".{missing}.AbC123.part"))).unwrap();

        folder.run(&format!("{command} --resume --seed 2")).assert_failed(2, &["another recipe"]);
        assert!(folder.ok(&format!("{command} --resume")).stderr.contains("1 written, 5 skipped"));
        assert_eq!((&folder.names(), &folder.read(&missing)), (&names, &bytes));

        for length in [bytes.len() / 2, bytes.len() - 1] {
            folder.write(&missing, &bytes[..length]);
            let resumed = folder.ok(&format!("{command} --resume")).stderr;
            assert!(resumed.contains("1 written, 5 skipped"), "{command}: {resumed}");
            assert_eq!(folder.read(&missing), bytes);
        }
    }
}

#[test]
fn raw_tiles_left_from_an_earlier_recipe_are_not_taken_as_finished() {
    let (folder, command) = (Folder::new(), format!("{WORLD} -o t_{{x}}_{{y}}.r8"));
    folder.ok(&command);
    folder.run(&format!("{command} --seed 2 --shard 1/3")).assert_failed(2, &["t.r8.toml", "another recipe"]);

    // What a run with another seed leaves when it is killed after two tiles, once a copy has made
    // the old tiles the newest files.
    let other = Folder::new();
    other.ok(&format!("{command} --seed 2"));
    for name in ["t.r8.toml", "t_0_0.r8", "t_1_0.r8"] {
        folder.write(name, other.read(name));
    }
    for name in folder.names() {
        folder.write(&name, folder.read(&name));
    }
    assert!(folder.ok(&format!("{command} --seed 2 --resume")).stderr.contains("4 written, 2 skipped"));
    assert!(other.names().iter().all(|name| name == "t.r8.toml" || folder.read(name) == other.read(name)));
}

#[test]
fn a_manifest_replaces_only_another_manifest() {
    let (folder, recipe) = (Folder::new(), "seed = 3\n# depth of the valleys\n");
    folder.write("t.r8.toml", recipe);
    folder
        .run("render t.r8.toml --size 8 --tiles 4 -o t_{x}_{y}.r8")
        .assert_failed(2, &["t.r8.toml", "would be lost"]);
    assert_eq!((folder.names(), folder.read("t.r8.toml")), (vec!["t.r8.toml".into()], recipe.into()));

    folder.ok("render t.r8.toml --size 8 --tiles 4 -o u_{x}_{y}.r8");
    folder.ok("render u.r8.toml --seed 4 --tiles 4 -o u_{x}_{y}.r8");
    assert_eq!(wgpu_perlin::Recipe::open(folder.path("u.r8.toml")).unwrap().seed, Some(4));
}

#[test]
fn sets_of_one_name_in_two_formats_each_keep_a_vrt() {
    let folder = Folder::new();
    for extension in ["tif", "png", "tif", "png"] {
        folder.ok(&format!("{WORLD} -o t_{{x}}_{{y}}.{extension}"));
    }
    for (vrt, tile) in [("t.vrt", "t_2_1.tif"), ("t.png.vrt", "t_2_1.png")] {
        assert!(String::from_utf8(folder.read(vrt)).unwrap().contains(tile));
    }
    assert_eq!(folder.names().len(), 14);
}

#[test]
fn file_names_stay_text_in_the_vrt() {
    let folder = Folder::new();
    folder.ok("render --size 8 --tiles 8 -o \"a&b's_{x}_{y}.png\"");
    assert!(String::from_utf8(folder.read("a&b's.vrt")).unwrap().contains(">./a&#38;b&#39;s_0_0.png<"));
}
