//! BC7, by the same search as `shaders/output/bcn.wesl`. The library that makes our other blocks lets an opaque alpha fall
//! to 254, and is slow in the modes that keep one channel apart.

use std::array::from_fn;

const TEXELS: usize = 16;
/// A sum of squared errors that is not worth a further search: a code and a half in each channel of each texel.
const GOOD_ENOUGH: f32 = 144.0;
const ALPHA: usize = 3;

/// One channel of a block, row by row.
type Channel = [f32; TEXELS];

/// How a line's ends are stored.
#[derive(Clone, Copy)]
enum Ends {
    Bits(u32),
    /// Seven bits, and a lowest one that the channels share.
    SharedBit,
}

/// A block's texels as places between two colours.
#[derive(Clone, Copy)]
struct Line<const N: usize> {
    /// In codes of 8 bits.
    start: [f32; N],
    end: [f32; N],
    index_bits: u32,
    indices: [u8; TEXELS],
    /// The sum of each channel's squared errors.
    errors: [f32; N],
}

fn dot<const N: usize>(a: &[f32; N], b: &[f32; N]) -> f32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The sum over a block, in an order that lets the compiler use vectors.
fn total(values: Channel) -> f32 {
    let [a, b, c, d] = from_fn(|i| (values[i] + values[i + 4]) + (values[i + 8] + values[i + 12]));
    (a + c) + (b + d)
}

/// To the nearest whole number. It needs no instruction that SSE2 lacks.
fn rounded(value: f32) -> f32 {
    const NO_FRACTION: f32 = (3 << 22) as f32;
    (value + NO_FRACTION) - NO_FRACTION
}

/// The ends of the line along which the texels spread most.
fn principal_ends<const N: usize>(channels: &[Channel; N]) -> [[f32; N]; 2] {
    let mean = channels.map(|channel| total(channel) / TEXELS as f32);
    let centered: [Channel; N] = from_fn(|c| channels[c].map(|value| value - mean[c]));
    let covariance: [[f32; N]; N] =
        from_fn(|a| from_fn(|b| total(from_fn(|i| centered[a][i] * centered[b][i]))));
    // A high power of the covariance has the principal axis in every column.
    let scale = (0..N).map(|c| covariance[c][c]).sum::<f32>().max(1e-3).recip();
    let mut power = covariance.map(|column| column.map(|term| term * scale));
    for _ in 0..3 {
        power = from_fn(|a| from_fn(|b| dot(&power[a], &power[b])));
    }
    let longest = power[(0..N).fold(0, |best, c| if power[c][c] > power[best][best] { c } else { best })];
    let axis = longest.map(|term| term / dot(&longest, &longest).max(1e-20).sqrt());
    let along: Channel = from_fn(|i| (0..N).map(|c| centered[c][i] * axis[c]).sum());
    [f32::min, f32::max]
        .map(|pick| along.into_iter().fold(0.0, pick))
        .map(|reach| from_fn(|c| mean[c] + axis[c] * reach))
}

fn nearest_end<const N: usize>(wanted: [f32; N], ends: Ends) -> [f32; N] {
    let wanted = wanted.map(|code| code.clamp(0.0, 255.0));
    match ends {
        Ends::Bits(bits) => wanted.map(|code| {
            let top = (rounded(code * ((1 << bits) - 1) as f32 / 255.0) as u32) << (8 - bits);
            (top | top >> bits) as f32
        }),
        Ends::SharedBit => {
            let [even, odd] = [0.0, 1.0]
                .map(|bit| wanted.map(|code| 2.0 * rounded((code - bit) / 2.0).clamp(0.0, 127.0) + bit));
            let miss = |end: [f32; N]| (0..N).map(|c| (end[c] - wanted[c]).powi(2)).sum::<f32>();
            // What is opaque must stay so.
            if miss(odd) < miss(even) || wanted[N - 1] > 254.9 { odd } else { even }
        }
    }
}

/// Each round gives the texels their places on the line, and then fits the line to those places by least squares.
fn fitted<const N: usize>(
    channels: &[Channel; N],
    [mut start, mut end]: [[f32; N]; 2],
    index_bits: u32,
    ends: Ends,
) -> Line<N> {
    let last = ((1 << index_bits) - 1) as f32;
    let mut best = Line { start, end, index_bits, indices: [0; TEXELS], errors: [f32::MAX; N] };
    for _ in 0..3 {
        (start, end) = (nearest_end(start, ends), nearest_end(end, ends));
        let span: [f32; N] = from_fn(|c| end[c] - start[c]);
        let values: [Channel; N] = from_fn(|c| channels[c].map(|value| value - start[c]));
        let per_index = last / dot(&span, &span).max(1e-3);
        let places: Channel = from_fn(|i| {
            rounded(((0..N).map(|c| values[c][i] * span[c]).sum::<f32>() * per_index).clamp(0.0, last))
        });
        let shares = places.map(|place| rounded(place * 64.0 / last) / 64.0);
        let errors = from_fn(|c| total(from_fn(|i| (values[c][i] - shares[i] * span[c]).powi(2))));
        if errors.iter().sum::<f32>() >= best.error() {
            break;
        }
        best = Line { start, end, index_bits, indices: places.map(|place| place as u8), errors };

        let share_sum = total(shares);
        let spread = TEXELS as f32 * total(shares.map(|share| share * share)) - share_sum * share_sum;
        for c in 0..N {
            let (sum, weighted_sum) = (total(values[c]), total(from_fn(|i| shares[i] * values[c][i])));
            let slope =
                if spread > 0.01 { (TEXELS as f32 * weighted_sum - share_sum * sum) / spread } else { 0.0 };
            start[c] += (sum - slope * share_sum) / TEXELS as f32;
            end[c] = start[c] + slope;
        }
    }
    best.anchored()
}

/// A block's bits, from the lowest on.
#[derive(Default)]
struct Bits {
    bits: u128,
    count: u32,
}

struct Candidate {
    error: f32,
    block: Bits,
}

impl Bits {
    fn push(&mut self, value: u8, count: u32) {
        (self.bits, self.count) = (self.bits | u128::from(value) << self.count, self.count + count);
    }
}

impl<const N: usize> Line<N> {
    fn error(&self) -> f32 {
        self.errors.iter().sum()
    }

    /// BC7 leaves out the top bit of the first index, so the line must run the way that makes it 0.
    fn anchored(self) -> Self {
        let last = (1 << self.index_bits) - 1;
        if self.indices[0] <= last / 2 {
            return self;
        }
        Self { start: self.end, end: self.start, indices: self.indices.map(|index| last - index), ..self }
    }

    fn push_ends(&self, bits: u32, block: &mut Bits) {
        (0..N)
            .flat_map(|c| [self.start[c], self.end[c]])
            .for_each(|code| block.push(code as u8 >> (8 - bits), bits));
    }

    fn push_indices(&self, block: &mut Bits) {
        block.push(self.indices[0], self.index_bits - 1);
        self.indices[1..].iter().for_each(|&index| block.push(index, self.index_bits));
    }
}

/// One line through all four channels, with sixteen places.
fn mode_6(line: &Line<4>) -> Candidate {
    let mut block = Bits::default();
    block.push(1 << 6, 7);
    line.push_ends(7, &mut block);
    [line.start[0], line.end[0]].into_iter().for_each(|code| block.push(code as u8 & 1, 1));
    line.push_indices(&mut block);
    Candidate { error: line.error(), block }
}

/// A line for the channel `apart`, and one for the other three. Mode 5 has four places on each. Mode 4 has coarser ends, and
/// eight places on one of the lines.
fn modes_4_and_5(channels: &[Channel; 4], apart: usize) -> [Candidate; 3] {
    let (lone, rest) =
        ([channels[apart]], from_fn::<_, 3, _>(|c| channels[if c == apart { ALPHA } else { c }]));
    let (lone_ends, rest_ends) = (principal_ends(&lone), principal_ends(&rest));
    [(5, 2, 2), (4, 2, 3), (4, 3, 2)].map(|(mode, rest_index_bits, lone_index_bits)| {
        let (rest_bits, lone_bits) = if mode == 5 { (7, 8) } else { (5, 6) };
        let rest = fitted(&rest, rest_ends, rest_index_bits, Ends::Bits(rest_bits));
        let lone = fitted(&lone, lone_ends, lone_index_bits, Ends::Bits(lone_bits));
        let mut block = Bits::default();
        block.push(1 << mode, mode + 1);
        block.push((apart as u8 + 1) % 4, 2);
        block.push(u8::from(rest_index_bits == 3), u32::from(mode == 4));
        rest.push_ends(rest_bits, &mut block);
        lone.push_ends(lone_bits, &mut block);
        if rest_index_bits == 3 {
            lone.push_indices(&mut block);
            rest.push_indices(&mut block);
        } else {
            rest.push_indices(&mut block);
            lone.push_indices(&mut block);
        }
        Candidate { error: rest.error() + lone.error(), block }
    })
}

pub fn compress(texels: &[[u8; 4]; TEXELS]) -> [u8; 16] {
    let channels: [Channel; 4] = from_fn(|c| texels.map(|texel| texel[c].into()));
    let line = fitted(&channels, principal_ends(&channels), 4, Ends::SharedBit);
    let mut best = mode_6(&line);
    // An opaque mode 6 has only odd codes, so it cannot hold a flat black.
    let is_flat = texels.iter().all(|texel| *texel == texels[0]);
    let needs_alpha_apart =
        best.error > 0.0 && (is_flat || texels.iter().any(|texel| texel[ALPHA] != u8::MAX));
    if needs_alpha_apart || best.error > GOOD_ENOUGH {
        let worst = (0..4).fold(0, |worst, c| if line.errors[c] > line.errors[worst] { c } else { worst });
        let apart = if best.error > GOOD_ENOUGH { worst } else { ALPHA };
        for other in modes_4_and_5(&channels, apart) {
            best = if other.error < best.error { other } else { best };
        }
    }
    best.block.bits.to_le_bytes()
}
