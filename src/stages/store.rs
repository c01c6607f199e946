//! Running a recipe's stages, and keeping what each gave by its own inputs.

use std::{
    borrow::Cow,
    sync::{Arc, OnceLock},
};

use super::{
    equalize,
    normalize::{stretch_height, stretch_layers},
    stage::{Stage, Step},
};
use crate::{
    cache::{Allocation, Cache},
    cpu::{self, Executable},
    error::RecipeError,
    program::{self, Program, Tables, View},
    recipe::{Recipe, Resolved, Stop, text::Keyed},
};

/// A recipe's last stage, ready for either fast back end.
pub struct Lowered {
    recipe: Recipe,
    view: View,
    pub program: Arc<Program>,
    executable: OnceLock<Arc<Executable>>,
}

#[derive(Clone)]
enum Measurement {
    Equalizer(Arc<[Stop]>),
    Range([f64; 2]),
}

enum Kept {
    Tables(Tables),
    /// Back ends differ in their last bits, so a range is kept with the name of the one that found it.
    Measurement {
        stage: Box<Stage>,
        backend: &'static str,
        result: Measurement,
    },
    Lowered(Arc<Lowered>),
}

impl Kept {
    fn lowering_of(&self, recipe: &Recipe, view: View) -> Option<Arc<Lowered>> {
        match self {
            Self::Lowered(known) if known.view == view && known.recipe == *recipe => Some(known.clone()),
            _ => None,
        }
    }
}

/// A recipe whose stages have run.
struct Staged<'a> {
    /// With `normalize` folded into its levels.
    recipe: Cow<'a, Recipe>,
    equalizer: Option<Arc<[Stop]>>,
}

#[derive(Default)]
pub struct Stages {
    kept: Cache<Kept>,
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
        all.extend(images.map(|pixels| allocation(pixels, pixels.codes.bytes().len())));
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
        let remedy = "the whole texture must be measured first; pass the recipe through Engine::normalized";
        let Staged { recipe, equalizer } =
            self.run(recipe, "none", |_| Err(RecipeError::new("normalize", remedy)))?;
        program::lower(&Resolved::new(&recipe), view, equalizer.as_deref(), |seeds| {
            self.tables(seeds, recipe.period)
        })
    }

    /// A valid recipe without its `normalize`. `range_of` finds a picture's least and greatest value, on that `backend`.
    pub fn normalized<E: From<RecipeError>>(
        &self,
        recipe: &Recipe,
        backend: &'static str,
        range_of: impl Fn(&Recipe) -> Result<[f64; 2], E>,
    ) -> Result<Recipe, E> {
        Ok(self.run(recipe, backend, range_of)?.recipe.into_owned().normalize(false))
    }

    fn run<'a, E: From<RecipeError>>(
        &self,
        recipe: &'a Recipe,
        backend: &'static str,
        range_of: impl Fn(&Recipe) -> Result<[f64; 2], E>,
    ) -> Result<Staged<'a>, E> {
        let mut staged = Staged { recipe: Cow::Borrowed(recipe), equalizer: None };
        for stage in Stage::list(recipe) {
            let step = stage.step;
            let result = match step {
                // Always on the CPU, so that every back end gets the same curve.
                Step::Shares => self.measurement(stage, "cpu", |input| Ok::<_, E>(self.equalizer(input)?)),
                _ => self.measurement(stage, backend, |input| range_of(input).map(Measurement::Range)),
            };
            match result? {
                Measurement::Equalizer(stops) => staged.equalizer = Some(stops),
                Measurement::Range(range) if step == Step::RangeOfHeight => {
                    stretch_height(staged.recipe.to_mut(), range)
                }
                Measurement::Range(range) => stretch_layers(staged.recipe.to_mut(), range),
            }
        }
        Ok(staged)
    }

    fn measurement<E>(
        &self,
        mut stage: Stage,
        backend: &'static str,
        measure: impl FnOnce(&Recipe) -> Result<Measurement, E>,
    ) -> Result<Measurement, E> {
        let hash = fingerprint(&stage.input);
        let known = self.kept.find(hash, |kept| match kept {
            Kept::Measurement { stage: known, backend: by, result } if **known == stage && *by == backend => {
                Some(result.clone())
            }
            _ => None,
        });
        if let Some(result) = known {
            return Ok(result);
        }
        let result = measure(&stage.input)?;
        // A checksum tells images apart, so their pixels need not be held.
        stage.input.images_mut().for_each(|(_, image)| image.pixels = None);
        let kept = Kept::Measurement { stage: stage.into(), backend, result: result.clone() };
        self.kept.keep(hash, kept, Vec::new());
        Ok(result)
    }

    fn equalizer(&self, input: &Recipe) -> Result<Measurement, RecipeError> {
        let (executable, points) =
            (Executable::new(self.lower(input, View::default())?), equalize::points(&Resolved::new(input)));
        let mut values = vec![0.0; points.len()];
        cpu::points(cpu::level(), &executable, &points, &mut values);
        Ok(Measurement::Equalizer(equalize::equalizer(values.into_iter().map(f64::from).collect()).into()))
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
