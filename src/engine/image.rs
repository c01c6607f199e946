//! Rendering to the `image` crate's buffers.

use image::{DynamicImage, ImageBuffer, Pixel};

use super::backend::Engine;
use crate::{
    depth::Sample,
    error::{Error, Result},
    recipe::{Channels, Recipe},
};

impl Engine {
    /// The texture in 8 bits, with the recipe's channels. Slices or frames lie one under another.
    pub fn image(&self, recipe: &Recipe) -> Result<DynamicImage> {
        Ok(match recipe.output_channels() {
            Channels::Gray => DynamicImage::ImageLuma8(self.image_buffer(recipe)?),
            Channels::Rgb => DynamicImage::ImageRgb8(self.image_buffer(recipe)?),
            Channels::Rgba => DynamicImage::ImageRgba8(self.image_buffer(recipe)?),
        })
    }

    /// As [`image`](Self::image), on a thread of its own. The future works with any executor.
    pub fn image_async(&self, recipe: &Recipe) -> impl Future<Output = Result<DynamicImage>> + Send + use<> {
        self.spawn(recipe, Self::image)
    }

    /// The texture as `Luma`, `Rgb` or `Rgba` pixels of `u8`, `u16` or `f32`.
    pub fn image_buffer<P: Pixel<Subpixel: Sample>>(
        &self,
        recipe: &Recipe,
    ) -> Result<ImageBuffer<P, Vec<P::Subpixel>>> {
        let channels =
            Channels::ALL.iter().find(|channels| channels.count() == usize::from(P::CHANNEL_COUNT));
        let channels =
            channels.ok_or_else(|| Error::Input("grey with alpha is not rendered; use Rgba".into()))?;
        let samples = self.render(&recipe.clone().channels(*channels))?;
        let buffer = recipe
            .size
            .height
            .checked_mul(recipe.slices())
            .and_then(|rows| ImageBuffer::from_raw(recipe.size.width, rows, samples));
        buffer.ok_or_else(|| {
            Error::Input("the slices together are too tall for one image; render to a Vec".into())
        })
    }
}
