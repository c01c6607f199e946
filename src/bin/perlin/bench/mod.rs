//! `perlin bench`

mod clock;
mod device;
mod race;
mod track;

use std::process::ExitCode;

use serde::Serialize;
use wgpu_perlin::{Backend, Engine, Projection, Recipe, Result, Size, wgpu};

use self::{race::Job, track::Track};
use crate::{console, flags::RecipeFlags, process::Outcome};

const EXAMPLES: &str = "\
Examples:
  perlin bench
  perlin bench stone --size 2048 --json";

/// Time the CPU and each adapter beside a textbook shader, and check what they draw
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Prints the figures as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    recipe: RecipeFlags,
}

#[derive(Serialize)]
struct Processor {
    name: String,
    /// Whether it is an adapter that runs on the CPU, and so says nothing of any GPU.
    is_software: bool,
    results: Vec<race::Timing>,
    /// Why it has no results.
    error: Option<String>,
}

impl Processor {
    fn new(name: String, is_software: bool, results: Result<Vec<race::Timing>>) -> Self {
        let error = results.as_ref().err().map(ToString::to_string);
        Self { name, is_software, results: results.unwrap_or_default(), error }
    }

    fn of_adapter(adapter: &wgpu::Adapter, jobs: &[Job]) -> Self {
        let info = adapter.get_info();
        let name = format!(
            "{} ({}, {})",
            info.name,
            info.backend,
            format!("{} {}", info.driver, info.driver_info).trim()
        );
        let results = Track::open(adapter).and_then(|track| {
            std::iter::once(race::textbook(&track)).chain(jobs.iter().map(|job| job.on_gpu(&track))).collect()
        });
        Self::new(name, info.device_type == wgpu::DeviceType::Cpu, results)
    }

    fn text(&self) -> String {
        let row = |result: &race::Timing| {
            let [width, height] = result.size;
            let rate = |seconds: f64| f64::from(width * height * result.slices) / seconds / 1e6;
            let by_gpu = result.gpu_seconds.map_or("-".into(), |seconds| format!("{:.1}", rate(seconds)));
            format!(
                "  {:30} {:>11} {:>10.1} {by_gpu:>12} {:>9.0} {:>9.1e} {}\n",
                result.job,
                Size::from([width, height, result.slices]).to_string(),
                rate(result.seconds),
                1e3 * result.first_seconds,
                result.max_error,
                if result.passed { "pass" } else { "FAIL" }
            )
        };
        let rows = self
            .error
            .as_ref()
            .map_or_else(|| self.results.iter().map(row).collect(), |error| format!("  {error}\n"));
        format!("{}{}\n{rows}", self.name, if self.is_software { ", a software adapter" } else { "" })
    }
}

/// Six octaves, and the recipe that was given or else `terrain`. An animation gives its first frame.
fn jobs(flags: &RecipeFlags, engine: &Engine) -> Result<[Job; 2]> {
    let (given, name) = (flags.build()?, flags.recipe.as_ref().map(|path| path.display().to_string()));
    let (mut recipe, name) = match name {
        None if given == Recipe::default() => (Recipe::preset("terrain")?, "terrain".into()),
        name => (given, name.unwrap_or("the flags' recipe".into())),
    };
    (recipe.frames, recipe.looped) = (1, false);
    if recipe.projection == Projection::Cube {
        recipe.projection = Projection::Sphere;
    }
    // Only the time matters, so a small picture's range will do.
    let measured = engine.normalized(&recipe.clone().size([64, 64, recipe.size.depth.min(16)]))?;
    Ok([Job::standard(), Job { name, recipe: engine.baked(&measured.size(recipe.size))? }])
}

pub fn run(args: Args) -> Outcome {
    let engine = Engine::new(Backend::Cpu)?;
    let jobs = jobs(&args.recipe, &engine)?;
    let simd = wgpu_perlin::simd_level()?;
    let show = |processor: Processor| -> Result<Processor> {
        if !args.json {
            console::print(processor.text())?;
        }
        Ok(processor)
    };
    if !args.json {
        let [size, wall, gpu, first, error] = ["size", "Mtexel/s", "by GPU clock", "first, ms", "max error"];
        console::print(format!("  {:30} {size:>11} {wall:>10} {gpu:>12} {first:>9} {error:>9}\n", ""))?;
    }
    let on_cpu = Processor::new(
        format!("{engine}, {simd}"),
        false,
        jobs.iter().map(|job| job.on_cpu(&engine)).collect(),
    );
    let mut processors = vec![show(on_cpu)?];
    for adapter in wgpu_perlin::adapters() {
        processors.push(show(Processor::of_adapter(&adapter, &jobs))?);
    }

    let passed = processors.iter().flat_map(|processor| &processor.results).all(|result| result.passed);
    if args.json {
        let report = serde_json::json!({
            "version": env!("CARGO_PKG_VERSION"),
            "system": format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
            "passed": passed,
            "simd": simd,
            "processors": processors,
        });
        console::print(format!("{report:#}\n"))?;
    }
    Ok(if passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
