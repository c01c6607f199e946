//! Whole processes, from start to a PNG on the disk.

use std::{ffi::OsStr, path::Path, process::Command};

use crate::timing::*;

const ROUNDS: usize = 7;
const PERLIN: &str = env!("CARGO_BIN_EXE_perlin");
const STANDARD_FLAGS: &str = "--cell-size 500 --octaves 6 --depth 16";

/// Milliseconds of a run that has no old file to replace.
fn run(folder: &Path, program: impl AsRef<OsStr>, args: &str, file: &str) -> f64 {
    let _ = std::fs::remove_file(folder.join(file));
    let mut command = Command::new(program);
    command.args(args.split(' ')).current_dir(folder);
    1e3 * seconds(|| assert!(command.status().unwrap().success(), "{args} failed"))
}

fn ours(folder: &Path, flags: &str) -> f64 {
    run(folder, PERLIN, &format!("render -q -o ours.png {flags}"), "ours.png")
}

/// Peak memory in MB, from GNU time.
fn memory(folder: &Path, flags: &str) -> Option<f64> {
    let args = ["-f", "%M", PERLIN, "render", "-q", "-o", "ours.png"].into_iter().chain(flags.split(' '));
    let output = Command::new("time").args(args).current_dir(folder).output().ok()?;
    Some(String::from_utf8_lossy(&output.stderr).lines().last()?.parse::<f64>().ok()? * 1024.0 / 1e6)
}

pub fn commands() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    let sizes =
        || ["ours.png", "rival.png"].map(|file| folder.join(file).metadata().unwrap().len() as f64 / 1e6);

    let standard = format!("--backend cpu --size 4096 {STANDARD_FLAGS}");
    let times =
        race(ROUNDS, || ours(folder, &standard), || run(folder, &*RIVALS, "png rival.png", "rival.png"));
    print_costs("Process, standard to 16-bit PNG", "`quick-noise` and `image`", "ms", times);
    print_costs("its file", "", "MB", sizes());

    let tenfold = format!("--backend cpu --size 12953 {STANDARD_FLAGS}");
    let [large, small] = race(ROUNDS, || ours(folder, &tenfold), || ours(folder, &standard));
    print_costs("Process, ten times the texels", "ten standard runs", "ms", [large, 10.0 * small]);
    match (memory(folder, &tenfold), memory(folder, &standard)) {
        (Some(large), Some(small)) => print_costs("its memory", "one standard run", "MB", [large, small]),
        _ => eprintln!("no memory figures without GNU time"),
    }

    if Command::new("vips").arg("--version").output().is_err() {
        return eprintln!("no `vips perlin` figures without libvips-tools");
    }
    for (work, side, flags, rounds) in [
        ("Process, 8192², one octave, 8-bit PNG", 8192, "--backend cpu", 3),
        ("the same with `--compression small`", 8192, "--backend cpu --compression small", 3),
        ("Process, 256², `--backend auto`", 256, "--backend auto", ROUNDS),
    ] {
        let vips = format!("perlin rival.png {side} {side} --cell-size {} --uchar", side / 8);
        let times = race(
            rounds,
            || ours(folder, &format!("--size {side} {flags}")),
            || run(folder, "vips", &vips, "rival.png"),
        );
        print_costs(work, "`vips perlin`", "ms", times);
        if side > 256 {
            print_costs("its file", "", "MB", sizes());
        }
    }
}
