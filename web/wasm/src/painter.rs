//! Previews, on WebGPU where there is one and else on the CPU.

use wasm_bindgen::prelude::*;
use wgpu_perlin::{Backend, Engine, Map, Projection, Recipe, Sampler};

use crate::{
    Result,
    gpu::Gpu,
    points,
    preview::{Preview, Request},
};

#[wasm_bindgen(getter_with_clone)]
pub struct Painting {
    pub width: u32,
    pub height: u32,
    pub rgba: Vec<u8>,
    /// How tall a height of 1 stands, in widths of the picture.
    pub relief: f64,
    #[wasm_bindgen(js_name = isGlobe)]
    pub is_globe: bool,
}

fn to_rgba(samples: &[u8], recipe: &Recipe) -> Vec<u8> {
    let rgba = |texel: &[u8]| match *texel {
        [red, green, blue, alpha] => [red, green, blue, alpha],
        [red, green, blue] => [red, green, blue, u8::MAX],
        _ => [texel[0], texel[0], texel[0], u8::MAX],
    };
    samples.chunks(recipe.output_channels().count()).flat_map(rgba).collect()
}

fn slice_on_cpu(Preview { recipe, chunk }: &Preview) -> Result<Vec<u8>> {
    let mut samples = vec![0u8; chunk.sample_count() * recipe.output_channels().count()];
    Sampler::new(recipe)?.fill(*chunk, &mut samples)?;
    Ok(samples)
}

fn maps_on_cpu(preview: &Preview, maps: &[Map]) -> Result<Vec<Vec<u8>>> {
    // An engine computes the maps' shared noise once, but cannot pick out one slice.
    let pictures = if preview.recipe.slices() == 1 {
        Engine::new(Backend::Cpu)?.render_maps(&preview.recipe, maps)?
    } else {
        maps.iter().map(|&map| slice_on_cpu(&preview.for_map(map))).collect::<Result<_>>()?
    };
    let rgba = |(samples, &map): (Vec<u8>, &Map)| to_rgba(&samples, &preview.recipe.for_map(map));
    Ok(pictures.into_iter().zip(maps).map(rgba).collect())
}

async fn maps_on_gpu(gpu: &Gpu, preview: &Preview, maps: &[Map]) -> Result<Vec<Vec<u8>>> {
    let mut pictures = Vec::new();
    for &map in maps {
        pictures.push(gpu.read(&preview.for_map(map), wgpu::TextureFormat::Rgba8Unorm).await?);
    }
    Ok(pictures)
}

fn as_recipe_fault(fault: JsError) -> js_sys::Error {
    let error: js_sys::Error = JsValue::from(fault).unchecked_into();
    error.set_name("RecipeFault");
    error
}

#[wasm_bindgen]
#[derive(Default)]
pub struct Painter {
    gpu: Option<Gpu>,
}

#[wasm_bindgen]
impl Painter {
    #[wasm_bindgen(js_name = onCpu)]
    pub fn on_cpu() -> Self {
        Self::default()
    }

    #[wasm_bindgen(js_name = onGpu)]
    pub async fn on_gpu() -> Result<Self> {
        Ok(Self { gpu: Some(Gpu::new().await?) })
    }

    /// One painting for each of the request's maps, or else for the recipe's own. An emission that is all black is left out.
    ///
    /// A fault of the recipe is an error with the name `RecipeFault`. Any other is the processor's.
    pub async fn paint(&self, request: &str) -> std::result::Result<Vec<Painting>, JsValue> {
        let request: Request = serde_json::from_str(request).map_err(JsError::from)?;
        let preview = request.preview().map_err(as_recipe_fault)?;
        let mut maps = if request.maps.is_empty() { vec![preview.recipe.map] } else { request.maps()? };
        maps.retain(|&map| {
            map != Map::Emission || preview.recipe.material.emission.is_some() || request.maps.is_empty()
        });
        let mut pictures = match &self.gpu {
            Some(gpu) => maps_on_gpu(gpu, &preview, &maps).await?,
            None => maps_on_cpu(&preview, &maps)?,
        };
        if let Some(scatter) = &request.points {
            points::mark(&preview, scatter, &mut pictures[0]).map_err(as_recipe_fault)?;
        }
        let Preview { recipe, chunk } = preview;
        let painting = |rgba| Painting {
            width: chunk.size.width,
            height: chunk.size.height,
            rgba,
            relief: recipe.strength / recipe.scale.x,
            is_globe: recipe.projection != Projection::Flat,
        };
        Ok(pictures.into_iter().map(painting).collect())
    }
}
