//! Named fields as a graph: who names whom.

use std::collections::BTreeSet;

use crate::{
    error::RecipeError,
    recipe::{
        Field, Resolved,
        formula::{BUILT_IN_NAMES, Expression, HEIGHT, LONGITUDE, STAMP_AXES, TIME, Term},
        limits,
        pack::MAP_NAMES,
        words,
    },
};

type Checked = Result<(), RecipeError>;

/// What a formula may name beside fields and parameters, which depends on where it stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Readable {
    Fields,
    /// The relief too, as if it were a field.
    Height,
    /// That, and what any map holds at this texel.
    Maps,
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
            || (name == TIME && recipe.time.is_some())
            || recipe.stamp_axis(name).is_some()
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
    let stamp_axes = STAMP_AXES.into_iter().filter(|_| !recipe.scatters.is_empty());
    let known: Vec<_> =
        names.chain(BUILT_IN_NAMES).chain([LONGITUDE]).chain(maps).chain(stamp_axes).collect();
    let message = words::unknown("name", name, &known);
    let has_guess = words::lookalike(name, known.into_iter()).is_some();
    let remedy = if has_guess { String::new() } else { format!(", or add [field.{name}]") };
    Err(formula.fault(term, message + &remedy))
}

/// Checks the names, and that no field depends on itself. Every name must exist.
pub fn check_graph(recipe: &Resolved) -> Checked {
    let mut acyclic = BTreeSet::new();
    for name in recipe.named_fields.keys() {
        check_name(name).map_err(|error| error.within(&format!("field.{name}")))?;
        check_cycles(recipe, name, &mut Vec::new(), &mut acyclic)?;
    }
    Ok(())
}

fn check_cycles<'a>(
    recipe: &'a Resolved,
    name: &'a str,
    path: &mut Vec<&'a str>,
    acyclic: &mut BTreeSet<&'a str>,
) -> Checked {
    let Some(field) = recipe.named_fields.get(name).filter(|_| !acyclic.contains(name)) else {
        return Ok(());
    };
    let of_chance = field.stamp.iter().zip(recipe.chance_of(field));
    let inputs = of_chance.map(|(scatter, chance)| (format!("scatter.{scatter}.chance"), chance));
    path.push(name);
    for (key, field) in [(format!("field.{name}"), field)].into_iter().chain(inputs) {
        let Some(formula) = &field.formula else { continue };
        for (next, term) in formula.mentions() {
            if let Some(start) = path.iter().position(|&earlier| earlier == next) {
                let cycle = path[start..].join(" -> ");
                let message = format!("a field cannot depend on itself: {cycle} -> {next}; break that chain");
                return Err(formula.fault(term, message).within(&key));
            }
            check_cycles(recipe, next, path, acyclic)?;
        }
    }
    path.pop();
    acyclic.insert(name);
    Ok(())
}
