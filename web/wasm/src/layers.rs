//! Adding, copying and moving layers.

use toml_edit::{DocumentMut, Item};
use wasm_bindgen::prelude::*;
use wgpu_perlin::{Blend, Field, Formula, Layer, Paint, Recipe};

use crate::{
    Result,
    document::{find, first_that_reads_as, forget_positions, set_key, written},
    edit::{free_name, unused_seed},
    images, preview,
};

pub fn title(layer: &Layer, index: usize) -> String {
    if layer.name.trim().is_empty() { format!("Layer {}", index + 1) } else { layer.name.clone() }
}

/// Adds a last layer, with a noise of its own, through which the others show.
#[wasm_bindgen(js_name = addLayer)]
pub fn add_layer(text: &str) -> Result<String> {
    let mut recipe = Recipe::from_toml(text)?;
    let layer =
        format!("{{ octaves = 4, seed = {}, blend = \"mix\", opacity = 0.5 }}", unused_seed(&mut recipe));
    set_key(text, &format!("layer[{}]", recipe.layers.len()), &layer)
}

/// Swaps the layer at `index` with the one after it.
#[wasm_bindgen(js_name = swapLayers)]
pub fn swap_layers(text: &str, index: usize) -> Result<String> {
    let mut wanted = Recipe::from_toml(text)?;
    let pair =
        wanted.layers.get_mut(index..index + 2).ok_or_else(|| JsError::new("there is no such layer"))?;
    pair.reverse();
    let swapped = text.parse::<DocumentMut>().ok().and_then(|mut document| {
        let item = find(&mut document, &["layer"])?;
        forget_positions(item);
        let mut layers: Vec<_> = item.as_array_of_tables()?.iter().cloned().collect();
        layers.swap(index, index + 1);
        *item = Item::ArrayOfTables(layers.into_iter().collect());
        Some(document.to_string())
    });
    Ok(first_that_reads_as(&wanted, swapped.into_iter()))
}

/// Puts a copy of the layer at `index` just above it.
#[wasm_bindgen(js_name = duplicateLayer)]
pub fn duplicate_layer(text: &str, index: usize) -> Result<String> {
    let recipe = Recipe::from_toml(text)?;
    let (count, layer) = (
        recipe.layers.len(),
        recipe.layers.get(index).ok_or_else(|| JsError::new("there is no such layer"))?,
    );
    let copy = layer.clone().name(&format!("{:.35} copy", title(layer, index)));
    let copy = &serde_json::to_value(Recipe::default().layers([copy]))?["layer"][0];
    let on_top = set_key(text, &format!("layer[{count}]"), &written(copy))?;
    (index + 1..count).rev().try_fold(on_top, |text, lower| swap_layers(&text, lower))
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
        let mut loaded = recipe.clone();
        images::load(&mut loaded)?;
        (recipe.shape.levels, recipe.normalize) = (preview::measured(loaded)?.shape.levels, false);
    }
    let mut formula = (recipe.base.0.iter().sum::<f64>() / 3.0).to_string();
    for (index, layer) in std::mem::take(&mut recipe.layers).into_iter().enumerate() {
        if layer.hidden || layer.paint == Paint::A {
            recipe.layers.push(layer);
        } else {
            let words = title(&layer, index);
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
    Ok(recipe.to_toml())
}
