//! Named fields as a graph: who names whom, and how much work that comes to.

use std::collections::BTreeSet;

use super::{
    Field, Formula, Layer, Recipe, Shape,
    formula::{BUILT_IN_NAMES, Term},
    limits, words,
};
use crate::error::RecipeError;

type Checked = Result<(), RecipeError>;

/// A slope costs the field itself and its derivative along up to three axes.
const SLOPE_COST: u32 = 4;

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
    /// The field whose slope all this is for.
    slope_of: Option<&'a str>,
}

/// Whether `name` can be part of an identifier in every shading language.
pub(crate) fn is_identifier(name: &str) -> bool {
    let is_word = |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphanumeric());
    name.len() <= limits::NAME && name.starts_with(char::is_alphabetic) && name.split('_').all(is_word)
}

fn check_name(name: &str) -> Checked {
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
    let formula = field.formula.as_ref().map_or(0, |formula| formula.expressions().count() as u32);
    4 + formula + 16 * u32::from(field.wave.is_some()) + 6 * u32::from(field.shape != Shape::default())
}

impl Recipe {
    /// The names of the fields that the layers need, directly or through others.
    pub(crate) fn used_names(&self) -> BTreeSet<&str> {
        let (mut used, mut pending): (_, Vec<_>) = (BTreeSet::new(), self.layer_fields().collect());
        while let Some(field) = pending.pop() {
            let mentions = field.formula.iter().flat_map(Formula::mentions);
            let new = mentions.filter(|&(name, _)| used.insert(name));
            pending.extend(new.filter_map(|(name, _)| self.named_fields.get(name)));
        }
        used
    }

    /// The layers' own fields, and their masks.
    pub(crate) fn layer_fields(&self) -> impl Iterator<Item = &Field> {
        self.layers.iter().flat_map(Layer::fields)
    }

    pub(crate) fn used_named_fields(&self) -> impl Iterator<Item = &Field> {
        self.used_names().into_iter().filter_map(|name| self.named_fields.get(name))
    }

    /// Every field that the picture depends on.
    pub(crate) fn fields(&self) -> impl Iterator<Item = &Field> {
        self.layer_fields().chain(self.used_named_fields())
    }

    /// Checks that `field`'s formula names only fields that exist.
    pub(super) fn check_mentions(&self, field: &Field) -> Checked {
        let Some(formula) = &field.formula else { return Ok(()) };
        let Some((name, term)) = formula.mentions().find(|(name, _)| !self.named_fields.contains_key(*name))
        else {
            return Ok(());
        };
        let known: Vec<_> = self.named_fields.keys().map(String::as_str).chain(BUILT_IN_NAMES).collect();
        let message = words::unknown("name", name, &known);
        let remedy = if message.ends_with('?') { String::new() } else { format!(", or add [field.{name}]") };
        Err(formula.fault(term, message + &remedy))
    }

    /// Checks the names, that no field depends on itself, and the work. Every name must exist.
    pub(super) fn check_graph(&self) -> Checked {
        let mut acyclic = BTreeSet::new();
        for name in self.named_fields.keys() {
            check_name(name).map_err(|error| error.within(&format!("field.{name}")))?;
            self.check_cycles(name, &mut Vec::new(), &mut acyclic)?;
        }
        let (mut work, mut scope) = (Work::default(), Scope::default());
        self.layer_fields().try_for_each(|field| self.count(field, &mut scope, &mut work))
    }

    fn check_cycles<'a>(
        &'a self,
        name: &'a str,
        path: &mut Vec<&'a str>,
        acyclic: &mut BTreeSet<&'a str>,
    ) -> Checked {
        let formula = self.named_fields.get(name).and_then(|field| field.formula.as_ref());
        let Some(formula) = formula.filter(|_| !acyclic.contains(name)) else { return Ok(()) };
        path.push(name);
        for (next, term) in formula.mentions() {
            if let Some(start) = path.iter().position(|&earlier| earlier == next) {
                let cycle = path[start..].join(" -> ");
                let message = format!("a field cannot depend on itself: {cycle} -> {next}; break that chain");
                return Err(formula.fault(term, message).within(&format!("field.{name}")));
            }
            self.check_cycles(next, path, acyclic)?;
        }
        path.pop();
        acyclic.insert(name);
        Ok(())
    }

    /// Adds `field` to `work`, and stops as soon as that is past a limit.
    fn count<'a>(&'a self, field: &'a Field, scope: &mut Scope<'a>, work: &mut Work) -> Checked {
        let cost = if scope.slope_of.is_some() { SLOPE_COST } else { 1 };
        let warp_octaves = field.warp.as_ref().map_or(0, |warp| 2 * warp.noise.octaves);
        work.octaves += cost * (warp_octaves + field.own_noise().map_or(0, |noise| noise.octaves));
        work.terms += cost * own_terms(field);
        work.check()?;

        let Some(formula) = &field.formula else { return Ok(()) };
        let mut warped = Scope { slope_of: scope.slope_of, ..Scope::default() };
        let scope = if field.warp.is_some() { &mut warped } else { scope };
        for (name, expression) in formula.mentions() {
            let Some(named) = self.named_fields.get(name) else { continue };
            if !matches!(expression.term, Term::Slope(_)) {
                if scope.values.insert(name) {
                    self.count(named, scope, work)?;
                }
            } else if let Some(outer) = scope.slope_of {
                let message = format!(
                    "slope({outer}) is used, and {outer} itself depends on slope({name}); a slope has no slope, \
                     so take it of a field that uses none"
                );
                return Err(RecipeError::new(format!("field.{outer}"), message));
            } else if scope.slopes.insert(name) {
                self.count(named, &mut Scope { slope_of: Some(name), ..Scope::default() }, work)?;
            }
        }
        Ok(())
    }
}

impl Work {
    fn check(&self) -> Checked {
        let (what, most) = if self.octaves > limits::TOTAL_OCTAVES {
            ("octaves", limits::TOTAL_OCTAVES)
        } else if self.terms > limits::TERMS {
            ("terms", limits::TERMS)
        } else {
            return Ok(());
        };
        let message = format!(
            "the layers, masks, warps and fields have too many {what} in all; use at most {most}, where a field \
             counts again under each warp and {SLOPE_COST} times in a slope"
        );
        Err(RecipeError::new("layer", message))
    }
}
