//! BC7, by the same search as `shaders/output/bcn.wesl`, with a block in each lane.

mod line;

use std::array::from_fn;

use self::line::{Channel, Colors, Ends, Lines, Precision};
use crate::cpu::simd::lanes::*;

/// A sum of squared errors that is not worth a further search: a code and a half in each channel of each texel.
const GOOD_ENOUGH: f32 = 144.0;
const ALPHA: usize = 3;

/// A mode with a line for one channel apart, and one for the rest. The lone channel's ends have one bit more.
#[derive(Clone, Copy)]
struct SplitMode {
    number: u32,
    rest_end_bits: u32,
    rest_index_bits: u32,
    lone_index_bits: u32,
}

const SPLIT_MODES: [SplitMode; 3] = [
    SplitMode { number: 5, rest_end_bits: 7, rest_index_bits: 2, lone_index_bits: 2 },
    SplitMode { number: 4, rest_end_bits: 5, rest_index_bits: 2, lone_index_bits: 3 },
    SplitMode { number: 4, rest_end_bits: 5, rest_index_bits: 3, lone_index_bits: 2 },
];

/// A block's bits, from the lowest on.
#[derive(Default)]
struct Bits {
    bits: u128,
    count: u32,
}

impl Bits {
    fn push(&mut self, value: impl Into<u128>, count: u32) {
        (self.bits, self.count) = (self.bits | value.into() << self.count, self.count + count);
    }
}

/// One block's line.
struct Line<const N: usize> {
    start: [u8; N],
    end: [u8; N],
    index_bits: u32,
    indices: u64,
}

impl<const N: usize> Line<N> {
    /// BC7 leaves out the top bit of the first index, so the line runs the way that makes it 0.
    fn of_lane<S: Simd>(lines: &Lines<S, N>, lane: usize, index_bits: u32) -> Self {
        let [start, end] = [&lines.start, &lines.end].map(|end| from_fn(|c| end[c][lane] as u8));
        let indices =
            u64::from(lines.indices[0][lane]) | u64::from(lines.indices[1][lane]) << (8 * index_bits);
        match indices >> (index_bits - 1) & 1 {
            0 => Self { start, end, index_bits, indices },
            _ => Self {
                start: end,
                end: start,
                index_bits,
                indices: indices ^ u64::MAX >> (64 - 16 * index_bits),
            },
        }
    }

    fn push_ends(&self, bits: u32, block: &mut Bits) {
        let pair =
            |c: usize| u64::from(self.start[c] >> (8 - bits)) | u64::from(self.end[c] >> (8 - bits)) << bits;
        block.push((0..N).rev().fold(0, |ends, c| ends << (2 * bits) | pair(c)), 2 * N as u32 * bits);
    }

    fn push_indices(&self, block: &mut Bits) {
        let (bits, first) = (self.index_bits, self.indices % (1 << self.index_bits));
        block.push(first | self.indices >> bits << (bits - 1), 16 * bits - 1);
    }
}

/// One line through all four channels, with sixteen places.
fn mode_6(line: Line<4>) -> u128 {
    let mut block = Bits::default();
    block.push(1u8 << 6, 7);
    line.push_ends(7, &mut block);
    block.push(line.start[0] & 1 | (line.end[0] & 1) << 1, 2);
    line.push_indices(&mut block);
    block.bits
}

impl SplitMode {
    fn block(self, apart: u32, rest: Line<3>, lone: Line<1>) -> u128 {
        let (mut block, is_lone_first) = (Bits::default(), self.rest_index_bits == 3);
        block.push(1u8 << self.number, self.number + 1);
        block.push((apart + 1) % 4, 2);
        block.push(is_lone_first, u32::from(self.number == 4));
        rest.push_ends(self.rest_end_bits, &mut block);
        lone.push_ends(self.rest_end_bits + 1, &mut block);
        if is_lone_first {
            lone.push_indices(&mut block);
            rest.push_indices(&mut block);
        } else {
            rest.push_indices(&mut block);
            lone.push_indices(&mut block);
        }
        block.bits
    }
}

/// The channel that each lane would keep apart, and a bit for each lane that is worth that search.
#[cfg_attr(optimized, inline(always))]
fn to_keep_apart<S: Simd>(simd: S, channels: &[Channel<S>; 4], lines: &Lines<S, 4>) -> (U<S>, u64) {
    let (mut least_alpha, mut variation) = (splat(simd, 255.0), splat(simd, 0.0));
    for &alpha in &channels[ALPHA] {
        least_alpha = least_alpha.min(alpha);
    }
    let (mut worst, mut worst_error) = (splat_bits(simd, 0), lines.errors[0]);
    for (c, &error) in lines.errors.iter().enumerate() {
        worst = error.simd_gt(worst_error).select(splat_bits(simd, c as u32), worst);
        worst_error = worst_error.max(error);
        variation += (lines.end[c] - lines.start[c]).abs();
    }
    // An opaque mode 6 has only odd codes, so it cannot hold a flat black.
    let needs_alpha_apart = lines.error.simd_gt(0.0) & (variation.simd_eq(0.0) | least_alpha.simd_lt(255.0));
    let is_poor = lines.error.simd_gt(GOOD_ENOUGH);
    (is_poor.select(worst, splat_bits(simd, ALPHA as u32)), (needs_alpha_apart | is_poor).to_bitmask())
}

/// Fills `blocks` from the first lanes of red, green, blue and alpha. It uses `channels` up.
#[cfg_attr(optimized, inline(always))]
pub fn compress<S: Simd>(simd: S, channels: &mut [Channel<S>; 4], blocks: &mut [[u8; 16]]) {
    let lines = Colors::new(simd, channels).fitted(simd, Precision { ends: Ends::SharedBit, index_bits: 4 });
    for (lane, block) in blocks.iter_mut().enumerate() {
        *block = mode_6(Line::of_lane(&lines, lane, 4)).to_le_bytes();
    }
    let (apart, searching) = to_keep_apart(simd, channels, &lines);
    if searching == 0 {
        return;
    }
    let [rest @ .., lone] = channels;
    for (c, channel) in (0..).zip(rest.iter_mut()) {
        let swaps = apart.simd_eq(c);
        for (code, alpha) in channel.iter_mut().zip(lone.iter_mut()) {
            (*code, *alpha) = (swaps.select(*alpha, *code), swaps.select(*code, *alpha));
        }
    }
    let (rest, lone, mut least_error) = (Colors::new(simd, rest), Colors::new(simd, &[*lone]), lines.error);
    for mode @ SplitMode { rest_end_bits, rest_index_bits, lone_index_bits, .. } in SPLIT_MODES {
        let rest =
            rest.fitted(simd, Precision { ends: Ends::Bits(rest_end_bits), index_bits: rest_index_bits });
        let lone =
            lone.fitted(simd, Precision { ends: Ends::Bits(rest_end_bits + 1), index_bits: lone_index_bits });
        let error = rest.error + lone.error;
        let improved = error.simd_lt(least_error).to_bitmask() & searching;
        least_error = least_error.min(error);
        for (lane, block) in blocks.iter_mut().enumerate().filter(|(lane, _)| improved >> lane & 1 == 1) {
            let (rest, lone) =
                (Line::of_lane(&rest, lane, rest_index_bits), Line::of_lane(&lone, lane, lone_index_bits));
            *block = mode.block(apart[lane], rest, lone).to_le_bytes();
        }
    }
}
