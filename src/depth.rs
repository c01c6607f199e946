//! The number types that texels are stored in.

use crate::recipe::words::words;

words! {
    /// Bits in a sample.
    Depth, "depth" {
        /// Codes from 0 to 255.
        U8 = "8",
        /// Codes from 0 to 65,535. OpenEXR stores half floats instead.
        U16 = "16",
        /// Floats, which are not clamped.
        F32 = "32",
    }
}

impl Depth {
    /// Bytes in a sample.
    pub fn bytes(self) -> usize {
        match self {
            Self::U8 => 1,
            Self::U16 => 2,
            Self::F32 => 4,
        }
    }

    /// The code that stands for 1, if samples are integers.
    pub(crate) fn max_code(self) -> Option<f64> {
        match self {
            Self::U8 => Some(255.0),
            Self::U16 => Some(65535.0),
            Self::F32 => None,
        }
    }

    /// Writes `value` to one sample's bytes, in the machine's order.
    pub(crate) fn encode(self, value: f64, sample: &mut [u8]) {
        match self {
            Self::U8 => sample[0] = code(value, 255.0) as u8,
            Self::U16 => sample.copy_from_slice(&(code(value, 65535.0) as u16).to_ne_bytes()),
            Self::F32 => sample.copy_from_slice(&(value as f32).to_ne_bytes()),
        }
    }

    /// The value of each sample in `bytes`.
    pub(crate) fn decode(self, bytes: &[u8]) -> Vec<f32> {
        match self {
            Self::U8 => bytes.iter().map(|&code| f32::from(code) / 255.0).collect(),
            Self::U16 => bytes
                .as_chunks()
                .0
                .iter()
                .map(|&code| f32::from(u16::from_ne_bytes(code)) / 65535.0)
                .collect(),
            Self::F32 => bytes.as_chunks().0.iter().map(|&bits| f32::from_ne_bytes(bits)).collect(),
        }
    }
}

/// The integer that stores `value`.
pub(crate) fn code(value: f64, max: f64) -> u32 {
    (value.clamp(0.0, 1.0) * max + 0.5) as u32
}

/// `u8`, `u16` or `f32`.
///
/// Floats hold the value as it is. Integers hold `floor(clamp(value, 0, 1) * MAX + 0.5)`.
pub trait Sample: sealed::Sealed {
    /// Its [`Depth`].
    const DEPTH: Depth;
}

mod sealed {
    pub trait Sealed: bytemuck::Pod + Send + Sync {}
    impl Sealed for u8 {}
    impl Sealed for u16 {}
    impl Sealed for f32 {}
}

impl Sample for u8 {
    const DEPTH: Depth = Depth::U8;
}

impl Sample for u16 {
    const DEPTH: Depth = Depth::U16;
}

impl Sample for f32 {
    const DEPTH: Depth = Depth::F32;
}
