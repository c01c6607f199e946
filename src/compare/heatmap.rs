//! Draws the heat map as the texels go by.

use super::report::Heatmap;
use crate::depth::code;

/// The longest side of one panel.
const PANEL: u32 = 512;
const GUTTER: usize = 8;

#[derive(Clone, Copy, Default)]
struct Pixel {
    pictures: Option<[[u8; 3]; 2]>,
    error: f64,
    has_excused_texel: bool,
}

/// What the third panel shows of a texel.
#[derive(Clone, Copy)]
pub enum Mark {
    Error(f64),
    Excused,
}

pub struct Canvas {
    /// Texels along the side of a pixel.
    shrink: u32,
    width: usize,
    pixels: Vec<Pixel>,
}

impl Canvas {
    pub fn new([width, height]: [u32; 2]) -> Self {
        let shrink = width.max(height).div_ceil(PANEL);
        let [width, height] = [width, height].map(|side| side.div_ceil(shrink) as usize);
        Self { shrink, width, pixels: vec![Pixel::default(); width * height] }
    }

    /// A pixel shows its first texel, and the worst error of all its texels in all slices.
    pub fn draw(&mut self, [x, y]: [u32; 2], pictures: [[f64; 4]; 2], mark: Mark) {
        let pixel = &mut self.pixels[(y / self.shrink) as usize * self.width + (x / self.shrink) as usize];
        pixel.pictures.get_or_insert_with(|| {
            pictures.map(|[r, g, b, _]| [r, g, b].map(|value| code(value, 255.0) as u8))
        });
        match mark {
            Mark::Error(error) => pixel.error = pixel.error.max(error),
            Mark::Excused => pixel.has_excused_texel = true,
        }
    }

    pub fn finish(self) -> Heatmap {
        let brightest = self
            .pixels
            .iter()
            .map(|pixel| pixel.error)
            .filter(|error| error.is_finite())
            .fold(f64::MIN_POSITIVE, f64::max);
        let heat = |pixel: &Pixel| match pixel.error / brightest {
            share if !share.is_finite() => [255, 0, 255],
            // An excused texel does not hide a pixel's large error.
            share if pixel.has_excused_texel && share < 0.5 => [0, 255, 255],
            share => [0.0, 1.0, 2.0].map(|delay| code(3.0 * share - delay, 255.0) as u8),
        };
        let mut rgb = Vec::new();
        for row in self.pixels.chunks_exact(self.width) {
            for side in 0..2 {
                rgb.extend(row.iter().flat_map(|pixel| pixel.pictures.unwrap_or_default()[side]));
                rgb.extend([255; 3 * GUTTER]);
            }
            rgb.extend(row.iter().flat_map(heat));
        }
        Heatmap {
            width: (3 * self.width + 2 * GUTTER) as u32,
            height: (self.pixels.len() / self.width) as u32,
            rgb,
        }
    }
}
