//! Draws the heat map as the texels go by.

use super::report::Heatmap;
use crate::sample::code;

/// The longest side of one panel.
const PANEL: u32 = 512;
const GUTTER: usize = 8;

#[derive(Clone, Copy, Default)]
struct Pixel {
    pictures: Option<[[u8; 3]; 2]>,
    error: f64,
}

pub struct Canvas {
    /// Texels along the side of a pixel.
    shrink: u32,
    width: usize,
    pixels: Vec<Pixel>,
}

impl Canvas {
    pub fn new(width: u32, height: u32) -> Self {
        let shrink = width.max(height).div_ceil(PANEL);
        let [width, height] = [width, height].map(|side| side.div_ceil(shrink) as usize);
        Self { shrink, width, pixels: vec![Pixel::default(); width * height] }
    }

    /// A pixel shows its first texel, and the worst error of all its texels in all slices.
    pub fn draw(&mut self, x: u32, y: u32, pictures: [[f64; 4]; 2], error: f64) {
        let pixel = &mut self.pixels[(y / self.shrink) as usize * self.width + (x / self.shrink) as usize];
        pixel.pictures.get_or_insert_with(|| {
            pictures.map(|[r, g, b, _]| [r, g, b].map(|value| code(value, 255.0) as u8))
        });
        pixel.error = pixel.error.max(error);
    }

    pub fn finish(self) -> Heatmap {
        let brightest = self
            .pixels
            .iter()
            .map(|pixel| pixel.error)
            .filter(|error| error.is_finite())
            .fold(f64::MIN_POSITIVE, f64::max);
        let heat = |error: f64| match error.is_finite() {
            true => [0.0, 1.0, 2.0].map(|delay| code(3.0 * error / brightest - delay, 255.0) as u8),
            false => [255, 0, 255],
        };
        let mut rgb = Vec::new();
        for row in self.pixels.chunks_exact(self.width) {
            for side in 0..2 {
                rgb.extend(row.iter().flat_map(|pixel| pixel.pictures.unwrap_or_default()[side]));
                rgb.extend([255; 3 * GUTTER]);
            }
            rgb.extend(row.iter().flat_map(|pixel| heat(pixel.error)));
        }
        Heatmap {
            width: (3 * self.width + 2 * GUTTER) as u32,
            height: (self.pixels.len() / self.width) as u32,
            rgb,
        }
    }
}
