//! JPEG, WebP, GIF, BMP and TGA, through `image`, whose decoders need the whole picture in memory.

use std::io::{BufRead, Seek};

use image::{ImageDecoder, ImageFormat, ImageReader};

use crate::input::{
    bands::Bands,
    fault::{Fault, check_memory, damaged, zeros},
    header::{Header, Request},
    raster::Raster,
    sample::{ByteOrder, Kind, SampleType},
};

/// A progressive JPEG's decoder keeps two bytes for each sample, and the others no more than that.
const WORKING_COPIES: u64 = 2;

/// Reads the header.
pub fn open<'file>(
    file: impl BufRead + Seek + 'file,
    format: ImageFormat,
    request: Request,
) -> Result<(impl ImageDecoder + 'file, Raster), Fault> {
    let mut reader = ImageReader::with_format(file, format);
    reader.no_limits();
    let mut decoder = reader.into_decoder().map_err(damaged)?;
    let (size, color) = (<[u32; 2]>::from(decoder.dimensions()).map(u64::from), decoder.color_type());
    let sample = SampleType {
        kind: Kind::Unsigned,
        bits: (color.bits_per_pixel() / u16::from(color.channel_count())).into(),
    };
    let mut header = Header::new(size, sample, Bands::of_picture(color.channel_count().into()));
    header.orientation = decoder.orientation().map_err(damaged)?;
    Ok((decoder, Raster::new(header, request)?))
}

pub fn read(decoder: impl ImageDecoder, mut raster: Raster) -> Result<Raster, Fault> {
    let mut bytes = zeros(decoder.total_bytes())?;
    check_memory(WORKING_COPIES * decoder.total_bytes())?;
    decoder.read_image(&mut bytes).map_err(damaged)?;
    for (row, bytes) in bytes.chunks_exact(bytes.len() / raster.header().size[1] as usize).enumerate() {
        raster.add_bytes(raster.whole_row(row), bytes, ByteOrder::NATIVE);
    }
    Ok(raster)
}

pub fn decode(file: impl BufRead + Seek, format: ImageFormat, request: Request) -> Result<Raster, Fault> {
    open(file, format, request).and_then(|(decoder, raster)| read(decoder, raster))
}
