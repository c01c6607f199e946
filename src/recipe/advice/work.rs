//! How much work a texel is, and what cannot be done inside a slope or a stamp.

use std::collections::BTreeSet;

use super::{note::key_of, scatters::NESTED};
use crate::{
    error::{
        RecipeError,
        RecipeErrorKind::{Conflict, TooMuchWork},
    },
    recipe::{
        Basis, Field, Formula, Fractal, Map, Noise, Recipe, Resolved, Seamless, Shape, Worley,
        formula::{Expression, Term, Way},
        limits,
        resolved::time::TRACKS,
    },
};

type Checked = Result<(), RecipeError>;

/// A slope costs the field itself and its derivative along up to three axes.
const SLOPE_COST: u32 = 4;
/// What reading an image or a bake costs.
const LOOKUP_TERMS: u32 = 24;
/// What turning a layer's colour costs.
const TINT_TERMS: u32 = 12;
/// What blending and folding one octave costs, with `time`.
const FOLD_TERMS: u32 = 8;
/// What finding and combining stamps costs.
const STAMP_TERMS: u32 = 8;

/// What one texel takes. A field counts once for each warp that it is seen through.
#[derive(Default)]
struct Work {
    octaves: u32,
    terms: u32,
    /// Of a shader's loops, for one of its samples.
    rounds: u64,
}

/// The fields and slopes that have been counted under one warp.
#[derive(Default)]
struct Scope<'a> {
    values: BTreeSet<&'a str>,
    slopes: BTreeSet<&'a str>,
    /// What all this is differentiated for.
    sloped: Option<Sloped<'a>>,
    stamps: Option<Stamps>,
}

/// The loop over a scatter's points that a field is evaluated in.
#[derive(Clone, Copy)]
struct Stamps {
    rounds: u64,
    /// Whether `stamp_x` and its like have a meaning, as they have not in a chance or under `at()`.
    is_in_stamp: bool,
}

impl<'a> Scope<'a> {
    /// At another place, where nothing has been counted yet.
    fn elsewhere(&self) -> Self {
        Self { sloped: self.sloped, stamps: self.stamps, ..Self::default() }
    }

    fn sloped(&self, sloped: Sloped<'a>) -> Self {
        Self { sloped: Some(sloped), ..self.elsewhere() }
    }

    fn outside_stamp(&self) -> Self {
        Self { stamps: self.stamps.map(|stamps| Stamps { is_in_stamp: false, ..stamps }), ..self.elsewhere() }
    }
}

#[derive(Clone, Copy)]
enum Sloped<'a> {
    /// `slope()` of this field.
    Field(&'a str),
    Erosion,
    /// The flow of a volume.
    Flow,
}

impl Sloped<'_> {
    /// The fault of meeting `inner`, which takes a slope too.
    fn fault(self, recipe: &Recipe, inner: &str) -> RecipeError {
        let (key, outer) = match self {
            Self::Field(name) => {
                (key_of_slope(recipe, name), format!("slope({name}) is used, and {name} itself"))
            }
            Self::Erosion => {
                ("erosion".into(), "erosion follows a field's slope, and that field itself".into())
            }
            Self::Flow => {
                ("map".into(), "a volume's flow comes from the height's slope, and the height itself".into())
            }
        };
        Conflict.at(
            key,
            format!("{outer} depends on {inner}; a slope has no slope, so take it of a field that uses none"),
        )
    }
}

/// A field's own cost, in terms of a formula.
fn own_terms(field: &Field) -> u32 {
    let cost = |expression: &Expression| if let Term::Baked(_) = expression.term { LOOKUP_TERMS } else { 1 };
    let formula = field.formula.as_ref().map_or(0, |formula| formula.root().evaluated().map(cost).sum());
    4 + formula
        + LOOKUP_TERMS * (u32::from(field.image.is_some()) + u32::from(field.rivers.is_some()))
        + 6 * (u32::from(field.equalize) + u32::from(field.normalize))
        + 16 * u32::from(field.wave.is_some())
        + 6 * u32::from(field.shape != Shape::default())
}

/// With `time`, each track counts.
fn summed_octaves(recipe: &Recipe, noise: &Noise) -> u32 {
    noise.octaves * if recipe.changes_with_time(noise) { TRACKS } else { 1 }
}

/// What folding a noise's octaves costs, where `time` keeps its sums from doing that.
fn folding_terms(recipe: &Recipe, noise: &Noise) -> u32 {
    if recipe.changes_with_time(noise) && noise.fractal != Fractal::Fbm {
        FOLD_TERMS * noise.octaves
    } else {
        0
    }
}

/// The rounds of a shader's loops that a field takes by itself, for four texels.
fn own_rounds(recipe: &Recipe, field: &Field) -> u64 {
    let of_noise = |noise: &Noise| match noise.basis {
        Basis::Worley | Basis::Worley2 if noise.worley == Worley::Border => 221,
        Basis::Worley => 41,
        _ if noise.basis == Basis::Worley2 || recipe.seamless == Seamless::Torus4 => 25,
        _ => 9,
    } * summed_octaves(recipe, noise);
    let of_warp = field.warp.as_ref().map_or(0, |warp| 3 * of_noise(&warp.noise));
    let of_curve = field.curve.as_ref().map_or(0, |curve| curve.points().len() as u32);
    let bakes = field.formula.iter().flat_map(|formula| formula.root().evaluated());
    let lookups = bakes.filter(|it| matches!(it.term, Term::Baked(_))).count() as u32
        + u32::from(field.image.is_some())
        + u32::from(field.rivers.is_some());
    let of_erosion = field.erosion.map_or(0, |erosion| 9 * erosion.octaves);
    let of_source = field.own_noise().map_or(0, of_noise);
    (of_source + of_warp + of_erosion + of_curve + 25 * lookups + 33 * u32::from(field.equalize)).into()
}

/// A loop cannot be spread over several passes, as other work is.
fn check_loops(recipe: &Resolved, work: &Work) -> Checked {
    if !recipe.has_loops() {
        return Ok(());
    }
    if recipe.shows_occlusion() && recipe.far_occlusion_lines(recipe.steps).is_some() {
        let message = "past 16 texels the height is computed 17 times, which is too often for stamps or antialias; set baked_occlusion = true, or use a shorter reach";
        return Err(TooMuchWork.at("material.occlusion_reach", message));
    }
    let ramps = recipe.layers.iter().flat_map(|layer| &layer.ramp).chain(&recipe.ramp);
    let stops: usize = ramps.map(|ramp| ramp.stops().len()).sum();
    let share = ((work.rounds + stops as u64) * u64::from(recipe.antialias).pow(2)) as f64
        / limits::LOOP_ROUNDS as f64;
    let (key, remedy) = match recipe.antialias {
        _ if share <= 1.0 => return Ok(()),
        1 => ("scatter", "use smaller radii, or fewer octaves in the stamps and their chances"),
        _ => ("antialias", "use a lower antialias, smaller radii, or fewer octaves"),
    };
    let message =
        format!("each texel takes {share:.1} times as much work as a GPU can be trusted with; {remedy}");
    Err(TooMuchWork.at(key, message))
}

/// For a recipe in which no field depends on itself. Each stage has the limits to itself.
pub fn check_work(recipe: &Resolved) -> Checked {
    let tints = recipe.layers.iter().filter(|layer| layer.hue.is_some() || layer.saturation.is_some());
    let (mut work, mut scope) =
        (Work { terms: TINT_TERMS * tints.count() as u32, ..Work::default() }, Scope::default());
    if recipe.map != Map::Flow || recipe.has_relief() {
        recipe.root_fields().try_for_each(|field| count(recipe, field, &mut scope, &mut work))?;
        return check_loops(recipe, &work).and_then(|()| check_far_occlusion(recipe, &work));
    }
    recipe.flow_offsets().iter().try_for_each(|_| {
        scope = Scope::default().sloped(Sloped::Flow);
        recipe.height_fields().into_iter().try_for_each(|field| count(recipe, field, &mut scope, &mut work))
    })?;
    check_loops(recipe, &work)
}

/// The key to blame for a slope of `name`: that field, or the formula that asks for the slope of the height.
fn key_of_slope(recipe: &Recipe, name: &str) -> String {
    let takes_it = |(_, field): &(&str, &Field)| {
        field
            .formula
            .iter()
            .flat_map(Formula::mentions)
            .any(|(of, it)| of == name && matches!(it.term, Term::Slope(_)))
    };
    match recipe.material.fields().find(takes_it) {
        _ if recipe.named_fields.contains_key(name) => format!("field.{name}"),
        Some((key, _)) => format!("material.{key}"),
        None => "pack".into(),
    }
}

/// Far occlusion takes the height at 16 more places, whose numbers must fit beside those of the `whole` recipe.
fn check_far_occlusion(recipe: &Resolved, whole: &Work) -> Checked {
    if !recipe.shows_occlusion() || recipe.far_occlusion_lines(recipe.steps).is_none() {
        return Ok(());
    }
    let (mut height, mut scope) = (Work::default(), Scope::default());
    recipe.height_fields().into_iter().try_for_each(|field| count(recipe, field, &mut scope, &mut height))?;
    let message = "past 16 texels the height is computed 17 times, and this one has too many terms for that; set baked_occlusion = true, or use a shorter reach";
    if whole.terms + 16 * height.terms <= 4 * limits::TERMS {
        Ok(())
    } else {
        Err(TooMuchWork.at("material.occlusion_reach", message))
    }
}

/// Adds `field` to `work`, and stops as soon as that is past a limit.
fn count<'a>(recipe: &'a Resolved, field: &'a Field, scope: &mut Scope<'a>, work: &mut Work) -> Checked {
    if let Some(erosion) = field.erosion {
        scope.sloped.map_or(Ok(()), |outer| Err(outer.fault(recipe, "erosion, which takes a slope")))?;
        work.octaves += SLOPE_COST * erosion.octaves;
        count_uneroded(recipe, field, &mut scope.sloped(Sloped::Erosion), work)?;
    }
    count_uneroded(recipe, field, scope, work)
}

fn count_uneroded<'a>(
    recipe: &'a Resolved,
    field: &'a Field,
    scope: &mut Scope<'a>,
    work: &mut Work,
) -> Checked {
    let cost = if scope.sloped.is_some() { SLOPE_COST } else { 1 };
    let of_warp = field.warp.iter().map(|warp| (recipe.warp_axes() as u32, &warp.noise));
    for (copies, noise) in of_warp.chain(field.own_noise().map(|noise| (1, noise))) {
        work.octaves += cost * copies * summed_octaves(recipe, noise);
        work.terms += cost * copies * folding_terms(recipe, noise);
    }
    work.terms += cost * own_terms(field);
    work.check()?;

    let mut inner = scope.elsewhere();
    if let Some(scatter) = field.stamp.as_ref().and_then(|name| recipe.scatters.get(name)) {
        if scope.stamps.is_some() {
            return Err(Conflict.at(key_of(recipe, field, "stamp"), NESTED));
        }
        // Texels that are far apart each have stamps of their own.
        let rounds = 4 * u64::from(scatter.most_within_reach());
        inner.stamps = Some(Stamps { rounds, is_in_stamp: true });
        (work.rounds, work.terms) = (work.rounds + 4 * rounds + 200, work.terms + cost * STAMP_TERMS);
        let of_chance = &mut Scope { sloped: None, ..inner.outside_stamp() };
        scatter.chance.iter().try_for_each(|chance| count(recipe, chance, of_chance, work))?;
    }
    let scope = if field.warp.is_some() || field.stamp.is_some() { &mut inner } else { scope };
    work.rounds += own_rounds(recipe, field) * scope.stamps.map_or(1, |stamps| stamps.rounds);

    let Some(formula) = &field.formula else { return Ok(()) };
    let is_in_stamp = scope.stamps.is_some_and(|stamps| stamps.is_in_stamp);
    if let Some(term) = formula.root().evaluated().find(|it| !is_in_stamp && recipe.is_of_stamp(it)) {
        let message = "this has a meaning only in a stamp, and not under at() or a bake; give the field stamp = \"NAME\", or name it only in fields that have one";
        return Err(RecipeError {
            key: key_of(recipe, field, "formula"),
            ..formula.fault(term, message.into())
        });
    }
    for (name, expression) in formula.root().evaluated().filter_map(|it| Some((it.name()?, it))) {
        let named = match recipe.named_fields.get(name) {
            Some(named) => vec![named],
            None if recipe.map_named(name) == Some((Map::Height, 0)) => recipe.height_fields(),
            None => continue,
        };
        let mut count =
            |scope: &mut Scope<'a>| named.iter().try_for_each(|field| count(recipe, field, scope, work));
        match (&expression.term, scope.sloped) {
            (Term::Elsewhere { way: Way::By, .. }, _) => count(&mut scope.elsewhere())?,
            (Term::Elsewhere { way: Way::To, .. }, _) => count(&mut scope.outside_stamp())?,
            (Term::Slope(_), Some(outer)) => return Err(outer.fault(recipe, &format!("slope({name})"))),
            (Term::Slope(_), None) if recipe.has_baked_slope(name) => work.terms += 2 * LOOKUP_TERMS,
            (Term::Slope(_), None) if scope.slopes.insert(name) => {
                count(&mut scope.sloped(Sloped::Field(name)))?
            }
            (Term::Field(_), _) if scope.values.insert(name) => count(scope)?,
            _ => {}
        }
    }
    Ok(())
}

impl Work {
    fn check(&self) -> Checked {
        let (what, count, most, extras) = if self.octaves > limits::TOTAL_OCTAVES {
            ("octaves", self.octaves, limits::TOTAL_OCTAVES, "")
        } else if self.terms > limits::TERMS {
            ("terms", self.terms, limits::TERMS, " adds 4 to those of its formula,")
        } else {
            return Ok(());
        };
        let message = format!(
            "the layers, masks, warps and fields have too many {what} in all, {count} or more; use at most {most}, where a \
             field{extras} counts again under each warp, moved() or at(), {SLOPE_COST} times in a slope or under erosion, and {TRACKS} times with time"
        );
        Err(TooMuchWork.at("layer", message))
    }
}
