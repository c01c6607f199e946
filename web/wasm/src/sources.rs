//! The list from which a mask or a part of the material picks its field.

use serde::Serialize;
use wasm_bindgen::prelude::*;
use wgpu_perlin::{Formula, Recipe, Setting};

use crate::{
    Result,
    document::{set_key, value_of, written},
    edit::free_name,
    layers::title,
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
    let (recipe, index): (_, usize) = (Recipe::from_toml(text)?, index.parse()?);
    let layer = recipe.layers.get(index).ok_or_else(|| JsError::new("there is no such layer"))?;
    let (name, table) = (free_name(&recipe, &title(layer, index)), format!("layer[{index}]"));
    let field =
        &serde_json::to_value(Recipe::default().named_field(&name, layer.field.clone()))?["field"][&name];
    let mut text = set_key(text, &format!("field.{name}"), &written(field))?;
    for setting in recipe
        .settings()
        .iter()
        .filter(|setting| setting.table == table && setting.is_set && setting.key.group != Some("paint"))
    {
        if setting.key.name != "hidden" {
            text = set_key(&text, &setting.path, "none")?;
        }
    }
    text = set_key(&text, &format!("{table}.formula"), &written(&name.as_str().into()))?;
    set_key(&text, key, &written(&format!("{sign}{name}").into()))
}
