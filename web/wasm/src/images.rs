//! The pictures that have been dropped on the page. They are all that a recipe's `image` can name.

use std::{cell::RefCell, collections::BTreeMap};

use wasm_bindgen::prelude::*;
use wgpu_perlin::{Image, Recipe};

use crate::Result;

#[derive(Default)]
struct Store {
    files: BTreeMap<String, Vec<u8>>,
    /// Each image as a recipe names it, and with its pixels. A preview must not decode it again.
    decoded: Vec<(Image, Image)>,
}

thread_local! {
    static STORE: RefCell<Store> = RefCell::default();
}

impl Store {
    fn decode(&mut self, image: &Image) -> Result<Image> {
        if let Some((_, decoded)) = self.decoded.iter().find(|(named, _)| named == image) {
            return Ok(decoded.clone());
        }
        let (mut alone, mut missing) = (Recipe::default().field(image.clone()), None);
        let loaded = alone.load_images_with(|path| {
            missing = (!self.files.contains_key(path))
                .then(|| format!("the picture {path} is missing; open it, or drop it on the page"));
            self.files.get(path)
        });
        loaded.map_err(|error| JsError::new(&missing.unwrap_or(error.message)))?;
        let decoded = alone.layers.swap_remove(0).field.image.unwrap_or_default();
        self.decoded.push((image.clone(), decoded.clone()));
        Ok(decoded)
    }
}

#[wasm_bindgen(js_name = addImage)]
pub fn add_image(path: String, bytes: Vec<u8>) {
    STORE.with_borrow_mut(|store| {
        store.files.insert(path, bytes);
        store.decoded.clear();
    });
}

/// Refuses a file that is no picture.
#[wasm_bindgen(js_name = checkImage)]
pub fn check_image(path: &str, bytes: Vec<u8>) -> Result<()> {
    Store { files: [(path.into(), bytes)].into(), decoded: Vec::new() }.decode(&Image::new(path)).map(drop)
}

pub fn load(recipe: &mut Recipe) -> Result<()> {
    for image in recipe.fields_mut().filter_map(|(_, field)| field.image.as_mut()) {
        *image = STORE.with_borrow_mut(|store| store.decode(image))?;
    }
    Ok(())
}
