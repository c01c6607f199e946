//! Recipes as text: those that are dropped on the page, and those that leave it.

use toml_edit::DocumentMut;
use wasm_bindgen::prelude::*;
use wgpu_perlin::Recipe;

use crate::{Result, preview};

/// The text of a recipe file.
#[wasm_bindgen(js_name = openFile)]
pub fn open_file(bytes: Vec<u8>) -> Result<String> {
    let recipe = Recipe::from_bytes(&bytes)?;
    if !bytes.iter().any(|byte| b"=:".contains(byte)) && recipe == Recipe::default() {
        return Err(JsError::new("it has none of a recipe's keys; is this the right file?"));
    }
    let own_text = String::from_utf8(bytes).ok().filter(|text| Recipe::from_toml(text).is_ok());
    Ok(own_text.unwrap_or_else(|| recipe.to_toml()))
}

/// A word for a POSIX shell.
pub fn quoted(word: &str) -> String {
    let is_plain = !word.starts_with('-')
        && word.chars().all(|letter| letter.is_ascii_alphanumeric() || "._-".contains(letter));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

/// The flags that stand for a recipe, so that a command needs no file beside it.
pub fn as_flags(recipe: &Recipe) -> Result<String> {
    let document: DocumentMut = recipe.to_toml().parse()?;
    let values = document
        .iter()
        .filter(|(key, _)| *key != "version")
        .filter_map(|(key, item)| Some((key, item.clone().into_value().ok()?)));
    let flags: Vec<_> = values
        .map(|(key, value)| format!("--set {}", quoted(&format!("{key}={}", value.to_string().trim()))))
        .collect();
    Ok(flags.join(" "))
}

/// The recipe as a shader needs it to draw the preview's picture: with levels in place of `normalize`, and heights from 0 to 1.
#[wasm_bindgen(js_name = forShader)]
pub fn for_shader(text: &str) -> Result<String> {
    let mut recipe = Recipe::from_toml(text)?;
    recipe.range = None;
    Ok(preview::measured(recipe)?.to_toml())
}
