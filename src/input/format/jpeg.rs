//! JPEG. Its decoder makes up whatever a file lacks, so the file's markers are walked first.

use std::io::{Cursor, Read};

use image::ImageFormat;

use super::whole;
use crate::input::{
    fault::{Fault, cut_short, unreadable},
    header::Request,
    raster::Raster,
};

const START_OF_SCAN: u8 = 0xda;
const END_OF_IMAGE: u8 = 0xd9;

/// The bytes in all its scans, if it reaches its end. Segments are stepped over, since EXIF may hold a whole thumbnail.
fn scan_bytes(file: &[u8]) -> Option<u64> {
    // In a scan, 0xff is followed by 0 or by the number of a restart. More 0xff is padding.
    let is_marker =
        |&[first, second]: &[u8; 2]| first == 0xff && !matches!(second, 0 | 1 | 0xd0..=0xd8 | 0xff);
    let (mut rest, mut count, mut is_in_scan) = (file, 0, false);
    loop {
        let start = rest.array_windows().position(is_marker)?;
        count += if is_in_scan { start as u64 } else { 0 };
        let (marker, segment) = (rest[start + 1], &rest[start + 2..]);
        if marker == END_OF_IMAGE {
            return Some(count);
        }
        (rest, is_in_scan) =
            (segment.get(u16::from_be_bytes(*segment.first_chunk()?).into()..)?, marker == START_OF_SCAN);
    }
}

/// Refuses a picture of this size that is cut short. Each block of 8 by 8 pixels takes a bit at the least.
pub fn check_whole(file: &[u8], [width, height]: [u64; 2]) -> Result<(), Fault> {
    scan_bytes(file)
        .filter(|bytes| 8 * bytes >= width.div_ceil(8) * height.div_ceil(8))
        .map(drop)
        .ok_or_else(cut_short)
}

pub fn decode(mut file: impl Read, request: Request) -> Result<Raster, Fault> {
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes).map_err(unreadable)?;
    let (decoder, raster) = whole::open(Cursor::new(&bytes), ImageFormat::Jpeg, request)?;
    check_whole(&bytes, raster.header().size)?;
    whole::read(decoder, raster)
}
