//! Block compression on the CPU, and back.

use std::io::Read;

use block_compression::{
    BC7Settings, CompressionVariant, decode::decompress_blocks_as_rgba8, encode::compress_rgba8,
};

use super::{bc7, picture::RowReader};
use crate::codec::{BLOCK_SIDE, Codec};

const SIDE: usize = BLOCK_SIDE as usize;

fn variant(codec: Codec) -> CompressionVariant {
    match codec {
        Codec::Bc4 => CompressionVariant::BC4,
        Codec::Bc5 => CompressionVariant::BC5,
        // The settings are an encoder's, and only the decoder gets these.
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
    let mut blocks = Vec::new();
    for rows in texels.chunks(SIDE * width * channels) {
        let height = rows.len() / (width * channels);
        for left in (0..width).step_by(SIDE) {
            let rgba: [[u8; 4]; SIDE * SIDE] = std::array::from_fn(|index| {
                let start = ((index / SIDE).min(height - 1) * width + (left + index % SIDE).min(width - 1))
                    * channels;
                match rows[start..start + channels] {
                    [red, green, blue, alpha] => [red, green, blue, alpha],
                    _ => [rows[start], rows[start], rows[start], u8::MAX],
                }
            });
            if codec == Codec::Bc7 {
                blocks.extend(bc7::compress(&rgba));
                continue;
            }
            let start = blocks.len();
            blocks.resize(start + codec.block_bytes() as usize, 0);
            compress_rgba8(
                variant(codec),
                rgba.as_flattened(),
                &mut blocks[start..],
                BLOCK_SIDE,
                BLOCK_SIDE,
                4 * BLOCK_SIDE,
            );
        }
    }
    blocks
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
