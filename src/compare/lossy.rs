//! The bounds for a file of compressed blocks.
//!
//! No fixed tolerance suits them: a smooth picture loses a tenth of a code, and a speckled one ten. So each block of the
//! reference is compressed too, and the file may not lose much more than that does.

use std::collections::BTreeMap;

use super::expectation::Texel;
use crate::{
    codec::{BLOCK_SIDE, Codec},
    depth::code,
    engine::Layout,
    output::blocks::{compress, decompress},
    recipe::Region,
};

/// The file's RMS error may be this many times that of the compressed reference, and a code more.
const LOSS: f64 = 1.5;
/// No texel may be farther off than the range of its block in the reference, and this many codes.
const BEYOND_RANGE: f64 = 4.0;

/// `region`, grown to the edges of the file's blocks. In an atlas those may straddle frames, so there it is everything.
pub fn whole_blocks(region: Region, layout: &Layout) -> Region {
    let file = layout.region;
    let grown = |start: u32, length: u32, origin: u32| {
        let before = (start - origin) % BLOCK_SIDE;
        (start - before, (before + length).next_multiple_of(BLOCK_SIDE))
    };
    let ((x, width), (y, height)) =
        (grown(region.x, region.width, file.x), grown(region.y, region.height, file.y));
    if layout.atlas.is_some() { file } else { Region::new(x, y, width, height).overlap(file) }
}

#[derive(Default)]
struct Block {
    /// What it should hold.
    texels: Vec<Texel>,
    largest_error: f64,
    /// The column, row and slice of that error.
    worst: [u32; 3],
}

pub struct Lossy {
    codec: Codec,
    blocks: BTreeMap<[u32; 2], Block>,
    squared_error_sum: f64,
    sample_count: f64,
    /// The blocks that are beyond their bound, and a texel of the first.
    wrong_blocks: u64,
    first_wrong: [u32; 3],
}

impl Lossy {
    pub fn new(codec: Codec) -> Self {
        Self {
            codec,
            blocks: BTreeMap::new(),
            squared_error_sum: 0.0,
            sample_count: 0.0,
            wrong_blocks: 0,
            first_wrong: [0; 3],
        }
    }

    pub fn add(&mut self, pixel: [u32; 2], label: [u32; 3], expected: Texel, error: f64) {
        let block = self.blocks.entry(pixel.map(|along| along / BLOCK_SIDE)).or_default();
        block.texels.push(expected);
        if error > block.largest_error {
            (block.largest_error, block.worst) = (error, label);
        }
    }

    /// Judges the blocks so far, which must be whole.
    pub fn judge(&mut self) {
        let channels = self.codec.channel_count();
        for Block { texels, largest_error, worst } in std::mem::take(&mut self.blocks).into_values() {
            let codes: Vec<_> =
                texels.iter().cycle().take(16).flatten().map(|&value| code(value, 255.0) as u8).collect();
            let restored = decompress(self.codec, &compress(self.codec, &codes, BLOCK_SIDE as usize, 4));
            let mut range = 0f64;
            for channel in 0..channels {
                let values = texels.iter().map(|texel| texel[channel]);
                range = range.max(values.clone().fold(0.0, f64::max) - values.clone().fold(1.0, f64::min));
                let errors = values
                    .zip(restored[channel..].iter().step_by(4))
                    .map(|(value, &code)| value - f64::from(code) / 255.0);
                self.squared_error_sum += errors.map(|error| error * error).sum::<f64>();
            }
            self.sample_count += (texels.len() * channels) as f64;
            if largest_error > range + BEYOND_RANGE / 255.0 {
                self.first_wrong = if self.wrong_blocks == 0 { worst } else { self.first_wrong };
                self.wrong_blocks += 1;
            }
        }
    }

    /// The largest RMS error that passes.
    pub fn tolerance(&self) -> f64 {
        LOSS * (self.squared_error_sum / self.sample_count.max(1.0)).sqrt() + 1.0 / 255.0
    }

    pub fn failure(&self, rms_error: f64) -> Option<String> {
        let ([x, y, slice], codec) = (self.first_wrong, self.codec);
        let why = if rms_error > self.tolerance() {
            format!(
                "the RMS error is {rms_error:.2e}, and {codec} explains no more than {:.2e}",
                self.tolerance()
            )
        } else if self.wrong_blocks > 0 {
            format!(
                "{} blocks are farther off than {codec} explains, first at {x},{y} of slice {slice}",
                self.wrong_blocks
            )
        } else {
            return None;
        };
        Some(why + "; if the recipe is the one that was rendered, the render is wrong")
    }
}
