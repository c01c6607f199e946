//! `perlin compare`

use std::{path::PathBuf, process::ExitCode};

use wgpu_perlin::{Backend, Comparison, Recipe, Region, Report};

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
    /// Checks this PNG, TIFF, EXR, KTX2 or DDS in place of a back end, by the recipe in it unless one is given
    #[arg(long, value_name = "IMAGE", conflicts_with_all = ["backend", "adapter"])]
    file: Option<PathBuf>,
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
        rows.push(("excused", excused));
        rows.push(("error elsewhere", format!("{:.2e} at the most", report.max_unexcused_error)));
    }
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

fn json(report: &Report, adapter: Option<String>) -> String {
    let fields = serde_json::json!({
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
        "wrong_texels": report.wrong_texels,
        "failure": report.failure,
        "subject_seconds": report.subject_time.as_secs_f64(),
        "reference_seconds": report.reference_time.as_secs_f64(),
    });
    format!("{fields:#}\n")
}

pub fn run(mut args: Args) -> Outcome {
    if let (None, Some(file)) = (&args.recipe.recipe, &args.file) {
        // Flags alone may describe an image that has lost its recipe.
        match Recipe::open(file) {
            Ok(_) => args.recipe.recipe = Some(file.clone()),
            Err(error) if args.recipe.build()? == Recipe::default() => return Err(error.into()),
            Err(_) => {}
        }
    }
    let recipe = args.recipe.build()?;
    let mut comparison = Comparison::default().heatmap(args.heatmap.is_some());
    (comparison.region, comparison.tolerance) = (args.region, args.tolerance);
    comparison.check(&recipe)?;
    if let Some(heatmap) = &args.heatmap {
        picture::check(heatmap)?;
        [&args.file, &args.recipe.recipe]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
            .chain(recipe.image_files())
            .try_for_each(|input| flags::protect(input, heatmap))?;
    }

    let (report, adapter) = match &args.file {
        Some(file) => (comparison.file(&recipe, file)?, None),
        None => {
            let running = args.backend.open(Backend::Gpu, &recipe)?;
            flags::warn(&recipe);
            (comparison.engine(&recipe, &running.engine)?, running.engine.adapter().map(|info| info.name))
        }
    };
    if let Some((path, heatmap)) = args.heatmap.zip(report.heatmap.as_ref()) {
        picture::save(&path, heatmap.width, heatmap.height, &heatmap.rgb)?;
    }
    console::print(if args.json { json(&report, adapter) } else { text(&report) })?;
    Ok(if report.passed() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
