//! JPEG, WebP and TGA, through `image`, whose encoders need the whole picture in memory.

use std::io::{self, Write};

use image::{ExtendedColorType, ImageEncoder, ImageError};

use super::picture::{Picture, Source};
use crate::{recipe::Channels, sample::Depth};

fn encode(picture: &Picture, source: &mut impl Source, encoder: impl ImageEncoder) -> io::Result<()> {
    let mut texels = Vec::with_capacity(picture.bytes() as usize);
    source.stream(Depth::U8, Ok, |band| texels.write_all(&band.bytes))?;
    let color = match picture.channels {
        Channels::Gray => ExtendedColorType::L8,
        Channels::Rgb => ExtendedColorType::Rgb8,
        Channels::Rgba => ExtendedColorType::Rgba8,
    };
    encoder.write_image(&texels, picture.width, picture.height, color).map_err(|error| match error {
        ImageError::IoError(error) => error,
        other => io::Error::other(other),
    })
}

pub fn jpeg(picture: &Picture, source: &mut impl Source, out: &mut dyn Write) -> io::Result<()> {
    encode(picture, source, image::codecs::jpeg::JpegEncoder::new_with_quality(out, 95))
}

pub fn webp(picture: &Picture, source: &mut impl Source, out: &mut dyn Write) -> io::Result<()> {
    encode(picture, source, image::codecs::webp::WebPEncoder::new_lossless(out))
}

/// Without run lengths, which noise does not have and some engines cannot read.
pub fn tga(picture: &Picture, source: &mut impl Source, out: &mut dyn Write) -> io::Result<()> {
    encode(picture, source, image::codecs::tga::TgaEncoder::new(out).disable_rle())
}
