//! BC4, and so each half of BC5, with a block in each lane. A block's ends are its least and its greatest code.

use crate::cpu::simd::{lanes::*, shuffle::look_up_bytes};

/// The index of each of the eight places from the least code to the greatest.
const INDICES: u128 = u128::from_le_bytes([1, 7, 6, 5, 4, 3, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0]);

/// The two words of each lane's block, from its sixteen codes row by row.
#[cfg_attr(optimized, inline(always))]
pub fn compress<S: Simd>(codes: &[F<S>; 16]) -> [U<S>; 2] {
    let (mut least, mut greatest) = (codes[0], codes[0]);
    for &code in codes {
        (least, greatest) = (least.min(code), greatest.max(code));
    }
    let per_code = splat(least.token(), 7.0) / (greatest - least).max(1.0);
    let mut rows = [splat_bits(least.token(), 0); 4];
    for (row, codes) in rows.iter_mut().zip(codes.as_chunks::<4>().0) {
        for &code in codes.iter().rev() {
            *row = *row << 8 | whole::<S>((code - least) * per_code + 0.5);
        }
        // From a byte for each texel to three bits.
        let indices = look_up_bytes::<S>(INDICES, *row);
        let pairs = (indices | indices >> 5) & 0x003f_003f;
        *row = (pairs | pairs >> 10) & 0xfff;
    }
    let ends = whole::<S>(greatest) | whole::<S>(least) << 8;
    [ends | rows[0] << 16 | rows[1] << 28, rows[1] >> 4 | rows[2] << 8 | rows[3] << 20]
}
