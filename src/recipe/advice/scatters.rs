//! The rules for scatters, and for the fields that stamp them.

use super::{combinations::first_fault, note::brief};
use crate::{
    error::{RecipeError, RecipeErrorKind::Conflict},
    recipe::{Field, Recipe, Resolved, Scatter, limits, text::check_ranges, words},
};

type Checked = Result<(), RecipeError>;

pub fn check_scatter(recipe: &Resolved, scatter: &Scatter) -> Checked {
    check_ranges(scatter)?;
    let on_globe =
        "points are scattered on a plane, and not on a globe; use the flat projection, or worley noise";
    let is_stamp = scatter.chance.as_ref().is_some_and(|chance| chance.stamp.is_some());
    first_fault([(recipe.is_globe(), "", on_globe), (is_stamp, "chance", NESTED)])?;
    let (radius, spacing) = (scatter.radii().greatest(), scatter.spacing);
    if radius > limits::STAMP_RADIUS * spacing {
        let (most, needed) = (limits::STAMP_RADIUS, brief(radius / limits::STAMP_RADIUS));
        let message =
            format!("a radius is at most {most} spacings; use a smaller one, or a spacing over {needed}");
        return Err(Conflict.at("radius", message));
    }
    for width in (0..2).filter(|&axis| recipe.tiles[axis]).map(|axis| recipe.cells[axis]) {
        let remedy = match width {
            _ if width < scatter.least_tile() => {
                "a point would be too near its own copy; use a smaller spacing".into()
            }
            _ if width > limits::TILE_SPACINGS * spacing => {
                format!("a tile has at most {} spacings; use a wider spacing", limits::TILE_SPACINGS)
            }
            _ => continue,
        };
        return Err(
            Conflict.at("spacing", format!("the texture tiles after {} cells, and {remedy}", brief(width)))
        );
    }
    Ok(())
}

pub const NESTED: &str = "stamps cannot be read in a stamp or in a chance; combine them in another field, or bake these first, as blur(NAME, 0)";

impl Recipe {
    /// The scatter with this name, in any case.
    pub(crate) fn scatter_named(&self, name: &str) -> Result<(&str, &Scatter), RecipeError> {
        let found = self.scatters.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        found.map(|(name, scatter)| (name.as_str(), scatter)).ok_or_else(|| {
            let message = match &self.scatters.keys().map(String::as_str).collect::<Vec<_>>()[..] {
                [] => format!(
                    "this recipe has no scatter; add [scatter.{}], with a spacing",
                    name.escape_debug()
                ),
                known => words::unknown("scatter", name, known),
            };
            RecipeError::new("", message)
        })
    }
}

pub fn check_stamp(recipe: &Recipe, field: &Field) -> Checked {
    let Some(name) = &field.stamp else { return Ok(()) };
    let (known, _) = recipe.scatter_named(name).map_err(|error| error.within("stamp"))?;
    first_fault([(known != name, "stamp", "a scatter's name has no capitals; write it in small letters")])
}
