//! Pictures that are valid but poor get a warning that names the remedy, and the remedy ends it. So do mistakes.

use wgpu_perlin::*;

use crate::common::*;

#[test]
fn each_warning_has_a_remedy_that_works() {
    let folder = Folder::new();
    folder.write("loop.toml", "frames = 50\nloop = true");
    let packed = "[[layer]]\npaint = \"r\"\n[[layer]]\npaint = \"g\"\noctaves = 3\n";
    folder.write("twins.toml", packed);
    folder.write("seeded.toml", format!("{packed}seed = 1"));
    folder.write(
        "masks.toml",
        "[[layer]]\namplitude = 0\n[[layer]]\nblend = \"mix\"\namplitude = 0\nmask = {}",
    );
    folder.write("far.toml", "offset = [1e9, 0]\n[[layer]]\nformula = \"0.5 + 0.5 * sin(20 * x)\"");
    folder.write("named.toml", "[field.a]\nseed = 1\n[[layer]]");
    let (ramp, green) = ("ramp = \"fire\"\n", "[[layer]]\ncolor = \"green\"\nseed = 1\n");
    folder.write("over.toml", format!("{ramp}[[layer]]\n{green}"));
    folder.write("under.toml", format!("[[layer]]\n{ramp}{green}"));
    for (poor, words, good) in [
        ("over.toml", "the colour of layer[1]", "under.toml"),
        ("--map flow --normal-y down", "normal_y needs", "--map normal --normal-y down"),
        ("mud --map occlusion --size 8192", "render that map at 2048", "mud --map occlusion --size 2049"),
        ("far.toml", "write 8 * u", "far.toml --set layer[0].formula=sin(8*u)"),
        ("far.toml --offset 2e4,0", "a smaller offset", "far.toml --offset 20,1e9"),
        ("loop.toml", "a speed of 1,", "loop.toml --speed 1"),
        ("loop.toml --loop", "one cell", "--frames 50 --loop"),
        ("--frames 50 --speed 0.5 --loop", "one cell", "water --frames 50 --loop"),
        ("--seamless --scale 1", "a scale of 2", "--seamless --scale 2"),
        ("--seamless --size 32x32x4", "one cell in z", "--seamless --size 32x32x8"),
        ("--octaves 12 --persistence 0.8 --map normal", "a period of 16384", "--octaves 12 --period 16384"),
        ("--size 32768 --octaves 12", "a period of 16384", "--size 32768 --octaves 12 --period 16384"),
        ("--basis worley2 --frames 9", "frames are the same; use worley", "--basis worley --frames 9"),
        ("--scale 300", "a period of 512", "--scale 300 --period 512"),
        ("twins.toml", "a seed of its own", "seeded.toml"),
        ("--basis simplex --seamless=torus", "streaks", "--seamless"),
        ("--seamless=torus --scale 2x8", "flat bars", "--seamless --scale 2x8"),
        ("planet --size 512", "a size of 512x256", "planet --size 512x256"),
        ("--equalize --set layer[0].ramp=fire", "keep them grey", "--equalize --ramp fire"),
        ("--levels 0,40", "8-bit codes", "--levels 0,40 --set layer[0].amplitude=40"),
        ("rust --gain 0.7 --map orm", "a height of its own", "rust --gain 0.7 --map color"),
        ("--levels 51,204", "use 0.2 and 0.8", "--levels 0.2,0.8"),
        ("island --set field.lnd.octaves=3", "did you mean \"land\"?", "island --set field.land.octaves=3"),
        (
            "mountains --map height --terraces 8",
            "material.height.terraces=8",
            "mountains --set material.height.terraces=8",
        ),
        (
            "--basis worley --metric manhattan --worley difference --jitter 1 --scale 32",
            "flat black",
            "--basis worley --metric chebyshev --worley difference --jitter 1 --scale 32",
        ),
        (
            "mud --erosion 0.5 --map height",
            "material.height.erosion",
            "mud --set material.height.erosion=0.5 --map height",
        ),
        (
            "named.toml --pack a --normalize",
            "'field.NAME.levels=",
            "named.toml --pack a --set field.a.levels=[0.3,0.7]",
        ),
        ("named.toml --pack a --terraces 4", "reach only the layers", "--pack red --terraces 4"),
        ("smoke --frames 50 --loop", "more frames", "smoke --frames 100 --loop"),
        ("masks.toml --octaves 2", "do not reach masks", "terrain --octaves 2"),
    ] {
        let warned = folder.ok(&format!("recipe {poor}")).stderr;
        assert!(warned.starts_with("warning: ") && warned.contains(words), "{poor}: {warned}");
        assert_eq!(folder.ok(&format!("recipe {good}")).stderr, "", "{good}");
    }
}

#[test]
fn a_render_warns_of_what_its_file_cuts_off_and_of_each_of_its_maps() {
    let folder = Folder::new();
    let said = |args: &str| folder.ok(&format!("render {args} -q")).stderr;
    for (poor, words, good) in [
        (
            "planet --size 512x256 --map height --depth 16 -o p.png",
            "% of the texels",
            "planet --size 512x256 --map height -o p.exr",
        ),
        (
            "--size 64 --set layer[0].amplitude=3 -o p.r16",
            "use normalize",
            "--size 64 --set layer[0].amplitude=3 --normalize -o p.r16",
        ),
        (
            "planet --size 512x256 --map color,height -o {map}.png",
            "cut off",
            "planet --size 512x256 -o p.png",
        ),
        (
            "--size 4096x8 --map color,orm -o {map}.png",
            "occlusion",
            "--size 4096x8 --map color,normal -o {map}.png",
        ),
        (
            "--size 8 --normal-y down -o p.png",
            "--map normal",
            "--size 8 --normal-y down --strength 0.1 --map flow,normal -o {map}.png",
        ),
        ("--size 30x20 -o p.dds", "a multiple of 4", "--size 30x20 --codec none -o p.dds"),
        ("--size 20 --tiles 10 -o {x}_{y}.dds", "10x10", "--size 20 --tiles 12 -o {x}_{y}.dds"),
        (
            "--size 8 --strength 2 -o p.png",
            "--strength has no effect",
            "--size 8 --strength 2 --map shaded -o p.png",
        ),
    ] {
        assert!(said(poor).starts_with("warning: ") && said(poor).contains(words), "{poor}: {}", said(poor));
        assert_eq!(said(good), "", "{good}");
    }
}

#[test]
fn a_clipped_flow_gets_its_share_and_a_strength_that_fits() {
    for recipe in [Recipe::preset("clouds").unwrap().size(400), Recipe::new(300).octaves(3).normalize(true)] {
        let recipe = recipe.map(Map::Flow);
        let clipped = |recipe: &Recipe| {
            let values = floats(recipe);
            mean(
                values
                    .chunks(3)
                    .map(|texel| f32::from(texel.iter().any(|value| (value - 0.5).abs() > 0.502))),
            )
        };
        let note = Output::default().notes(&recipe, Format::Png).pop().unwrap();
        let number = |after: &str, before: char| -> f64 {
            note.split_once(after).unwrap().1.split_once(before).unwrap().0.parse().unwrap()
        };
        assert!((number("about ", '%') / 100.0 - clipped(&recipe)).abs() < 0.02, "{note}");
        assert_eq!(clipped(&recipe.clone().strength(number("strength of ", ','))), 0.0, "{note}");
        assert!(clipped(&recipe.strength(1.5 * number("strength of ", ','))) > 0.0, "{note}");
    }
}

#[test]
fn no_preset_gets_a_warning_on_its_way_to_a_file() {
    for recipe in presets() {
        assert_eq!(Output::default().notes(&recipe, Format::Png), [""; 0], "{}", recipe.to_toml());
    }
}

#[test]
fn any_map_of_a_set_can_bring_the_warning_about_a_materials_height() {
    let warned =
        Folder::new().ok("render rust --size 8 --gain 0.7 --map color,normal -q -o {map}.png").stderr;
    assert!(warned.contains("a height of its own"), "{warned}");
}

#[test]
fn each_mistake_has_a_remedy_that_works() {
    let folder = Folder::new();
    folder.write("mine.toml", "[field.edge]\nbasis = \"worley2\"\n[[layer]]\nformula = \"edge\"");
    for (wrong, words, good) in [
        ("mine", "did you mean \"mine.toml\"?", "mine.toml"),
        (
            "mine.toml --seamless=torus",
            "--set 'field.edge.basis=VALUE'",
            "mine.toml --seamless=torus --set field.edge.basis=worley",
        ),
        ("--basis worley2 --seamless=torus", "--basis: worley2 is 2D", "--basis worley --seamless=torus"),
        ("smoke --size 8x8x4", "--set 'drift=VALUE'", "smoke --size 8x8x4 --set drift=none"),
        ("--pack slope(height) --erosion 0.4 --frames 2", "--pack", "--pack height --erosion 0.4 --frames 2"),
        ("bricks --erosion 0.5", "--erosion erodes every layer", "bricks --set field.grain.erosion=0.4"),
        ("bricks --set layer[3].color=red", "or 2 to add one", "bricks --set layer[2].color=red"),
        ("mud --size 0", "--size: expected", "mud --size 1"),
        ("--set octavs=3", "did you mean \"octaves\"", "--set octaves=3"),
        (
            "--frames 9 --drift 4,0 --speed 0",
            "a 2D basis such as perlin2",
            "--frames 9 --drift 4,0 --basis perlin2",
        ),
    ] {
        folder.run(&format!("recipe {wrong}")).assert_failed(2, &[words]);
        folder.ok(&format!("recipe {good}"));
    }
}

#[test]
fn the_loop_flag_picks_a_speed_that_moves_and_stores_it() {
    let folder = Folder::new();
    let frames = folder.render("--size 16 --frames 50 --loop --basis value", "a.r8");
    assert!(max_difference(&frames[..256], &frames[25 * 256..][..256]) > 100.0);
    let speed = |flags: &str| Recipe::from_toml(&folder.ok(&format!("recipe {flags}")).text()).unwrap().speed;
    assert_eq!(speed("--frames 50 --loop"), 1.0);
    // Half of its swell's cell fits in one of the recipe's.
    assert_eq!(speed("water --frames 50 --loop"), 2.0);
    assert_eq!(
        [speed("--frames 50"), speed("--frames 200 --loop"), speed("--frames 50 --loop --speed 0.5")],
        [0.5; 3]
    );
}

#[test]
fn other_programs_frame_numbers_get_a_warning() {
    let folder = Folder::new();
    for name in ["f_####.png", "f_{n}.png", "f_{}.png", "%04d_f.png"] {
        let render =
            |frames: u32| folder.ok(&format!("render --size 8 --frames {frames} -q -o {name}")).stderr;
        assert!(
            render(3).starts_with("warning: ") && render(3).contains("{frame}") && render(1).is_empty(),
            "{name}"
        );
    }
}

#[test]
fn the_speed_and_drift_that_a_loops_warning_advises_end_it() {
    let (folder, flags) = (Folder::new(), "recipe flame --size 128 --frames 16 --loop");
    let warned = folder.ok(flags).stderr;
    let number = |after: &str| {
        let rest = warned.split_once(after).expect(&warned).1;
        rest[..rest.find(|letter| !"-.0123456789".contains(letter)).unwrap()].trim_end_matches('.').to_owned()
    };
    let advised = format!("{flags} --speed {} --drift 0,-{}", number("a speed of "), number("a drift of "));
    assert_eq!(folder.ok(&advised).stderr, "", "{warned}");
}

#[test]
fn a_limit_on_terms_gives_the_true_count_and_a_key_twice_its_own_line() {
    let formula = vec!["u"; 511].join("+");
    let message = Recipe::from_toml(&format!("[[layer]]\nformula = \"{formula}\"")).unwrap_err().message;
    assert!(message.contains("1025") && message.contains("at most 1024"), "{message}");
    let twice = Recipe::from_toml("seed = 1\nscale = 2\n\nSCALE = 3").unwrap_err();
    assert_eq!(twice.line, Some(4), "{twice}");
}
