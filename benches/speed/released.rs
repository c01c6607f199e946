//! This commit beside the released one: presets to memory, and whole commands with their output thrown away.

use std::{
    path::PathBuf,
    process::{Command, Stdio},
    sync::LazyLock,
};

use wgpu_perlin::{Backend, Engine, Preset, Recipe};

use crate::timing::*;

const GALLERY: [&str; 8] = ["terrain", "marble", "fire", "caustics", "stone", "wood", "clouds", "water"];

/// The path of a program that `scripts/released` builds.
fn built(program: &str) -> PathBuf {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/released");
    let built = Command::new(script).arg(program).stderr(Stdio::inherit()).output().unwrap();
    assert!(built.status.success(), "the released commit does not build");
    String::from_utf8(built.stdout).unwrap().trim().into()
}

static RELEASED: LazyLock<PathBuf> = LazyLock::new(|| built("build"));
static TIMER: LazyLock<PathBuf> = LazyLock::new(|| built("timer"));

/// Milliseconds of this command and of the released one. Mesa keeps no compiled shaders between runs.
fn race_commands(rounds: usize, flags: &str) -> [f64; 2] {
    let run = |program: PathBuf| {
        let mut command = Command::new(program);
        command.args(format!("render {flags} --quiet --format npy -o -").split(' '));
        command.env("MESA_SHADER_CACHE_DISABLE", "true").stdout(Stdio::null());
        move || 1e3 * seconds(|| assert!(command.status().unwrap().success(), "{flags} failed"))
    };
    race(rounds, run(env!("CARGO_BIN_EXE_perlin").into()), run(RELEASED.clone()))
}

/// Milliseconds of a preset to memory, with its shaders compiled, here and in the released library.
fn race_preset(rounds: usize, preset: &str, engine: &Engine) -> [f64; 2] {
    let recipe = Recipe::preset(preset).unwrap();
    let mut texels: Vec<u8> = engine.render(&recipe).unwrap();
    let mut run = |_| seconds(|| engine.fill(&recipe, recipe.size.into(), &mut texels).unwrap());
    let ours = || (0..4).map(&mut run).fold(f64::MAX, f64::min);
    let released = || printed_time(Command::new(&*TIMER).args([preset, engine.backend().name()]));
    race(rounds, ours, released).map(|time| 1e3 * time)
}

/// Prints one row for all the presets, and one for the preset that gains least.
fn gallery(work: &str, race_preset: impl Fn(&str) -> [f64; 2]) {
    let times = GALLERY.map(race_preset);
    let mean = |side: usize| times.iter().map(|pair| pair[side]).product::<f64>().powf(1.0 / 8.0);
    print_costs(&format!("{work}, eight presets' geometric mean"), "the release", "ms", [mean(0), mean(1)]);
    let gain = |[ours, theirs]: [f64; 2]| theirs / ours;
    let (preset, least) =
        GALLERY.into_iter().zip(times).min_by(|a, b| gain(a.1).total_cmp(&gain(b.1))).unwrap();
    print_costs(&format!("the least gain, `{preset}`"), "the release", "ms", least);
}

pub fn cpu() {
    let plain = "--backend cpu --threads 1 --size 16384 --cell-size 500 --octaves 6 --depth 32";
    print_costs("CPU, plain noise at 16384²", "the release", "ms", race_commands(5, plain));
    for preset in Preset::ALL.iter().map(|preset| preset.name()) {
        print_costs(&format!("CPU, `{preset}`"), "the release", "ms", race_preset(3, preset, &cpu_engine(1)));
    }
}

pub fn gpu() {
    let plain = "--backend gpu --cell-size 500 --octaves 6 --depth 32";
    print_costs(
        "GPU, plain noise at 4096²",
        "the release",
        "ms",
        race_commands(3, &format!("{plain} --size 4096")),
    );
    print_costs(
        "GPU, first use, plain noise",
        "the release",
        "ms",
        race_commands(5, &format!("{plain} --size 16")),
    );
    gallery("GPU, first use", |preset| race_commands(2, &format!("{preset} --backend gpu --size 16")));
    let engine = Engine::new(Backend::Gpu).unwrap().threads(1);
    for preset in ["mountains", "terrain", "clouds", "stone", "marble", "caustics"] {
        print_costs(&format!("GPU, `{preset}`"), "the release", "ms", race_preset(2, preset, &engine));
    }
}
