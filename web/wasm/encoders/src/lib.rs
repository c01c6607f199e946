//! The file encoders and the shader translator. They are a module of their own, so that the page starts without them.

#[path = "../../src/order.rs"]
mod order;

use std::{cell::RefCell, ops::ControlFlow};

use js_sys::{Function, Map, Uint8Array};
use wasm_bindgen::prelude::*;
use wgpu_perlin::{Backend, Engine, Progress, Recipe, Shader, ShaderOptions};

use crate::order::Order;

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
    let files = Engine::new(Backend::Cpu)?.on_progress(report).encode(&order.recipe, &order.output()?)?;
    Ok(files.into_iter().map(|file| file[..].into()).collect())
}

#[wasm_bindgen]
pub fn shader(text: &str, language: &str) -> Result<String, JsError> {
    let options = ShaderOptions::default().language(language.parse()?).standalone(true);
    Ok(String::from_utf8(Shader::with_options(&Recipe::from_toml(text)?, &options)?.code)?)
}
