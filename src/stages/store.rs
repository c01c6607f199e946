//! Running a recipe's stages, and keeping what each gave by its own inputs.

use std::{
    borrow::Cow,
    sync::{Arc, OnceLock},
};

use super::{
    equalize,
    normalize::{bare_height, bare_layers, stretch_height, stretch_layers},
    unfinished::{Unfinished, from_texture, textures},
};
use crate::{
    cache::{Allocation, Cache},
    cpu::{self, Executable},
    error::RecipeError,
    program::{self, Live, Program, Tables, View},
    recipe::{
        Channels, Recipe, Resolved,
        pixels::Pixels,
        stage::Stage,
        task::{Outcome, Task},
        text::Keyed,
    },
};

/// A recipe's last stage, ready for either fast back end.
pub struct Lowered {
    recipe: Recipe,
    view: View,
    pub program: Arc<Program>,
    executable: OnceLock<Arc<Executable>>,
}

/// The back end of a field's stages, which gives the same bits everywhere.
const PLAIN: &str = "plain";

enum Kept {
    Tables(Tables),
    /// Back ends differ in their last bits, so an outcome is kept with the name of the one that made it.
    Outcome {
        stage: Box<Stage>,
        backend: &'static str,
        outcome: Outcome,
    },
    Lowered(Arc<Lowered>),
}

impl Kept {
    fn lowering_of(&self, recipe: &Recipe, view: View) -> Option<Arc<Lowered>> {
        let Self::Lowered(known) = self else { return None };
        // Finished stages make no recipes differ, but one without them is not ready.
        let is_as_ready = known.recipe.finished.0.len() == recipe.finished.0.len();
        (known.view == view && is_as_ready && known.recipe == *recipe).then(|| known.clone())
    }
}

#[derive(Default)]
pub struct Stages {
    kept: Cache<Kept>,
    unfinished: Unfinished,
}

/// Equal recipes have equal ones. It is made of their numbers, which is all that changes from frame to frame.
fn fingerprint(table: &dyn Keyed) -> u64 {
    let mut hash = 0u64;
    table.each_key(&mut |row, slot| {
        let mut mix = |bits: u64| hash = (hash.rotate_left(23) ^ bits).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        slot.numbers(row.key.name, &mut |number| mix((number + 0.0).to_bits()));
        slot.tables(&mut |_, inner| mix(fingerprint(inner)));
    });
    hash
}

fn allocation<T: ?Sized>(shared: &Arc<T>, bytes: usize) -> Allocation {
    Allocation { identity: Arc::as_ptr(shared).addr() as u64, bytes }
}

fn allocation_of(tables: &Tables) -> Allocation {
    allocation(&tables.entries, tables.byte_count())
}

fn allocation_of_pixels(pixels: &Arc<Pixels>) -> Allocation {
    allocation(pixels, pixels.codes.bytes().len())
}

impl Lowered {
    pub fn executable(&self) -> Arc<Executable> {
        self.executable.get_or_init(|| Arc::new(Executable::new(Program::clone(&self.program)))).clone()
    }

    fn allocations(&self) -> Vec<Allocation> {
        let (data, mut all) = (&self.program.data, vec![allocation_of(&self.program.tables)]);
        let images = self
            .recipe
            .images()
            .flat_map(|image| &image.pixels)
            .chain(data.lookups.iter().map(|lookup| &lookup.pixels));
        let bakes = self.recipe.finished.0.iter().filter_map(|finished| finished.outcome.samples());
        all.extend(images.chain(bakes).map(allocation_of_pixels));
        // The executable has a copy of the octaves.
        all.push(allocation(
            &self.program,
            data.sums.iter().map(|sum| 2 * size_of_val(&sum.octaves[..])).sum(),
        ));
        all.sort_by_key(|allocation| allocation.identity);
        all.dedup_by_key(|allocation| allocation.identity);
        all
    }
}

impl Stages {
    pub fn new(unfinished: Unfinished) -> Self {
        Self { kept: Cache::default(), unfinished }
    }

    pub fn budget(&self) -> usize {
        self.kept.budget()
    }

    pub fn set_budget(&self, bytes: usize) {
        self.kept.set_budget(bytes);
    }

    /// Whether the last program was this recipe's, which must then be valid.
    pub fn has_just_lowered(&self, recipe: &Recipe) -> bool {
        self.kept.newest(|kept| kept.lowering_of(recipe, View::default())).is_some()
    }

    /// The program of a valid recipe, which is kept.
    pub fn lowered(&self, recipe: &Recipe, view: View) -> Result<Arc<Lowered>, RecipeError> {
        if let Some(lowered) = self.kept.newest(|kept| kept.lowering_of(recipe, view)) {
            return Ok(lowered);
        }
        let hash = fingerprint(recipe);
        if let Some(lowered) = self.kept.find(hash, |kept| kept.lowering_of(recipe, view)) {
            return Ok(lowered);
        }
        let program = Arc::new(self.lower(recipe, view)?);
        let lowered =
            Arc::new(Lowered { recipe: recipe.clone(), view, program, executable: OnceLock::new() });
        self.kept.keep(hash, Kept::Lowered(lowered.clone()), lowered.allocations());
        Ok(lowered)
    }

    /// The same for a caller who keeps it.
    pub fn lower(&self, recipe: &Recipe, view: View) -> Result<Program, RecipeError> {
        self.lower_with(recipe, view, self.unfinished)
    }

    pub fn lower_with(
        &self,
        recipe: &Recipe,
        view: View,
        unfinished: Unfinished,
    ) -> Result<Program, RecipeError> {
        if recipe.normalize {
            let remedy =
                "the whole texture must be measured first; pass the recipe through Engine::normalized";
            return Err(RecipeError::new("normalize", remedy));
        }
        recipe.check_images()?;
        let (mut ready, mut live) = (Cow::Borrowed(recipe), textures(recipe));
        for (number, stage) in recipe.stages().into_iter().enumerate() {
            if recipe.finished.get(&stage).is_none() {
                let outcome = match stage.task {
                    Task::Shares => self.equalizer(&stage, PLAIN, unfinished)?,
                    _ => unfinished.stand_in(&stage, number)?,
                };
                live.extend(
                    outcome
                        .samples()
                        .map(|pixels| (pixels.checksum, Live::Blur(stage.clone().into()).into())),
                );
                ready.to_mut().finished.add(stage, outcome);
            }
        }
        // Always on the CPU, so that every back end gets the same curve.
        let layers =
            || Stage::new(Task::Shares, bare_layers(recipe).equalize(false).channels(Channels::Gray));
        let equalizer = recipe.equalize.then(|| self.equalizer(&layers(), "cpu", unfinished)).transpose()?;
        let stops = equalizer.as_ref().and_then(Outcome::equalizer);
        let mut program =
            program::lower(&Resolved::new(&ready), view, stops, |seeds| self.tables(seeds, recipe.period))?;
        program.data.live = live;
        Ok(program)
    }

    /// A valid recipe without its `normalize`. `range_of` finds a picture's least and greatest value, on that `backend`.
    pub fn normalized<E>(
        &self,
        recipe: &Recipe,
        backend: &'static str,
        range_of: impl Fn(&Recipe) -> Result<[f64; 2], E>,
    ) -> Result<Recipe, E> {
        let measured = |input: Recipe| {
            let stage = Stage::new(Task::Range, input);
            match self.find(&stage, backend) {
                Some(Outcome::Range(range)) => Ok(range),
                _ => {
                    range_of(&stage.input).inspect(|&range| self.keep(&stage, backend, Outcome::Range(range)))
                }
            }
        };
        let mut stretched = recipe.clone().normalize(false);
        if let Some(height) = bare_height(recipe) {
            stretch_height(&mut stretched, measured(height)?);
        }
        stretch_layers(&mut stretched, measured(bare_layers(recipe))?);
        Ok(stretched)
    }

    /// What a field's stage has given before.
    pub fn outcome(&self, stage: &Stage) -> Option<Outcome> {
        self.find(stage, PLAIN)
    }

    pub fn keep_outcome(&self, stage: &Stage, outcome: Outcome) -> Outcome {
        self.keep(stage, PLAIN, outcome.clone());
        outcome
    }

    fn find(&self, stage: &Stage, backend: &'static str) -> Option<Outcome> {
        self.kept.find(fingerprint(&stage.input), |kept| match kept {
            Kept::Outcome { stage: known, backend: by, outcome } if **known == *stage && *by == backend => {
                Some(outcome.clone())
            }
            _ => None,
        })
    }

    fn keep(&self, stage: &Stage, backend: &'static str, outcome: Outcome) {
        let allocations = outcome.samples().into_iter().map(allocation_of_pixels).collect();
        let kept = Kept::Outcome { stage: stage.clone().into_key().into(), backend, outcome };
        self.kept.keep(fingerprint(&stage.input), kept, allocations);
    }

    fn equalizer(
        &self,
        stage: &Stage,
        backend: &'static str,
        unfinished: Unfinished,
    ) -> Result<Outcome, RecipeError> {
        if let Some(known) = self.find(stage, backend) {
            return Ok(known);
        }
        if unfinished == Unfinished::Pretend {
            return Ok(Outcome::Equalizer(equalize::equalizer(vec![0.0, 1.0]).into()));
        }
        if stage.input.reads_texture() {
            return Err(from_texture(stage.task.name()));
        }
        let executable =
            Executable::new(self.lower_with(&stage.input, View::default(), Unfinished::Refuse)?);
        let points = equalize::points(&Resolved::new(&stage.input));
        let mut values = vec![0.0; points.len()];
        match backend {
            PLAIN => cpu::points_plain(&executable, &points, &mut values),
            _ => cpu::points(cpu::level(), &executable, &points, &mut values),
        }
        let outcome =
            Outcome::Equalizer(equalize::equalizer(values.into_iter().map(f64::from).collect()).into());
        self.keep(stage, backend, outcome.clone());
        Ok(outcome)
    }

    fn tables(&self, seeds: Vec<Option<u64>>, period: u32) -> Tables {
        let hash = seeds.iter().flatten().fold(period.into(), |hash: u64, seed| hash.rotate_left(23) ^ seed);
        let known = self.kept.find(hash, |kept| match kept {
            Kept::Tables(known) if known.are_for(&seeds, period) => Some(known.clone()),
            _ => None,
        });
        known.unwrap_or_else(|| {
            let tables = Tables::new(seeds, period);
            self.kept.keep(hash, Kept::Tables(tables.clone()), vec![allocation_of(&tables)]);
            tables
        })
    }
}

/// Lowers a valid recipe, from nothing.
pub fn lower(recipe: &Recipe, view: View) -> Result<Program, RecipeError> {
    Stages::default().lower(recipe, view)
}

/// The same for its structure, with nothing baked or measured.
#[cfg(test)]
pub fn lower_unfinished(recipe: &Recipe, view: View) -> Program {
    Stages::new(Unfinished::Pretend).lower(&recipe.clone().normalize(false), view).unwrap()
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::recipe::{Image, Map, Noise, Shape};

    #[test]
    fn a_stage_runs_again_only_when_its_own_inputs_change() {
        let (stages, runs) = (Stages::default(), Cell::new(0));
        let recipe = Recipe::new(64).octaves(2).normalize(true);
        let runs_again = |recipe: Recipe, backend| {
            let before = runs.get();
            let range_of = |_: &Recipe| Ok::<_, RecipeError>([0.0, f64::from(runs.replace(runs.get() + 1))]);
            stages.normalized(&recipe, backend, range_of).unwrap();
            runs.get() > before
        };
        assert!(runs_again(recipe.clone(), "cpu") && runs_again(recipe.clone(), "gpu"));
        assert!(!runs_again(recipe.clone().shape(Shape::default().levels([0.2, 0.25])), "cpu"));
        assert!(!runs_again(recipe.clone().map(Map::Normal).strength(0.3), "cpu"));
        assert!(!runs_again(
            recipe.clone().named_field("unused", Noise::default()).parameter("sea", 0.5),
            "cpu"
        ));
        assert!(runs_again(recipe.clone().octaves(3), "cpu") && runs_again(recipe.seed(1), "cpu"));
    }

    #[test]
    fn hundreds_of_recipes_a_frame_are_lowered_once() {
        let (stages, dissolve) = (Stages::default(), Recipe::preset("dissolve").unwrap());
        let frame =
            || (0..200).map(|seed| stages.lowered(&dissolve.clone().seed(seed), View::default()).unwrap());
        let first: Vec<_> = frame().collect();
        assert!(frame().zip(&first).all(|(again, first)| Arc::ptr_eq(&again, first)));
    }

    #[test]
    fn dropped_images_stay_only_within_the_budget() {
        let stages = Stages::default();
        stages.set_budget(5 << 20);
        let render_and_drop = |index: u8| {
            let image = Image::from_u8([1024, 1024], vec![index; 1 << 20]).unwrap();
            stages.lowered(&Recipe::new(8).field(image.clone()).equalize(true), View::default()).unwrap();
            Arc::downgrade(&image.pixels.unwrap())
        };
        let images: Vec<_> = (0..40).map(render_and_drop).collect();
        let alive = || images.iter().filter(|pixels| pixels.strong_count() > 0).count();
        assert!((1..=4).contains(&alive()), "{}", alive());
        stages.set_budget(0);
        assert_eq!(alive(), 0);
    }
}
