//! Changing keys and named fields.

use wasm_bindgen::prelude::*;
use wgpu_perlin::{Edit, Field, Noise, Recipe, Scatter, Setting};

use crate::{Result, comments, value::written};

/// Sets a key, and makes others give way to it. Here `pack` leaves the map as it is, since the two have a control each.
#[wasm_bindgen(js_name = setKey)]
pub fn set_key(text: &str, key: &str, value: &str) -> Result<String> {
    let edit = if key == "pack" { Edit::new().overwrite(key, value) } else { Edit::new().set(key, value) };
    applied(edit.replacing_tables(), text)
}

/// A recipe that extends another may have to be written out whole, and keeps its comments then too.
pub fn applied(edit: Edit, text: &str) -> Result<String> {
    Ok(whole_with_comments(text, edit.apply_to_toml(text)?))
}

fn whole_with_comments(old: &str, new: String) -> String {
    let extends = |text: &str| text.lines().any(|line| line.trim_start().starts_with("extends"));
    if extends(old) && !extends(&new) { comments::kept(old, new, |_| None) } else { new }
}

/// The text, after a `change` to its recipe that leaves it valid.
pub fn changed(text: &str, change: impl FnOnce(&mut Recipe) -> Result<()>) -> Result<String> {
    let mut recipe = Recipe::from_toml(text)?;
    change(&mut recipe)?;
    recipe.validate()?;
    Ok(whole_with_comments(text, recipe.to_toml_like(text)))
}

pub fn noises(recipe: &mut Recipe) -> impl Iterator<Item = &mut Noise> {
    let fields = recipe.fields_mut();
    fields
        .flat_map(|(_, Field { noise, warp, .. })| [Some(noise), warp.as_mut().map(|warp| &mut warp.noise)])
        .flatten()
}

/// The keys of a field that say where its values come from, if they are set.
pub fn source_keys<'a>(settings: &'a [Setting], table: &'a str) -> impl Iterator<Item = &'a Setting> {
    settings.iter().filter(move |setting| {
        // A stamp draws whichever source the field has.
        let is_source = matches!(setting.key.group, Some("source" | "pattern"))
            && !matches!(setting.key.name, "stamp" | "combine");
        setting.table == table && setting.is_set && is_source
    })
}

/// The edit that gives the field at `table` a `formula` or an `image`, in place of the source that it has.
pub fn with_source(text: &str, table: &str, key: &str, value: &str) -> Result<Edit> {
    let settings = Recipe::from_toml(text)?.settings();
    let bare = source_keys(&settings, table)
        .fold(Edit::new(), |edit, setting| edit.overwrite(&setting.path, "none"));
    Ok(bare.overwrite(&format!("{table}.{key}"), &written(&value.into())))
}

#[wasm_bindgen(js_name = setSource)]
pub fn set_source(text: &str, table: &str, key: &str, value: &str) -> Result<String> {
    applied(with_source(text, table, key, value)?, text)
}

/// A name for a field that is like `words`, and is not taken.
pub fn free_name(recipe: &Recipe, words: &str) -> String {
    let letters = words.to_lowercase().replace(|character: char| !character.is_ascii_alphanumeric(), " ");
    let stem: String = letters.split_whitespace().collect::<Vec<_>>().join("_").chars().take(32).collect();
    let is_free = |name: &String| {
        let is_taken = recipe.named_fields.contains_key(name) || recipe.parameters.contains_key(name);
        // These would hide the maps of the same names.
        let is_map = ["height", "roughness", "metallic", "occlusion", "red", "green", "blue", "alpha"]
            .contains(&name.as_str());
        !is_taken && !is_map && Recipe::default().named_field(name, Field::default()).validate().is_ok()
    };
    let numbered =
        (2..100).map(|number| format!("{stem}{number}")).chain((1..).map(|number| format!("field{number}")));
    [stem.clone()].into_iter().chain(numbered).find(is_free).unwrap_or_default()
}

#[wasm_bindgen(js_name = freeName)]
pub fn free_name_in(text: &str, words: &str) -> Result<String> {
    Ok(free_name(&Recipe::from_toml(text)?, words))
}

/// Four octaves, with a seed that no other noise has.
pub fn new_noise(recipe: &mut Recipe) -> Noise {
    let used: Vec<_> = noises(recipe).filter_map(|noise| noise.seed).collect();
    Noise::default().octaves(4).seed((1..).find(|seed| !used.contains(seed)).unwrap_or_default())
}

/// Adds a named field with a noise of its own, unless there is one of that name.
#[wasm_bindgen(js_name = addField)]
pub fn add_field(text: &str, name: &str) -> Result<String> {
    changed(text, |recipe| {
        let noise = new_noise(recipe);
        recipe.named_fields.entry(name.into()).or_insert(noise.into());
        Ok(())
    })
}

/// About twenty points across the picture.
pub fn new_scatter(recipe: &Recipe) -> Scatter {
    let shortest = recipe.cells()[0].min(recipe.cells()[1]);
    Scatter::new(format!("{:.1e}", shortest / 24.0).parse().unwrap_or(shortest))
}

/// Adds a scatter, unless there is one of that name.
#[wasm_bindgen(js_name = addScatter)]
pub fn add_scatter(text: &str, name: &str) -> Result<String> {
    changed(text, |recipe| {
        let scatter = new_scatter(recipe);
        recipe.scatters.entry(name.into()).or_insert(scatter);
        Ok(())
    })
}
