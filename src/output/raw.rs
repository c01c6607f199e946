//! Samples end to end: headerless, or after a NumPy header.

use std::io::{self, BufReader, Read, SeekFrom, Write};

use super::picture::{BandSource, Input, Light, Picture, RowReader, Stored, little_endian};
use crate::{depth::Depth, recipe::Channels};

pub fn write(picture: &Picture, source: &mut impl BandSource, out: &mut dyn Write) -> io::Result<()> {
    source.stream(
        picture.depth,
        |band| Ok(band.bytes),
        |mut bytes| {
            little_endian(&mut bytes, picture.depth.bytes());
            out.write_all(&bytes)
        },
    )
}

/// Version 1.0 of the format, padded so that the samples start at a multiple of 64 bytes.
pub fn npy_header(picture: &Picture) -> Vec<u8> {
    let slices = (picture.slices > 1).then_some(picture.slices);
    let channels = (picture.channels != Channels::Gray).then_some(picture.channels.count() as u32);
    let shape: Vec<_> = [slices, Some(picture.height), Some(picture.width), channels]
        .iter()
        .flatten()
        .map(u32::to_string)
        .collect();
    let kind = ["|u1", "<u2", "<f4"][picture.depth as usize];
    let fields = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({}), }}", shape.join(", "));
    let width = (fields.len() + 11).next_multiple_of(64) - 11;
    [&b"\x93NUMPY\x01\x00"[..], &(width as u16 + 1).to_le_bytes(), format!("{fields:width$}\n").as_bytes()]
        .concat()
}

/// Opens a file that cannot say what it holds, and has `picture` after `header`.
pub fn read(mut file: Input, header: &[u8], picture: &Picture) -> io::Result<Stored> {
    let is_whole = file.seek(SeekFrom::End(0))? == header.len() as u64 + picture.bytes();
    file.seek(SeekFrom::Start(header.len() as u64))?;
    let &Picture { width, height, slices, depth, codec, is_half, .. } = picture;
    let channels = picture.channels.count();
    let rows = rows(BufReader::new(file), width as usize * channels, depth, is_half);
    Ok(Stored {
        recipe: None,
        size: [width, height, slices],
        channels,
        depth,
        is_half,
        codec,
        light: Light::Srgb,
        is_whole,
        rows,
    })
}

/// Reads rows of `samples` little-endian samples.
pub fn rows(mut reader: impl Read + 'static, samples: usize, depth: Depth, is_half: bool) -> RowReader {
    Box::new(move || {
        let mut bytes = vec![0; samples * depth.bytes()];
        reader.read_exact(&mut bytes)?;
        little_endian(&mut bytes, depth.bytes());
        let halves =
            || bytes.as_chunks().0.iter().map(|&bits| half::f16::from_ne_bytes(bits).to_f32()).collect();
        Ok(if is_half { halves() } else { depth.decode(&bytes) })
    })
}
