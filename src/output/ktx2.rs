//! KTX2: flat, a volume or a cube, with mip levels on request. GPUs have no RGB formats, so RGB gains an alpha.

use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};

use half::f16;
use ktx2::{ColorPrimaries, Format, Header, Index, LevelIndex, dfd};

use super::{
    mips::{Halver, halved},
    picture::{Band, Input, Light, Picture, RECIPE_KEY, Source, Stored, little_endian, unreadable},
    raw, srgb,
};
use crate::{
    depth::Depth,
    recipe::{Channels, limits},
};

/// Each with its channels and depth.
const FORMATS: [(Format, usize, Depth); 9] = [
    (Format::R8_UNORM, 1, Depth::U8),
    (Format::R16_UNORM, 1, Depth::U16),
    (Format::R32_SFLOAT, 1, Depth::F32),
    (Format::R8G8B8A8_UNORM, 4, Depth::U8),
    (Format::R16G16B16A16_UNORM, 4, Depth::U16),
    (Format::R32G32B32A32_SFLOAT, 4, Depth::F32),
    (Format::R8G8B8A8_SRGB, 4, Depth::U8),
    (Format::R16_SFLOAT, 1, Depth::U16),
    (Format::R16G16B16A16_SFLOAT, 4, Depth::U16),
];

fn channels(picture: &Picture) -> usize {
    if picture.channels == Channels::Gray { 1 } else { 4 }
}

/// Only 8 bits have an sRGB format. Deeper colour is stored as linear light, as a sampler expects.
fn holds_linear_color(depth: Depth) -> bool {
    depth != Depth::U8
}

/// Such texels are rendered as floats, so that they are rounded only once.
pub(super) fn is_converted(picture: &Picture) -> bool {
    picture.is_half || (picture.is_color() && holds_linear_color(picture.depth))
}

/// Everything before the texels, and where each level starts.
fn header(picture: &Picture, levels: &[[usize; 3]]) -> io::Result<(Vec<u8>, Vec<u64>)> {
    let format = match (picture.is_color(), picture.depth) {
        _ if picture.is_half && channels(picture) == 1 => Format::R16_SFLOAT,
        _ if picture.is_half => Format::R16G16B16A16_SFLOAT,
        (true, Depth::U8) => Format::R8G8B8A8_SRGB,
        _ => FORMATS[picture.depth as usize + channels(picture) / 4 * 3].0,
    };
    let (mut basic, type_size) =
        dfd::Basic::from_format(format).map_err(|error| io::Error::other(format!("{error:?}")))?;
    basic.color_primaries = picture.is_color().then_some(ColorPrimaries::BT709);
    let block = dfd::Block::Basic(basic).to_vec();
    let descriptor = [&(block.len() as u32 + 4).to_le_bytes()[..], &block].concat();

    // In the order of their keys.
    let mut entries = Vec::new();
    for entry in ["KTXwriter\0wgpu-perlin\0".into(), format!("{RECIPE_KEY}\0{}\0", picture.recipe)] {
        entries.extend((entry.len() as u32).to_le_bytes().into_iter().chain(entry.bytes()));
        entries.resize(entries.len().next_multiple_of(4), 0);
    }

    let faces = if picture.is_cube { 6 } else { 1 };
    let dfd_byte_offset = (Header::LENGTH + levels.len() * LevelIndex::LENGTH) as u32;
    let (dfd_byte_length, kvd_byte_length) = (descriptor.len() as u32, entries.len() as u32);
    let kvd_byte_offset = dfd_byte_offset + dfd_byte_length;
    let header = Header {
        format: Some(format),
        type_size,
        pixel_width: picture.width,
        pixel_height: picture.height,
        pixel_depth: if picture.slices > faces { picture.slices } else { 0 },
        layer_count: 0,
        face_count: faces,
        level_count: levels.len() as u32,
        supercompression_scheme: None,
        index: Index {
            dfd_byte_offset,
            dfd_byte_length,
            kvd_byte_offset,
            kvd_byte_length,
            sgd_byte_offset: 0,
            sgd_byte_length: 0,
        },
    };

    // The smallest level comes first in the file, and last in the index.
    let texel = (channels(picture) * picture.depth.bytes()) as u64;
    let (mut end, mut index) = (u64::from(kvd_byte_offset + kvd_byte_length), Vec::new());
    for level in levels.iter().rev() {
        let (byte_offset, byte_length) = (
            end.next_multiple_of(texel.max(4)),
            level.iter().fold(texel * u64::from(faces), |bytes, &side| bytes * side as u64),
        );
        index.insert(0, LevelIndex { byte_offset, byte_length, uncompressed_byte_length: byte_length });
        end = byte_offset + byte_length;
    }
    let table: Vec<_> = index.iter().flat_map(LevelIndex::as_bytes).collect();
    Ok((
        [&header.as_bytes()[..], &table, &descriptor, &entries].concat(),
        index.iter().map(|level| level.byte_offset).collect(),
    ))
}

/// The bytes of texels whose colour, if they have any, is linear.
fn encode(picture: &Picture, texels: &[f32]) -> Vec<u8> {
    let (depth, is_srgb) = (picture.depth, picture.is_color() && !holds_linear_color(picture.depth));
    let mut bytes = vec![0; texels.len() * depth.bytes()];
    for (i, (sample, &value)) in bytes.chunks_exact_mut(depth.bytes()).zip(texels).enumerate() {
        if picture.is_half {
            sample.copy_from_slice(&f16::from_f32(value).clamp(f16::MIN, f16::MAX).to_ne_bytes());
        } else {
            depth.encode(if is_srgb && i % 4 < 3 { srgb::from_linear(value) } else { value }.into(), sample);
        }
    }
    little_endian(&mut bytes, depth.bytes());
    bytes
}

/// A band's bytes, and its texels in linear light if mip levels need them.
fn prepare(picture: &Picture, depth: Depth, Band { mut bytes, .. }: Band) -> (Vec<u8>, Vec<f32>) {
    if picture.channels == Channels::Rgb {
        let opaque = &mut [0; 4][..depth.bytes()];
        depth.encode(1.0, opaque);
        bytes = bytes
            .chunks_exact(3 * depth.bytes())
            .flat_map(|texel| texel.iter().chain(&*opaque))
            .copied()
            .collect();
    }
    let converts = is_converted(picture);
    let mut texels = if picture.mips || converts { depth.decode(&bytes) } else { Vec::new() };
    if picture.is_color() {
        texels.chunks_exact_mut(4).for_each(|texel| srgb::to_light(&mut texel[..3]));
    }
    little_endian(&mut bytes, depth.bytes());
    (if converts { encode(picture, &texels) } else { bytes }, texels)
}

pub fn write(picture: &Picture, source: &mut impl Source, mut out: impl Write + Seek) -> io::Result<()> {
    // A cube's faces pass through one after another, each halved on its own.
    let size = [picture.width, picture.height, if picture.is_cube { 1 } else { picture.slices }]
        .map(|side| side as usize);
    let levels: Vec<_> =
        std::iter::successors(Some(size), |&size| (picture.mips && size != [1; 3]).then(|| halved(size)))
            .collect();
    let (header, mut ends) = header(picture, &levels)?;
    out.write_all(&header)?;

    let mut halvers: Vec<_> = levels[..levels.len() - 1]
        .iter()
        .map(|&size| Halver::new(size, channels(picture), picture.content))
        .collect();
    let depth = if is_converted(picture) { Depth::F32 } else { picture.depth };
    source.stream(
        depth,
        |band| Ok(prepare(picture, depth, band)),
        |(mut bytes, mut texels)| {
            for (level, end) in ends.iter_mut().enumerate() {
                out.seek(SeekFrom::Start(*end))?;
                out.write_all(&bytes)?;
                *end += bytes.len() as u64;
                let Some(halver) = halvers.get_mut(level) else { break };
                texels = texels
                    .chunks_exact(levels[level][0] * channels(picture))
                    .flat_map(|row| halver.push(row))
                    .collect();
                bytes = encode(picture, &texels);
            }
            Ok(())
        },
    )
}

pub fn read(mut file: impl Input) -> io::Result<Stored> {
    let (mut header, mut level) = ([0; Header::LENGTH], [0; LevelIndex::LENGTH]);
    file.read_exact(&mut header).and_then(|()| file.read_exact(&mut level))?;
    let header = Header::from_bytes(&header).map_err(unreadable)?;
    let known = FORMATS
        .iter()
        .find(|(format, ..)| header.format == Some(*format) && header.supercompression_scheme.is_none());
    let &(_, channels, depth) = known
        .ok_or_else(|| unreadable("its texels are compressed, or in a format that is not written here"))?;

    let mut entries = Vec::new();
    file.seek(SeekFrom::Start(header.index.kvd_byte_offset.into()))?;
    (&mut file)
        .take(u64::from(header.index.kvd_byte_length).min(2 * limits::TEXT as u64))
        .read_to_end(&mut entries)?;
    let recipe = ktx2::KeyValueDataIterator::new(&entries).find(|(key, _)| *key == RECIPE_KEY);
    let recipe = recipe.map(|(_, text)| String::from_utf8_lossy(text).trim_end_matches('\0').into());

    // The largest level is the last in the file.
    let LevelIndex { byte_offset, byte_length, .. } = LevelIndex::from_bytes(&level);
    let is_whole = byte_offset.saturating_add(byte_length) <= file.seek(SeekFrom::End(0))?;
    file.seek(SeekFrom::Start(byte_offset))?;
    let size =
        [header.pixel_width, header.pixel_height.max(1), header.pixel_depth.max(header.face_count).max(1)];
    let light = if holds_linear_color(depth) { Light::Linear } else { Light::Srgb };
    let is_half = matches!(header.format, Some(Format::R16_SFLOAT | Format::R16G16B16A16_SFLOAT));
    let rows = raw::rows(BufReader::new(file), size[0] as usize * channels, depth, is_half);
    Ok(Stored { recipe, size, channels, depth, is_half, light, is_whole, rows })
}
