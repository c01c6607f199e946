//! `perlin presets`

use wgpu_perlin::Preset;

use crate::{console, process::Outcome};

pub fn run() -> Outcome {
    let rows: Vec<_> =
        Preset::ALL.iter().map(|preset| (preset.name(), preset.description().into())).collect();
    console::print(console::table(&rows))
}
