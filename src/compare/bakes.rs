//! What can be proved of a recipe's bakes. The reference reads the same ones as a render does, so they are checked apart.

use super::{
    expectation::{Expectation, Scope, Storage},
    judge::Judge,
};
use crate::{
    depth::Depth,
    engine::{Engine, Layout, Rows},
    error::Result,
    recipe::{
        Recipe, Region,
        stage::Stage,
        task::{Outcome, Step, Task},
    },
    reference::{Resolved, blurred},
};

/// However few texels are compared, so many samples of each bake are.
const LEAST_SAMPLES: u64 = 1 << 12;
/// As a share of the largest sample.
const BLUR_TOLERANCE: f64 = 1e-5;

pub struct Findings {
    /// What was proved, and what was taken as it is.
    pub summary: String,
    pub failure: Option<String>,
}

/// The rows in the middle of a bake that hold about so many samples.
fn checked_rows(input: &Recipe, texel_count: u64) -> Region {
    let (width, height) = (input.size.width, input.size.height);
    let rows = texel_count.max(LEAST_SAMPLES).div_ceil(width.into()).min(height.into()) as u32;
    Region::new(0, (height - rows) / 2, width, rows)
}

fn fault_of_input(
    input: &Recipe,
    samples: &[f32],
    region: Region,
    engine: &Engine,
) -> Result<Option<String>> {
    let layout = Layout::new(input, input.size.into());
    let scope = Scope::of_texture(input, &layout, region);
    let expectation = Expectation::new(input, &scope, Storage::plain(1, Depth::F32), engine)?;
    let mut judge = Judge::new(expectation, scope.texel_count, None);
    judge.band(&layout, Rows { slice: 0, y: 0, count: input.size.height }, region, samples);
    Ok(judge.finish(String::new()).failure)
}

fn fault_of_blur(
    stage: &Stage,
    samples: &[f32],
    region: Region,
    outcome: Option<&Outcome>,
) -> Option<String> {
    let (Task::Bake(Step::Blur { sigma }), Outcome::Samples(found)) = (stage.task, outcome?) else {
        return None;
    };
    let (rows, first) =
        (region.y as usize..(region.y + region.height) as usize, (region.y * region.width) as usize);
    let expected = blurred(&Resolved::new(&stage.input), samples, sigma, rows);
    let errors =
        (first..).zip(expected).map(|(index, expected)| (f64::from(found.codes.get(index)) - expected).abs());
    let (error, largest) =
        (errors.max_by(f64::total_cmp)?, samples.iter().map(|sample| sample.abs()).fold(1.0, f32::max));
    (error.is_nan() || error > BLUR_TOLERANCE * f64::from(largest))
        .then(|| format!("a blur is off by {error:.2e}"))
}

/// For a baked recipe, of which `texel_count` texels are compared. `None` if it has no bakes.
pub fn check(recipe: &Recipe, texel_count: u64, engine: &Engine) -> Result<Option<Findings>> {
    let mut stages = recipe.all_stages()?;
    stages.retain(|stage| matches!(stage.task, Task::Bake(_)));
    let Some(first) = stages.first() else { return Ok(None) };
    let (region, height, mut failure) =
        (checked_rows(&first.input, texel_count), first.input.size.height, None);
    for (index, stage) in stages.iter().enumerate() {
        let is_new = stages[..index].iter().all(|earlier| earlier.input != stage.input);
        let is_blur = matches!(stage.task, Task::Bake(Step::Blur { .. }));
        if failure.is_none() && (is_new || is_blur) {
            let samples = engine.plain_samples(&stage.input)?;
            let of_input =
                if is_new { fault_of_input(&stage.input, &samples, region, engine)? } else { None };
            failure = (of_input.map(|why| format!("in the input of {}, {why}", stage.task.name())))
                .or_else(|| fault_of_blur(stage, &samples, region, recipe.finished.get(stage)));
        }
    }
    let mut names: Vec<_> = stages.iter().map(|stage| stage.task.name()).collect();
    names.sort_unstable();
    names.dedup();
    let blurs = if names.contains(&"blur") { " and the blurs" } else { "" };
    let mut summary = format!("checked the inputs{blurs} on {} of {height} rows", region.height);
    names.retain(|&name| name != "blur");
    if !names.is_empty() {
        summary += &format!("; taken as computed: {}", names.join(", "));
    }
    Ok(Some(Findings { summary, failure }))
}
