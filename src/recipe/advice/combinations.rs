//! Choices that are each valid, and have no meaning together.

use crate::{
    error::{RecipeError, RecipeErrorKind::Conflict},
    recipe::{Basis, Field, Map, Metric, Noise, Projection, Resolved, Seamless, Wave, Worley, formula::Term},
};

type Checked = Result<(), RecipeError>;

/// The first of these that is broken: whether it is, the key to blame, and the reason with a remedy.
pub fn first_fault<const N: usize>(rules: [(bool, &str, &str); N]) -> Checked {
    rules
        .into_iter()
        .find(|(is_broken, ..)| *is_broken)
        .map_or(Ok(()), |(_, key, why)| Err(Conflict.at(key, why)))
}

pub fn check_surface(recipe: &Resolved) -> Checked {
    let (is_globe, is_cube, is_volume) =
        (recipe.is_globe(), recipe.projection == Projection::Cube, recipe.size.depth > 1);
    first_fault([
        (
            recipe.map == Map::Packed && recipe.pack.is_none(),
            "map",
            "the packed map needs its formulas; give pack one to four",
        ),
        (
            is_globe && recipe.shows_occlusion() && recipe.far_occlusion_lines(recipe.steps).is_some(),
            "material.occlusion_reach",
            "on a globe, occlusion looks at most 16 texels around; use a shorter reach, or a smaller size",
        ),
        (
            is_globe && recipe.seamless != Seamless::None,
            "seamless",
            "a globe has no seam to begin with; set seamless to none, or use the flat projection",
        ),
        (is_globe && is_volume, "size", "a globe is a surface, and not a volume; use a size with no depth"),
        (
            is_globe && recipe.loops(),
            "loop",
            "a loop wraps the noise, which would then repeat across the globe; add time = 0, which loops along a fourth axis, or drop the loop",
        ),
        (
            is_cube && recipe.frames_in_z() > 1,
            "frames",
            "a cube's slices are its faces; add time = 0, or animate the sphere projection",
        ),
        (
            is_cube && recipe.size.width != recipe.size.height,
            "size",
            "a cube's faces are square; give one number",
        ),
    ])
}

pub fn check_field_on_surface(recipe: &Resolved, field: &Field) -> Checked {
    let mut terms = field.formula.iter().flat_map(|formula| formula.expressions());
    let moves_in_z =
        terms.any(|it| matches!(&it.term, Term::Elsewhere { coordinates, .. } if coordinates.len() == 3));
    first_fault([
        (
            moves_in_z && recipe.seamless.is_torus(),
            "formula",
            "a torus has no z to move along; give moved() or at() two coordinates, or tile with seamless = true",
        ),
        (
            recipe.is_globe() && field.wave.is_some(),
            if matches!(field.wave, Some(Wave::Rings(_))) { "rings" } else { "stripes" },
            "a flat wave would tear on a globe; use a formula such as sin(latitude / 5 + 4 * NAME)",
        ),
        (
            field.erosion.is_some()
                && recipe.changes_with_time(&field.noise)
                && recipe.asked_drift(&field.noise).is_some(),
            "erosion",
            "with time, gullies do not drift with their ground; drop the drift, or hold this field still with pace = 0",
        ),
        (
            recipe.is_curved() && field.erosion.is_some(),
            "erosion",
            "gullies are laid out on a plane, and not on a globe or a torus; use the flat projection, with seamless = true to tile",
        ),
    ])
}

pub fn check_noise_on_surface(recipe: &Resolved, noise: &Noise) -> Checked {
    let drifts = recipe.asked_drift(noise).is_some();
    first_fault([
        (
            drifts
                && recipe.time.is_none()
                && (recipe.size.depth > 1 || recipe.projection == Projection::Cube),
            "drift",
            "drift is a motion in time, and these slices are not frames; drop it, add time = 0, or animate a flat texture or a sphere",
        ),
        (
            drifts && recipe.changes_with_time(noise) && recipe.seamless.is_torus(),
            "drift",
            "with time, nothing drifts on a torus; tile with seamless = true",
        ),
        (
            noise.rotate.is_some() && noise.basis == Basis::White,
            "rotate",
            "white noise belongs to texels, and has no direction; drop the rotation",
        ),
        (
            noise.rotate.unwrap_or(0.0) % 90.0 != 0.0 && recipe.is_axis_bound(noise),
            "rotate",
            "a turned lattice cannot tile, or close a drifting loop; use a multiple of 90, or stripes, which tile at any angle",
        ),
        (
            noise.worley == Worley::Border && noise.metric != Metric::Euclidean,
            "metric",
            "border is a straight distance to a straight edge; use the euclidean metric, or worley = \"difference\"",
        ),
    ])?;
    check_basis(recipe, noise).map_err(|why| Conflict.at("basis", format!("{} {why}", noise.basis)))
}

fn check_basis(recipe: &Resolved, noise: &Noise) -> Result<(), String> {
    let (basis, is_2d) = (noise.basis, recipe.generator(noise).is_2d());
    let solid = basis.name().trim_end_matches('2');
    let has_fourth_axis = matches!(basis, Basis::Perlin | Basis::Simplex | Basis::Value);
    Err(if recipe.changes_with_time(noise) && !has_fourth_axis {
        "has no fourth axis for time; use perlin, simplex or value, or hold this noise still with pace = 0"
            .into()
    } else if is_2d && recipe.is_globe() {
        format!("is 2D, and a globe needs 3D noise; use {solid}")
    } else if recipe.seamless == Seamless::Torus4 && basis != Basis::Perlin {
        "has no 4D form; use perlin with torus4, or tile in another way".into()
    } else if recipe.seamless == Seamless::Torus && basis == Basis::White {
        "belongs to texels, not to a torus; make it seamless with \"all\"".into()
    } else if recipe.is_globe() && basis == Basis::White {
        "belongs to texels, not to a globe; use value noise at a fine scale".into()
    } else if recipe.seamless == Seamless::Torus && is_2d {
        format!("is 2D, and a torus needs 3D noise; use {solid}")
    } else if basis == Basis::Simplex2 && recipe.wraps.contains(&true) {
        "has a slanted lattice that cannot wrap; use simplex, which tiles undistorted".into()
    } else {
        return Ok(());
    })
}
