//! A NumPy array of rows, columns, and perhaps channels.

use std::io::Read;

use image::metadata::Orientation;

use super::raw::read_rows;
use crate::input::{
    bands::Bands,
    fault::{Fault, damaged, unreadable},
    header::{Header, Request},
    raster::Raster,
    sample::{ByteOrder, Kind, SampleType},
};

/// NumPy itself reads no longer a header unless it is told to.
const LONGEST_HEADER: u64 = 10_000;

/// The text of a Python dictionary, without its spaces and with one kind of quote.
fn dictionary(file: &mut impl Read) -> Result<String, Fault> {
    let (mut start, mut length, mut text) = ([0; 8], [0; 4], Vec::new());
    file.read_exact(&mut start).map_err(unreadable)?;
    let [.., version, _] = start;
    file.read_exact(&mut length[..if version == 1 { 2 } else { 4 }]).map_err(unreadable)?;
    let length = u64::from(u32::from_le_bytes(length));
    if version > 3 || length > LONGEST_HEADER {
        return Err(damaged("its header is of an unknown kind"));
    }
    file.take(length).read_to_end(&mut text).map_err(unreadable)?;
    Ok(String::from_utf8_lossy(&text).replace(' ', "").replace('"', "'"))
}

/// What stands between `start` and `end`.
fn entry<'a>(dictionary: &'a str, start: &str, end: char) -> Option<&'a str> {
    Some(dictionary.split_once(start)?.1.split_once(end)?.0)
}

/// From a description such as `<f4`.
fn sample_type(description: &str) -> Option<(SampleType, ByteOrder)> {
    let &[order, kind, bytes @ (b'1' | b'2' | b'4' | b'8')] = description.as_bytes() else { return None };
    let kind = match kind {
        b'u' | b'b' => Kind::Unsigned,
        b'i' => Kind::Signed,
        b'f' => Kind::Float,
        _ => return None,
    };
    let sample = SampleType { kind, bits: 8 * u32::from(bytes - b'0') };
    sample.is_readable().then_some((sample, if order == b'>' { ByteOrder::Big } else { ByteOrder::Little }))
}

pub fn decode(mut file: impl Read, request: Request) -> Result<Raster, Fault> {
    let dictionary = dictionary(&mut file)?;
    let description = entry(&dictionary, "'descr':'", '\'').unwrap_or_default();
    let (sample, order) =
        sample_type(description).ok_or("it holds no plain integers or floats; save it as float32")?;
    let shape = entry(&dictionary, "'shape':(", ')').unwrap_or_default();
    let sides: Result<Vec<u64>, _> =
        shape.split_terminator(',').map(|side| side.trim_end_matches('L').parse()).collect();
    let is_by_columns = dictionary.contains("'fortran_order':True");
    let (size, bands) = match sides.map_err(damaged)?[..] {
        [rows, columns] | [rows, columns, 1] if is_by_columns => ([rows, columns], 1),
        [rows, columns] => ([columns, rows], 1),
        [_, _, 2..=4] if is_by_columns => {
            return Err("its channels are in Fortran's order; save numpy.ascontiguousarray of it".into());
        }
        [rows, columns, channels @ 1..=4] => ([columns, rows], channels as usize),
        _ => {
            return Err(format!(
                "its shape is ({shape}); save rows by columns, with up to 4 channels after those"
            ));
        }
    };
    let mut header = Header::new(size, sample, Bands::of_picture(bands));
    if is_by_columns {
        header.orientation = Orientation::Rotate90FlipH;
    }
    if description.ends_with("b1") {
        header.palette = Some(vec![[0; 3], [u8::MAX; 3]]);
    }
    read_rows(file, Raster::new(header, request)?, order)
}
