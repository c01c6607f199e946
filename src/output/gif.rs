//! GIF. Grey is exact. Colour gets one palette, from the first frame, so that it does not flicker.

use std::io::{self, Write};

use color_quant::NeuQuant;

use super::picture::{Picture, Source};
use crate::{recipe::Channels, sample::Depth};

fn to_io(error: gif::EncodingError) -> io::Error {
    match error {
        gif::EncodingError::Io(error) => error,
        other => io::Error::other(other),
    }
}

fn opaque(rgb: &[u8]) -> impl Iterator<Item = [u8; 4]> {
    rgb.as_chunks().0.iter().map(|&[r, g, b]| [r, g, b, 255])
}

pub fn write(picture: &Picture, source: &mut impl Source, out: &mut dyn Write) -> io::Result<()> {
    let (width, height) = (picture.width as u16, picture.height as u16);
    let (mut out, mut encoder, mut quantizer, mut texels) = (Some(out), None, None, Vec::new());
    source.stream(Depth::U8, Ok, |band| {
        texels.extend(band.bytes);
        if band.y + band.rows < picture.height {
            return Ok(());
        }
        if let Some(out) = out.take() {
            // The network learns from one texel in `skip`, and needs some tens of thousands.
            let skip = (texels.len() / 200_000).clamp(1, 30) as i32;
            quantizer = (picture.channels == Channels::Rgb)
                .then(|| NeuQuant::new(skip, 256, &opaque(&texels).flatten().collect::<Vec<_>>()));
            let palette = quantizer
                .as_ref()
                .map_or_else(|| (0..=255).flat_map(|gray| [gray; 3]).collect(), NeuQuant::color_map_rgb);
            let encoder = encoder.insert(gif::Encoder::new(out, width, height, &palette).map_err(to_io)?);
            encoder.set_repeat(gif::Repeat::Infinite).map_err(to_io)?;
        }
        let mut indices = std::mem::take(&mut texels);
        if let Some(quantizer) = &quantizer {
            indices = opaque(&indices).map(|texel| quantizer.index_of(&texel) as u8).collect();
        }
        // Delays are in hundredths of a second. Rounding each frame's start keeps the mean rate true.
        let start = |frame: u32| picture.fps.map_or(0.0, |fps| (100.0 * f64::from(frame) / fps).round());
        let delay = (start(band.slice + 1) - start(band.slice)) as u16;
        let frame = gif::Frame { delay, width, height, buffer: indices.into(), ..Default::default() };
        encoder.as_mut().map_or(Ok(()), |encoder| encoder.write_frame(&frame).map_err(to_io))
    })?;
    encoder.map_or(Ok(()), |encoder| encoder.into_inner().map(drop).map_err(to_io))
}
