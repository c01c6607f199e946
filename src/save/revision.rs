//! Which release last corrected a kind of file. A resumed set renders older files again, so that it is not mixed.

use crate::{
    codec::Codec,
    output::{Format, picture::Picture},
    recipe::{Channels, Map, Projection, Recipe},
};

/// Whether the recipe is colour only because it paints alpha. Unrevised files hold it as data.
pub fn is_gray_paint(recipe: &Recipe) -> bool {
    recipe.is_color() && recipe.is_gray() && recipe.ramp.is_none() && recipe.map == Map::Color
}

/// 0 if nothing in such a file has been corrected.
pub fn of(recipe: &Recipe, picture: &Picture, format: Format) -> u32 {
    let has_image = recipe.fields().any(|field| field.image.is_some());
    let corrections = [
        // Mip levels, and grey paint with alpha, which was data.
        (1, picture.mips || (format.has_recipe() && is_gray_paint(recipe))),
        // Each face had a light of its own.
        (2, recipe.projection == Projection::Cube && recipe.map == Map::Shaded),
        // An opaque alpha could be 254, and a grey colour map was data.
        (3, picture.codec == Codec::Bc7 || (picture.channels == Channels::Gray && picture.is_color())),
        // An image pinched at the poles, and its normals went flat at its edges.
        (3, has_image && (recipe.is_globe() || (recipe.has_relief() && recipe.image_wraps() != [true; 2]))),
        // Rounding decided the normals near a sphere's poles.
        (3, recipe.has_relief() && recipe.polar_step(recipe.steps()).is_some()),
    ];
    corrections.into_iter().filter(|&(_, applies)| applies).map(|(revision, _)| revision).max().unwrap_or(0)
}
