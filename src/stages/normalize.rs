//! `normalize`: what is measured, and the levels that it comes to.

use crate::{
    program::stretching,
    recipe::{Channels, Field, Formula, Map, Material, Recipe, Shape},
};

/// The stack of layers with nothing after it but `equalize`.
pub fn bare_layers(recipe: &Recipe) -> Recipe {
    let Recipe { shape, material, strength, normal_y, .. } = Recipe::default();
    let channels = Some(if recipe.is_gray() { Channels::Gray } else { Channels::Rgb });
    let bare = Recipe {
        shape,
        material,
        strength,
        normal_y,
        channels,
        curve: None,
        pack: None,
        ramp: None,
        range: None,
        ..recipe.clone()
    };
    bare.normalize(false).dither(false).antialias(1).map(Map::Color)
}

/// The material's height alone, if it has one.
pub fn bare_height(recipe: &Recipe) -> Option<Recipe> {
    let material = Material::default().height(recipe.material.height.clone()?);
    Some(bare_layers(recipe).material(material).map(Map::Height).channels(Channels::Gray))
}

pub fn stretch_layers(recipe: &mut Recipe, range: [f64; 2]) {
    recipe.shape.levels = Some(stretching(range, recipe.shape.levels));
}

/// The height may have curves of its own, which come first. So it becomes a named field.
pub fn stretch_height(recipe: &mut Recipe, range: [f64; 2]) {
    let is_free =
        |name: &String| !recipe.named_fields.contains_key(name) && !recipe.parameters.contains_key(name);
    let Some(name) = (1..).map(|copy| format!("height{copy}")).find(is_free) else { return };
    let Ok(formula) = name.parse::<Formula>() else { return };
    let stretched = Field::from(formula).shape(Shape::default().levels(stretching(range, None)));
    recipe.named_fields.extend(recipe.material.height.replace(stretched).map(|height| (name, height)));
}
