//! One picture with a labelled render for each of several seeds.

use std::{ops::RangeInclusive, path::Path};

use plotters::{element::BitMapElement, prelude::*};
use wgpu_perlin::{Atlas, Channels, Engine, Error, Recipe, Result};

use crate::picture;

/// Pixels of the whole sheet, which is held in memory.
const MOST_PIXELS: u64 = 1 << 28;

pub struct SeedSheet {
    seeds: RangeInclusive<u64>,
    columns: u32,
    /// The pixels of one render with its label, and of the white gap around it.
    place: (u32, u32),
    gap: u32,
    size: (u32, u32),
}

impl SeedSheet {
    pub fn new(recipe: &Recipe, seeds: RangeInclusive<u64>, atlas: Atlas, path: &Path) -> Result<Self> {
        picture::check(path)?;
        let count = seeds.clone().count() as u32;
        let columns = if let Atlas::Columns(columns) = atlas {
            columns.clamp(1, count)
        } else {
            (count - 1).isqrt() + 1
        };
        let gap = (recipe.size.width / 48).max(4);
        let place = (recipe.size.width + gap, recipe.size.height + 5 * gap);
        let size = (
            place.0.saturating_mul(columns).saturating_add(gap),
            place.1.saturating_mul(count.div_ceil(columns)).saturating_add(gap),
        );
        if recipe.slices() > 1 || u64::from(size.0) * u64::from(size.1) > MOST_PIXELS {
            return Err(Error::Input(format!(
                "a sheet of seeds holds flat stills, and {MOST_PIXELS} pixels in all; use a smaller size, or {{seed}} in the name"
            )));
        }
        Ok(Self { seeds, columns, place, gap, size })
    }

    pub fn save(&self, engine: &Engine, recipe: &Recipe, path: &Path) -> Result<()> {
        let failed =
            |cause: &dyn ToString| Error::Input(format!("cannot draw the sheet: {}", cause.to_string()));
        let font = TextStyle::from((picture::font()?, 7 * self.gap / 2).into_font());
        let mut recipe = recipe.clone().channels(Channels::Rgb);
        recipe.range = None;
        let mut rgb = vec![255; 3 * self.size.0 as usize * self.size.1 as usize];
        let sheet = BitMapBackend::with_buffer(&mut rgb, self.size).into_drawing_area();
        for (index, seed) in (0..).zip(self.seeds.clone()) {
            let left = (self.gap + index % self.columns * self.place.0) as i32;
            let top = (self.gap + index / self.columns * self.place.1) as i32;
            let (texels, size) =
                (engine.render(&recipe.clone().seed(seed))?, (recipe.size.width, recipe.size.height));
            let render = BitMapElement::with_owned_buffer((left, top), size, texels)
                .ok_or_else(|| failed(&"a render does not fit"))?;
            sheet.draw(&render).map_err(|error| failed(&error))?;
            let under = top + (size.1 + self.gap) as i32;
            sheet.draw_text(&format!("seed {seed}"), &font, (left, under)).map_err(|error| failed(&error))?;
        }
        drop(sheet);
        picture::save(path, self.size.0, self.size.1, &rgb)
    }
}
