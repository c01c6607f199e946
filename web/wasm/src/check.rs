//! "Check this GPU": the visitor's adapter and processor against the reference, and against the clock.

use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_time::Instant;
use wgpu_perlin::{Backend, Channels, Comparison, Engine, Recipe};

use crate::{
    Result,
    gpu::Gpu,
    preview::{Preview, Request},
};

/// The reference is slow, so it checks a small picture.
const COMPARED_SIDE: u32 = 64;
const TIMED_SIDE: u32 = 1024;
/// Renders are repeated until they take this long, which hides the wait for the browser.
const LEAST_SECONDS: f64 = 0.2;
const MOST_REPEATS: u32 = 1024;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Row {
    work: &'static str,
    processor: String,
    passed: bool,
    max_error: f64,
    tolerance: f64,
    texels_per_second: f64,
}

/// The first slice alone.
fn still(text: &str, pictures: &str, side: u32) -> Result<Preview> {
    let Preview { recipe, chunk } = Request {
        text: text.into(),
        pictures: serde_json::from_str(pictures)?,
        side,
        is_draft: true,
        ..Default::default()
    }
    .preview()?;
    let recipe = recipe.size(chunk.size).frames(1).looped(false).dither(false).channels(Channels::Rgba);
    Ok(Preview { recipe, chunk })
}

async fn texels_per_second(preview: &Preview, render: impl AsyncFn(u32) -> Result<()>) -> Result<f64> {
    // The first render compiles.
    render(1).await?;
    let mut count = 1;
    loop {
        let start = Instant::now();
        render(count).await?;
        let seconds = start.elapsed().as_secs_f64();
        if seconds >= LEAST_SECONDS || count >= MOST_REPEATS {
            return Ok(preview.chunk.sample_count() as f64 * f64::from(count) / seconds);
        }
        count *= 2;
    }
}

fn name(adapter: &wgpu::AdapterInfo) -> String {
    let kind = if adapter.device_type == wgpu::DeviceType::Cpu { ", a software adapter" } else { "" };
    format!("{}{kind}", format!("WebGPU {}", adapter.name).trim())
}

#[wasm_bindgen]
pub async fn check(text: &str, pictures: &str, has_gpu: bool) -> Result<String> {
    let gpu = if has_gpu { Some(Gpu::new().await?) } else { None };
    let (engine, mut rows) = (Engine::new(Backend::Cpu)?, Vec::new());
    for (work, text) in [("Six octaves", &*Recipe::default().octaves(6).to_toml()), ("Your recipe", text)] {
        let (compared, timed) = (still(text, pictures, COMPARED_SIDE)?, still(text, pictures, TIMED_SIDE)?);
        let row = |processor, floats: Vec<f32>, texels_per_second| -> Result<Row> {
            let report = Comparison::default().samples(&compared.recipe, &floats)?;
            let (passed, max_error, tolerance) = (report.passed(), report.max_error, report.tolerance);
            Ok(Row { work, processor, passed, max_error, tolerance, texels_per_second })
        };
        if let Some(gpu) = &gpu {
            let bytes = gpu.read(&compared, wgpu::TextureFormat::Rgba32Float).await?;
            let floats = bytes.as_chunks().0.iter().map(|&bits| f32::from_ne_bytes(bits)).collect();
            let speed = texels_per_second(&timed, async |count| gpu.repeat(&timed, count).await).await?;
            rows.push(row(name(&gpu.adapter), floats, speed)?);
        }
        let on_cpu =
            async |count| Ok((0..count).try_for_each(|_| engine.render::<u8>(&timed.recipe).map(drop))?);
        let speed = texels_per_second(&timed, on_cpu).await?;
        rows.push(row("CPU, one thread".into(), engine.render(&compared.recipe)?, speed)?);
    }
    Ok(serde_json::to_string(&rows)?)
}
