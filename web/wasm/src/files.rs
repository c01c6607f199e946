//! Recipes as text: those that are dropped on the page, and those that leave it.

use toml_edit::DocumentMut;
use wasm_bindgen::prelude::*;
use wgpu_perlin::Recipe;

use crate::{Result, preview};

/// The text of a recipe file, or of the recipe inside an image.
#[wasm_bindgen(js_name = openFile)]
pub fn open_file(bytes: Vec<u8>, is_image: bool) -> Result<String> {
    let recipe = if is_image { Recipe::from_image(&bytes[..]) } else { Recipe::from_bytes(&bytes) }?;
    let own_text = String::from_utf8(bytes).ok().filter(|text| Recipe::from_toml(text).is_ok());
    Ok(own_text.unwrap_or_else(|| recipe.to_toml()))
}

/// One line for a POSIX shell, which needs no file beside it.
#[wasm_bindgen]
pub fn command(text: &str) -> Result<String> {
    let recipe = Recipe::from_toml(text)?;
    let document: DocumentMut = recipe.to_toml().parse()?;
    let mut line = String::from("perlin render");
    for (key, item) in document.iter().filter(|(key, _)| *key != "version") {
        if let Ok(value) = item.clone().into_value() {
            line += &format!(" --set '{key}={}'", value.to_string().trim().replace('\'', r"'\''"));
        }
    }
    Ok(line + if recipe.slices() > recipe.frames { " -o texture.ktx2" } else { " -o texture.png" })
}

/// The recipe with levels in place of `normalize`, as a shader needs it.
#[wasm_bindgen]
pub fn measured(text: &str) -> Result<String> {
    Ok(preview::measured(Recipe::from_toml(text)?)?.to_toml())
}
