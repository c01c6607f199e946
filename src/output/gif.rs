//! GIF. Grey is exact. Colour keeps one palette, so that it does not flicker, for as long as that
//! serves the frames as well as it served the one it was made for.

use std::{
    collections::HashMap,
    io::{self, Write},
};

use color_quant::NeuQuant;

use super::picture::{BandSource, Picture};
use crate::{depth::Depth, recipe::Channels};

/// How many 8-bit codes worse a palette may get before a new one is made.
const SLACK: u8 = 2;
/// Samples that the quantiser learns from.
const LESSONS: usize = 60_000;

type Rgb = [u8; 3];

struct Palette {
    colors: Vec<Rgb>,
    /// The largest error in the frame that it was made for.
    first_error: u8,
    /// The nearest entry to each colour so far.
    nearest: HashMap<Rgb, u8>,
}

impl Palette {
    /// Each of the `distinct` colours counts once, so that a rare one such as a snowy peak is not lost.
    fn new(distinct: &[Rgb]) -> Self {
        let colors = if distinct.len() <= 256 {
            distinct.to_vec()
        } else {
            // The stride is a large prime, which visits the colours out of order.
            let lesson = |i: usize| distinct[(i as u64 * 2_654_435_761 % distinct.len() as u64) as usize];
            let lessons: Vec<u8> = (0..LESSONS).map(lesson).flat_map(|[r, g, b]| [r, g, b, 255]).collect();
            NeuQuant::new(1, 256, &lessons).color_map_rgb().as_chunks().0.to_vec()
        };
        let mut palette = Self { colors, first_error: 0, nearest: HashMap::new() };
        palette.first_error = palette.largest_error(distinct);
        palette
    }

    fn index(&mut self, color: Rgb) -> u8 {
        *self.nearest.entry(color).or_insert_with(|| {
            let distance =
                |entry: &Rgb| (0..3).map(|c| u32::from(entry[c].abs_diff(color[c])).pow(2)).sum::<u32>();
            (0..=255).zip(&self.colors).min_by_key(|(_, entry)| distance(entry)).map_or(0, |(index, _)| index)
        })
    }

    fn largest_error(&mut self, distinct: &[Rgb]) -> u8 {
        let error = |&color: &Rgb| {
            let index = usize::from(self.index(color));
            (0..3).map(|c| self.colors[index][c].abs_diff(color[c])).max()
        };
        distinct.iter().filter_map(error).max().unwrap_or(0)
    }
}

fn distinct(texels: &[Rgb]) -> Vec<Rgb> {
    let mut seen = vec![0u64; (1 << 24) / 64];
    let is_new = |&[r, g, b]: &Rgb| {
        let key = u32::from_le_bytes([r, g, b, 0]) as usize;
        let before = seen[key / 64];
        seen[key / 64] |= 1 << (key % 64);
        seen[key / 64] != before
    };
    texels.iter().copied().filter(is_new).collect()
}

/// A frame's indices and their colours. `kept` is the palette of the frame before.
fn quantize(texels: &[Rgb], kept: &mut Option<Palette>) -> (Vec<u8>, Vec<u8>) {
    let distinct = distinct(texels);
    kept.take_if(|palette| palette.largest_error(&distinct) > palette.first_error.saturating_add(SLACK));
    let palette = kept.get_or_insert_with(|| Palette::new(&distinct));
    (texels.iter().map(|&texel| palette.index(texel)).collect(), palette.colors.concat())
}

fn to_io(error: gif::EncodingError) -> io::Error {
    match error {
        gif::EncodingError::Io(error) => error,
        other => io::Error::other(other),
    }
}

pub fn write(picture: &Picture, source: &mut impl BandSource, out: &mut dyn Write) -> io::Result<()> {
    let (width, height) = (picture.width as u16, picture.height as u16);
    let (mut out, mut encoder, mut texels) = (Some(out), None, Vec::new());
    let (mut palette, mut global_colors) = (None, Vec::new());
    source.stream(Depth::U8, Ok, |band| {
        texels.extend(band.bytes);
        if band.y + band.rows < picture.height {
            return Ok(());
        }
        let texels = std::mem::take(&mut texels);
        let (indices, colors) = match picture.channels {
            Channels::Gray => (texels, (0..=255).flat_map(|gray| [gray; 3]).collect()),
            Channels::Rgb | Channels::Rgba => quantize(texels.as_chunks().0, &mut palette),
        };
        if let Some(out) = out.take() {
            let encoder = encoder.insert(gif::Encoder::new(out, width, height, &colors).map_err(to_io)?);
            encoder.set_repeat(gif::Repeat::Infinite).map_err(to_io)?;
            global_colors.clone_from(&colors);
        }
        // Delays are in hundredths of a second. Rounding each frame's start keeps the mean rate true.
        let start = |frame: u32| picture.fps.map_or(0.0, |fps| (100.0 * f64::from(frame) / fps).round());
        let frame = gif::Frame {
            delay: (start(band.slice + 1) - start(band.slice)) as u16,
            width,
            height,
            buffer: indices.into(),
            palette: (colors != global_colors).then_some(colors),
            ..Default::default()
        };
        encoder.as_mut().map_or(Ok(()), |encoder| encoder.write_frame(&frame).map_err(to_io))
    })?;
    encoder.map_or(Ok(()), |encoder| encoder.into_inner().map(drop).map_err(to_io))
}
