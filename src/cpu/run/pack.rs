//! From rows of floats to interleaved samples.

use crate::cpu::simd::lanes::*;
use crate::{depth::Depth, program::Line};

/// Where a tile's texels go.
pub struct Target<'a> {
    /// From the tile's first texel on.
    pub bytes: &'a mut [u8],
    pub bytes_per_row: usize,
    pub depth: Depth,
    pub line: Line,
}

/// Stores `line` of each value, for as many texels as `out` holds, one row a channel.
pub fn pack<S: Simd>(simd: S, rows: &[&[f32]], line: Line, depth: Depth, out: &mut [u8]) {
    vectorized!(simd, || match (rows.len(), depth) {
        (1, Depth::U8) => interleave::<S, 1, 1>(simd, rows, line, out),
        (1, Depth::U16) => interleave::<S, 1, 2>(simd, rows, line, out),
        (1, Depth::F32) => interleave::<S, 1, 4>(simd, rows, line, out),
        (3, Depth::U8) => interleave::<S, 3, 1>(simd, rows, line, out),
        (3, Depth::U16) => interleave::<S, 3, 2>(simd, rows, line, out),
        (3, Depth::F32) => interleave::<S, 3, 4>(simd, rows, line, out),
        (_, Depth::U8) => interleave::<S, 4, 1>(simd, rows, line, out),
        (_, Depth::U16) => interleave::<S, 4, 2>(simd, rows, line, out),
        (_, Depth::F32) => interleave::<S, 4, 4>(simd, rows, line, out),
    });
}

/// A sample of `BYTES` bytes in each lane.
#[cfg_attr(optimized, inline(always))]
fn samples<S: Simd, const BYTES: usize>(simd: S, row: &[f32], at: usize, line: Line) -> U<S> {
    let value = load(simd, row, at).mul_add(line.scale, line.offset);
    match BYTES {
        1 => whole::<S>(saturate::<S>(value).mul_add(255.0, 0.5)),
        2 => whole::<S>(saturate::<S>(value).mul_add(65535.0, 0.5)),
        _ => value.to_bits(),
    }
}

#[cfg_attr(optimized, inline(always))]
fn interleave<S: Simd, const CHANNELS: usize, const BYTES: usize>(
    simd: S,
    rows: &[&[f32]],
    line: Line,
    out: &mut [u8],
) {
    let lanes = F::<S>::LEN;
    let count = out.len() / (CHANNELS * BYTES);
    // Grey fills whole vectors of bytes, which go straight out. The last few texels take the long way.
    let per_vector = lanes * 4 / BYTES;
    let done = if CHANNELS == 1 { count / per_vector * per_vector } else { 0 };
    for (i, out) in out[..done * BYTES].chunks_exact_mut(lanes * 4).enumerate() {
        let at = i * per_vector;
        let first = samples::<S, BYTES>(simd, rows[0], at, line);
        if BYTES == 4 {
            first.to_bytes().store_slice(out);
            continue;
        }
        let halves = first.narrow(samples::<S, BYTES>(simd, rows[0], at + lanes, line));
        if BYTES == 2 {
            halves.to_bytes().store_slice(out);
            continue;
        }
        let third = samples::<S, BYTES>(simd, rows[0], at + 2 * lanes, line);
        halves
            .narrow(third.narrow(samples::<S, BYTES>(simd, rows[0], at + 3 * lanes, line)))
            .store_slice(out);
    }

    for (i, out) in out[done * BYTES..].chunks_mut(lanes * CHANNELS * BYTES).enumerate() {
        let mut channels = [splat_bits(simd, 0); CHANNELS];
        for (channel, row) in channels.iter_mut().zip(rows) {
            *channel = samples::<S, BYTES>(simd, row, done + i * lanes, line);
        }
        if CHANNELS * BYTES <= 4 && out.len() == lanes * CHANNELS * BYTES && CHANNELS > 1 {
            pack_bytes::<S, CHANNELS>(simd, channels, out);
            continue;
        }
        for (lane, texel) in out.chunks_exact_mut(CHANNELS * BYTES).enumerate() {
            for (sample, channel) in texel.chunks_exact_mut(BYTES).zip(&channels) {
                match BYTES {
                    1 => sample[0] = channel[lane] as u8,
                    2 => sample.copy_from_slice(&(channel[lane] as u16).to_ne_bytes()),
                    _ => sample.copy_from_slice(&channel[lane].to_ne_bytes()),
                }
            }
        }
    }
}

/// 8-bit RGB or RGBA: a texel is built in its own lane, and RGB then closes the gaps.
#[cfg_attr(optimized, inline(always))]
fn pack_bytes<S: Simd, const CHANNELS: usize>(simd: S, channels: [U<S>; CHANNELS], out: &mut [u8]) {
    let mut texels = splat_bits(simd, 0);
    for (i, channel) in channels.into_iter().enumerate() {
        texels |= channel << (8 * i as u32);
    }
    let sources = S::u8s::from_fn(
        simd,
        #[cfg_attr(optimized, inline(always))]
        |i| ((i / CHANNELS * 4 + i % CHANNELS) % S::u8s::LEN) as u8,
    );
    let bytes = if CHANNELS == 4 { texels.to_bytes() } else { texels.to_bytes().swizzle_dyn(sources) };
    out.copy_from_slice(&bytes.as_slice()[..F::<S>::LEN * CHANNELS]);
}

/// Asks for the memory that lies `ahead` bytes after `bytes`. A tile's rows are far apart, so the
/// processor does not foresee them, and waiting for each costs a third of plain noise's time.
#[cfg_attr(optimized, inline(always))]
pub fn prefetch(bytes: &[u8], ahead: usize) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};

        fearless_simd::kernel!(
            #[cfg_attr(optimized, inline(always))]
            fn lines(sse2: Sse2, bytes: &[u8], ahead: usize) {
                for line in bytes.chunks(64) {
                    _mm_prefetch::<_MM_HINT_T1>(line.as_ptr().wrapping_add(ahead).cast());
                }
            }
        );
        if let Some(sse2) = fearless_simd::Level::baseline().as_sse2() {
            lines(sse2, bytes, ahead);
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (bytes, ahead);
}
