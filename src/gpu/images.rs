//! How a program's images lie in the words of one texture, which `shaders/core/image.wesl` reads.

use std::sync::Arc;

use crate::{program::Program, recipe::pixels::Pixels};

/// Words in a row, and rows in a layer. Every device allows these.
pub const ROW_WORDS: u32 = 2048;
pub const LAYER_ROWS: u32 = 1024;

/// Each image that the stack reads, once, with the word that it starts at. A live one has whole rows to itself.
pub struct Images(pub Vec<(Arc<Pixels>, u64)>);

/// The words of a live image of this size, which are whole rows.
pub fn live_words([width, height]: [u32; 2]) -> u64 {
    (u64::from(width) * u64::from(height)).next_multiple_of(ROW_WORDS.into())
}

fn end((pixels, start): &(Arc<Pixels>, u64)) -> u64 {
    start
        + if pixels.is_live { live_words(pixels.size) } else { pixels.codes.bytes().len().div_ceil(4) as u64 }
}

impl Images {
    pub fn of(program: &Program) -> Self {
        let mut images = Self(Vec::new());
        for pixels in program.stack.lookups().map(|lookup| &program.data.lookups[lookup].pixels) {
            if images.start_of(pixels).is_none() {
                let alignment = if pixels.is_live { ROW_WORDS.into() } else { 1 };
                images.0.push((pixels.clone(), images.word_count().next_multiple_of(alignment)));
            }
        }
        images
    }

    pub fn word_count(&self) -> u64 {
        self.0.last().map_or(0, end)
    }

    pub fn start_of(&self, pixels: &Pixels) -> Option<u64> {
        self.0.iter().find(|(known, _)| **known == *pixels).map(|&(_, start)| start)
    }

    /// The bytes of these words, in pieces, each with its place among them.
    pub fn pieces(&self, words: std::ops::Range<u64>) -> impl Iterator<Item = (usize, &[u8])> {
        self.0.iter().filter(|(pixels, _)| !pixels.is_live).filter_map(move |image @ (pixels, start)| {
            let (first, last) = (words.start.max(*start), words.end.min(end(image)));
            let bytes = pixels.codes.bytes().get(4 * (first - start) as usize..).filter(|_| first < last)?;
            Some((4 * (first - words.start) as usize, &bytes[..bytes.len().min(4 * (last - first) as usize)]))
        })
    }
}
