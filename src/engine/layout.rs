//! Which texels of a recipe a picture holds, and how it is cut into bands.

use std::ops::Range;

use crate::{
    codec,
    recipe::{Recipe, Region},
};

/// Texels in a band: few enough to stay in the cache from noise to compression.
const BAND_TEXELS: u32 = 1 << 19;
/// The CPU kernel shares its work down the rows, so a band has this many if they fit in `BAND_BYTES`.
const BAND_ROWS: u32 = 16;
const BAND_BYTES: usize = 16 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    pub region: Region,
    pub slices: Range<u32>,
    /// The columns of an atlas, which has the slices side by side in one picture.
    pub atlas: Option<u32>,
}

/// A part of one slice of the recipe, and where it lies in a band.
#[derive(Clone, Copy)]
pub struct Window {
    pub region: Region,
    pub slice: u32,
    pub column: u32,
    pub row: u32,
}

/// Whole rows of one slice of the picture.
#[derive(Clone, Copy)]
pub struct Rows {
    pub slice: u32,
    pub y: u32,
    pub count: u32,
}

impl Layout {
    /// `region` through every slice.
    pub fn new(recipe: &Recipe, region: Region) -> Self {
        Self { region, slices: 0..recipe.slices(), atlas: None }
    }

    /// The picture's width, height and slices.
    pub fn size(&self) -> [u32; 3] {
        let (Region { width, height, .. }, slices) = (self.region, self.slices.len() as u32);
        match self.atlas {
            Some(columns) => {
                [width.saturating_mul(columns), height.saturating_mul(slices.div_ceil(columns)), 1]
            }
            None => [width, height, slices],
        }
    }

    pub fn texels(&self) -> u64 {
        self.size().into_iter().map(u64::from).fold(1, u64::saturating_mul)
    }

    pub fn band_rows(&self, texel_bytes: usize) -> u32 {
        let width = self.size()[0];
        // A picture that may be compressed needs whole rows of blocks.
        match width as usize * texel_bytes * BAND_ROWS as usize <= BAND_BYTES || width <= codec::LONGEST_SIDE
        {
            true => (BAND_TEXELS / width / BAND_ROWS).max(1) * BAND_ROWS,
            false => 1,
        }
    }

    pub fn bands(&self, rows: u32) -> impl Iterator<Item = Rows> + use<> {
        let [_, height, slices] = self.size();
        (0..slices).flat_map(move |slice| {
            (0..height).step_by(rows as usize).map(move |y| Rows { slice, y, count: rows.min(height - y) })
        })
    }

    /// What to render for `rows`. The spare places of an atlas are not among them.
    pub fn windows(&self, rows: Rows) -> Vec<Window> {
        let (region, columns, end) = (self.region, self.atlas.unwrap_or(1), rows.y + rows.count);
        let mut windows = Vec::new();
        for shelf in rows.y / region.height..end.div_ceil(region.height) {
            let top = rows.y.max(shelf * region.height);
            let (y, height) =
                (top - shelf * region.height, (end - top).min(region.height - top % region.height));
            for (column, slice) in
                (0..columns).zip(self.slices.start + rows.slice + shelf * columns..self.slices.end)
            {
                let part = Region { y: region.y + y, height, ..region };
                windows.push(Window {
                    region: part,
                    slice,
                    column: column * region.width,
                    row: top - rows.y,
                });
            }
        }
        windows
    }
}
