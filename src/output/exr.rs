//! OpenEXR, in scan lines. Grey is the one channel `Y`.

use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};

use exr::{
    block::{BlockIndex, UncompressedBlock, chunk::Chunk, reader::ChunksReader, writer::ChunksWriter},
    math::Vec2,
    meta::{
        BlockDescription, MetaData,
        attribute::{AttributeValue, ChannelDescription, LineOrder, SampleType, Text},
        header::Header,
    },
};
use half::f16;

use super::{
    picture::{Band, BandSource, Compression, Input, Light, Picture, RECIPE_KEY, Stored, unreadable},
    srgb,
};
use crate::{codec::Codec, depth::Depth, recipe::Content};

/// The file has its channels in alphabetical order, which is the reverse of ours.
fn names(channels: usize) -> &'static [&'static str] {
    match channels {
        1 => &["Y"],
        3 => &["B", "G", "R"],
        _ => &["A", "B", "G", "R"],
    }
}

fn to_io(error: exr::error::Error) -> io::Error {
    match error {
        exr::error::Error::Io(error) => error,
        other => io::Error::other(other),
    }
}

fn header(picture: &Picture, band_rows: u32) -> Header {
    let sample = if picture.depth == Depth::U16 { SampleType::F16 } else { SampleType::F32 };
    let channels =
        names(picture.channels.count()).iter().map(|&name| ChannelDescription::named(name, sample));
    let compression = match picture.compression {
        Compression::Fast => exr::compression::Compression::Uncompressed,
        Compression::Small if band_rows.is_multiple_of(16) => exr::compression::Compression::ZIP16,
        Compression::Small => exr::compression::Compression::ZIP1,
    };
    let mut header =
        Header::new("".into(), (picture.width as usize, picture.height as usize), channels.collect())
            .with_encoding(compression, BlockDescription::ScanLines, LineOrder::Increasing);
    header.own_attributes.layer_name = None;
    let recipe = Text::from_slice_unchecked(picture.recipe.as_bytes());
    header.own_attributes.other.insert(RECIPE_KEY.into(), AttributeValue::Text(recipe));
    header
}

/// A band's blocks, each with its number in the file.
fn blocks(picture: &Picture, headers: &[Header], band: Band) -> io::Result<Vec<(usize, Chunk)>> {
    let (width, channels) = (picture.width as usize, picture.channels.count());
    let mut samples = Depth::F32.decode(&band.bytes);
    if picture.is_color() {
        // Data in place of alpha is not multiplied in.
        let light = if picture.content == Content::Color { channels } else { 3 };
        samples.chunks_exact_mut(channels).for_each(|texel| srgb::to_light(&mut texel[..light]));
    }
    let lines = headers[0].compression.scan_lines_per_block();
    let block = |(i, rows): (usize, &[f32])| {
        let mut data = Vec::with_capacity(rows.len() * picture.depth.bytes());
        for row in rows.chunks_exact(width * channels) {
            for plane in (0..channels).rev().map(|channel| row[channel..].iter().step_by(channels)) {
                match picture.depth {
                    Depth::U16 => data.extend(plane.flat_map(|&value| f16::from_f32(value).to_ne_bytes())),
                    _ => data.extend(plane.flat_map(|value| value.to_ne_bytes())),
                }
            }
        }
        let y = band.y as usize + i * lines;
        let index = BlockIndex {
            layer: 0,
            pixel_position: Vec2(0, y),
            pixel_size: Vec2(width, rows.len() / width / channels),
            level: Vec2(0, 0),
        };
        Ok((y / lines, UncompressedBlock { index, data }.compress_to_chunk(headers).map_err(to_io)?))
    };
    samples.chunks(lines * width * channels).enumerate().map(block).collect()
}

pub fn write(picture: &Picture, source: &mut impl BandSource, out: impl Write + Seek) -> io::Result<()> {
    let headers = [header(picture, source.band_rows(Depth::F32))].into_iter().collect();
    let mut streamed = Ok(());
    let written = exr::block::write(out, headers, true, |meta, writer| {
        let append = |blocks: Vec<_>| {
            blocks.into_iter().try_for_each(|(i, chunk)| writer.write_chunk(i, chunk).map_err(to_io))
        };
        streamed = source.stream(Depth::F32, |band| blocks(picture, &meta.headers, band), append);
        Ok(())
    });
    streamed.and(written.map_err(to_io))
}

/// The library has its own words for an early end.
fn read_error(error: exr::error::Error) -> io::Error {
    if error.to_string().contains("missing bytes") {
        io::ErrorKind::UnexpectedEof.into()
    } else {
        unreadable(error)
    }
}

/// Whether the file reaches the end of its last block of scan lines. The header is followed by the
/// offset of each block, and a block starts with its row and its length.
fn is_whole(file: &mut Input) -> io::Result<bool> {
    let mut reader = BufReader::new(&mut *file);
    let meta = MetaData::read_from_buffered(&mut reader, false).map_err(read_error)?;
    let [header] = &meta.headers[..] else { return Ok(true) };
    if header.blocks != BlockDescription::ScanLines {
        return Ok(true);
    }
    let (mut last_block, mut offset) = (0, [0; 8]);
    for _ in 0..header.chunk_count {
        reader.read_exact(&mut offset)?;
        last_block = last_block.max(u64::from_le_bytes(offset));
    }
    let (file_bytes, mut length) = (file.seek(SeekFrom::End(0))?, [0; 4]);
    if last_block.saturating_add(8) > file_bytes {
        return Ok(false);
    }
    file.seek(SeekFrom::Start(last_block + 4))?;
    file.read_exact(&mut length)?;
    Ok(last_block + 8 + u64::from(u32::from_le_bytes(length)) <= file_bytes)
}

pub fn read(mut file: Input) -> io::Result<Stored> {
    let is_whole = is_whole(&mut file)?;
    file.rewind()?;
    let reader = exr::block::read(BufReader::new(file), false).map_err(unreadable)?;
    let header = reader.headers().first().ok_or_else(|| unreadable("it has no image"))?.clone();
    let recipe = match header.own_attributes.other.get(&Text::from(RECIPE_KEY)) {
        Some(AttributeValue::Text(text)) => Some(text.to_string()),
        _ => None,
    };
    let (Vec2(width, height), channels) = (header.layer_size, header.channels.list.len());
    let depth =
        if header.channels.uniform_sample_type == Some(SampleType::F16) { Depth::U16 } else { Depth::F32 };
    let is_plain = header.blocks == BlockDescription::ScanLines
        && header.line_order == LineOrder::Increasing
        && matches!(header.channels.uniform_sample_type, Some(SampleType::F16 | SampleType::F32));

    let (mut unread, mut blocks) = (Some(reader).filter(|_| is_plain), None);
    let rows = move || {
        if let Some(reader) = unread.take() {
            blocks = Some(reader.all_chunks(false).map_err(unreadable)?.sequential_decompressor(false));
        }
        let block = blocks
            .as_mut()
            .and_then(Iterator::next)
            .ok_or_else(|| unreadable("it is not in scan lines of one kind of float, from the top"))?;
        let data = block.map_err(unreadable)?.data;
        let planar: Vec<_> = match depth {
            Depth::U16 => data.as_chunks().0.iter().map(|&bits| f16::from_ne_bytes(bits).to_f32()).collect(),
            _ => depth.decode(&data),
        };
        let interleave = |row: &[f32]| {
            (0..row.len())
                .map(|i| row[(channels - 1 - i % channels) * width + i / channels])
                .collect::<Vec<_>>()
        };
        Ok(planar.chunks_exact(width * channels).flat_map(interleave).collect())
    };
    Ok(Stored {
        codec: Codec::None,
        recipe,
        size: [width as u32, height as u32, 1],
        channels,
        depth,
        is_half: depth == Depth::U16,
        light: Light::Exr,
        is_whole,
        rows: Box::new(rows),
    })
}
