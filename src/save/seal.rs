//! Whether a file still has the bytes that it was written with. A power cut can zero its middle and leave its length.
//!
//! A PNG has checksums of its own. The other formats that remember their recipe get one in their memo.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write},
    path::Path,
};

use zlib_rs::crc32::crc32;

use crate::output::Format;

/// Ends the first line of a memo until [`seal`] fills it in.
pub const BLANK: &str = " crc 00000000";
const DIGITS: usize = 8;
/// Each format has the start of its memo within so many bytes.
const HEAD_BYTES: u64 = 1 << 16;

/// The checksum of what is left of `reader`, going on from `first`, and the count of those bytes.
pub fn checksum(mut reader: impl BufRead, first: u32) -> io::Result<(u32, u64)> {
    let (mut checksum, mut length) = (first, 0);
    while let bytes @ [_, ..] = reader.fill_buf()? {
        let count = bytes.len();
        (checksum, length) = (crc32(checksum, bytes), length + count as u64);
        reader.consume(count);
    }
    Ok((checksum, length))
}

struct Seal {
    /// Where its digits are in the file.
    start: u64,
    found: Vec<u8>,
    /// Those for the file as it is now.
    wanted: String,
}

fn find(mut file: &File) -> io::Result<Option<Seal>> {
    let (mut head, mark) = (Vec::new(), &BLANK.as_bytes()[..BLANK.len() - DIGITS]);
    file.rewind()?;
    file.take(HEAD_BYTES).read_to_end(&mut head)?;
    let is_seal = |bytes: &[u8]| bytes.starts_with(mark) && bytes.ends_with(b"\n");
    let Some(start) = head.windows(BLANK.len() + 1).position(is_seal).map(|at| at + mark.len()) else {
        return Ok(None);
    };
    let found = head.splice(start..start + DIGITS, [b'0'; DIGITS]).collect();
    let (checksum, _) = checksum(BufReader::with_capacity(1 << 20, file), crc32(0, &head))?;
    Ok(Some(Seal { start: start as u64, found, wanted: format!("{checksum:08x}") }))
}

pub fn is_needed(format: Format) -> bool {
    format.has_recipe() && format != Format::Png
}

/// Fills in the checksum of a finished file.
pub fn seal(mut file: &File) -> io::Result<()> {
    let Some(Seal { start, wanted, .. }) = find(file)? else { return Ok(()) };
    file.seek(SeekFrom::Start(start))?;
    file.write_all(wanted.as_bytes())
}

fn is_intact_png(file: File) -> io::Result<bool> {
    const SIGNATURE_BYTES: i64 = 8;
    let mut file = BufReader::with_capacity(1 << 20, file);
    file.seek_relative(SIGNATURE_BYTES)?;
    loop {
        let (mut head, mut stored) = ([[0; 4]; 2], [0; 4]);
        file.read_exact(head.as_flattened_mut())?;
        let [length, name] = head;
        let (found, _) = checksum((&mut file).take(u32::from_be_bytes(length).into()), crc32(0, &name))?;
        file.read_exact(&mut stored)?;
        if found != u32::from_be_bytes(stored) || name == png::chunk::IEND.0 {
            return Ok(found == u32::from_be_bytes(stored));
        }
    }
}

/// A file with no seal, as the first releases wrote them, is taken on trust.
pub fn is_intact(path: &Path, format: Format) -> io::Result<bool> {
    let file = File::open(path)?;
    if format == Format::Png {
        return is_intact_png(file);
    }
    Ok(find(&file)?.is_none_or(|seal| seal.found == seal.wanted.as_bytes()))
}
