//! What leaves the page, and what is dropped on it.

use std::{cell::RefCell, ops::ControlFlow};

use toml_edit::DocumentMut;
use wasm_bindgen::prelude::*;
use wgpu_perlin::{
    Atlas, Backend, Depth, Engine, Format, Map, Output, Progress, Recipe, Shader, ShaderOptions,
};

use crate::{Result, preview};

/// A download is held in the tab's memory. The command streams, and has no such limit.
const LARGEST_SIDE: u64 = 8192;

thread_local! {
    /// An engine's callback must be `Send`, and a JavaScript function is not.
    static ON_PROGRESS: RefCell<Option<js_sys::Function>> = const { RefCell::new(None) };
}

fn report(progress: Progress) -> ControlFlow<()> {
    let share = JsValue::from(progress.done as f64 / progress.total as f64);
    match ON_PROGRESS.with_borrow(|callback| callback.as_ref().map(|call| call.call1(&JsValue::NULL, &share)))
    {
        Some(Err(_)) => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    }
}

pub fn size_fault(recipe: &Recipe) -> Option<String> {
    let texels =
        [recipe.size.width, recipe.size.height, recipe.slices()].map(f64::from).iter().product::<f64>();
    (texels > LARGEST_SIDE.pow(2) as f64).then(|| {
        format!(
            "this is too large to download here, where a file holds {LARGEST_SIDE} by {LARGEST_SIDE} texels in all; \
             use a smaller size or fewer frames, or copy the command"
        )
    })
}

/// The recipe's picture, or another of its maps, as the command would write it.
#[wasm_bindgen]
pub fn png(text: &str, map: Option<String>, on_progress: js_sys::Function) -> Result<Vec<u8>> {
    let (mut recipe, mut output) = (Recipe::from_toml(text)?, Output::default().format(Format::Png));
    if let Some(fault) = size_fault(&recipe) {
        return Err(JsError::new(&fault));
    }
    if let Some(map) = map {
        recipe = recipe.for_map(map.parse()?);
    }
    // At 8 bits, a displaced surface shows steps.
    if recipe.map == Map::Height && !recipe.dither {
        output = output.depth(Depth::U16);
    }
    // Slices and a cube's faces lie side by side. Frames make an animated PNG.
    if recipe.slices() > recipe.frames {
        output = output.atlas(Atlas::Square);
    }
    ON_PROGRESS.set(Some(on_progress));
    let mut bytes = Vec::new();
    Engine::new(Backend::Cpu)?.on_progress(report).write(&recipe, &mut bytes, &output)?;
    Ok(bytes)
}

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

#[wasm_bindgen]
pub fn shader(text: &str, language: &str) -> Result<String> {
    let options = ShaderOptions::default().language(language.parse()?).standalone(true);
    let recipe = preview::measured(Recipe::from_toml(text)?)?;
    Ok(String::from_utf8(Shader::with_options(&recipe, &options)?.code)?)
}
