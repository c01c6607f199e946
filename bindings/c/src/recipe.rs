//! What to draw.

use std::ffi::c_char;

use wgpu_perlin::{Image, Recipe};

use crate::{
    pointer::{free, given, hand_over, items, text},
    status::{guarded, perlin_status},
};

/// What to draw.
pub struct perlin_recipe(pub(crate) Recipe);

/// The samples of a render lie slice by slice and row by row from the top, with their channels side by side.
#[repr(C)]
pub struct perlin_layout {
    pub width: u32,
    pub height: u32,
    /// Frames, slices of a volume, or faces of a cube.
    pub slices: u32,
    pub channels: u32,
}

/// Reads TOML or JSON. It opens no file.
#[no_mangle]
pub unsafe extern "C" fn perlin_recipe_from_text(
    source: *const c_char,
    recipe: Option<&mut *mut perlin_recipe>,
) -> perlin_status {
    guarded(|| {
        // SAFETY: the caller keeps the header's rules for pointers.
        let source = unsafe { text(source, "source") }?;
        hand_over(recipe, perlin_recipe(Recipe::from_bytes(source.as_bytes())?))
    })
}

/// Makes a built-in recipe, such as "terrain".
#[no_mangle]
pub unsafe extern "C" fn perlin_recipe_from_preset(
    name: *const c_char,
    recipe: Option<&mut *mut perlin_recipe>,
) -> perlin_status {
    guarded(|| {
        // SAFETY: the caller keeps the header's rules for pointers.
        let name = unsafe { text(name, "name") }?;
        hand_over(recipe, perlin_recipe(Recipe::preset(name)?))
    })
}

/// Sets any key, such as "size" or "field.land.octaves", to a value that is written as in a recipe file.
#[no_mangle]
pub unsafe extern "C" fn perlin_recipe_set(
    recipe: Option<&mut perlin_recipe>,
    key: *const c_char,
    value: *const c_char,
) -> perlin_status {
    guarded(|| {
        // SAFETY: the caller keeps the header's rules for pointers.
        let (key, value) = unsafe { (text(key, "key")?, text(value, "value")?) };
        Ok(given(recipe, "recipe")?.0.set(key, value)?)
    })
}

/// Changes a parameter that the recipe has. It parses nothing, and leads to no new shader.
#[no_mangle]
pub unsafe extern "C" fn perlin_recipe_set_parameter(
    recipe: Option<&mut perlin_recipe>,
    name: *const c_char,
    value: f64,
) -> perlin_status {
    guarded(|| {
        // SAFETY: the caller keeps the header's rules for pointers.
        let name = unsafe { text(name, "name") }?;
        Ok(given(recipe, "recipe")?.0.set_parameter(name, value)?)
    })
}

/// Copies width * height floats, row by row, to the fields that have `image = path`.
#[no_mangle]
pub unsafe extern "C" fn perlin_recipe_set_image(
    recipe: Option<&mut perlin_recipe>,
    path: *const c_char,
    width: u32,
    height: u32,
    pixels: *const f32,
    pixel_count: usize,
) -> perlin_status {
    guarded(|| {
        // SAFETY: the caller keeps the header's rules for pointers.
        let (path, pixels) = unsafe { (text(path, "path")?, items(pixels, pixel_count, "pixels")?) };
        Ok(given(recipe, "recipe")?.0.set_image(path, &Image::from_f32([width, height], pixels)?)?)
    })
}

/// Checks that the recipe's keys go together, and tells the size of its render.
#[no_mangle]
pub extern "C" fn perlin_recipe_layout(
    recipe: Option<&perlin_recipe>,
    layout: Option<&mut perlin_layout>,
) -> perlin_status {
    guarded(|| {
        let recipe = &given(recipe, "recipe")?.0;
        recipe.validate()?;
        let (size, channels) = (recipe.size, recipe.output_channels().count() as u32);
        *given(layout, "layout")? =
            perlin_layout { width: size.width, height: size.height, slices: recipe.slices(), channels };
        Ok(())
    })
}

/// Does nothing for null. Samplers that were made from the recipe live on.
#[no_mangle]
pub unsafe extern "C" fn perlin_recipe_free(recipe: *mut perlin_recipe) {
    // SAFETY: the caller keeps the header's rules for pointers.
    unsafe { free(recipe) }
}
