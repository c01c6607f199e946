//! A recipe that moves in a panel, with sliders for its numbers, rendered each frame on egui's own device.

use std::error::Error;

use eframe::{egui, egui_wgpu::RenderState, wgpu};
use wgpu_perlin::{Mips, Recipe, wgpu_30::Renderer};

struct App {
    gpu: RenderState,
    renderer: Renderer,
    recipe: Recipe,
    texture: wgpu::Texture,
    texture_id: egui::TextureId,
}

impl App {
    fn new(context: &eframe::CreationContext) -> Result<Self, Box<dyn Error + Send + Sync>> {
        let gpu = context.wgpu_render_state.clone().ok_or("eframe is not running on wgpu")?;
        let (renderer, recipe) = (Renderer::new(&gpu.device)?, Recipe::preset("clouds")?.size(512));

        // egui works on sRGB values as they are, so the format must not decode them.
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let texture =
            renderer.create_texture(&mut encoder, &recipe, wgpu::TextureFormat::Rgba8Unorm, Mips::None)?;
        gpu.queue.submit([encoder.finish()]);
        let view = texture.create_view(&Default::default());
        let texture_id =
            gpu.renderer.write().register_native_texture(&gpu.device, &view, wgpu::FilterMode::Linear);
        Ok(Self { gpu, renderer, recipe, texture, texture_id })
    }

    fn render_noise(&self) -> wgpu_perlin::Result<()> {
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        self.renderer.render_texture(&mut encoder, &self.recipe, &self.texture)?;
        self.gpu.queue.submit([encoder.finish()]);
        Ok(())
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.recipe.z = 0.1 * ui.input(|input| input.time);
        egui::Panel::left("settings").show(ui, |ui| {
            let layer = &mut self.recipe.layers[0];
            ui.add(egui::Slider::new(&mut layer.field.noise.octaves, 1..=10).text("Octaves"));
            ui.add(egui::Slider::new(&mut layer.field.noise.persistence, 0.2..=0.8).text("Persistence"));
            ui.add(egui::Slider::new(&mut layer.amplitude, 0.6..=1.2).text("Cover"));
        });
        egui::CentralPanel::default().show(ui, |ui| match self.render_noise() {
            Ok(()) => ui.image((self.texture_id, egui::Vec2::splat(ui.available_size().min_elem()))),
            Err(error) => ui.label(error.to_string()),
        });
        ui.request_repaint();
    }
}

fn main() -> eframe::Result {
    eframe::run_native(
        "wgpu-perlin",
        Default::default(),
        Box::new(|context| Ok(Box::new(App::new(context)?))),
    )
}
