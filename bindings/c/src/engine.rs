//! Whole textures.

use std::ffi::{c_char, c_void};

use wgpu_perlin::{Depth, Engine};

use crate::{
    pointer::{free, given, hand_over, items_mut, text},
    recipe::perlin_recipe,
    status::{guarded, perlin_status},
};

/// An open back end, with its threads. Opening a GPU takes time, so keep one for many renders.
pub struct perlin_engine(Engine);

/// Opens "auto", "gpu", "cpu" or "reference". With 0 threads it takes one for each core.
#[no_mangle]
pub unsafe extern "C" fn perlin_engine_new(
    backend: *const c_char,
    threads: u32,
    engine: Option<&mut *mut perlin_engine>,
) -> perlin_status {
    guarded(|| {
        // SAFETY: the caller keeps the header's rules for pointers.
        let backend = unsafe { text(backend, "backend") }?;
        hand_over(engine, perlin_engine(Engine::new(backend.parse()?)?.threads(threads as usize)))
    })
}

/// Fills exactly the samples of the recipe's layout: uint8_t for a depth of 8, uint16_t for 16, and float for 32.
#[no_mangle]
pub unsafe extern "C" fn perlin_engine_render(
    engine: Option<&perlin_engine>,
    recipe: Option<&perlin_recipe>,
    depth: u32,
    samples: *mut c_void,
    sample_count: usize,
) -> perlin_status {
    guarded(|| {
        let (engine, recipe) = (&given(engine, "engine")?.0, &given(recipe, "recipe")?.0);
        let (whole, depth) = (recipe.size.into(), depth.to_string().parse()?);
        // SAFETY: the caller keeps the header's rules for pointers.
        unsafe {
            match depth {
                Depth::U8 => {
                    engine.fill::<u8>(recipe, whole, items_mut(samples.cast(), sample_count, "samples")?)
                }
                Depth::U16 => {
                    engine.fill::<u16>(recipe, whole, items_mut(samples.cast(), sample_count, "samples")?)
                }
                _ => engine.fill::<f32>(recipe, whole, items_mut(samples.cast(), sample_count, "samples")?),
            }
        }
    })
}

/// Waits for the engine's threads to end. Does nothing for null.
#[no_mangle]
pub unsafe extern "C" fn perlin_engine_free(engine: *mut perlin_engine) {
    // SAFETY: the caller keeps the header's rules for pointers.
    unsafe { free(engine) }
}
