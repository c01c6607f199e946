//! The texels of a texture's mip levels, plain or in blocks, as KTX2 and DDS both hold them. GPUs have no RGB formats, so RGB
//! gains an alpha.

use std::io::{self, Seek, SeekFrom, Write};

use half::f16;

use super::{
    blocks::compress,
    coverage::Coverage,
    mips::{Halver, halved},
    picture::{Band, BandSource, Picture, little_endian},
    srgb,
};
use crate::{
    codec::{BLOCK_SIDE, Codec},
    depth::Depth,
    recipe::Channels,
};

/// No GPU has an sRGB format of one channel that all can sample, so grey colour has four too.
pub fn channels(picture: &Picture) -> usize {
    if picture.channels == Channels::Gray && !picture.is_color() { 1 } else { 4 }
}

/// Only 8 bits have an sRGB format. Deeper colour is stored as linear light, as a sampler expects.
pub fn holds_linear_color(depth: Depth) -> bool {
    depth != Depth::U8
}

/// Such texels are rendered as floats, so that they are rounded only once.
pub fn is_converted(picture: &Picture) -> bool {
    picture.is_half || (picture.is_color() && holds_linear_color(picture.depth))
}

/// The faces of a cube, or the frames of an animation. Each has mip levels of its own, unlike the slices of a volume.
pub fn layer_count(picture: &Picture) -> u32 {
    if picture.is_cube || picture.fps.is_some() { picture.slices } else { 1 }
}

/// The size of one layer of each level.
pub fn sizes(picture: &Picture) -> Vec<[usize; 3]> {
    let size =
        [picture.width, picture.height, picture.slices / layer_count(picture)].map(|side| side as usize);
    std::iter::successors(Some(size), |&size| (picture.mips && size != [1; 3]).then(|| halved(size)))
        .collect()
}

/// The bytes of a texel, or of a block.
pub fn unit_bytes(picture: &Picture) -> u64 {
    if picture.codec == Codec::None {
        (channels(picture) * picture.depth.bytes()) as u64
    } else {
        picture.codec.block_bytes().into()
    }
}

pub fn byte_count(picture: &Picture, [width, height, depth]: [usize; 3]) -> u64 {
    match picture.codec {
        Codec::None => unit_bytes(picture) * width as u64 * height as u64 * depth as u64,
        codec => codec.byte_count([width as u32, height as u32]) * depth as u64,
    }
}

/// The bytes of texels whose colour, if they have any, is linear.
fn encode(picture: &Picture, texels: &[f32]) -> Vec<u8> {
    let (depth, is_srgb) = (picture.depth, picture.is_color() && !holds_linear_color(picture.depth));
    let mut bytes = vec![0; texels.len() * depth.bytes()];
    for (i, (sample, &value)) in bytes.chunks_exact_mut(depth.bytes()).zip(texels).enumerate() {
        if picture.is_half {
            sample.copy_from_slice(&f16::from_f32(value).clamp(f16::MIN, f16::MAX).to_ne_bytes());
        } else if is_srgb && i % 4 < 3 {
            sample[0] = srgb::code_from_linear(value);
        } else {
            depth.encode(value.into(), sample);
        }
    }
    little_endian(&mut bytes, depth.bytes());
    bytes
}

/// Grey or RGB texels as opaque RGBA.
fn with_alpha(bytes: &[u8], channels: Channels, depth: Depth) -> Vec<u8> {
    if (channels, depth) == (Channels::Rgb, Depth::U8) {
        let words = bytes.as_chunks().0.iter().map(|&[red, green, blue]| [red, green, blue, u8::MAX]);
        return words.collect::<Vec<_>>().into_flattened();
    }
    let opaque = &mut [0; 4][..depth.bytes()];
    depth.encode(1.0, opaque);
    let texels = bytes.chunks_exact(channels.count() * depth.bytes());
    texels.flat_map(|texel| texel.iter().cycle().take(3 * depth.bytes()).chain(&*opaque)).copied().collect()
}

/// A band's bytes, and its texels in linear light if mip levels need them.
fn prepare(picture: &Picture, depth: Depth, Band { mut bytes, blocks, .. }: Band) -> (Vec<u8>, Vec<f32>) {
    if picture.channels.count() < channels(picture) {
        bytes = with_alpha(&bytes, picture.channels, depth);
    }
    let converts = is_converted(picture);
    let mut texels = if picture.mips || converts { depth.decode(&bytes) } else { Vec::new() };
    if picture.is_color() {
        texels.chunks_exact_mut(4).for_each(|texel| srgb::to_light(&mut texel[..3]));
    }
    little_endian(&mut bytes, depth.bytes());
    let stored = match picture.codec {
        Codec::None if converts => encode(picture, &texels),
        Codec::None => bytes,
        codec if blocks.is_empty() => compress(codec, &bytes, picture.width as usize, channels(picture)),
        _ => blocks,
    };
    (stored, texels)
}

/// A level after the first, as the rows of the one before arrive.
struct Smaller {
    halver: Halver,
    size: [usize; 3],
    /// Rows that wait for the rest of their blocks, and how many of the slice have come in all.
    waiting: Vec<u8>,
    row_count: usize,
    /// A cut-out's texels, which wait for the whole layer.
    held: Vec<f32>,
}

impl Smaller {
    /// What can be stored, now that these texels have come.
    fn stored(&mut self, picture: &Picture, texels: &[f32]) -> Vec<u8> {
        if picture.codec == Codec::None {
            return encode(picture, texels);
        }
        let ([width, height, _], channels) = (self.size, channels(picture));
        let mut blocks = Vec::new();
        // Each slice of a volume has blocks of its own.
        for row in encode(picture, texels).chunks_exact(width * channels) {
            self.waiting.extend(row);
            self.row_count = (self.row_count + 1) % height;
            if self.row_count == 0 {
                blocks.extend(compress(picture.codec, &std::mem::take(&mut self.waiting), width, channels));
            }
        }
        let later = self
            .waiting
            .split_off(self.waiting.len() - self.row_count % BLOCK_SIDE as usize * width * channels);
        blocks.extend(compress(picture.codec, &std::mem::replace(&mut self.waiting, later), width, channels));
        blocks
    }
}

/// Streams every level to its place. `start_of` gives that for a level and a layer.
pub fn write(
    picture: &Picture,
    source: &mut impl BandSource,
    mut out: impl Write + Seek,
    start_of: impl Fn(usize, u64) -> u64,
) -> io::Result<()> {
    let (sizes, channels) = (sizes(picture), channels(picture));
    let smaller = |&[from, size]: &[[usize; 3]; 2]| Smaller {
        halver: Halver::new(from, channels, picture.content),
        size,
        waiting: Vec::new(),
        row_count: 0,
        held: Vec::new(),
    };
    let (mut levels, mut written): (Vec<_>, _) =
        (sizes.array_windows().map(smaller).collect(), vec![0; sizes.len()]);
    let depth = if is_converted(picture) { Depth::F32 } else { picture.depth };
    // A band lies in one layer, and so does all that it completes.
    let mut store = |level: usize, bytes: &[u8]| {
        let (written, layer_bytes) = (&mut written[level], byte_count(picture, sizes[level]));
        if !bytes.is_empty() {
            out.seek(SeekFrom::Start(start_of(level, *written / layer_bytes) + *written % layer_bytes))?;
        }
        *written += bytes.len() as u64;
        out.write_all(bytes)
    };
    let mut coverage = Coverage::default();
    source.stream(
        depth,
        |band| Ok(prepare(picture, depth, band)),
        |(bytes, mut texels)| {
            store(0, &bytes)?;
            picture.alpha_cutoff.iter().for_each(|&cutoff| coverage.add(&texels, channels, cutoff));
            let is_layer_whole = coverage.texel_count == sizes[0].iter().product::<usize>() as u64;
            for ((number, level), [width, ..]) in (1..).zip(&mut levels).zip(&sizes) {
                texels =
                    texels.chunks_exact(width * channels).flat_map(|row| level.halver.push(row)).collect();
                let Some(cutoff) = picture.alpha_cutoff else {
                    store(number, &level.stored(picture, &texels))?;
                    continue;
                };
                level.held.extend(&texels);
                if is_layer_whole {
                    let mut whole = std::mem::take(&mut level.held);
                    coverage.restore(&mut whole, channels, cutoff);
                    store(number, &level.stored(picture, &whole))?;
                }
            }
            if is_layer_whole {
                coverage = Coverage::default();
            }
            Ok(())
        },
    )
}
