//! PNG, and the first picture of an APNG.

use std::io::{self, BufRead, Read, Seek};

use image::metadata::Orientation;

use crate::{
    input::{
        bands::Bands,
        fault::{Fault, cut_short, damaged},
        header::{Header, Request},
        raster::{Raster, Run},
        sample::{ByteOrder, Kind, SampleType},
    },
    output::png::find_chunk,
    recipe::{ImageChannel, image::Channel, pixels::checked_count},
};

/// Some of the pixels: the first column and row, and the steps between columns and between rows.
struct Pass {
    first: [usize; 2],
    steps: [usize; 2],
}

const ALL_AT_ONCE: &[Pass] = &[Pass { first: [0, 0], steps: [1, 1] }];
const INTERLACED: &[Pass] = &[
    Pass { first: [0, 0], steps: [8, 8] },
    Pass { first: [4, 0], steps: [8, 8] },
    Pass { first: [0, 4], steps: [4, 8] },
    Pass { first: [2, 0], steps: [4, 4] },
    Pass { first: [0, 2], steps: [2, 4] },
    Pass { first: [1, 0], steps: [2, 2] },
    Pass { first: [0, 1], steps: [1, 2] },
];

/// The decoder would find EXIF that follows the pixels only once they had been placed.
fn exif_anywhere(file: &mut (impl Read + Seek)) -> io::Result<Vec<u8>> {
    let (mut exif, length) = (Vec::new(), find_chunk(file, png::chunk::eXIf)?.unwrap_or(0));
    file.take(length.min(1 << 20)).read_to_end(&mut exif)?;
    file.rewind().map(|()| exif)
}

pub fn decode(mut file: impl BufRead + Seek, request: Request) -> Result<Raster, Fault> {
    let exif = exif_anywhere(&mut file).map_err(damaged)?;
    let mut decoder = png::Decoder::new(file);
    let info = decoder.read_header_info().map_err(damaged)?;
    let size = [info.width, info.height].map(u64::from);
    checked_count(size)?;
    // The file's own values are a palette's numbers, and codes of as few bits as it has.
    if !request.image.units || request.image.channel == Channel::Usual(ImageChannel::Alpha) {
        decoder.set_transformations(png::Transformations::EXPAND);
    }
    decoder.set_ignore_text_chunk(true);
    let mut reader = decoder.read_info().map_err(damaged)?;
    let (color, depth) = reader.output_color_type();
    let mut header = Header::new(
        size,
        SampleType { kind: Kind::Unsigned, bits: depth as u32 },
        Bands::of_picture(color.samples()),
    );
    let exif = if request.is_literal { reader.info().exif_metadata.as_deref() } else { Some(&exif[..]) };
    header.orientation = exif.and_then(Orientation::from_exif_chunk).unwrap_or(header.orientation);

    let (mut raster, [width, height]) = (Raster::new(header, request)?, size.map(|side| side as usize));
    let passes = if reader.info().interlaced { INTERLACED } else { ALL_AT_ONCE };
    for &Pass { first: [column, top], steps: [step, row_step] } in
        passes.iter().filter(|pass| pass.first[0] < width)
    {
        for row in (top..height).step_by(row_step) {
            let bytes = reader.next_row().map_err(damaged)?.ok_or_else(cut_short)?;
            raster.add_bytes(Run { column, step, ..raster.whole_row(row) }, bytes.data(), ByteOrder::Big);
        }
    }
    Ok(raster)
}
