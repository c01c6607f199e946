//! The rules for what needs a whole picture.

use super::combinations::first_fault;
use crate::{
    error::{RecipeError, RecipeErrorKind::Conflict},
    recipe::{
        Field, Recipe,
        formula::{Baked, BakedFunction, Term},
        limits::MAGNITUDE,
        text::check_ranges,
    },
};

type Checked = Result<(), RecipeError>;

/// Checks that the recipe is one flat picture, as a bake is. `what` gives the name of what needs the bake.
pub fn check_is_flat(recipe: &Recipe, key: &str, what: impl FnOnce() -> String) -> Checked {
    let (this, remedy) = match recipe {
        _ if recipe.is_globe() => ("a globe", "use the flat projection"),
        _ if recipe.size.depth > 1 => ("a volume", "use a size with no depth"),
        _ if recipe.frames > 1 => ("an animation", "render one frame at a time, each at its own z or time"),
        _ => return Ok(()),
    };
    let what = what();
    Err(Conflict
        .at(key, format!("{what} needs a bake, which is one flat picture, and this is {this}; {remedy}")))
}

pub fn check_stages_of_field(recipe: &Recipe, field: &Field) -> Checked {
    if let Some(rivers) = &field.rivers {
        check_ranges(rivers).map_err(|error| error.within("rivers"))?;
        check_is_flat(recipe, "rivers", || "a river".into())?;
    }
    let Some(formula) = &field.formula else { return Ok(()) };
    let is_used = || recipe.fields().any(|used| std::ptr::eq(used, field));
    for expression in formula.expressions().filter(|_| formula.has_bake() || formula.has_slope()) {
        match &expression.term {
            Term::Baked(baked) => {
                fault_of(recipe, baked).map_or(Ok(()), |why| Err(formula.fault(expression, why.into())))?;
                let call = || recipe.stage_of_term(&expression.term).map_or("", |stage| stage.task.name());
                check_is_flat(recipe, "formula", || format!("{}()", call()))?;
            }
            // A stored recipe may have such a slope in a field that nothing uses.
            Term::Slope(name) if recipe.has_baked_slope(name) && is_used() => {
                check_is_flat(recipe, "formula", || format!("slope({name}), over erosion or a catchment,"))?;
            }
            _ => {}
        }
    }
    let keys =
        [(field.rivers.is_some(), "rivers"), (field.equalize, "equalize"), (field.normalize, "normalize")];
    let why = "it goes with no formula that names the height; give the height a [field.NAME], and name that";
    first_fault(keys.map(|(is_set, key)| (is_set && recipe.names_height(formula.root()), key, why)))
}

fn fault_of(recipe: &Recipe, Baked { function, arguments, .. }: &Baked) -> Option<&'static str> {
    let is_blur = *function == BakedFunction::Blur;
    match arguments.get(1).map(|number| recipe.constant(number)) {
        Some(None) => {
            Some("its second argument is the same everywhere; write it with numbers, parameters and + - * /")
        }
        Some(Some(number)) if !(0.0..=MAGNITUDE).contains(&number.abs()) => {
            Some("its second argument is too large, or divides by 0; keep it under 1e15")
        }
        Some(Some(sigma)) if is_blur && sigma < 0.0 => {
            Some("a blur's sigma is a width in cells; use 0 or more")
        }
        _ if !is_blur && recipe.names_height(&arguments[0]) => {
            Some("only blur() takes the height; give the height a [field.NAME], and name that")
        }
        _ => None,
    }
}
