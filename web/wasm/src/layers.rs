//! Adding, copying and moving layers.

use wasm_bindgen::prelude::*;
use wgpu_perlin::{Blend, Field, Formula, Layer, Paint, Recipe};

use crate::{
    Result, comments,
    edit::{changed, free_name, new_noise, set_key},
    preview,
};

pub fn title(layer: &Layer, index: usize) -> String {
    if layer.name.trim().is_empty() { format!("Layer {}", index + 1) } else { layer.name.clone() }
}

pub fn no_such_layer() -> JsError {
    JsError::new("there is no such layer")
}

/// Adds a last layer, with a noise of its own, through which the others show.
#[wasm_bindgen(js_name = addLayer)]
pub fn add_layer(text: &str) -> Result<String> {
    changed(text, |recipe| {
        let layer = Layer::new(new_noise(recipe)).blend(Blend::Mix).opacity(0.5);
        recipe.layers.push(layer);
        Ok(())
    })
}

/// Swaps the layer at `index` with the one after it.
#[wasm_bindgen(js_name = swapLayers)]
pub fn swap_layers(text: &str, index: usize) -> Result<String> {
    changed(text, |recipe| {
        recipe.layers.get_mut(index..index + 2).map(<[_]>::reverse).ok_or_else(no_such_layer)
    })
}

/// Puts a copy of the layer at `index` just above it.
#[wasm_bindgen(js_name = duplicateLayer)]
pub fn duplicate_layer(text: &str, index: usize) -> Result<String> {
    changed(text, |recipe| {
        let layer = recipe.layers.get(index).ok_or_else(no_such_layer)?;
        recipe.layers.insert(index + 1, layer.clone().name(&format!("{:.35} copy", title(layer, index))));
        Ok(())
    })
}

pub fn has_color(layer: &Layer) -> bool {
    let [red, green, blue] = layer.color.0;
    !layer.hidden && layer.paint != Paint::A && (red != green || green != blue || layer.ramp.is_some())
}

/// The formula of a grey layer's paint on `under`. Its field and its mask move to the recipe's named ones.
fn as_formula(recipe: &mut Recipe, layer: Layer, words: &str, under: &str) -> String {
    let mut named = |words: &str, field: Field| {
        if let Some(name) = recipe
            .named_fields
            .keys()
            .find(|name| name.parse::<Formula>().is_ok_and(|alone| field == alone.into()))
        {
            return name.clone();
        }
        let name = free_name(recipe, words);
        recipe.named_fields.insert(name.clone(), field);
        name
    };
    let times = |factor: f64, term: String| if factor == 1.0 { term } else { format!("{factor} * {term}") };
    let paint = times(layer.amplitude * layer.color.0[0], named(words, layer.field));
    let mask = layer.mask.map(|mask| format!("clamp({}, 0, 1)", named(&format!("{words} mask"), mask)));
    let share = mask.map_or(layer.opacity.to_string(), |mask| times(layer.opacity, mask));
    let partly =
        |from: &str, to: &str| if share == "1" { to.into() } else { format!("mix({from}, {to}, {share})") };
    match layer.blend {
        Blend::Add if under == "0" => partly("0", &paint),
        Blend::Add => format!("{under} + {}", partly("0", &paint)),
        Blend::Multiply => format!("({under}) * {}", partly("1", &paint)),
        Blend::Screen => format!("mix({under}, 1, {})", partly("0", &paint)),
        Blend::Mix => partly(under, &paint),
        other => partly(under, &format!("{other}({under}, {paint})")),
    }
}

/// Takes the recipe's ramp, which recolours everything, and gives it to what lies under the first layer with a colour. The
/// grey layers there become named fields, and one layer paints them together, so they look as they did.
#[wasm_bindgen(js_name = moveRampUnder)]
pub fn move_ramp_under(text: &str) -> Result<String> {
    let mut recipe = Recipe::from_toml(text)?;
    let Some(first_colored @ 1..) = recipe.layers.iter().position(has_color) else {
        return set_key(text, "ramp", "none");
    };
    if recipe.equalize
        || recipe.layers[..first_colored].iter().any(|layer| !matches!(layer.paint, Paint::Rgb | Paint::A))
    {
        return Err(JsError::new("first untick Even out, and let the layers under this one paint rgb"));
    }
    let above = recipe.layers.split_off(first_colored);
    if recipe.normalize {
        // The page has no pictures' pixels to measure.
        let measured =
            preview::measured(recipe.clone()).map_err(|_| JsError::new("first untick Full range"))?;
        (recipe.shape.levels, recipe.normalize) = (measured.shape.levels, false);
    }
    let mut formula = (recipe.base.0.iter().sum::<f64>() / 3.0).to_string();
    let mut headings = Vec::new();
    for (index, layer) in std::mem::take(&mut recipe.layers).into_iter().enumerate() {
        let words = title(&layer, index);
        headings.push(format!("[field.{}]", free_name(&recipe, &words)));
        if layer.hidden || layer.paint == Paint::A {
            recipe.layers.push(layer);
        } else {
            formula = as_formula(&mut recipe, layer, &words, &formula);
        }
    }
    let mut tone = Field::from(formula.parse::<Formula>()?).shape(std::mem::take(&mut recipe.shape));
    tone.curve = recipe.curve.take();
    let name = free_name(&recipe, "tone");
    let by_name = Field::from(name.parse::<Formula>()?);
    // Colour is no guide to height.
    recipe.material.height.get_or_insert(by_name.clone());
    let mut ground = Layer::new(by_name).name("Ground");
    (ground.ramp, recipe.base) = (recipe.ramp.take(), Recipe::default().base);
    recipe.layers.extend([ground].into_iter().chain(above));
    recipe.named_fields.insert(name, tone);
    recipe.validate()?;
    Ok(comments::kept(text, recipe.to_toml_like(text), |layer| headings.get(layer).cloned()))
}
