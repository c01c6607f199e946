//! Samples end to end with no header, as engines and SRTM keep heights. The file's length must tell their shape.

use std::io::{Read, Seek, SeekFrom};

use crate::input::{
    bands::Bands,
    fault::{Fault, unreadable, zeros},
    header::{Header, Request},
    raster::Raster,
    sample::{ByteOrder, Kind, SampleType},
};

const SRTM: SampleType = SampleType { kind: Kind::Signed, bits: 16 };
const SRTM_VOID: f64 = -32768.0;

/// Reads all the rows that `raster` waits for.
pub fn read_rows(mut file: impl Read, mut raster: Raster, order: ByteOrder) -> Result<Raster, Fault> {
    let Header { size: [width, height], sample, ref bands, .. } = *raster.header();
    let mut bytes = zeros(sample.byte_count(width * bands.count as u64))?;
    for row in 0..height as usize {
        file.read_exact(&mut bytes).map_err(unreadable)?;
        raster.add_bytes(raster.whole_row(row), &bytes, order);
    }
    Ok(raster)
}

/// The shapes that a file of this `length` can have. Without a `size` it is one square channel.
fn shapes(length: u64, sample: SampleType, size: Option<[u64; 2]>) -> impl Iterator<Item = Header> {
    let side = (length / sample.byte_count(1)).isqrt();
    let (size @ [width, height], band_counts) = size.map_or(([side; 2], &[1][..]), |size| (size, &[1, 3, 4]));
    let fits = move |&&bands: &&u64| {
        u128::from(width * height) * u128::from(sample.byte_count(bands)) == length.into()
    };
    band_counts
        .iter()
        .filter(fits)
        .map(move |&bands| Header::new(size, sample, Bands::of_picture(bands as usize)))
}

pub fn decode(mut file: impl Read + Seek, extension: &str, request: Request) -> Result<Raster, Fault> {
    let length =
        file.seek(SeekFrom::End(0)).and_then(|length| file.rewind().map(|()| length)).map_err(unreadable)?;
    let samples = match extension {
        "hgt" => &[SRTM][..],
        "r8" => &[SampleType::U8],
        "r16" => &[SampleType::U16],
        "r32" => &[SampleType::F32],
        _ => &[SampleType::U8, SampleType::U16, SampleType::F32],
    };
    let size = request.image.raw_size.map(|size| [size.width, size.height].map(u64::from));
    let mut fitting = samples.iter().flat_map(|&sample| shapes(length, sample, size));
    let header = match (fitting.next(), fitting.next(), size) {
        (Some(only), None, _) => only,
        (Some(_), Some(_), _) => {
            return Err(format!(
                "its {length} bytes could be 8-bit samples or floats; end its name in .r8 or .r32"
            ));
        }
        (None, _, None) => {
            return Err(format!(
                "its {length} bytes make no square; give its width and height, as in raw_size = \"1024x512\""
            ));
        }
        (None, _, Some([width, height])) => {
            return Err(format!(
                "its {length} bytes do not make {width}x{height} pixels; correct raw_size, or the end of its name"
            ));
        }
    };
    let (no_data, order) =
        if header.sample == SRTM { (Some(SRTM_VOID), ByteOrder::Big) } else { (None, ByteOrder::Little) };
    read_rows(file, Raster::new(header.with_no_data(no_data), request)?, order)
}
