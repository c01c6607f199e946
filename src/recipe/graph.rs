//! Named fields as a graph: who names whom, and how much work that comes to.

use std::collections::BTreeSet;

use super::{
    Field, Formula, Layer, Map, Recipe, Shape,
    formula::{BUILT_IN_NAMES, LONGITUDE, Term},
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
    fn fault(self, inner: &str) -> RecipeError {
        let (key, outer) = match self {
            Self::Field(name) => {
                (format!("field.{name}"), format!("slope({name}) is used, and {name} itself"))
            }
            Self::Erosion => {
                ("erosion".into(), "erosion follows a field's slope, and that field itself".into())
            }
            Self::Flow => {
                ("map".into(), "a volume's flow comes from the height's slope, and the height itself".into())
            }
        };
        RecipeError::new(
            key,
            format!("{outer} depends on {inner}; a slope has no slope, so take it of a field that uses none"),
        )
    }
}

/// Whether `name` can be part of an identifier in every shading language.
pub(crate) fn is_identifier(name: &str) -> bool {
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
    let formula = field.formula.as_ref().map_or(0, |formula| formula.expressions().count() as u32);
    4 + formula
        + 24 * u32::from(field.image.is_some())
        + 16 * u32::from(field.wave.is_some())
        + 6 * u32::from(field.shape != Shape::default())
}

impl Recipe {
    /// The names of the fields that the layers and the material need, directly or through others.
    pub(crate) fn used_names(&self) -> BTreeSet<&str> {
        let (mut used, mut pending): (_, Vec<_>) = (BTreeSet::new(), self.root_fields().collect());
        while let Some(field) = pending.pop() {
            let mentions = field.formula.iter().flat_map(Formula::mentions);
            let new = mentions.filter(|&(name, _)| used.insert(name));
            pending.extend(new.filter_map(|(name, _)| self.named_fields.get(name)));
        }
        used
    }

    /// The layers' own fields, their masks, and the material's fields.
    pub(crate) fn root_fields(&self) -> impl Iterator<Item = &Field> {
        self.layers.iter().flat_map(Layer::fields).chain(self.material.fields().map(|(_, field)| field))
    }

    pub(crate) fn used_named_fields(&self) -> impl Iterator<Item = &Field> {
        self.used_names().into_iter().filter_map(|name| self.named_fields.get(name))
    }

    /// Every field that the picture depends on.
    pub(crate) fn fields(&self) -> impl Iterator<Item = &Field> {
        self.root_fields().chain(self.used_named_fields())
    }

    /// Whether a formula or an image stands in for any noise.
    pub(crate) fn has_formula(&self) -> bool {
        self.fields().any(|field| field.own_noise().is_none())
    }

    /// The curves of each field, and the recipe's own.
    pub(super) fn shapes(&self) -> impl Iterator<Item = &Shape> {
        self.fields().map(|field| &field.shape).chain([&self.shape])
    }

    /// Checks that `field`'s formula names only fields that exist.
    pub(super) fn check_mentions(&self, field: &Field) -> Checked {
        let Some(formula) = &field.formula else { return Ok(()) };
        let is_number = |name: &str| self.parameters.contains_key(name) || name == LONGITUDE;
        let is_known = |name: &str, term: &Term| {
            self.named_fields.contains_key(name) || (is_number(name) && matches!(term, Term::Field(_)))
        };
        let Some((name, term)) =
            formula.mentions().find(|(name, expression)| !is_known(name, &expression.term))
        else {
            return Ok(());
        };
        if is_number(name) {
            return Err(formula
                .fault(term, format!("{name} is no field; make it the formula of one, and name that here")));
        }
        let names = self.named_fields.keys().chain(self.parameters.keys()).map(String::as_str);
        let known: Vec<_> = names.chain(BUILT_IN_NAMES).chain([LONGITUDE]).collect();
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
        if self.map != Map::Flow || self.has_relief() {
            return self.root_fields().try_for_each(|field| self.count(field, &mut scope, &mut work));
        }
        let layers = || self.layers.iter().flat_map(Layer::fields).collect();
        let heights: Vec<_> = self.material.height.as_ref().map_or_else(layers, |height| vec![height]);
        self.flow_offsets().iter().try_for_each(|_| {
            scope = Sloped::Flow.scope();
            heights.iter().try_for_each(|field| self.count(field, &mut scope, &mut work))
        })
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
        if let Some(erosion) = field.erosion {
            scope.sloped.map_or(Ok(()), |outer| Err(outer.fault("erosion, which takes a slope")))?;
            work.octaves += SLOPE_COST * erosion.octaves;
            self.count_uneroded(field, &mut Sloped::Erosion.scope(), work)?;
        }
        self.count_uneroded(field, scope, work)
    }

    fn count_uneroded<'a>(&'a self, field: &'a Field, scope: &mut Scope<'a>, work: &mut Work) -> Checked {
        let cost = if scope.sloped.is_some() { SLOPE_COST } else { 1 };
        let warp_octaves = field.warp.as_ref().map_or(0, |warp| self.warp_axes() as u32 * warp.noise.octaves);
        work.octaves += cost * (warp_octaves + field.own_noise().map_or(0, |noise| noise.octaves));
        work.terms += cost * own_terms(field);
        work.check()?;

        let Some(formula) = &field.formula else { return Ok(()) };
        let mut warped = Scope { sloped: scope.sloped, ..Scope::default() };
        let scope = if field.warp.is_some() { &mut warped } else { scope };
        for (name, expression) in formula.mentions() {
            let Some(named) = self.named_fields.get(name) else { continue };
            if let Term::Elsewhere { .. } = expression.term {
                self.count(named, &mut Scope { sloped: scope.sloped, ..Scope::default() }, work)?;
            } else if !matches!(expression.term, Term::Slope(_)) {
                if scope.values.insert(name) {
                    self.count(named, scope, work)?;
                }
            } else if let Some(outer) = scope.sloped {
                return Err(outer.fault(&format!("slope({name})")));
            } else if scope.slopes.insert(name) {
                self.count(named, &mut Sloped::Field(name).scope(), work)?;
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
             counts again under each warp, moved() or at(), and {SLOPE_COST} times in a slope"
        );
        Err(RecipeError::new("layer", message))
    }
}
