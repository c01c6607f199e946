//! The list from which a mask or a part of the material picks its field.

use serde::Serialize;
use wasm_bindgen::prelude::*;
use wgpu_perlin::{Formula, Recipe, Setting};

use crate::{
    Result,
    edit::{changed, free_name, set_key},
    layers::{no_such_layer, title},
    value::{value_of, written},
};

const OWN_NOISE: &str = "{ seed = 9, octaves = 5 }";
const INVERTED: &str = "1 - ";
/// Stands in a formula for a layer's field, which has no name yet.
const LAYER: char = '#';

#[derive(Serialize)]
pub struct Source {
    /// What `pick_source` takes.
    value: String,
    label: String,
}

/// The sources on offer, and the value of the present one.
pub fn sources(recipe: &Recipe, setting: &Setting) -> (Vec<Source>, String) {
    let source = |value: &str, label: &str| Source { value: value.into(), label: label.into() };
    let own_noise =
        setting.key.suggestion.filter(|suggestion| suggestion.starts_with('{')).unwrap_or(OWN_NOISE);
    let mut sources = vec![
        source("none", "None"),
        source(own_noise, "A noise of its own"),
        source("0.5", "A number or a formula"),
    ];
    let has_height = setting.table == "material"
        && setting.key.name != "height"
        && !recipe.named_fields.contains_key("height");
    let named = recipe.named_fields.keys().map(|name| (name.clone(), name.clone()));
    let is_name = |formula: &Formula| recipe.named_fields.contains_key(&formula.to_string());
    let layers = recipe
        .layers
        .iter()
        .enumerate()
        .filter(|(_, layer)| !layer.field.formula.as_ref().is_some_and(is_name));
    let layers =
        layers.map(|(index, layer)| (format!("{LAYER}{index}"), format!("{} (layer)", title(layer, index))));
    for (value, label) in
        has_height.then(|| ("height".into(), "The height".into())).into_iter().chain(named).chain(layers)
    {
        sources.extend([
            source(&value, &label),
            source(&format!("{INVERTED}{value}"), &format!("{label}, inverted")),
        ]);
    }
    let field = value_of(setting);
    let present = match field.as_str().or(field["formula"].as_str()) {
        Some(formula) if sources.iter().any(|source| source.value == formula) => formula,
        Some(_) => "0.5",
        None if field.is_null() => "none",
        None => own_noise,
    }
    .into();
    (sources, present)
}

/// A layer's field gets a name on the way, by which both then use it.
#[wasm_bindgen(js_name = pickSource)]
pub fn pick_source(text: &str, key: &str, value: &str) -> Result<String> {
    let Some((sign, index)) = value.split_once(LAYER) else {
        let is_formula = value != "none" && !value.starts_with('{');
        return set_key(text, key, &if is_formula { written(&value.into()) } else { value.into() });
    };
    changed(text, |recipe| {
        let index: usize = index.parse()?;
        let name = free_name(recipe, &title(recipe.layers.get(index).ok_or_else(no_such_layer)?, index));
        let field = std::mem::replace(&mut recipe.layers[index].field, name.parse::<Formula>()?.into());
        recipe.named_fields.insert(name.clone(), field);
        Ok(recipe.set(key, &written(&format!("{sign}{name}").into()))?)
    })
}
