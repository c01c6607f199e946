//! The ways in which files store a number.

use half::f16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Unsigned,
    Signed,
    Float,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    pub const NATIVE: Self = if cfg!(target_endian = "big") { Self::Big } else { Self::Little };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SampleType {
    pub kind: Kind,
    pub bits: u32,
}

impl SampleType {
    pub const U8: Self = Self { kind: Kind::Unsigned, bits: 8 };
    pub const U16: Self = Self { kind: Kind::Unsigned, bits: 16 };
    pub const F32: Self = Self { kind: Kind::Float, bits: 32 };

    pub fn is_readable(self) -> bool {
        matches!((self.kind, self.bits), (_, 16 | 32 | 64) | (Kind::Signed, 8) | (Kind::Unsigned, 1..=32))
    }

    /// The least and the largest code. Floats have none.
    pub fn codes(self) -> Option<[f64; 2]> {
        let count = (1u128 << self.bits) as f64;
        match self.kind {
            Kind::Unsigned => Some([0.0, count - 1.0]),
            Kind::Signed => Some([-count / 2.0, count / 2.0 - 1.0]),
            Kind::Float => None,
        }
    }

    /// The whole bytes that hold so many samples.
    pub fn byte_count(self, samples: u64) -> u64 {
        (samples * u64::from(self.bits)).div_ceil(8)
    }

    /// Replaces `numbers` by the samples in `bytes`. Those of odd widths are packed from the highest bit down.
    pub fn decode(self, bytes: &[u8], order: ByteOrder, numbers: &mut Vec<f64>) {
        macro_rules! decode {
            ($type:ty, $to_number:expr) => {{
                let samples = bytes.as_chunks().0.iter();
                match order {
                    ByteOrder::Little => {
                        numbers.extend(samples.map(|&sample| <$type>::from_le_bytes(sample)).map($to_number))
                    }
                    ByteOrder::Big => {
                        numbers.extend(samples.map(|&sample| <$type>::from_be_bytes(sample)).map($to_number))
                    }
                }
            }};
        }
        numbers.clear();
        match (self.kind, self.bits) {
            (Kind::Unsigned, 8) => decode!(u8, f64::from),
            (Kind::Unsigned, 16) => decode!(u16, f64::from),
            (Kind::Unsigned, 32) => decode!(u32, f64::from),
            (Kind::Unsigned, 64) => decode!(u64, |code| code as f64),
            (Kind::Unsigned, bits) => unpack(bytes, bits, numbers),
            (Kind::Signed, 8) => decode!(i8, f64::from),
            (Kind::Signed, 16) => decode!(i16, f64::from),
            (Kind::Signed, 32) => decode!(i32, f64::from),
            (Kind::Signed, _) => decode!(i64, |code| code as f64),
            (Kind::Float, 16) => decode!(f16, f64::from),
            (Kind::Float, 32) => decode!(f32, f64::from),
            (Kind::Float, _) => decode!(f64, f64::from),
        }
    }
}

fn unpack(bytes: &[u8], bits: u32, numbers: &mut Vec<f64>) {
    let (mut waiting, mut waiting_bits) = (0u64, 0);
    for &byte in bytes {
        (waiting, waiting_bits) = (waiting << 8 | u64::from(byte), waiting_bits + 8);
        while waiting_bits >= bits {
            waiting_bits -= bits;
            numbers.push((waiting >> waiting_bits & ((1 << bits) - 1)) as f64);
        }
    }
}
