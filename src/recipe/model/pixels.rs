//! One channel of an image, in memory.

use std::{
    fmt,
    sync::{Arc, Mutex},
};

use super::limits;

/// Samples, row by row, in the narrowest type that holds them.
pub enum Codes {
    U8(Vec<u8>),
    U16(Vec<u16>),
    F32(Vec<f32>),
}

/// A pixel's value is `(code - zero) / unit`.
pub struct Pixels {
    pub size: [u32; 2],
    pub codes: Codes,
    pub zero: f32,
    pub unit: f32,
    /// The least and the greatest code.
    pub extremes: [f32; 2],
    pub checksum: u64,
    /// What its decoder found that an author would want to hear.
    pub warnings: Vec<String>,
    /// The smaller copies that the `area` filter has made lately, each with what it was made for.
    pub averages: Mutex<Vec<([Fit; 2], Arc<Self>)>>,
    /// If set, there are no codes: a GPU makes them for each render.
    pub is_live: bool,
}

/// How an image lies along one axis of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fit {
    /// So many pixels are as long as so many texels.
    pub pixels: u32,
    pub texels: u32,
    /// Whether the middles of the first pixel and the first texel meet, and not their outer edges.
    pub has_shared_border: bool,
    pub wraps: bool,
}

impl fmt::Debug for Pixels {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Pixels({:?}, {:016x})", self.size, self.checksum)
    }
}

impl PartialEq for Pixels {
    fn eq(&self, other: &Self) -> bool {
        self.checksum == other.checksum
    }
}

impl Codes {
    /// In the machine's order.
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::U8(codes) => codes,
            Self::U16(codes) => bytemuck::cast_slice(codes),
            Self::F32(codes) => bytemuck::cast_slice(codes),
        }
    }

    pub fn bits(&self) -> u32 {
        match self {
            Self::U8(_) => 8,
            Self::U16(_) => 16,
            Self::F32(_) => 32,
        }
    }

    pub fn get(&self, index: usize) -> f32 {
        match self {
            Self::U8(codes) => codes[index].into(),
            Self::U16(codes) => codes[index].into(),
            Self::F32(codes) => codes[index],
        }
    }

    fn extremes(&self) -> [f32; 2] {
        match self {
            Self::U8(codes) => extremes(codes),
            Self::U16(codes) => extremes(codes),
            Self::F32(codes) => extremes(codes),
        }
    }
}

/// The least and the greatest of one or more `codes`.
pub fn extremes<T: Copy + PartialOrd + Into<f32>>(codes: &[T]) -> [f32; 2] {
    let wider = |[low, high]: [T; 2], &code: &T| {
        [if code < low { code } else { low }, if code > high { code } else { high }]
    };
    codes.iter().fold([codes[0]; 2], wider).map(T::into)
}

/// The count of pixels, if an image may have this size.
pub fn checked_count([width, height]: [u64; 2]) -> Result<usize, String> {
    let sides = 1..=u64::from(limits::IMAGE_SIDE);
    if sides.contains(&width) && sides.contains(&height) && width * height <= limits::IMAGE_PIXELS {
        return Ok((width * height) as usize);
    }
    Err(format!(
        "it is {width}x{height}, and an image has from 1 to {} pixels a side and {} in all; resize it",
        limits::IMAGE_SIDE,
        limits::IMAGE_PIXELS
    ))
}

impl Pixels {
    /// `codes` has a [checked](checked_count) count, and only finite numbers.
    pub fn new(size: [u32; 2], codes: Codes, zero: f32, unit: f32) -> Self {
        let seed = u64::from(size[0]) << 32 | u64::from(unit.to_bits());
        let checksum = twox_hash::XxHash3_64::oneshot_with_seed(seed, codes.bytes());
        Self {
            size,
            extremes: codes.extremes(),
            codes,
            zero,
            unit,
            checksum,
            warnings: Vec::new(),
            averages: Mutex::default(),
            is_live: false,
        }
    }

    /// Floats that are not on the CPU. `name` must tell apart all that a render can hold at once.
    pub fn live(size: [u32; 2], name: &str) -> Self {
        let checksum = twox_hash::XxHash3_64::oneshot(format!("{name} {size:?}").as_bytes());
        let blank = Self::new([1, 1], Codes::F32(vec![0.0]), 0.0, 1.0);
        Self { size, checksum, extremes: [0.0, 1.0], is_live: true, ..blank }
    }

    /// As a recipe holds it.
    pub fn checksum_text(&self) -> String {
        format!("{:016x}", self.checksum)
    }

    pub fn value(&self, [column, row]: [usize; 2]) -> f64 {
        f64::from(self.codes.get(row * self.size[0] as usize + column) - self.zero) / f64::from(self.unit)
    }
}
