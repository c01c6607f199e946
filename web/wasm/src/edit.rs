//! Changing keys and named fields.

use wasm_bindgen::prelude::*;
use wgpu_perlin::{Field, Recipe, Setting};

use crate::{
    Result,
    document::{set_key, value_of, written},
    noises::noises,
    notes::without_flags,
};

/// Sets a key, and makes others give way to it, as the command does for its flags.
#[wasm_bindgen(js_name = setKey)]
pub fn change(text: &str, key: &str, value: &str) -> Result<String> {
    let (old, mut text) = (Recipe::from_toml(text)?, text.to_owned());
    let mut wanted = old.clone();
    wanted.set(key, value)?;
    let mut adapted = old.adapted_to(&wanted).for_map(wanted.map).map(old.map);
    if wanted.looped && old.leaves_speed_to_loop() {
        adapted.speed = wanted.looping_speed();
    }
    if adapted != old {
        for (setting, _) in
            adapted.settings().iter().zip(old.settings()).filter(|(new, old)| new.json != old.json)
        {
            text = set_key(&text, &setting.path, &written(&value_of(setting)))?;
        }
        wanted = adapted;
        wanted.set(key, value)?;
    }
    wanted.validate().map_err(|fault| JsError::new(&without_flags(&fault.to_string())))?;
    set_key(&text, key, value)
}

/// The keys of a field that say where its values come from, if they are set.
pub fn source_keys<'a>(settings: &'a [Setting], table: &'a str) -> impl Iterator<Item = &'a Setting> {
    settings.iter().filter(move |setting| {
        setting.table == table && setting.is_set && matches!(setting.key.group, Some("source" | "pattern"))
    })
}

/// Puts an image in place of the noise or the formula of the field at `table`.
#[wasm_bindgen(js_name = setImage)]
pub fn set_image(text: &str, table: &str, path: &str) -> Result<String> {
    let settings = Recipe::from_toml(text)?.settings();
    let bare = source_keys(&settings, table)
        .try_fold(text.to_owned(), |text, setting| set_key(&text, &setting.path, "none"))?;
    set_key(&bare, &format!("{table}.image"), &written(&path.into()))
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

pub fn unused_seed(recipe: &mut Recipe) -> u64 {
    let used: Vec<_> = noises(recipe).filter_map(|noise| noise.seed).collect();
    (1..).find(|seed| !used.contains(seed)).unwrap_or_default()
}

/// Adds a named field with a noise of its own, unless there is one of that name.
#[wasm_bindgen(js_name = addField)]
pub fn add_field(text: &str, name: &str) -> Result<String> {
    let mut recipe = Recipe::from_toml(text)?;
    if recipe.named_fields.contains_key(name) {
        return Ok(text.into());
    }
    // The name is checked on its own first. In a key's path, a dot would mean something else.
    let mut name_alone = Recipe::default();
    name_alone.named_fields.insert(name.into(), Field::default());
    name_alone.validate()?;
    set_key(
        text,
        &format!("field.{name}"),
        &format!("{{ octaves = 4, seed = {} }}", unused_seed(&mut recipe)),
    )
}
