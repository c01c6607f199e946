//! Block compression, as GPUs sample it.

use crate::recipe::words::words;

words! {
    /// How blocks of four by four texels are compressed, with some loss.
    Codec, "codec" {
        /// They are not.
        None = "none",
        /// One channel, in half a byte a texel: heights, roughness and masks.
        Bc4 = "bc4",
        /// Red and green, in a byte a texel: normals.
        Bc5 = "bc5",
        /// Four channels, in a byte a texel: colour, and packed maps.
        Bc7 = "bc7",
    }
}

/// Texels along a block.
pub const BLOCK_SIDE: u32 = 4;
/// Of a compressed file, and of any DDS. That format counts a level's bytes in 32 bits.
pub const LONGEST_SIDE: u32 = 32_768;

impl Codec {
    pub(crate) fn block_bytes(self) -> u32 {
        if self == Self::Bc4 { 8 } else { 16 }
    }

    /// The bytes of the blocks that cover a picture.
    pub(crate) fn byte_count(self, [width, height]: [u32; 2]) -> u64 {
        u64::from(width.div_ceil(BLOCK_SIDE))
            * u64::from(height.div_ceil(BLOCK_SIDE))
            * u64::from(self.block_bytes())
    }
}
