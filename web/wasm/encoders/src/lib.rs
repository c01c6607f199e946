//! The file encoders, the picture decoders and the shader translator. They are a module of their own, so that the page starts without them.

#[path = "../../src/order.rs"]
mod order;

use std::{cell::RefCell, ops::ControlFlow};

use js_sys::{Function, Map, Uint8Array};
use wasm_bindgen::prelude::*;
use wgpu_perlin::{Backend, Engine, Image, Progress, Recipe, Shader, ShaderOptions};

use crate::order::{Files, Order};

thread_local! {
    /// An engine's callback must be `Send`, and a JavaScript function is not.
    static ON_PROGRESS: RefCell<Option<Function>> = const { RefCell::new(None) };
}

fn report(progress: Progress) -> ControlFlow<()> {
    let share = JsValue::from(progress.done as f64 / progress.total as f64);
    match ON_PROGRESS.with_borrow(|callback| callback.as_ref().map(|call| call.call1(&JsValue::NULL, &share)))
    {
        Some(Err(_)) => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    }
}

/// The bytes of each file of an order. `images` has the bytes of the recipe's images, by their paths.
#[wasm_bindgen]
pub fn encode(order: &str, images: &Map, on_progress: Function) -> Result<Vec<Uint8Array>, JsError> {
    let mut order: Order = serde_json::from_str(order)?;
    order.recipe.load_images_with(|path| {
        images.get(&path.into()).dyn_into().ok().map(|bytes: Uint8Array| bytes.to_vec())
    })?;
    ON_PROGRESS.set(Some(on_progress));
    let (engine, mut encoded) = (Engine::new(Backend::Cpu)?.on_progress(report), Vec::new());
    for files in &order.files {
        let files = match files {
            Files::Pictures(pictures) => engine.encode(&order.recipe, &pictures.output()?)?,
            Files::Geometry(geometry) => {
                let mut file = Vec::new();
                engine.write_geometry(&order.recipe, &mut file, &geometry.output()?)?;
                vec![file]
            }
        };
        encoded.extend(files.into_iter().map(|file| Uint8Array::from(&file[..])));
    }
    Ok(encoded)
}

#[wasm_bindgen(getter_with_clone)]
pub struct Pixels {
    pub width: u32,
    pub height: u32,
    pub values: Vec<f32>,
}

/// The pixels that the first layer takes of a file.
fn pixels_for(mut recipe: Recipe, bytes: &[u8]) -> Result<Pixels, JsError> {
    recipe.load_images_with(|_| Some(bytes)).map_err(|error| JsError::new(&error.message))?;
    let ([width, height], values) =
        recipe.layers[0].field.image.as_ref().and_then(Image::to_f32).unwrap_or_default();
    Ok(Pixels { width, height, values })
}

/// `image` is that key of a field, as JSON.
#[wasm_bindgen]
pub fn decode(image: &str, bytes: &[u8]) -> Result<Pixels, JsError> {
    pixels_for(Recipe::from_json(&format!(r#"{{ "layer": [{{ "image": {image} }}] }}"#))?, bytes)
}

/// The recipe that a picture remembers, if any. A file that is no picture is refused. The holes of an elevation file can be filled.
#[wasm_bindgen]
pub fn inspect(path: &str, bytes: &[u8]) -> Result<Option<String>, JsError> {
    match Recipe::from_image(bytes) {
        Ok(recipe) => Ok(Some(recipe.to_toml())),
        Err(_) => pixels_for(Recipe::default().field(Image::new(path).no_data(0.0)), bytes).map(|_| None),
    }
}

#[wasm_bindgen]
pub fn shader(text: &str, language: &str) -> Result<String, JsError> {
    let options = ShaderOptions::default().language(language.parse()?).standalone(true);
    Ok(String::from_utf8(Shader::with_options(&Recipe::from_toml(text)?, &options)?.code)?)
}
