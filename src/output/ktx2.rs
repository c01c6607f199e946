//! KTX2: flat, a volume, a cube or an array, with mip levels and block compression on request.

use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};

use ktx2::{ColorPrimaries, Format, Header, Index, LevelIndex, dfd};

use super::{
    blocks,
    levels::{self, channels, holds_linear_color},
    picture::{BandSource, Input, Light, Picture, RECIPE_KEY, Stored, unreadable},
    raw,
};
use crate::{codec::Codec, depth::Depth, recipe::limits};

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

/// Each with its codec, and whether it is sRGB.
const COMPRESSED: [(Format, Codec, bool); 4] = [
    (Format::BC4_UNORM_BLOCK, Codec::Bc4, false),
    (Format::BC5_UNORM_BLOCK, Codec::Bc5, false),
    (Format::BC7_UNORM_BLOCK, Codec::Bc7, false),
    (Format::BC7_SRGB_BLOCK, Codec::Bc7, true),
];

/// Everything before the texels, and where each level starts.
fn header(picture: &Picture, levels: &[[usize; 3]]) -> io::Result<(Vec<u8>, Vec<u64>)> {
    let format = match (picture.is_color(), picture.depth) {
        (is_color, _)
            if let Some(&(format, ..)) =
                COMPRESSED.iter().find(|it| (it.1, it.2) == (picture.codec, is_color)) =>
        {
            format
        }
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

    let layers = levels::layer_count(picture);
    let dfd_byte_offset = (Header::LENGTH + levels.len() * LevelIndex::LENGTH) as u32;
    let (dfd_byte_length, kvd_byte_length) = (descriptor.len() as u32, entries.len() as u32);
    let kvd_byte_offset = dfd_byte_offset + dfd_byte_length;
    let header = Header {
        format: Some(format),
        type_size,
        pixel_width: picture.width,
        pixel_height: picture.height,
        pixel_depth: if picture.slices > layers { picture.slices } else { 0 },
        layer_count: if layers > 1 && !picture.is_cube { layers } else { 0 },
        face_count: if picture.is_cube { 6 } else { 1 },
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
    let (mut end, mut index) = (u64::from(kvd_byte_offset + kvd_byte_length), Vec::new());
    for level in levels.iter().rev() {
        let (byte_offset, byte_length) = (
            end.next_multiple_of(levels::unit_bytes(picture).max(4)),
            u64::from(layers) * levels::byte_count(picture, *level),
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

pub fn write(picture: &Picture, source: &mut impl BandSource, mut out: impl Write + Seek) -> io::Result<()> {
    let sizes = levels::sizes(picture);
    let (header, starts) = header(picture, &sizes)?;
    out.write_all(&header)?;
    levels::write(picture, source, out, |level, layer| {
        starts[level] + layer * levels::byte_count(picture, sizes[level])
    })
}

pub fn read(mut file: Input) -> io::Result<Stored> {
    let (mut header, mut level) = ([0; Header::LENGTH], [0; LevelIndex::LENGTH]);
    file.read_exact(&mut header).and_then(|()| file.read_exact(&mut level))?;
    let header = Header::from_bytes(&header).map_err(unreadable)?;
    let plain = FORMATS.map(|(format, channels, depth)| (format, channels, depth, Codec::None));
    let compressed = COMPRESSED.map(|(format, codec, _)| (format, codec.channel_count(), Depth::U8, codec));
    let known = plain
        .into_iter()
        .chain(compressed)
        .find(|(format, ..)| header.format == Some(*format) && header.supercompression_scheme.is_none());
    let (_, channels, depth, codec) = known
        .ok_or_else(|| unreadable("its texels are compressed, or in a format that is not written here"))?;

    let mut entries = Vec::new();
    file.seek(SeekFrom::Start(header.index.kvd_byte_offset.into()))?;
    (&mut file)
        .take(u64::from(header.index.kvd_byte_length).min(2 * limits::TEXT as u64))
        .read_to_end(&mut entries)?;
    let recipe = ktx2::KeyValueDataIterator::new(&entries).find(|(key, _)| *key == RECIPE_KEY);
    let recipe = recipe.map(|(_, text)| String::from_utf8_lossy(text).trim_end_matches('\0').into());

    let is_rearranged = ktx2::KeyValueDataIterator::new(&entries).any(|(key, value)| match key {
        "KTXorientation" => !value.starts_with(b"rd"),
        "KTXswizzle" => !value.starts_with(b"rgba"),
        _ => false,
    });
    if is_rearranged {
        return Err(unreadable("it has an orientation or a swizzle of its own"));
    }

    // The largest level is the last in the file.
    let LevelIndex { byte_offset, byte_length, .. } = LevelIndex::from_bytes(&level);
    let is_whole = byte_offset.saturating_add(byte_length) <= file.seek(SeekFrom::End(0))?;
    file.seek(SeekFrom::Start(byte_offset))?;
    let size = [
        header.pixel_width,
        header.pixel_height.max(1),
        header.pixel_depth.max(header.face_count).max(header.layer_count).max(1),
    ];
    let light = if holds_linear_color(depth) { Light::Linear } else { Light::Srgb };
    let is_half = matches!(header.format, Some(Format::R16_SFLOAT | Format::R16G16B16A16_SFLOAT));
    let rows = match codec {
        Codec::None => raw::rows(BufReader::new(file), size[0] as usize * channels, depth, is_half),
        _ => blocks::rows(BufReader::new(file), codec, [size[0], size[1]]),
    };
    Ok(Stored { recipe, size, channels, depth, is_half, codec, light, is_whole, rows })
}
