//! PNG and APNG. Each band is filtered and compressed on its own, so bands use every core.

use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};

use png::{BitDepth, ColorType, chunk};
use zlib_rs::adler32::{adler32, adler32_combine};

use super::{
    deflate,
    picture::{Band, BandSource, Compression, Input, Light, Picture, RECIPE_KEY, Stored, unreadable},
};
use crate::{
    codec::Codec,
    depth::Depth,
    recipe::{Channels, limits},
};

const SUB: u8 = 1;
const UP: u8 = 2;
const AVERAGE: u8 = 3;
const PAETH: u8 = 4;

fn paeth(left: u8, above: u8, corner: u8) -> u8 {
    let [a, b, c] = [left, above, corner].map(i16::from);
    let (to_left, to_above, to_corner) = ((b - c).abs(), (a - c).abs(), (a + b - 2 * c).abs());
    let second = if to_above <= to_corner { above } else { corner };
    if to_left <= to_above.min(to_corner) { left } else { second }
}

/// Appends the differences from `predict(left, above, above left)`.
#[inline(always)]
fn subtract(row: &[u8], above: &[u8], texel: usize, out: &mut Vec<u8>, predict: impl Fn(u8, u8, u8) -> u8) {
    out.extend((0..texel).map(|i| row[i].wrapping_sub(predict(0, above[i], 0))));
    let neighbours = row.iter().zip(&above[texel..]).zip(above);
    out.extend(
        row[texel..].iter().zip(neighbours).map(|(byte, ((&a, &b), &c))| byte.wrapping_sub(predict(a, b, c))),
    );
}

fn filter(kind: u8, row: &[u8], above: &[u8], texel: usize, out: &mut Vec<u8>) {
    out.push(kind);
    match kind {
        SUB => subtract(row, above, texel, out, |left, _, _| left),
        UP => subtract(row, above, texel, out, |_, above, _| above),
        AVERAGE => subtract(row, above, texel, out, |left, above, _| left.midpoint(above)),
        _ => subtract(row, above, texel, out, paeth),
    }
}

/// The filter that leaves the smallest numbers in this row.
fn best_filter(row: &[u8], above: &[u8], texel: usize) -> u8 {
    let mut trial = Vec::with_capacity(row.len() + 1);
    let cost = |&kind: &u8| {
        trial.clear();
        filter(kind, row, above, texel, &mut trial);
        trial.iter().map(|&byte| u32::from((byte as i8).unsigned_abs())).sum::<u32>()
    };
    [UP, SUB, AVERAGE, PAETH].into_iter().min_by_key(cost).unwrap_or(UP)
}

struct Piece {
    /// Four bytes of room for an APNG sequence number, then the deflate blocks.
    bytes: Vec<u8>,
    checksum: u32,
    raw_length: u64,
    slice: u32,
    is_first: bool,
    is_last: bool,
}

fn compress(picture: &Picture, mut band: Band) -> io::Result<Piece> {
    if picture.depth == Depth::U16 {
        band.bytes
            .as_chunks_mut()
            .0
            .iter_mut()
            .for_each(|sample| *sample = u16::from_ne_bytes(*sample).to_be_bytes());
    }
    let (texel, rows) = (picture.texel_bytes(), band.bytes.chunks_exact(picture.row_bytes()));
    let mut filtered = Vec::with_capacity(band.bytes.len() + band.rows as usize);
    // The row above the band belongs to another thread, so the first row looks only left.
    let first = &band.bytes[..picture.row_bytes()];
    filter(SUB, first, first, texel, &mut filtered);
    for (above, row) in rows.clone().zip(rows.skip(1)) {
        let kind =
            if picture.compression == Compression::Small { best_filter(row, above, texel) } else { UP };
        filter(kind, row, above, texel, &mut filtered);
    }

    let mut bytes = band.bytes;
    bytes.clear();
    bytes.extend([0; 4]);
    if band.y == 0 {
        bytes.extend(deflate::HEADER);
    }
    match picture.compression {
        Compression::Fast => deflate::fast(&filtered, &mut bytes),
        Compression::Small => deflate::small(&filtered, &mut bytes)?,
    }
    let (is_first, is_last) = (band.y == 0, band.y + band.rows == picture.height);
    Ok(Piece {
        bytes,
        checksum: adler32(1, &filtered),
        raw_length: filtered.len() as u64,
        slice: band.slice,
        is_first,
        is_last,
    })
}

/// An `fcTL` chunk: the whole picture, replacing the last, for one frame's time.
fn frame_control(picture: &Picture, sequence: u32, fps: f64) -> Vec<u8> {
    let ticks = (65_535.0 / fps).min(1000.0).floor();
    let delay = [ticks as u16, (ticks * fps).round() as u16].map(u16::to_be_bytes);
    [
        [sequence, picture.width, picture.height, 0, 0].map(u32::to_be_bytes).as_flattened(),
        delay.as_flattened(),
        &[0, 0],
    ]
    .concat()
}

/// Keeps the kind of an I/O error, which the crate's own conversion drops.
fn to_io(error: png::EncodingError) -> io::Error {
    match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    }
}

pub fn write(picture: &Picture, source: &mut impl BandSource, out: &mut dyn Write) -> io::Result<()> {
    let mut encoder = png::Encoder::new(out, picture.width, picture.height);
    encoder.set_color(match picture.channels {
        Channels::Gray => ColorType::Grayscale,
        Channels::Rgb => ColorType::Rgb,
        Channels::Rgba => ColorType::Rgba,
    });
    encoder.set_depth(if picture.depth == Depth::U16 { BitDepth::Sixteen } else { BitDepth::Eight });
    if picture.is_color() {
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    }
    encoder.add_text_chunk(RECIPE_KEY.into(), picture.recipe.clone()).map_err(to_io)?;
    let mut writer = encoder.write_header().map_err(to_io)?;
    let mut write_chunk = |name, bytes: &[u8]| writer.write_chunk(name, bytes).map_err(to_io);

    let fps = picture.fps.filter(|_| picture.slices > 1);
    if fps.is_some() {
        write_chunk(chunk::acTL, [picture.slices, 0].map(u32::to_be_bytes).as_flattened())?;
    }
    let (mut checksum, mut sequence) = (1, 0..);
    source.stream(
        picture.depth,
        |band| compress(picture, band),
        |mut piece| {
            if let Some(fps) = fps.filter(|_| piece.is_first) {
                write_chunk(chunk::fcTL, &frame_control(picture, sequence.next().unwrap_or_default(), fps))?;
            }
            checksum =
                adler32_combine(if piece.is_first { 1 } else { checksum }, piece.checksum, piece.raw_length);
            if piece.is_last {
                piece.bytes.extend(deflate::LAST_BLOCK.into_iter().chain(checksum.to_be_bytes()));
            }
            if piece.slice == 0 {
                return write_chunk(chunk::IDAT, &piece.bytes[4..]);
            }
            piece.bytes[..4].copy_from_slice(&u32::to_be_bytes(sequence.next().unwrap_or_default()));
            write_chunk(chunk::fdAT, &piece.bytes)
        },
    )?;
    writer.finish().map_err(to_io)
}

fn read_error(error: png::DecodingError) -> io::Error {
    match error {
        png::DecodingError::IoError(error) => error,
        other => unreadable(other),
    }
}

/// Another program that saves the file again may put the text in any of three kinds of chunk.
fn find_recipe(info: &png::Info) -> Option<String> {
    let plain = || Some(info.uncompressed_latin1_text.iter().find(|t| t.keyword == RECIPE_KEY)?.text.clone());
    let compressed = || {
        let mut text = info.compressed_latin1_text.iter().find(|text| text.keyword == RECIPE_KEY)?.clone();
        text.decompress_text_with_limit(limits::TEXT).and_then(|()| text.get_text()).ok()
    };
    let international = || {
        let mut text = info.utf8_text.iter().find(|text| text.keyword == RECIPE_KEY)?.clone();
        text.decompress_text_with_limit(limits::TEXT).and_then(|()| text.get_text()).ok()
    };
    plain().or_else(compressed).or_else(international)
}

/// Reads from the file's start up to its first pixels.
fn open<R: Read + Seek>(mut file: R) -> io::Result<png::Reader<BufReader<R>>> {
    file.rewind()?;
    let mut decoder = png::Decoder::new_with_limits(BufReader::new(file), png::Limits { bytes: 32 << 20 });
    decoder.set_transformations(png::Transformations::EXPAND);
    decoder.set_ignore_iccp_chunk(true);
    decoder.read_info().map_err(read_error)
}

/// Follows the chain of chunks to the start of the data of the first `wanted` one, and gives its length.
pub fn find_chunk(file: &mut (impl Read + Seek), wanted: chunk::ChunkType) -> io::Result<Option<u64>> {
    const SIGNATURE_BYTES: u64 = 8;
    /// Length, name and checksum.
    const FRAME_BYTES: u64 = 12;
    let (file_bytes, mut start) = (file.seek(SeekFrom::End(0))?, SIGNATURE_BYTES);
    while start + FRAME_BYTES <= file_bytes {
        let mut head = [[0; 4]; 2];
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(head.as_flattened_mut())?;
        let [length, name] = head;
        let length = u64::from(u32::from_be_bytes(length));
        if name == wanted.0 {
            return Ok(Some(length));
        }
        start += FRAME_BYTES + length;
    }
    Ok(None)
}

pub fn read(mut file: Input) -> io::Result<Stored> {
    let is_whole = find_chunk(&mut file, chunk::IEND)?.is_some();
    let mut first_pass = open(&mut file)?;
    // ImageMagick, for one, moves text behind the pixels.
    let recipe = find_recipe(first_pass.info())
        .or_else(|| first_pass.finish().ok().and_then(|()| find_recipe(first_pass.info())));
    let mut reader = open(file)?;
    let (info, (color, bits)) = (reader.info(), reader.output_color_type());
    let size = [info.width, info.height, info.animation_control.map_or(1, |control| control.num_frames)];
    let (depth, interlaced) =
        (if bits == BitDepth::Sixteen { Depth::U16 } else { Depth::U8 }, info.interlaced);

    let rows = move || loop {
        if interlaced {
            return Err(unreadable("it is interlaced"));
        }
        match reader.next_row().map_err(unreadable)? {
            Some(row) if depth == Depth::U8 => return Ok(depth.decode(row.data())),
            Some(row) => {
                return Ok(row
                    .data()
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&code| f32::from(u16::from_be_bytes(code)) / 65535.0)
                    .collect());
            }
            None => drop(reader.next_frame_info().map_err(unreadable)?),
        }
    };
    Ok(Stored {
        codec: Codec::None,
        recipe,
        size,
        channels: color.samples(),
        depth,
        is_half: false,
        light: Light::Srgb,
        is_whole,
        rows: Box::new(rows),
    })
}
