//! A set of files is whole and of one kind, or says that it is not.

use crate::common::*;

const TILES: &str = "--size 65 --scale 4 --octaves 3 --tiles 33 --overlap 1 --depth 16";

fn with_tiles(flags: &str, extension: &str) -> (Folder, String) {
    let (folder, render) = (Folder::new(), format!("render {TILES} {flags} -o t_{{x}}_{{y}}.{extension}"));
    folder.ok(&format!("{render} --backend cpu"));
    (folder, render)
}

#[track_caller]
fn assert_compare_fails(folder: &Folder, args: &str, words: &str) {
    let ran = folder.run(&format!("compare {args}"));
    let said = ran.text() + &ran.stderr;
    assert!(ran.status == 1 && said.contains(words), "{args}: {said}");
}

#[test]
fn each_tile_and_each_join_is_checked() {
    for (extension, names) in [("tif", &["t.vrt", "t_{x}_{y}.tif"][..]), ("r16", &["t_{x}_{y}.r16"])] {
        let ((folder, _), (other, _)) = (with_tiles("", extension), with_tiles("--seed 2", extension));
        let (tile, last) = (format!("t_1_0.{extension}"), format!("t_1_1.{extension}"));
        for name in names {
            let passed = folder.ok(&format!("compare --file {name}")).text();
            assert!(passed.contains("4 files and 4 joins"), "{passed}");
            for file in [&tile, &last] {
                let good = folder.read(file);
                folder.write(file, other.read(file));
                assert_compare_fails(&folder, &format!("--file {name}"), file);
                std::fs::remove_file(folder.path(file)).unwrap();
                assert_compare_fails(&folder, &format!("--file {name}"), "--resume");
                folder.write(file, good);
            }
        }
    }
}

#[test]
fn tiles_that_pass_alone_fail_if_their_shared_edge_differs() {
    let (folder, _) = with_tiles("", "r16");
    let mut tile = folder.read("t_1_0.r16");
    tile[0] ^= 1;
    folder.write("t_1_0.r16", tile);
    assert_compare_fails(&folder, "--file t_{x}_{y}.r16 --tolerance 1e-3", "texels that they share");
}

#[test]
fn every_file_that_is_named_is_checked() {
    let folder = Folder::new();
    folder.render("--size 16 --depth 32", "a.tif");
    let mut ruined = folder.read("a.tif");
    folder.write("b.tif", &ruined);
    folder.ok("compare --file a.tif b.tif");

    folder.render("--size 16 --depth 8 --codec none", "a.ktx2");
    ruined = folder.read("a.ktx2");
    let pixels = ruined.len() - 100;
    ruined[pixels..].fill(0);
    folder.write("b.ktx2", ruined);
    for files in ["a.ktx2 b.ktx2", "b.ktx2 a.ktx2", "a.ktx2 --file b.ktx2", "a.tif a.ktx2 b.ktx2"] {
        assert_compare_fails(&folder, &format!("--file {files}"), "b.ktx2");
    }
}

#[test]
fn each_map_gets_a_sheet_and_a_compressed_sheet_is_checked() {
    let (folder, flags) = (Folder::new(), "smoke --size 16 --frames 4");
    folder.ok(&format!("render {flags} --atlas --map color,normal --backend cpu -o x_{{map}}.png"));
    for map in ["color", "normal"] {
        let alone = folder.render(&format!("{flags} --atlas --map {map}"), "alone.png");
        assert!(folder.read(&format!("x_{map}.png")) == alone, "{map}");
    }
    folder.render(&format!("{flags} --atlas"), "sheet.dds");
    folder.ok(&format!("compare {flags} --file sheet.dds"));
    assert_compare_fails(&folder, &format!("{flags} --seed 9 --file sheet.dds"), "FAIL");
}

#[test]
fn resume_refuses_another_back_end() {
    for extension in ["png", "r16"] {
        let (folder, render) = with_tiles("", extension);
        std::fs::remove_file(folder.path(&format!("t_1_1.{extension}"))).unwrap();
        let names = folder.names();
        folder.run(&format!("{render} --resume --backend reference")).assert_failed(2, &["--backend cpu"]);
        assert_eq!(folder.names(), names);
        assert!(folder.ok(&format!("{render} --resume")).stderr.contains("1 written"));
    }
}

#[test]
fn resume_renders_a_file_again_whose_middle_is_zeroed() {
    for extension in ["png", "tif", "exr", "ktx2", "r16"] {
        let (folder, render) = with_tiles("", extension);
        let name = format!("t_0_1.{extension}");
        let whole = folder.read(&name);
        let mut torn = whole.clone();
        torn[whole.len() * 6 / 10..whole.len() * 7 / 10].fill(0);
        folder.write(&name, torn);
        let said = folder.ok(&format!("{render} --backend cpu --resume")).stderr;
        assert!(said.contains("1 written") && folder.read(&name) == whole, "{name}: {said}");
    }
}

#[test]
fn padded_tile_numbers_sort_as_text_and_a_control_character_is_refused() {
    let folder = Folder::new();
    folder.ok("render --size 44x4 --tiles 4 --backend cpu -o t_{x:02}_{y:02}.png");
    let tiles: Vec<_> = folder.names().into_iter().filter(|name| name.ends_with(".png")).collect();
    assert_eq!(tiles, Vec::from_iter((0..11).map(|x| format!("t_{x:02}_00.png"))));
    folder.ok("compare --file t_{x:02}_{y:02}.png");
    folder.run("render --size 8 --tiles 4 -o a\u{1}_{x}_{y}.png").assert_failed(2, &["control character"]);
}
