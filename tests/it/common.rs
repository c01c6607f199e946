//! Engines, files and the command, as the tests share them.

use std::{
    path::{Path, PathBuf},
    process::Command,
    sync::LazyLock,
};

use wgpu_perlin::{wgpu, *};

/// A device with WebGPU's default limits and no optional feature. A validation error on it panics.
pub static DEVICE: LazyLock<(wgpu::Device, wgpu::Queue)> = LazyLock::new(new_device);
pub static GPU: LazyLock<Engine> = LazyLock::new(|| Engine::with_device(&DEVICE.0, &DEVICE.1).unwrap());
pub static CPU: LazyLock<Engine> = LazyLock::new(|| Engine::new(Backend::Cpu).unwrap());
pub static REFERENCE: LazyLock<Engine> = LazyLock::new(|| Engine::new(Backend::Reference).unwrap());

pub fn new_device() -> (wgpu::Device, wgpu::Queue) {
    static ADAPTER: LazyLock<wgpu::Adapter> =
        LazyLock::new(|| adapters().into_iter().next().expect("no GPU adapter; scripts/test installs one"));
    let (device, queue) = pollster::block_on(ADAPTER.request_device(&Default::default())).unwrap();
    // Under OpenGL, dropping a device deletes the vertex array that the adapter's other devices draw with.
    std::mem::forget(device.clone());
    (device, queue)
}

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// With small bakes, which are quick.
pub fn presets() -> impl Iterator<Item = Recipe> {
    Preset::ALL.iter().map(|preset| Recipe::preset(preset.name()).unwrap().bake(96))
}

/// Those that have no bake, and so go on for ever and can be exported.
pub fn endless_presets() -> impl Iterator<Item = Recipe> {
    presets().filter(|recipe| Sampler::new(recipe).is_ok())
}

pub fn floats(recipe: &Recipe) -> Vec<f32> {
    CPU.render(recipe).unwrap()
}

pub fn mean(values: impl IntoIterator<Item = f32>) -> f64 {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + f64::from(value), count + 1.0));
    sum / count
}

pub fn extremes(values: &[f32]) -> (f32, f32) {
    values.iter().fold((f32::MAX, f32::MIN), |(low, high), &value| (low.min(value), high.max(value)))
}

pub fn max_difference<T: Copy + Into<f64>>(a: &[T], b: &[T]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(&a, &b)| (a.into() - b.into()).abs()).max_by(f64::total_cmp).unwrap()
}

/// `region` of every slice of a whole render.
pub fn cut<T: Copy>(whole: &[T], recipe: &Recipe, region: Region) -> Vec<T> {
    let channels = recipe.output_channels().count();
    let rows = whole.chunks(recipe.size.width as usize * channels).zip((0..recipe.size.height).cycle());
    let inside = rows.filter(|(_, y)| (region.y..region.y + region.height).contains(y));
    inside
        .flat_map(|(row, _)| &row[region.x as usize * channels..][..region.width as usize * channels])
        .copied()
        .collect()
}

#[track_caller]
pub fn assert_parity(engine: &Engine, recipe: &Recipe) -> Report {
    let report = Comparison::default().engine(recipe, engine).unwrap();
    assert!(report.passed(), "{report:?}\n{}", recipe.to_toml());
    report
}

#[track_caller]
pub fn assert_chunk_joins(engine: &Engine, recipe: &Recipe, region: Region) {
    let (whole, part) =
        (engine.render::<f32>(recipe).unwrap(), engine.render_region::<f32>(recipe, region).unwrap());
    let bits = |values: &[f32]| values.iter().map(|value| value.to_bits()).collect::<Vec<_>>();
    assert!(bits(&part) == bits(&cut(&whole, recipe, region)), "{region} on {engine}\n{}", recipe.to_toml());
}

/// A seeded configuration for a property test.
pub fn cases(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(2002);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        max_shrink_iters: 64,
        ..Default::default()
    }
}

/// A scratch folder to run `perlin` in.
pub struct Folder(tempfile::TempDir);

/// The status of a process that died of a signal.
pub const KILLED: i32 = -1;

pub struct Ran {
    pub status: i32,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Ran {
    pub fn text(&self) -> String {
        String::from_utf8(self.stdout.clone()).unwrap()
    }

    /// Asserts the status and a single line that has all of `words`.
    #[track_caller]
    pub fn assert_failed(&self, status: i32, words: &[&str]) {
        assert_eq!((self.status, self.stderr.lines().count()), (status, 1), "{}", self.stderr);
        assert!(
            self.stderr.starts_with("error: ") && words.iter().all(|word| self.stderr.contains(word)),
            "{words:?}: {}",
            self.stderr
        );
    }
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Self {
        Self {
            status: output.status.code().unwrap_or(KILLED),
            stdout: output.stdout,
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        }
    }
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).expect(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = self
            .0
            .path()
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name().to_string_lossy().into())
            .collect();
        names.sort();
        names
    }

    /// `perlin` with `args`, which are split at spaces outside double quotes.
    pub fn command(&self, args: &str) -> Command {
        let words = args
            .split('"')
            .enumerate()
            .flat_map(|(i, part)| if i % 2 == 1 { vec![part] } else { part.split_whitespace().collect() });
        let mut command = Command::new(env!("CARGO_BIN_EXE_perlin"));
        command.args(words).current_dir(self.0.path());
        command
    }

    pub fn run(&self, args: &str) -> Ran {
        self.command(args).output().unwrap().into()
    }

    #[track_caller]
    pub fn ok(&self, args: &str) -> Ran {
        let ran = self.run(args);
        assert_eq!(ran.status, 0, "perlin {args}: {}{}", ran.stderr, String::from_utf8_lossy(&ran.stdout));
        ran
    }

    /// The file that `perlin render FLAGS -o NAME` writes on the CPU.
    #[track_caller]
    pub fn render(&self, flags: &str, name: &str) -> Vec<u8> {
        self.ok(&format!("render {flags} --backend cpu -o \"{name}\""));
        self.read(name)
    }
}
