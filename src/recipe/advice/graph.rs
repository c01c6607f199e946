//! Named fields as a graph: who names whom, and how much work that comes to.

use std::collections::BTreeSet;

use super::{
    Field, Formula, Layer, Map, Recipe, Shape,
    formula::{BUILT_IN_NAMES, Expression, HEIGHT, LONGITUDE, Term},
    limits,
    pack::MAP_NAMES,
    words,
};
use crate::error::RecipeError;

type Checked = Result<(), RecipeError>;

/// A slope costs the field itself and its derivative along up to three axes.
const SLOPE_COST: u32 = 4;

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
                (recipe.key_of_slope(name), format!("slope({name}) is used, and {name} itself"))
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

    /// The layers' own fields, their masks, the material's fields, and the packed formulas.
    pub(crate) fn root_fields(&self) -> impl Iterator<Item = &Field> {
        self.layers
            .iter()
            .flat_map(Layer::fields)
            .chain(self.material.fields().map(|(_, field)| field))
            .chain(self.pack.iter().flat_map(|pack| &pack.fields))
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
    pub(super) fn check_mentions(&self, field: &Field, readable: Readable) -> Checked {
        let Some(formula) = &field.formula else { return Ok(()) };
        let is_map = |name: &str| self.map_named(name).is_some();
        let is_field = |name: &str| {
            self.named_fields.contains_key(name)
                || (readable != Readable::Fields && name == HEIGHT && is_map(name))
        };
        let is_number = |name: &str| {
            self.parameters.contains_key(name)
                || name == LONGITUDE
                || (readable == Readable::Maps && is_map(name))
        };
        let is_known =
            |name: &str, term: &Term| is_field(name) || (is_number(name) && matches!(term, Term::Field(_)));
        // A map is made from the fields, and so cannot say where to sample one.
        let coordinates =
            formula.expressions().filter(|expression| matches!(expression.term, Term::Elsewhere { .. }));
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
                "pack, outside slope(), moved() and at()"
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
        let names = self.named_fields.keys().chain(self.parameters.keys()).map(String::as_str);
        let maps = MAP_NAMES.iter().map(|(name, ..)| *name).filter(|name| is_field(name) || is_number(name));
        let known: Vec<_> = names.chain(BUILT_IN_NAMES).chain([LONGITUDE]).chain(maps).collect();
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
            self.root_fields().try_for_each(|field| self.count(field, &mut scope, &mut work))?;
            return self.check_far_occlusion(&work);
        }
        self.flow_offsets().iter().try_for_each(|_| {
            scope = Sloped::Flow.scope();
            self.height_fields().into_iter().try_for_each(|field| self.count(field, &mut scope, &mut work))
        })
    }

    /// Every field, used or not, with its path.
    pub(crate) fn fields_mut(&mut self) -> impl Iterator<Item = (String, &mut Field)> {
        let in_layers = self.layers.iter_mut().enumerate().flat_map(|(index, layer)| {
            [
                (format!("layer[{index}]"), Some(&mut layer.field)),
                (format!("layer[{index}].mask"), layer.mask.as_mut()),
            ]
        });
        let named = self.named_fields.iter_mut().map(|(name, field)| (format!("field.{name}"), Some(field)));
        let in_material =
            self.material.fields_mut().map(|(name, field)| (format!("material.{name}"), field.as_mut()));
        let fields = in_layers.chain(named).chain(in_material);
        fields.filter_map(|(path, field)| Some((path, field?)))
    }

    /// The key to blame for a slope of `name`: that field, or the formula that asks for the slope of the height.
    fn key_of_slope(&self, name: &str) -> String {
        let takes_it = |(_, field): &(&str, &Field)| {
            field
                .formula
                .iter()
                .flat_map(Formula::mentions)
                .any(|(of, it)| of == name && matches!(it.term, Term::Slope(_)))
        };
        match self.material.fields().find(takes_it) {
            _ if self.named_fields.contains_key(name) => format!("field.{name}"),
            Some((key, _)) => format!("material.{key}"),
            None => "pack".into(),
        }
    }

    fn height_fields(&self) -> Vec<&Field> {
        self.material
            .height
            .as_ref()
            .map_or_else(|| self.layers.iter().flat_map(Layer::fields).collect(), |height| vec![height])
    }

    /// Far occlusion takes the height at 16 more places, whose numbers must fit beside those of the `whole` recipe.
    fn check_far_occlusion(&self, whole: &Work) -> Checked {
        if !self.shows_occlusion() || self.far_occlusion_lines(self.steps()).is_none() {
            return Ok(());
        }
        let (mut height, mut scope) = (Work::default(), Scope::default());
        self.height_fields().into_iter().try_for_each(|field| self.count(field, &mut scope, &mut height))?;
        let message = "past 16 texels the height is computed 17 times, and this one has too many terms for that; use a shorter reach, or a simpler height";
        if whole.terms + 16 * height.terms <= 4 * limits::TERMS {
            Ok(())
        } else {
            Err(RecipeError::new("material.occlusion_reach", message))
        }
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
            scope.sloped.map_or(Ok(()), |outer| Err(outer.fault(self, "erosion, which takes a slope")))?;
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
            let named = match self.named_fields.get(name) {
                Some(named) => vec![named],
                None if self.map_named(name) == Some((Map::Height, 0)) => self.height_fields(),
                None => continue,
            };
            let mut count =
                |scope: &mut Scope<'a>| named.iter().try_for_each(|field| self.count(field, scope, work));
            match (&expression.term, scope.sloped) {
                (Term::Elsewhere { .. }, sloped) => count(&mut Scope { sloped, ..Scope::default() })?,
                (Term::Slope(_), Some(outer)) => return Err(outer.fault(self, &format!("slope({name})"))),
                (Term::Slope(_), None) if scope.slopes.insert(name) => {
                    count(&mut Sloped::Field(name).scope())?
                }
                (Term::Field(_), _) if scope.values.insert(name) => count(scope)?,
                _ => {}
            }
        }
        Ok(())
    }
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
        Err(RecipeError::new("layer", message))
    }
}
