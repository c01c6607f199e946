//! Named fields as a graph: who names whom, and how much work that comes to.

use std::collections::BTreeSet;

use crate::{
    error::{
        RecipeError,
        RecipeErrorKind::{Conflict, TooMuchWork},
    },
    recipe::{
        Field, Formula, Map, Recipe, Resolved, Shape,
        formula::{BUILT_IN_NAMES, Expression, HEIGHT, LONGITUDE, Term},
        limits,
        pack::MAP_NAMES,
        words,
    },
};

type Checked = Result<(), RecipeError>;

/// A slope costs the field itself and its derivative along up to three axes.
const SLOPE_COST: u32 = 4;
/// What reading an image or a bake costs.
const LOOKUP_TERMS: u32 = 24;
/// What turning a layer's colour costs.
const TINT_TERMS: u32 = 12;

/// What a formula may name beside fields and parameters, which depends on where it stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Readable {
    Fields,
    /// The relief too, as if it were a field.
    Height,
    /// That, and what any map holds at this texel.
    Maps,
}

/// What one texel takes. A field counts once for each warp that it is seen through.
#[derive(Default)]
struct Work {
    octaves: u32,
    terms: u32,
}

/// The fields and slopes that have been counted under one warp.
#[derive(Default)]
struct Scope<'a> {
    values: BTreeSet<&'a str>,
    slopes: BTreeSet<&'a str>,
    /// What all this is differentiated for.
    sloped: Option<Sloped<'a>>,
}

#[derive(Clone, Copy)]
enum Sloped<'a> {
    /// `slope()` of this field.
    Field(&'a str),
    Erosion,
    /// The flow of a volume.
    Flow,
}

impl<'a> Sloped<'a> {
    fn scope(self) -> Scope<'a> {
        Scope { sloped: Some(self), ..Scope::default() }
    }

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

/// Whether `name` can be part of an identifier in every shading language.
pub fn is_identifier(name: &str) -> bool {
    let is_word = |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphanumeric());
    name.len() <= limits::NAME && name.starts_with(char::is_alphabetic) && name.split('_').all(is_word)
}

pub(super) fn check_name(name: &str) -> Checked {
    let message = if BUILT_IN_NAMES.contains(&name) {
        format!("{name:?} already has a meaning in formulas; choose another name")
    } else if !is_identifier(name) || name.contains(char::is_uppercase) {
        format!(
            "expected a name such as \"wet_sand\": up to {} small letters, digits and single underscores, a letter first",
            limits::NAME
        )
    } else {
        return Ok(());
    };
    Err(RecipeError::new("", message))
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

/// Checks that `field`'s formula names only fields that exist.
pub fn check_mentions(recipe: &Resolved, field: &Field, readable: Readable) -> Checked {
    let Some(formula) = &field.formula else { return Ok(()) };
    let is_map = |name: &str| recipe.map_named(name).is_some();
    let is_field = |name: &str| {
        recipe.named_fields.contains_key(name)
            || (readable != Readable::Fields && name == HEIGHT && is_map(name))
    };
    let is_number = |name: &str| {
        recipe.parameters.contains_key(name)
            || name == LONGITUDE
            || (readable == Readable::Maps && is_map(name))
    };
    let is_known =
        |name: &str, term: &Term| is_field(name) || (is_number(name) && matches!(term, Term::Field(_)));
    // A map is made from the fields, and so cannot say where to sample one, or be baked.
    let coordinates = formula
        .expressions()
        .filter(|expression| matches!(expression.term, Term::Elsewhere { .. } | Term::Baked(_)));
    let is_misplaced = |name: &str| is_map(name) && !is_field(name);
    let misplaced = coordinates.flat_map(Expression::mentions).find(|(name, _)| is_misplaced(name));
    let Some((name, term)) =
        formula.mentions().find(|(name, expression)| !is_known(name, &expression.term)).or(misplaced)
    else {
        return Ok(());
    };
    if is_map(name) {
        let places = if name == HEIGHT {
            "pack and the material's other formulas"
        } else {
            "pack, outside slope(), moved(), at() and bakes"
        };
        return Err(formula.fault(
            term,
            format!("unknown name {name:?}, which stands for a map only in {places}; add [field.{name}]"),
        ));
    }
    if is_number(name) {
        return Err(formula
            .fault(term, format!("{name} is no field; make it the formula of one, and name that here")));
    }
    let names = recipe.named_fields.keys().chain(recipe.parameters.keys()).map(String::as_str);
    let maps = MAP_NAMES.iter().map(|(name, ..)| *name).filter(|name| is_field(name) || is_number(name));
    let known: Vec<_> = names.chain(BUILT_IN_NAMES).chain([LONGITUDE]).chain(maps).collect();
    let message = words::unknown("name", name, &known);
    let has_guess = words::lookalike(name, known.into_iter()).is_some();
    let remedy = if has_guess { String::new() } else { format!(", or add [field.{name}]") };
    Err(formula.fault(term, message + &remedy))
}

/// Checks the names, that no field depends on itself, and the work. Every name must exist.
pub fn check_graph(recipe: &Resolved) -> Checked {
    let mut acyclic = BTreeSet::new();
    for name in recipe.named_fields.keys() {
        check_name(name).map_err(|error| error.within(&format!("field.{name}")))?;
        check_cycles(recipe, name, &mut Vec::new(), &mut acyclic)?;
    }
    check_work(recipe)?;
    recipe.all_stages()?.iter().try_for_each(|stage| check_work(&Resolved::new(&stage.input)))
}

/// Each stage has the limits to itself.
fn check_work(recipe: &Resolved) -> Checked {
    let tints = recipe.layers.iter().filter(|layer| layer.hue.is_some() || layer.saturation.is_some());
    let (mut work, mut scope) =
        (Work { terms: TINT_TERMS * tints.count() as u32, ..Work::default() }, Scope::default());
    if recipe.map != Map::Flow || recipe.has_relief() {
        recipe.root_fields().try_for_each(|field| count(recipe, field, &mut scope, &mut work))?;
        return check_far_occlusion(recipe, &work);
    }
    recipe.flow_offsets().iter().try_for_each(|_| {
        scope = Sloped::Flow.scope();
        recipe.height_fields().into_iter().try_for_each(|field| count(recipe, field, &mut scope, &mut work))
    })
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

fn check_cycles<'a>(
    recipe: &'a Resolved,
    name: &'a str,
    path: &mut Vec<&'a str>,
    acyclic: &mut BTreeSet<&'a str>,
) -> Checked {
    let formula = recipe.named_fields.get(name).and_then(|field| field.formula.as_ref());
    let Some(formula) = formula.filter(|_| !acyclic.contains(name)) else { return Ok(()) };
    path.push(name);
    for (next, term) in formula.mentions() {
        if let Some(start) = path.iter().position(|&earlier| earlier == next) {
            let cycle = path[start..].join(" -> ");
            let message = format!("a field cannot depend on itself: {cycle} -> {next}; break that chain");
            return Err(formula.fault(term, message).within(&format!("field.{name}")));
        }
        check_cycles(recipe, next, path, acyclic)?;
    }
    path.pop();
    acyclic.insert(name);
    Ok(())
}

/// Adds `field` to `work`, and stops as soon as that is past a limit.
fn count<'a>(recipe: &'a Resolved, field: &'a Field, scope: &mut Scope<'a>, work: &mut Work) -> Checked {
    if let Some(erosion) = field.erosion {
        scope.sloped.map_or(Ok(()), |outer| Err(outer.fault(recipe, "erosion, which takes a slope")))?;
        work.octaves += SLOPE_COST * erosion.octaves;
        count_uneroded(recipe, field, &mut Sloped::Erosion.scope(), work)?;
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
    let warp_octaves = field.warp.as_ref().map_or(0, |warp| recipe.warp_axes() as u32 * warp.noise.octaves);
    work.octaves += cost * (warp_octaves + field.own_noise().map_or(0, |noise| noise.octaves));
    work.terms += cost * own_terms(field);
    work.check()?;

    let Some(formula) = &field.formula else { return Ok(()) };
    let mut warped = Scope { sloped: scope.sloped, ..Scope::default() };
    let scope = if field.warp.is_some() { &mut warped } else { scope };
    for (name, expression) in formula.root().evaluated().filter_map(|it| Some((it.name()?, it))) {
        let named = match recipe.named_fields.get(name) {
            Some(named) => vec![named],
            None if recipe.map_named(name) == Some((Map::Height, 0)) => recipe.height_fields(),
            None => continue,
        };
        let mut count =
            |scope: &mut Scope<'a>| named.iter().try_for_each(|field| count(recipe, field, scope, work));
        match (&expression.term, scope.sloped) {
            (Term::Elsewhere { .. }, sloped) => count(&mut Scope { sloped, ..Scope::default() })?,
            (Term::Slope(_), Some(outer)) => return Err(outer.fault(recipe, &format!("slope({name})"))),
            (Term::Slope(_), None) if recipe.has_baked_slope(name) => work.terms += 2 * LOOKUP_TERMS,
            (Term::Slope(_), None) if scope.slopes.insert(name) => count(&mut Sloped::Field(name).scope())?,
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
             field{extras} counts again under each warp, moved() or at(), and {SLOPE_COST} times in a slope or under erosion"
        );
        Err(TooMuchWork.at("layer", message))
    }
}
