//! `perlin compare`

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

use wgpu_perlin::{Backend, Comparison, Error, Format, Recipe, Region, Report, Result};

use crate::{
    backend::BackendFlags,
    console,
    flags::{self, RecipeFlags},
    parse::number,
    picture,
    process::Outcome,
};

const EXAMPLES: &str = "\
Examples:
  perlin compare --octaves 8 --offset 1e9,-1e9
  perlin compare terrain --backend cpu --heatmap errors.png
  perlin compare --file from-another-machine.exr --json";

/// Hold a back end or a stored image against the f64 reference
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Checks this PNG, TIFF, EXR, KTX2 or DDS in place of a back end, by the recipe in it unless one is given. Or a set, by its
    /// .vrt or a name such as 't_{x}_{y}.r16'. It may be given many times
    #[arg(long, value_name = "IMAGE", conflicts_with_all = ["backend", "adapter"])]
    file: Vec<PathBuf>,
    /// Only this part of the texture, in texels
    #[arg(long, value_name = "X,Y,WxH", allow_hyphen_values = true)]
    region: Option<Region>,
    /// The largest error that passes [default: 1e-5, more if the recipe amplifies rounding]
    #[arg(long, value_name = "T", value_parser = number, allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// Draws both pictures and their difference to a PNG
    #[arg(long, value_name = "FILE")]
    heatmap: Option<PathBuf>,
    /// Prints the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    recipe: RecipeFlags,
    /// What is left of `--file *.png`, once the first file is the flag's and the second is taken for the recipe.
    #[arg(hide = true, requires = "file", value_name = "IMAGE")]
    more_files: Vec<PathBuf>,
    #[command(flatten)]
    backend: BackendFlags,
}

fn text(report: &Report) -> String {
    let [x, y, slice] = report.worst;
    let mut rows = vec![
        ("tested", report.subject.clone()),
        ("texels", report.texels.to_string()),
        ("max error", format!("{:.2e}", report.max_error)),
        ("mean error", format!("{:.2e}", report.mean_error)),
        ("rms error", format!("{:.2e}", report.rms_error)),
        (
            "worst texel",
            format!("{x},{y}{}", if slice > 0 { format!(" of slice {slice}") } else { String::new() }),
        ),
        (
            "codes that differ",
            format!("{} at 8 bits, {} at 16 bits", report.differing_codes_8, report.differing_codes_16),
        ),
        (
            "time",
            format!(
                "{:.3} s, and {:.3} s for the reference",
                report.subject_time.as_secs_f64(),
                report.reference_time.as_secs_f64()
            ),
        ),
    ];
    if report.edge_texels > 0 {
        let (edges, ties) = (report.edge_texels - report.tie_texels, report.tie_texels);
        let share = |count: u64| 100.0 * count as f64 / report.texels as f64;
        let mut excused =
            format!("{edges} texels ({:.2}%) on an edge, where rounding picks the value", share(edges));
        if ties > 0 {
            excused += &format!(", and {ties} ({:.2}%) exactly on a jump", share(ties));
        }
        if report.close_calls > 0 {
            excused += &format!("; the chance of {} point(s) is too close to call", report.close_calls);
        }
        rows.push(("excused", excused));
        rows.push(("error elsewhere", format!("{:.2e} at the most", report.max_unexcused_error)));
    }
    rows.extend(report.bakes.clone().map(|bakes| ("bakes", bakes)));
    if report.not_finite > 0 {
        rows.push(("NaN or infinite", format!("{} samples", report.not_finite)));
    }
    rows.push((
        "result",
        format!(
            "{}, at a tolerance of {:.2e}",
            if report.passed() { "pass" } else { "FAIL" },
            report.tolerance
        ),
    ));
    rows.extend(report.failure.clone().map(|failure| ("because", failure)));
    console::table(&rows)
}

fn json(report: &Report, adapter: Option<String>) -> serde_json::Value {
    serde_json::json!({
        "passed": report.passed(),
        "subject": report.subject,
        "adapter": adapter,
        "texels": report.texels,
        "tolerance": report.tolerance,
        // JSON has no infinity, and a script that compares numbers must not take NaN for a pass.
        "max_error": report.max_error.min(f64::MAX),
        "max_unexcused_error": report.max_unexcused_error.min(f64::MAX),
        "mean_error": report.mean_error,
        "rms_error": report.rms_error,
        "worst": report.worst,
        "differing_codes_8": report.differing_codes_8,
        "differing_codes_16": report.differing_codes_16,
        "not_finite": report.not_finite,
        "edge_texels": report.edge_texels,
        "tie_texels": report.tie_texels,
        "close_calls": report.close_calls,
        "wrong_texels": report.wrong_texels,
        "bakes": report.bakes,
        "failure": report.failure,
        "subject_seconds": report.subject_time.as_secs_f64(),
        "reference_seconds": report.reference_time.as_secs_f64(),
    })
}

/// Whether a recipe's file has pixels too.
fn is_image(path: &Path) -> bool {
    path.is_file() && Format::from_extension(&path.extension().unwrap_or_default().to_string_lossy()).is_ok()
}

impl Args {
    /// In `--file a.png b.png`, the second is the recipe for the first. But a shell makes the same of `--file *.png`. So if
    /// more follow, or if both hold one recipe, it is checked too.
    fn sort_files(&mut self) -> Result<()> {
        let Some(source) = self.recipe.recipe.clone().filter(|_| !self.file.is_empty()) else {
            return Ok(());
        };
        let holds_its_recipe = |file: &PathBuf| {
            Recipe::find_unloaded(file).is_ok_and(|own| Recipe::find_unloaded(&source) == Ok(own))
        };
        if !is_image(&source) {
            return self.more_files.first().map_or(Ok(()), |more| {
                Err(Error::Input(format!("{source:?} is the recipe, so {more:?} is one too many; put --file before each file to check")))
            });
        }
        if self.file.contains(&source) && self.more_files.is_empty() {
            return Ok(());
        }
        if self.more_files.is_empty() && !self.file.iter().all(holds_its_recipe) {
            console::say(format_args!(
                "warning: {source:?} gives only its recipe, and its pixels are not looked at; to check it too, put --file before it"
            ));
            return Ok(());
        }
        self.file.extend(self.recipe.recipe.take().into_iter().chain(self.more_files.drain(..)));
        Ok(())
    }

    /// Compares a file, or else a back end, and gives the adapter's name with the report.
    fn compare(&self, file: Option<&PathBuf>) -> Result<(Report, Option<String>)> {
        let mut flags = self.recipe.clone();
        if let (None, Some(file)) = (&flags.recipe, file) {
            // Flags alone may describe an image that has lost its recipe.
            match Recipe::find_unloaded(file) {
                Ok(_) => flags.recipe = Some(file.clone()),
                Err(error) if flags.build()? == Recipe::default() => return Err(error.into()),
                Err(_) => {}
            }
        }
        let recipe = flags.build()?;
        let mut comparison = Comparison::default().heatmap(self.heatmap.is_some());
        (comparison.region, comparison.tolerance) = (self.region, self.tolerance);
        comparison.check(&recipe)?;
        if let Some(heatmap) = &self.heatmap {
            picture::check(heatmap)?;
            let inputs = file.into_iter().chain(&flags.recipe).map(PathBuf::as_path);
            inputs.chain(recipe.image_files()).try_for_each(|input| flags::protect(input, heatmap))?;
        }

        let (report, adapter) = match file {
            Some(file) => (comparison.file(&recipe, file)?, None),
            None => {
                let running = self.backend.open(Backend::Gpu, &recipe)?;
                flags::warn(&recipe);
                (comparison.engine(&recipe, &running.engine)?, running.engine.adapter().map(|info| info.name))
            }
        };
        if let Some((path, heatmap)) = self.heatmap.as_ref().zip(report.heatmap.as_ref()) {
            picture::save(path, heatmap.width, heatmap.height, &heatmap.rgb)?;
        }
        Ok((report, adapter))
    }
}

pub fn run(mut args: Args) -> Outcome {
    args.sort_files()?;
    if args.file.len() > 1 && args.heatmap.is_some() {
        return Err(Error::Input(
            "a heat map is of one file or one set; drop --heatmap, or give one --file".into(),
        ));
    }
    let files: Vec<_> = if args.file.is_empty() { vec![None] } else { args.file.iter().map(Some).collect() };
    let (mut reports, mut have_passed) = (Vec::new(), true);
    for file in files {
        let (report, adapter) = args.compare(file)?;
        have_passed &= report.passed();
        if !args.json {
            console::print(format!("{}{}", if reports.is_empty() { "" } else { "\n" }, text(&report)))?;
        }
        reports.push(json(&report, adapter));
    }
    if args.json {
        // The keys are those of the first file that failed, or else of the first.
        let mut summary =
            reports.iter().find(|report| report["passed"] == false).unwrap_or(&reports[0]).clone();
        if reports.len() > 1 {
            summary["files"] = reports.into();
        }
        console::print(format!("{summary:#}\n"))?;
    }
    Ok(if have_passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
