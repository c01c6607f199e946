//! The pixels of the pictures that have been dropped on the page. They are all that a recipe's `image` can name.
//!
//! The decoders are a fifth of the crate's bytes, so they are in the encoders' module, and a worker brings their results here.

use std::{cell::RefCell, collections::BTreeMap};

use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;
use wgpu_perlin::{Image, Recipe};

use crate::{Result, value::value_of};

/// The key of each of a work's pictures, by its path. Two works may have different pictures of one name.
pub type Pictures = BTreeMap<String, String>;

/// Readings that are kept beside those in use.
const MOST_SPARE: usize = 8;

/// A picture, as one field reads it.
#[derive(PartialEq, Deserialize, Serialize)]
struct Reading {
    key: String,
    path: String,
    /// The field's `image`, as JSON.
    image: String,
}

thread_local! {
    /// The latest last.
    static DECODED: RefCell<Vec<(Reading, Image)>> = RefCell::default();
}

/// By the path of each field that has an image.
fn readings(recipe: &Recipe, pictures: &Pictures) -> Result<BTreeMap<String, Reading>> {
    let settings = recipe.settings();
    let reading = |(field, path): (&str, String)| {
        let Some(key) = pictures.get(&path).cloned() else {
            return Err(JsError::new(&format!(
                "the picture {path} is missing; open it, or drop it on the page"
            )));
        };
        let image = settings.iter().find(|setting| setting.path == format!("{field}.image")).map(value_of);
        Ok((field.into(), Reading { key, path, image: image.unwrap_or_default().to_string() }))
    };
    let paths = settings.iter().filter_map(|setting| {
        Some((setting.path.strip_suffix(".image.path")?, value_of(setting).as_str()?.into()))
    });
    paths.map(reading).collect()
}

/// The readings that a recipe needs and that have no pixels yet.
#[wasm_bindgen]
pub fn undecoded(text: &str, pictures: &str) -> Result<String> {
    let mut needed: Vec<_> =
        readings(&Recipe::from_toml(text)?, &serde_json::from_str(pictures)?)?.into_values().collect();
    DECODED.with_borrow_mut(|decoded| {
        decoded.sort_by_key(|(reading, _)| needed.contains(reading));
        decoded.drain(..decoded.len().saturating_sub(needed.len() + MOST_SPARE));
        needed.retain(|reading| decoded.iter().all(|(known, _)| known != reading));
    });
    Ok(serde_json::to_string(&needed)?)
}

#[wasm_bindgen(js_name = addPixels)]
pub fn add_pixels(reading: &str, width: u32, height: u32, values: Vec<f32>) -> Result<()> {
    let entry = (serde_json::from_str(reading)?, Image::from_f32([width, height], values)?);
    DECODED.with_borrow_mut(|decoded| decoded.push(entry));
    Ok(())
}

pub fn load(recipe: &mut Recipe, pictures: &Pictures) -> Result<()> {
    if recipe.fields_mut().all(|(_, field)| field.image.is_none()) {
        return Ok(());
    }
    let readings = readings(recipe, pictures)?;
    for (reading, field) in
        recipe.fields_mut().filter_map(|(path, field)| Some((readings.get(&path)?, field)))
    {
        // Another field may take another channel of the same file.
        let mut alone = Recipe::default().field(field.clone());
        DECODED.with_borrow(|decoded| {
            let mut known = decoded.iter().filter(|(known, _)| known == reading);
            known.try_for_each(|(_, pixels)| alone.set_image(&reading.path, pixels))
        })?;
        field.image = alone.layers.swap_remove(0).field.image;
    }
    Ok(())
}
