//! Previews, on WebGPU where there is one and else on the CPU.

use wasm_bindgen::prelude::*;
use wgpu_perlin::{Projection, Sampler};

use crate::{
    Result,
    gpu::Gpu,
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

fn rgba_on_cpu(Preview { recipe, chunk }: &Preview) -> Result<Vec<u8>> {
    let channels = recipe.output_channels().count();
    let mut samples = vec![0u8; chunk.sample_count() * channels];
    Sampler::new(recipe)?.fill(*chunk, &mut samples)?;
    let rgba = |texel: &[u8]| match *texel {
        [red, green, blue, alpha] => [red, green, blue, alpha],
        [red, green, blue] => [red, green, blue, u8::MAX],
        _ => [texel[0], texel[0], texel[0], u8::MAX],
    };
    Ok(samples.chunks(channels).flat_map(rgba).collect())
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

    /// A fault of the recipe is an error with the name `RecipeFault`. Any other is the processor's.
    pub async fn paint(&self, request: &str) -> std::result::Result<Painting, JsValue> {
        let request: Request = serde_json::from_str(request).map_err(JsError::from)?;
        let preview = request.preview().map_err(|fault| {
            let error: js_sys::Error = JsValue::from(fault).unchecked_into();
            error.set_name("RecipeFault");
            error
        })?;
        let rgba = match &self.gpu {
            Some(gpu) => gpu.read(&preview, wgpu::TextureFormat::Rgba8Unorm).await?,
            None => rgba_on_cpu(&preview)?,
        };
        let Preview { recipe, chunk } = preview;
        Ok(Painting {
            width: chunk.size.width,
            height: chunk.size.height,
            rgba,
            relief: recipe.strength / recipe.scale.x,
            is_globe: recipe.projection != Projection::Flat,
        })
    }
}
