//! Workloads, clocks and rows.

use std::{hint::black_box, path::PathBuf, process::Command, sync::LazyLock, time::Instant};

use wgpu_perlin::{Backend, Engine, Recipe};

/// Texels along a side of the standard and fine workloads, and texels across their cells.
pub const SIDE: u32 = 4096;
pub const STANDARD: f64 = 500.0;
pub const FINE: f64 = 64.0;

pub fn workload(side: u32, cell_size: f64) -> Recipe {
    Recipe::new(side).scale(f64::from(side) / cell_size).octaves(6)
}

pub fn seconds(work: impl FnOnce()) -> f64 {
    let started = Instant::now();
    work();
    started.elapsed().as_secs_f64()
}

pub fn cpu_engine(threads: usize) -> Engine {
    Engine::new(Backend::Cpu).unwrap().threads(threads)
}

/// The best of several runs into memory that has been touched, as the rivals measure themselves.
pub fn best_of(runs: usize, floats: usize, mut work: impl FnMut(&mut [f32])) -> impl FnMut() -> f64 {
    let mut out = vec![1.0; floats];
    move || (0..runs).map(|_| seconds(|| work(black_box(&mut out)))).fold(f64::MAX, f64::min)
}

/// The time that a program prints.
pub fn printed_time(command: &mut Command) -> f64 {
    String::from_utf8_lossy(&command.output().unwrap().stdout)
        .trim()
        .parse()
        .expect("the program prints its time")
}

pub fn rival(name: &str, side: u32, cell_size: f64, runs: usize) -> impl FnMut() -> f64 {
    move || {
        printed_time(Command::new(&*RIVALS).args([
            name,
            &side.to_string(),
            &cell_size.to_string(),
            &runs.to_string(),
        ]))
    }
}

/// Each side's best time. They take turns, so that a busy spell hits both.
pub fn race(rounds: usize, mut ours: impl FnMut() -> f64, mut rival: impl FnMut() -> f64) -> [f64; 2] {
    (0..rounds).fold([f64::MAX; 2], |[a, b], _| [a.min(ours()), b.min(rival())])
}

/// A row in million texels a second. A ratio above 1 is a win.
pub fn print_rates(work: &str, rival: &str, texels: u32, times: [f64; 2]) {
    let [ours, theirs] = times.map(|time| f64::from(texels) / time / 1e6);
    let digits = |rate: f64| usize::from(rate < 100.0);
    println!(
        "| {work} | {ours:.*} Mtexel/s | {rival} | {theirs:.*} | {:.2} |",
        digits(ours),
        digits(theirs),
        ours / theirs
    );
}

/// A row of costs, such as times or sizes. A ratio above 1 is a win.
pub fn print_costs(work: &str, rival: &str, unit: &str, [ours, theirs]: [f64; 2]) {
    println!("| {work} | {ours:.1} {unit} | {rival} | {theirs:.1} | {:.2} |", theirs / ours);
}

/// The program in `benches/rivals`, built for this very processor, or for the level that `PERLIN_SIMD` holds us to.
pub static RIVALS: LazyLock<PathBuf> = LazyLock::new(|| {
    let processor = match wgpu_perlin::simd_level().unwrap() {
        _ if std::env::var_os("PERLIN_SIMD").is_none() => "native",
        "sse2" => "x86-64",
        "sse4.2" => "x86-64-v2",
        "avx2" => "x86-64-v3",
        _ => "native",
    };
    let target = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("rivals").join(processor);
    let manifest = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/rivals/Cargo.toml");
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--release", "--manifest-path", manifest, "--target-dir"]).arg(&target);
    assert!(
        cargo.env("RUSTFLAGS", format!("-C target-cpu={processor}")).status().unwrap().success(),
        "the rivals do not build"
    );
    target.join("release/rivals")
});
