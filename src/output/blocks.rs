//! Block compression on the CPU, and back.

use std::io::Read;

use block_compression::{BC7Settings, CompressionVariant, decode::decompress_blocks_as_rgba8};
use fearless_simd::{Level, dispatch};

use super::{bc4, bc7, picture::RowReader};
use crate::{
    codec::{BLOCK_SIDE, Codec},
    cpu::simd::{lanes::*, level::level},
};

const SIDE: usize = BLOCK_SIDE as usize;

fn variant(codec: Codec) -> CompressionVariant {
    match codec {
        Codec::Bc4 => CompressionVariant::BC4,
        Codec::Bc5 => CompressionVariant::BC5,
        // The decoder ignores the settings.
        Codec::Bc7 | Codec::None => CompressionVariant::BC7(BC7Settings::alpha_ultrafast()),
    }
}

impl Codec {
    /// Those that it keeps.
    pub(crate) fn channel_count(self) -> usize {
        match self {
            Self::Bc4 => 1,
            Self::Bc5 => 2,
            Self::Bc7 | Self::None => 4,
        }
    }
}

/// The blocks of whole rows of 8-bit texels, which have one channel or four. A block that reaches past them repeats the
/// last ones. Each block depends on its own texels alone.
pub fn compress(codec: Codec, texels: &[u8], width: usize, channels: usize) -> Vec<u8> {
    compress_at(level(), codec, texels, width, channels)
}

pub(super) fn compress_at(
    level: Level,
    codec: Codec,
    texels: &[u8],
    width: usize,
    channels: usize,
) -> Vec<u8> {
    let (pitch, row_bytes) = (width * channels, width.div_ceil(SIDE) * codec.block_bytes() as usize);
    let mut blocks = vec![0; texels.len().div_ceil(SIDE * pitch) * row_bytes];
    for (rows, blocks) in texels.chunks(SIDE * pitch).zip(blocks.chunks_mut(row_bytes)) {
        let rows = std::array::from_fn(|row| &rows[(row * pitch).min(rows.len() - pitch)..][..pitch]);
        dispatch!(level, simd => compress_row(simd, codec, rows, channels, blocks));
    }
    blocks
}

/// The RGBA words of a block for each lane, row by row, from the texel `left` on. A grey texel is its word's lowest byte.
#[cfg_attr(optimized, inline(always))]
fn lanes_of_blocks<S: Simd>(
    simd: S,
    rows: [&[u8]; SIDE],
    channels: usize,
    left: usize,
    words: &mut [U<S>; 16],
) {
    let (vector_bytes, mut padded) = (S::u8s::LEN, [0; 4 * SIDE * WIDEST]);
    for (row, words) in rows.into_iter().zip(words.as_chunks_mut::<SIDE>().0) {
        let mut row = &row[left * channels..];
        if row.len() < channels * vector_bytes {
            let last = row[row.len() - channels..].iter().cycle();
            padded.iter_mut().zip(row.iter().chain(last)).for_each(|(to, &from)| *to = from);
            row = &padded;
        }
        for (word, bytes) in words.iter_mut().zip(row.chunks_exact(vector_bytes)).take(channels) {
            *word = U::<S>::from_bytes(S::u8s::from_slice(simd, bytes));
        }
        let [a, b, c, d] = *words;
        if channels == 1 {
            *words = [a, a >> 8, a >> 16, a >> 24];
            continue;
        }
        let ((first_even, first_odd), (second_even, second_odd)) = (a.deinterleave(b), c.deinterleave(d));
        ((words[0], words[2]), (words[1], words[3])) =
            (first_even.deinterleave(second_even), first_odd.deinterleave(second_odd));
    }
}

#[cfg_attr(optimized, inline(always))]
fn compress_row<S: Simd>(simd: S, codec: Codec, rows: [&[u8]; SIDE], channels: usize, blocks: &mut [u8]) {
    let (block_bytes, mut words) = (codec.block_bytes() as usize, [splat_bits(simd, 0); 16]);
    let mut codes = [[splat(simd, 0.0); 16]; 4];
    for (index, blocks) in blocks.chunks_mut(F::<S>::LEN * block_bytes).enumerate() {
        lanes_of_blocks(simd, rows, channels, index * F::<S>::LEN * SIDE, &mut words);
        for (channel, codes) in (0..codec.channel_count() as u32).zip(&mut codes) {
            for (code, &word) in codes.iter_mut().zip(&words) {
                *code = match channels {
                    1 if channel == 3 => splat(simd, 255.0),
                    1 => float::<S>(word & 0xff),
                    _ => float::<S>(word >> (8 * channel) & 0xff),
                };
            }
        }
        if codec == Codec::Bc7 {
            bc7::compress(simd, &mut codes, blocks.as_chunks_mut().0);
            continue;
        }
        for (channel, codes) in codes[..codec.channel_count()].iter().enumerate() {
            let [low, high] = bc4::compress::<S>(codes);
            for ((block, &low), &high) in
                blocks.chunks_exact_mut(block_bytes).zip(low.as_slice()).zip(high.as_slice())
            {
                block[8 * channel..][..8]
                    .copy_from_slice(&(u64::from(low) | u64::from(high) << 32).to_le_bytes());
            }
        }
    }
}

/// The four rows of RGBA texels in one row of blocks.
pub fn decompress(codec: Codec, blocks: &[u8]) -> Vec<u8> {
    let width = blocks.len() / codec.block_bytes() as usize * SIDE;
    let mut rgba = vec![0; 4 * SIDE * width];
    decompress_blocks_as_rgba8(variant(codec), width as u32, BLOCK_SIDE, blocks, &mut rgba);
    rgba
}

/// Reads slices of this size a row of blocks at a time.
pub fn rows(mut file: impl Read + 'static, codec: Codec, [width, height]: [u32; 2]) -> RowReader {
    let mut top = 0;
    Box::new(move || {
        if top >= height {
            top = 0;
        }
        let mut blocks = vec![0; codec.byte_count([width, 1]) as usize];
        file.read_exact(&mut blocks)?;
        let (rgba, count) = (decompress(codec, &blocks), (height - top).min(BLOCK_SIDE));
        top += BLOCK_SIDE;
        let rows = rgba.chunks_exact(rgba.len() / SIDE).take(count as usize);
        let texels = rows.flat_map(|row| row.chunks_exact(4).take(width as usize));
        Ok(texels
            .flat_map(|texel| &texel[..codec.channel_count()])
            .map(|&code| f32::from(code) / 255.0)
            .collect())
    })
}
