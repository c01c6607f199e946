//! Telling a recipe's fault in the terms that the user typed.

use std::path::Path;

use serde_json::Value;
use wgpu_perlin::{Error, Field, Recipe, RecipeError};

/// What the recipe's text has for a key such as `layer[0].basis`.
fn value_at(recipe: &Recipe, key: &str) -> Option<Value> {
    let pointer = format!("/{}", key.replace(['.', '['], "/").replace(']', ""));
    serde_json::to_value(recipe).ok()?.pointer(&pointer).cloned()
}

/// The `stored` recipe, from `source`, was valid before the flags `changed` it. So the fault is in the flag of the
/// key's name, unless they left that key alone: then it is the recipe's own, and does not go with them.
pub fn blame_flags(error: RecipeError, source: Option<&Path>, stored: &Recipe, changed: &Recipe) -> Error {
    let RecipeError { key, message, .. } = error;
    // A noise with no drift of its own has the recipe's.
    let key = if key.ends_with(".drift") && value_at(changed, &key).is_none() { "drift".into() } else { key };
    let is_untouched = value_at(stored, &key).is_some_and(|value| value_at(changed, &key) == Some(value));
    if let Some(source) = source.filter(|_| is_untouched) {
        let source = source.display();
        return Error::Input(format!(
            "{source}, with these flags: {key}: {message}. To change that key, add --set '{key}=VALUE'; none removes it"
        ));
    }
    let changes = |has_changed: fn(&Field, &Field) -> bool| {
        changed.layers.iter().zip(&stored.layers).any(|(new, old)| has_changed(&new.field, &old.field))
    };
    let flag = match key.rsplit('.').next().unwrap_or_default() {
        _ if key.contains("erosion") => "erosion",
        "amount" => "warp",
        last if last != "layer" => last,
        _ if changes(|new, old| new.erosion != old.erosion) => {
            return Error::Input(format!(
                "--erosion erodes every layer, and then {message}. Erode one field, as with --set field.NAME.erosion=0.4"
            ));
        }
        _ if changed.pack != stored.pack => "pack",
        _ if changes(|new, old| new.noise != old.noise) => "octaves",
        _ => return Error::Input(format!("with these flags, {message}")),
    };
    Error::Input(format!("--{}: {message}", flag.replace('_', "-")))
}

pub fn blame_set(error: RecipeError) -> Error {
    Error::Input(format!("--set: {error}"))
}
