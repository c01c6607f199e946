//! TIFF and GeoTIFF, as GDAL reads them.
//!
//! The `tiff` crate reads the directories and their tags. Its reader of pixels is not used: it misreads sparse files and
//! extra bands, and refuses palettes, odd widths of sample, and some of what GDAL compresses.

mod chunks;
mod codec;
mod meaning;
mod tags;

use std::io::{BufRead, Seek};

use tiff::{decoder::Decoder, tags::Tag};

use self::{chunks::Chunks, tags::Tags};
use crate::input::{
    fault::{Fault, damaged},
    header::Request,
    raster::Raster,
};

/// The bits of `NewSubfileType` for a smaller copy of the image, and for a mask.
const OVERVIEW: u64 = 1;
const MASK: u64 = 4;
/// A mask is looked for in so many directories. They can form a circle.
const MOST_DIRECTORIES: usize = 1024;

fn read_mask<R: BufRead + Seek>(tags: &mut Tags<R>, raster: &mut Raster) -> Result<(), Fault> {
    let chunks = Chunks::new(tags)?;
    if chunks.size != raster.header().size || chunks.band_count != 1 {
        return Err(
            "its mask has another size, or several bands; write it again with gdal_translate -mask 1".into(),
        );
    }
    chunks.read(tags.file(), 0.0, |_| true, |run, mask| raster.add_mask(run, mask))
}

/// Takes the holes from a `.msk` file, which GDAL writes beside a file of any format.
pub fn read_mask_file(file: impl BufRead + Seek, raster: &mut Raster) -> Result<(), Fault> {
    read_mask(&mut Tags::of_first(Decoder::new(file).map_err(damaged)?)?, raster)
}

pub fn decode(file: impl BufRead + Seek, request: Request) -> Result<Raster, Fault> {
    let mut tags = Tags::of_first(Decoder::new(file).map_err(damaged)?)?;
    let chunks = Chunks::new(&mut tags)?;
    let mut raster = Raster::new(meaning::header(&mut tags, &chunks, request)?, request)?;
    let needed: Vec<_> = (0..chunks.band_count).map(|band| raster.needs(band)).collect();
    let unstored = raster.header().meanings[0].no_data.unwrap_or(0.0);
    chunks.read(tags.file(), unstored, |band| needed[band], |run, samples| raster.add(run, samples))?;

    for _ in 0..if request.is_literal { 0 } else { MOST_DIRECTORIES } {
        if !tags.advance()? {
            break;
        }
        match tags.whole(Tag::NewSubfileType)?.unwrap_or(0) & (OVERVIEW | MASK) {
            MASK => return read_mask(&mut tags, &mut raster).map(|()| raster),
            // Another page has begun.
            0 => break,
            _ => {}
        }
    }
    Ok(raster)
}
