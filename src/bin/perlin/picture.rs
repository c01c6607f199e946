//! Pictures that are reports and not renders: the heat map and the sheets.

use std::path::Path;

use plotters::style::{FontStyle, register_font};
use wgpu_perlin::{Error, Format, Output, Recipe, Result};

pub const FONT: &str = "sans-serif";

/// Makes the built-in font ready, and gives its name.
pub fn font() -> Result<&'static str> {
    let registered = register_font(FONT, FontStyle::Normal, epaint_default_fonts::UBUNTU_LIGHT);
    registered.map(|()| FONT).map_err(|_| Error::Input("the built-in font is unreadable".into()))
}

/// Refuses, before any work, a path that `save` could not write.
pub fn check(path: &Path) -> Result<()> {
    if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png")) {
        return Err(Error::Input(format!("{path:?} must end in .png")));
    }
    check_place(path)
}

/// Refuses a path where no file of any kind can be made.
pub fn check_place(path: &Path) -> Result<()> {
    Output::default().format(Format::Png).check(&Recipe::new(1), Some(path))
}

pub fn save(path: &Path, width: u32, height: u32, rgb: &[u8]) -> Result<()> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let encoded = encoder.write_header().and_then(|mut writer| writer.write_image_data(rgb));
    encoded.map_err(|error| Error::Write { path: path.into(), source: error.into() })?;
    wgpu_perlin::write_file(path, &bytes)
}
