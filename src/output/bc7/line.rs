//! The search for a line through a block's colours, with a block in each lane. A lane's result depends on no other lane.

use crate::cpu::simd::lanes::*;

pub const TEXELS: usize = 16;

/// One channel of each lane's block, row by row.
pub type Channel<S> = [F<S>; TEXELS];

/// How a line is stored.
#[derive(Clone, Copy)]
pub struct Precision {
    pub ends: Ends,
    pub index_bits: u32,
}

#[derive(Clone, Copy)]
pub enum Ends {
    Bits(u32),
    /// Seven bits, and a lowest one that the channels share.
    SharedBit,
}

/// Each lane's texels as places between two colours.
#[derive(Clone, Copy)]
pub struct Lines<S: Simd, const N: usize> {
    /// In codes of 8 bits.
    pub start: [F<S>; N],
    pub end: [F<S>; N],
    /// Those of the first eight texels from the lowest bit on, and those of the others.
    pub indices: [U<S>; 2],
    /// The sum of each channel's squared errors, and of those sums.
    pub errors: [F<S>; N],
    pub error: F<S>,
}

/// Some channels of each lane's block, with what all their lines start from.
pub struct Colors<S: Simd, const N: usize> {
    mean: [F<S>; N],
    /// Each texel less the mean, and the sum of each channel's squares of that.
    centered: [[F<S>; N]; TEXELS],
    squares: [F<S>; N],
    /// The ends of the line along which the texels spread most.
    extremes: [[F<S>; N]; 2],
}

/// An array with an element for each of `N` channels. A closure would not be compiled for the vectors' instructions.
macro_rules! channels {
    ($filler:expr, |$channel:ident| $element:expr) => {{
        let mut elements = [$filler; N];
        for ($channel, element) in elements.iter_mut().enumerate() {
            *element = $element;
        }
        elements
    }};
}

#[cfg_attr(optimized, inline(always))]
fn dot<S: Simd, const N: usize>(a: [F<S>; N], b: [F<S>; N]) -> F<S> {
    let mut sum = a[0] * b[0];
    for c in 1..N {
        sum = a[c].mul_add(b[c], sum);
    }
    sum
}

/// The unit vector along which texels with this `covariance` spread most.
#[cfg_attr(optimized, inline(always))]
fn principal_axis<S: Simd, const N: usize>(simd: S, covariance: [[F<S>; N]; N]) -> [F<S>; N] {
    let zero = splat(simd, 0.0);
    // A high power of the covariance has that axis in every column.
    let scale = dot::<S, N>(channels!(zero, |c| covariance[c][c]), [zero + 1.0; N]).max(1e-3).recip();
    let mut power = channels!([zero; N], |a| channels!(zero, |b| covariance[a][b] * scale));
    for _ in 0..3 {
        power = channels!([zero; N], |a| channels!(zero, |b| dot::<S, N>(power[a], power[b])));
    }
    let (mut longest, mut length) = (power[0], power[0][0]);
    for (column, terms) in power.iter().enumerate().skip(1) {
        let is_longer = terms[column].simd_gt(length);
        longest = channels!(zero, |c| is_longer.select(terms[c], longest[c]));
        length = length.max(terms[column]);
    }
    let per_length = dot::<S, N>(longest, longest).max(1e-20).sqrt().recip();
    channels!(zero, |c| longest[c] * per_length)
}

#[cfg_attr(optimized, inline(always))]
fn nearest_end<S: Simd, const N: usize>(simd: S, wanted: [F<S>; N], ends: Ends) -> [F<S>; N] {
    let zero = splat(simd, 0.0);
    let wanted = channels!(zero, |c| wanted[c].max(0.0).min(255.0));
    match ends {
        Ends::Bits(bits) => channels!(zero, |c| {
            let top = whole::<S>(wanted[c] * (((1 << bits) - 1) as f32 / 255.0) + 0.5) << (8 - bits);
            float::<S>(top | top >> bits)
        }),
        Ends::SharedBit => {
            let even = channels!(zero, |c| (wanted[c] * 0.5).round_ties_even().min(127.0) * 2.0);
            let odd = channels!(zero, |c| (wanted[c] * 0.5).floor().mul_add(2.0, 1.0));
            let (even_miss, odd_miss) =
                (channels!(zero, |c| even[c] - wanted[c]), channels!(zero, |c| odd[c] - wanted[c]));
            let is_odd_nearer = dot::<S, N>(odd_miss, odd_miss).simd_lt(dot::<S, N>(even_miss, even_miss));
            // What is opaque must stay so.
            let takes_odd = is_odd_nearer | wanted[N - 1].simd_gt(254.9);
            channels!(zero, |c| takes_odd.select(odd[c], even[c]))
        }
    }
}

impl<S: Simd, const N: usize> Colors<S, N> {
    pub fn new(simd: S, channels: &[Channel<S>; N]) -> Self {
        vectorized!(simd, || {
            let zero = splat(simd, 0.0);
            let (mut mean, mut centered, mut covariance) = ([zero; N], [[zero; N]; TEXELS], [[zero; N]; N]);
            for (mean, channel) in mean.iter_mut().zip(channels) {
                for code in channel {
                    *mean = code.mul_add(1.0 / TEXELS as f32, *mean);
                }
            }
            for (index, texel) in centered.iter_mut().enumerate() {
                *texel = channels!(zero, |c| channels[c][index] - mean[c]);
            }
            for (a, column) in covariance.iter_mut().enumerate() {
                for texel in &centered {
                    *column = channels!(zero, |b| texel[a].mul_add(texel[b], column[b]));
                }
            }
            let (axis, mut least, mut greatest) = (principal_axis(simd, covariance), zero, zero);
            for &texel in &centered {
                let along = dot::<S, N>(texel, axis);
                (least, greatest) = (least.min(along), greatest.max(along));
            }
            let extremes = [
                channels!(zero, |c| axis[c].mul_add(least, mean[c])),
                channels!(zero, |c| axis[c].mul_add(greatest, mean[c])),
            ];
            Self { mean, centered, squares: channels!(zero, |c| covariance[c][c]), extremes }
        })
    }

    /// Each round gives the texels their places on the line, and then fits the line to those places by least squares.
    pub fn fitted(&self, simd: S, Precision { ends, index_bits }: Precision) -> Lines<S, N> {
        vectorized!(simd, || {
            let (zero, last, [mut start, mut end]) =
                (splat(simd, 0.0), ((1 << index_bits) - 1) as f32, self.extremes);
            let no_indices = [splat_bits(simd, 0); 2];
            let mut best =
                Lines::<S, N> { start, end, indices: no_indices, errors: [zero; N], error: zero + f32::MAX };
            for _ in 0..3 {
                (start, end) = (nearest_end(simd, start, ends), nearest_end(simd, end, ends));
                let (span, to_mean) =
                    (channels!(zero, |c| end[c] - start[c]), channels!(zero, |c| self.mean[c] - start[c]));
                let per_index = dot::<S, N>(span, span).max(1e-3).recip() * last;
                let (direction, place_of_mean) =
                    (channels!(zero, |c| span[c] * per_index), dot::<S, N>(to_mean, span) * per_index);

                // A texel's share of the end is in 64ths. These are sums over the block.
                let (mut indices, mut shares, mut squared_shares, mut moments) =
                    (no_indices, zero, zero, [zero; N]);
                for (indices, texels) in indices.iter_mut().zip(self.centered.as_chunks::<8>().0) {
                    for &texel in texels.iter().rev() {
                        let place = (dot::<S, N>(texel, direction) + place_of_mean)
                            .max(0.0)
                            .min(last)
                            .round_ties_even();
                        let share = (place * (64.0 / last)).round_ties_even();
                        *indices = *indices << index_bits | whole::<S>(place);
                        (shares, squared_shares) = (shares + share, share.mul_add(share, squared_shares));
                        moments = channels!(zero, |c| share.mul_add(texel[c], moments[c]));
                    }
                }
                let mean_share = shares * (1.0 / 64.0 / TEXELS as f32);
                let spread = (shares * shares).mul_add(-1.0 / TEXELS as f32, squared_shares) * (1.0 / 4096.0);
                let errors = channels!(zero, |c| {
                    let bias = span[c].mul_add(-mean_share, to_mean[c]);
                    let about_mean =
                        span[c].mul_add(span[c].mul_add(spread, moments[c] * (-2.0 / 64.0)), self.squares[c]);
                    (bias * bias).mul_add(TEXELS as f32, about_mean)
                });
                best.keep_better(Lines {
                    start,
                    end,
                    indices,
                    errors,
                    error: dot::<S, N>(errors, [zero + 1.0; N]),
                });

                let per_moment = spread.simd_gt(6e-4).select((spread * 64.0).recip(), zero);
                start = channels!(zero, |c| (moments[c] * per_moment).mul_add(-mean_share, self.mean[c]));
                end = channels!(zero, |c| moments[c].mul_add(per_moment, start[c]));
            }
            best
        })
    }
}

impl<S: Simd, const N: usize> Lines<S, N> {
    #[cfg_attr(optimized, inline(always))]
    fn keep_better(&mut self, other: Self) {
        let is_better = other.error.simd_lt(self.error);
        for c in 0..N {
            self.start[c] = is_better.select(other.start[c], self.start[c]);
            self.end[c] = is_better.select(other.end[c], self.end[c]);
            self.errors[c] = is_better.select(other.errors[c], self.errors[c]);
        }
        for (own, other) in self.indices.iter_mut().zip(other.indices) {
            *own = is_better.select(other, *own);
        }
        self.error = self.error.min(other.error);
    }
}
