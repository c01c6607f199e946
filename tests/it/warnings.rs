//! Pictures that are valid but poor get a warning that names the remedy, and the remedy ends it.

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
    for (poor, words, good) in [
        ("loop.toml", "a speed of 1,", "loop.toml --speed 1"),
        ("loop.toml --loop", "one cell", "--frames 50 --loop"),
        ("--frames 50 --speed 0.5 --loop", "one cell", "water --frames 50 --loop"),
        ("--seamless --scale 1", "a scale of 2", "--seamless --scale 2"),
        ("--seamless --size 32x32x4", "one cell in z", "--seamless --size 32x32x8"),
        ("--octaves 12 --persistence 0.8 --map normal", "--period 16384", "--octaves 12 --period 16384"),
        ("--size 32768 --octaves 12", "--period 16384", "--size 32768 --octaves 12 --period 16384"),
        ("--scale 300", "--period 512", "--scale 300 --period 512"),
        ("twins.toml", "a seed of its own", "seeded.toml"),
        ("--basis simplex --seamless=torus", "streaks", "--seamless"),
        ("--seamless=torus --scale 2x8", "flat bars", "--seamless --scale 2x8"),
        ("masks.toml --octaves 2", "do not reach masks", "terrain --octaves 2"),
    ] {
        let warned = folder.ok(&format!("recipe {poor}")).stderr;
        assert!(warned.starts_with("warning: ") && warned.contains(words), "{poor}: {warned}");
        assert_eq!(folder.ok(&format!("recipe {good}")).stderr, "", "{good}");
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
