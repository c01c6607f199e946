//! The command as its users meet it.

use wgpu_perlin::*;

use crate::common::*;

#[test]
fn bad_input_gets_one_line_and_status_2_and_touches_no_file() {
    let folder = Folder::new();
    folder.write("a.png", "old");
    for (args, words) in [
        ("--size 0x7", &["--size", "1 to"][..]),
        ("--size 99999999999", &["--size", "16777216"]),
        ("--size 1000000", &["--tiles"]),
        ("--size -5", &["--size"]),
        ("--scale 0", &["--scale", "1e-9 to"]),
        ("--scale 3,5", &["--scale", "comma"]),
        ("--z 0,5", &["--z", "comma"]),
        ("--z NaN", &["--z", "NaN"]),
        ("--offset 1,inf", &["--offset", "inf"]),
        ("--cell-size 0", &["--cell-size"]),
        ("--cell-size 4 --scale 4", &["--cell-size", "--scale"]),
        ("--lacunarity 1e8", &["--lacunarity", "0.1 to 16"]),
        ("--lacunarity NaN", &["--lacunarity", "0.1 to 16"]),
        ("--lacunarity inf", &["--lacunarity", "0.1 to 16"]),
        ("--octaves 0", &["--octaves", "1 to 24"]),
        ("--octaves 25", &["--octaves", "1 to 24"]),
        ("--octavs 3", &["--octaves"]),
        ("--octaves 4.5", &["--octaves", "no sign or fraction"]),
        ("--seamless yes", &["--seamless", "one of none, all"]),
        ("--seamless tours", &["--seamless", "did you mean \"torus\""]),
        ("--normalize true", &["takes no value"]),
        ("--seed -1", &["--seed"]),
        ("--period 300", &["--period", "power of two"]),
        ("--fractal rigded", &["did you mean \"ridged\""]),
        ("--ramp terain", &["did you mean \"terrain\""]),
        ("marbel", &["did you mean \"marble\""]),
        ("missing.toml", &["missing.toml"]),
        ("a.png", &["a.png"]),
        ("--region 1000,0,25x1", &["region", "outside"]),
        ("--region 4294967295,0,2x1", &["region", "outside"]),
        ("--depth 32", &["depth", ".tiff"]),
        ("--range 0,100", &["--range", ".tiff"]),
        ("--mips", &[".ktx2"]),
        ("--size 8x8x8", &["volume", "--atlas"]),
        ("--size 8x8x8 --frames 2", &["--frames"]),
        ("--frames 1.000", &["--frames", "whole number"]),
        ("--loop", &["--frames"]),
        ("--gradients six", &["perlin2"]),
        ("--basis simplex2 --seamless", &["use simplex"]),
        ("--basis worley --seamless=torus4", &["use perlin"]),
        ("--tiles 256", &["{x}"]),
        ("--shard 0/3", &["from 1"]),
        ("--resume", &["--tiles"]),
        ("--threads 0", &["--threads"]),
        ("--backend cpu --adapter x", &["--adapter"]),
    ] {
        folder.run(&format!("render {args} -o a.png")).assert_failed(2, words);
    }
    for (args, words) in [
        ("render -o a.xyz", &["xyz", "png"][..]),
        ("render -o a", &["extension"]),
        ("render -o nowhere/a.png", &["nowhere", "does not exist"]),
        ("render -o -", &["--format"]),
        ("render", &["--output"]),
        ("render --size 65535x8 -o a.jpg", &["65500", ".png"]),
        ("render --size 20000 -o a.tga", &["memory", ".png"]),
        ("render --frames 3 -o a.jpg", &["{frame}"]),
        ("render --channels rgba -o a.jpg", &["alpha"]),
        ("render --depth 8 -o a.r16", &["depth"]),
        ("render --tiles 64 -o {x}1{y}.png", &["run together"]),
        ("render --size 4k --tiles 1 -o {x}_{y}.png", &["larger tiles"]),
        ("compare --tolerance NaN", &["tolerance"]),
        ("compare --heatmap nowhere/h.png", &["nowhere"]),
        ("inspect --row 1024 -o a.png", &["--row"]),
        ("shader -o a.wgsl --data nowhere/a.bin", &["nowhere"]),
        ("shader -o a.png", &["--lang"]),
        ("render --frames 3 -o f_%04d.png", &["{frame}"]),
        ("render --frames 3 -o f_{frame:03}.png", &["placeholder"]),
        ("render --range 0,1e5 --depth 16 -o a.exr", &["65504"]),
    ] {
        folder.run(args).assert_failed(2, words);
    }
    assert_eq!((folder.names(), folder.read("a.png")), (vec!["a.png".into()], b"old".into()));
}

#[test]
fn a_report_is_never_written_over_its_input() {
    let folder = Folder::new();
    let render = folder.render("--size 8", "a.png");
    for args in [
        "inspect a.png -o ./a.png",
        "compare --file a.png --heatmap a.png",
        "shader a.png --lang wgsl -o a.png",
    ] {
        folder.run(args).assert_failed(2, &["also the input"]);
    }
    assert_eq!(folder.read("a.png"), render);
}

#[test]
fn a_render_never_destroys_its_recipe() {
    let folder = Folder::new();
    folder.write("mine.toml", "size = 8 # mine");
    folder.run("render mine.toml --format png -o ./mine.toml").assert_failed(2, &["also the input"]);
    assert_eq!(folder.read("mine.toml"), b"size = 8 # mine");

    folder.render("mine.toml", "a.png");
    folder.run("render a.png --format jpeg -o a.png").assert_failed(2, &["also the input"]);
    folder.render("a.png --size 16", "a.png");
    assert_eq!(Recipe::open(folder.path("a.png")), Ok(Recipe::new(16)));
}

#[test]
fn optional_values_need_no_equals_sign_and_do_not_swallow_the_recipe() {
    let folder = Folder::new();
    assert_eq!(folder.ok("recipe --seamless x").stdout, folder.ok("recipe --seamless=X").stdout);
    assert_eq!(folder.ok("recipe --seamless wood").stdout, folder.ok("recipe wood").stdout);
    assert!(!folder.ok("recipe wood --seamless false").text().contains("seamless"));
    assert_eq!(
        folder.render("--size 4x4x4 --atlas 4", "a.png"),
        folder.render("--size 4x4x4 --atlas=4", "b.png")
    );
}

#[test]
fn a_normalised_preset_fills_the_range_with_no_plateau() {
    for preset in ["terrain", "cloud-volume"] {
        let bytes = Folder::new().render(&format!("{preset} --map height --size 65 --normalize"), "a.raw");
        let codes: Vec<u16> = bytemuck::pod_collect_to_vec(&bytes);
        assert_eq!(
            [0, 65_535].map(|end| codes.iter().filter(|&&code| code == end).count()),
            [1, 1],
            "{preset}"
        );
    }
}

#[test]
fn a_bad_recipe_is_named_with_its_file_and_line() {
    let folder = Folder::new();
    folder.write("r.toml", "size = 8\n[[layer]]\noctavs = 2\n");
    folder.run("render r.toml -o a.png").assert_failed(2, &["r.toml:3: layer[0].octavs", "octaves"]);
}

#[test]
fn flags_write_the_recipe_that_the_builder_does() {
    let flags = "--size 4kX2K --cell-size 512 --offset -3,4 --z -1 --seed 7 --period 512 --seamless=x --basis value --fade Cubic --octaves 3.0 \
        --first-octave 1 --lacunarity 3 --persistence 0.4 --octave-shift -1,0,2 --fractal ping_pong --warp 0.5 --stripes 2 --distortion 3 --abs \
        --normalize --levels -0.5,2 --bias 0.3 --gain 0.6 --terraces 4 --riser 0.5 --ramp fire --map shaded --strength 2 --normal-y down \
        --channels rgba --frames 9 --fps 30 --speed 2 --loop";
    let noise = Noise::new(Basis::Value)
        .fade(Fade::Cubic)
        .octaves(3)
        .first_octave(1)
        .lacunarity(3.0)
        .persistence(0.4)
        .octave_shift([-1.0, 0.0, 2.0])
        .fractal(Fractal::PingPong);
    let expected =
        (Recipe::new([4096, 2048]).offset([-3.0, 4.0]).z(-1.0).seed(7).period(512).seamless(Seamless::X))
            .field(Field::new(noise).warp(0.5).wave(Wave::Stripes([2.0, 0.0])).distortion(3.0).abs(true))
            .normalize(true)
            .shape(Shape::default().levels([-0.5, 2.0]).bias(0.3).gain(0.6).terraces(4).riser(0.5))
            .ramp("fire".parse().unwrap())
            .map(Map::Shaded)
            .strength(2.0)
            .normal_y(NormalY::Down)
            .channels(Channels::Rgba)
            .frames(9)
            .fps(30.0)
            .speed(2.0)
            .looped(true);
    assert_eq!(Recipe::from_toml(&Folder::new().ok(&format!("recipe {flags}")).text()), Ok(expected));
}

#[test]
fn a_printed_preset_renders_the_same_bytes() {
    let folder = Folder::new();
    let listing = folder.ok("presets").text();
    assert_eq!(listing.lines().count(), Preset::ALL.len());
    for name in listing.lines().map(|line| line.split(' ').next().unwrap()) {
        folder.write("mön recipe.TOML", folder.ok(&format!("recipe {name}")).stdout);
        assert!(
            folder.render(&format!("{name} --size 40 --set bake=64"), "a.png")
                == folder.render("\"mön recipe.TOML\" --size 40 --set bake=64", "b é.PNG"),
            "{name}"
        );
    }
}

#[test]
fn warnings_say_why_and_quiet_drops_only_the_closing_line() {
    let folder = Folder::new();
    let flat = folder.ok("render --size 16 --scale 16 --z 0 -q -o a.r8");
    assert!(
        flat.stderr.contains("lattice point")
            && flat.stderr.contains("smaller scale")
            && flat.stderr.lines().count() == 1
    );
    assert_eq!(folder.read("a.r8"), [128; 256]);
    assert!(folder.ok("render --size 100x60 --scale 3.7 --seamless -o a.png").stderr.contains("rounded"));
    assert!(folder.ok("render wood --size 8 -o a.r16").stderr.contains("--map height"));
    folder.write("r.toml", "[[layer]]\nworley = \"cell\"");
    assert!(folder.ok("recipe r.toml").stderr.contains("worley needs the basis worley"));
    let quiet = folder.ok("render --size 16 --quiet -o a.png");
    assert!(quiet.stderr.is_empty() && quiet.stdout.is_empty());
}

#[test]
fn with_no_driver_auto_uses_the_cpu_and_gpu_says_what_to_install() {
    let folder = Folder::new();
    let run = |args: &str| Ran::from(folder.command(args).env("WGPU_BACKEND", "noop").output().unwrap());
    let auto = run("render --size 20000x2 -o a.png");
    assert!(auto.status == 0 && auto.stderr.contains("on cpu"), "{}", auto.stderr);
    assert!(run("render terrain --size 64k --region 0,0,8x8 --format png -o -").stderr.contains("on cpu"));
    assert_eq!(image::image_dimensions(folder.path("a.png")).unwrap(), (20_000, 2));
    run("render --backend gpu -o b.png").assert_failed(3, &["install", "mesa-vulkan-drivers"]);
    assert_eq!(folder.names(), ["a.png"]);
}

#[test]
fn inspect_measures_every_texel_and_draws_a_sheet() {
    let folder = Folder::new();
    let figures: serde_json::Value = serde_json::from_slice(
        &folder.ok("inspect --size 90x70 --levels 0.4,0.7 --backend cpu --json -o r.png").stdout,
    )
    .unwrap();
    let values: Vec<f32> =
        REFERENCE.render(&Recipe::new([90, 70]).shape(Shape::default().levels([0.4, 0.7]))).unwrap();
    let clipped = mean(values.iter().map(|&value| f32::from(value == 0.0 || value == 1.0)));
    let found = ["min", "max", "mean", "clipped"].map(|key| figures[key].as_f64().unwrap());
    assert!(clipped > 0.1 && max_difference(&found, &[0.0, 1.0, mean(values), clipped]) < 1e-3, "{figures}");
    assert_eq!(image::image_dimensions(folder.path("r.png")).unwrap(), (1200, 1000));
    for flags in ["--size 1", "--size 1x900", "cloud-volume --size 8x8x8", "--size 4 --scale 4 --z 0"] {
        assert!(folder.ok(&format!("inspect {flags} -o r.png")).text().contains("mean"));
    }
}

#[test]
fn shaders_are_written_with_their_data_in_every_language() {
    let folder = Folder::new();
    for (file, mark) in [
        ("a.wgsl", &b"fn perlin_at("[..]),
        ("a.glsl", b"#version 450"),
        ("a.hlsl", b"numthreads"),
        ("a.metal", b"kernel void"),
        ("a.spv", &[3, 2, 0x23, 7]),
    ] {
        folder.ok(&format!("shader stone --normalize --size 32 -o {file}"));
        assert!(folder.read(file).windows(mark.len()).any(|window| window == mark), "{file}");
    }
    assert!(folder.read("a.bin").len() > 1024);
}

#[test]
fn help_is_grouped_with_examples_and_completions_know_the_flags() {
    let folder = Folder::new();
    let help = folder.ok("render --help").text();
    assert!(["Texture:", "Output:", "Back end:", "Examples:"].iter().all(|heading| help.contains(heading)));
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(folder.ok(&format!("completions {shell}")).text().contains("lacunarity"));
    }
}

#[test]
#[cfg(all(target_os = "linux", feature = "viewer"))]
fn the_viewer_says_when_there_is_no_display() {
    let folder = Folder::new();
    let output = folder
        .command("view")
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY")
        .env_remove("WAYLAND_SOCKET")
        .output();
    Ran::from(output.unwrap()).assert_failed(3, &["no display", "perlin render"]);
}

#[test]
fn bench_names_all_three_sides_of_a_volume() {
    let ran =
        Ran::from(Folder::new().command("bench --size 8x8x4").env("WGPU_BACKEND", "noop").output().unwrap());
    assert!(ran.text().contains("8x8x4"), "{}{}", ran.text(), ran.stderr);
}
