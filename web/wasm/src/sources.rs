//! The list from which a mask or a part of the material picks its field.

use wasm_bindgen::prelude::*;
use wgpu_perlin::{Formula, Recipe, Setting};

use crate::{
    Result,
    edit::{changed, free_name, set_key, set_source},
    entry::Entry,
    layers::{no_such_layer, title},
    stamps::pick_scatter,
    value::{value_of, written},
};

const OWN_NOISE: &str = "{ seed = 9, octaves = 5 }";
/// In a formula, it stands on both sides of the number of a layer, whose field has no name yet.
const LAYER: char = '#';

/// The formulas by which a key can follow a field: straight, and inverted.
fn following(setting: &Setting, name: &str) -> [String; 2] {
    match setting.key.name {
        "hue" => [format!("120 * ({name} - 0.5)"), format!("120 * (0.5 - {name})")],
        "saturation" => [format!("2 * {name}"), format!("2 - 2 * {name}")],
        _ => [name.into(), format!("1 - {name}")],
    }
}

/// The sources on offer, and the value of the present one.
pub fn sources(recipe: &Recipe, setting: &Setting) -> (Vec<Entry>, String) {
    let (source, is_tint) = (Entry::new, matches!(setting.key.name, "hue" | "saturation"));
    let number = setting.key.suggestion.filter(|_| is_tint).map_or("0.5", |number| number.trim_matches('"'));
    let own_noise =
        setting.key.suggestion.filter(|suggestion| suggestion.starts_with('{')).unwrap_or(OWN_NOISE);
    let mut sources = vec![source("none", "None")];
    // A noise runs from 0 to 1, which is nothing in degrees.
    sources.extend((setting.key.name != "hue").then(|| source(own_noise, "A noise of its own")));
    sources.push(source(number, "A number or a formula"));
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
    let layers = layers
        .map(|(index, layer)| (format!("{LAYER}{index}{LAYER}"), format!("{} (layer)", title(layer, index))));
    for (value, label) in
        has_height.then(|| ("height".into(), "The height".into())).into_iter().chain(named).chain(layers)
    {
        let [straight, inverted] = following(setting, &value);
        sources.extend([source(&straight, &label), source(&inverted, &format!("{label}, inverted"))]);
    }
    let field = value_of(setting);
    let present = match field.as_str().or(field["formula"].as_str()) {
        Some(formula) if sources.iter().any(|source| source.value == formula) => formula,
        Some(_) => number,
        None if field.is_null() => "none",
        None => own_noise,
    }
    .into();
    (sources, present)
}

/// A layer's field gets a name on the way, by which both then use it.
#[wasm_bindgen(js_name = pickSource)]
pub fn pick_source(text: &str, key: &str, value: &str) -> Result<String> {
    match key.rsplit_once('.') {
        Some((table, "stamp")) if table != "field" => return pick_scatter(text, table, value),
        Some((table, "formula")) if table != "field" => return set_source(text, table, "formula", value),
        _ => {}
    }
    let [before, index, after] = value.split(LAYER).collect::<Vec<_>>()[..] else {
        let is_formula = value != "none" && !value.starts_with('{');
        return set_key(text, key, &if is_formula { written(&value.into()) } else { value.into() });
    };
    changed(text, |recipe| {
        let index: usize = index.parse()?;
        let name = free_name(recipe, &title(recipe.layers.get(index).ok_or_else(no_such_layer)?, index));
        let field = std::mem::replace(&mut recipe.layers[index].field, name.parse::<Formula>()?.into());
        recipe.named_fields.insert(name.clone(), field);
        Ok(recipe.set(key, &written(&format!("{before}{name}{after}").into()))?)
    })
}
