//! Bands in, bytes out, and back again: one file a format. Nothing here knows a back end.

pub(crate) mod atomic;
mod bc4;
mod bc7;
pub(crate) mod blocks;
mod coverage;
mod dds;
mod deflate;
mod exr;
mod format;
mod gif;
mod icc;
mod ktx2;
mod levels;
mod mips;
pub(crate) mod picture;
pub(crate) mod png;
pub(crate) mod raw;
pub(crate) mod srgb;
#[cfg(test)]
mod tests;
mod tiff;
pub(crate) mod vrt;
mod whole;

use std::{
    fs::File,
    io::{self, BufWriter, Read, Seek, Write},
    path::Path,
};

pub use format::Format;
use picture::{BandSource, Picture, Stored, WriteSeek};

use crate::depth::Depth;

/// The depth at which the format's encoder asks for texels.
pub(crate) fn source_depth(format: Format, picture: &Picture) -> Depth {
    if format == Format::Exr || (format.is_texture() && levels::is_converted(picture)) {
        Depth::F32
    } else {
        picture.depth
    }
}

/// Writes to something that can seek.
pub(crate) fn write(
    format: Format,
    picture: &Picture,
    source: &mut impl BandSource,
    out: &mut dyn WriteSeek,
) -> io::Result<()> {
    match format {
        Format::Tiff => tiff::write(picture, source, out),
        Format::Exr => exr::write(picture, source, out),
        Format::Ktx2 => ktx2::write(picture, source, out),
        Format::Dds => dds::write(picture, source, out),
        _ => pour(format, picture, source, out),
    }
}

/// Writes to a pipe. A format that must seek goes through a nameless temporary file.
pub(crate) fn pour(
    format: Format,
    picture: &Picture,
    source: &mut impl BandSource,
    out: &mut dyn Write,
) -> io::Result<()> {
    match format {
        Format::Png => png::write(picture, source, out),
        Format::Npy => {
            out.write_all(&raw::npy_header(picture)).and_then(|()| raw::write(picture, source, out))
        }
        Format::R8 | Format::R16 | Format::R32 | Format::Raw => raw::write(picture, source, out),
        Format::Gif => gif::write(picture, source, out),
        Format::Jpeg => whole::jpeg(picture, source, out),
        Format::WebP => whole::webp(picture, source, out),
        Format::Tga => whole::tga(picture, source, out),
        Format::Tiff | Format::Exr | Format::Ktx2 | Format::Dds => {
            let spool = tempfile::tempfile()?;
            let mut writer = BufWriter::new(&spool);
            write(format, picture, source, &mut writer)?;
            writer.rewind()?;
            io::copy(&mut &spool, out).map(drop)
        }
    }
}

/// The format, among those that remember their recipe, whose files start with `bytes`.
pub(crate) fn sniff(bytes: &[u8]) -> Option<Format> {
    match bytes {
        [0x89, b'P', b'N', b'G', ..] => Some(Format::Png),
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Some(Format::Tiff),
        [0x76, 0x2f, 0x31, 0x01, ..] => Some(Format::Exr),
        [0xab, b'K', b'T', b'X', ..] => Some(Format::Ktx2),
        _ => None,
    }
}

/// Opens a PNG, TIFF, OpenEXR or KTX2 file. Only its header is read yet.
pub(crate) fn read(path: &Path) -> io::Result<Stored> {
    read_from(Box::new(File::open(path)?))
}

pub(crate) fn read_from(mut file: picture::Input) -> io::Result<Stored> {
    let mut start = Vec::new();
    file.rewind()?;
    (&mut file).take(4).read_to_end(&mut start)?;
    file.rewind()?;
    let stored = match sniff(&start) {
        Some(Format::Png) => png::read(file),
        Some(Format::Tiff) => tiff::read(file),
        Some(Format::Exr) => exr::read(file),
        Some(_) => ktx2::read(file),
        None if start == b"DDS " => dds::read(file),
        None => Err(picture::unreadable("it is not a PNG, TIFF, OpenEXR, DDS or KTX2 file")),
    };
    let mut stored = stored.map_err(name_early_end)?;
    let (mut rows, is_whole) = (stored.rows, stored.is_whole);
    stored.rows = Box::new(move || if is_whole { rows().map_err(name_early_end) } else { Err(cut_short()) });
    Ok(stored)
}

fn cut_short() -> io::Error {
    picture::unreadable("it is cut short; copy or render it again")
}

/// The standard library's words for it are "failed to fill whole buffer".
fn name_early_end(error: io::Error) -> io::Error {
    if error.kind() == io::ErrorKind::UnexpectedEof { cut_short() } else { error }
}
