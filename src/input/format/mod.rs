//! The decoders, one file a format. Each says what its header holds, and then hands its rows to a [`Raster`].
//! What one does not understand, it refuses.

mod ascii_grid;
mod exr;
mod jpeg;
mod npy;
mod png;
mod raw;
mod texture;
pub mod tiff;
mod whole;

use std::{
    io::{BufReader, Read, Seek},
    path::Path,
};

use image::ImageFormat;

use super::{
    fault::{Fault, unreadable},
    header::Request,
    raster::Raster,
};
use crate::output::picture::Input;

const KNOWN: &str = "it is no PNG, JPEG, TIFF, OpenEXR, WebP, GIF, BMP, DDS, KTX2, NPY or ASC file, and its name does not \
                     end in .tga, .hgt, .raw, .r8, .r16 or .r32; save it as one of those";

/// The file's first bytes tell its format. Only formats that have no such mark go by the name.
pub fn decode(mut file: BufReader<Input>, request: Request) -> Result<Raster, Fault> {
    let mut start = Vec::new();
    (&mut file).take(64).read_to_end(&mut start).and_then(|_| file.rewind()).map_err(unreadable)?;
    let extension =
        Path::new(&request.image.path).extension().unwrap_or_default().to_string_lossy().to_lowercase();
    match (&start[..], &*extension) {
        ([0x89, b'P', b'N', b'G', ..], _) => png::decode(file, request),
        ([b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..], _) => tiff::decode(file, request),
        ([0x76, 0x2f, 0x31, 0x01, ..], _) => exr::decode(file, request),
        // Bare samples can begin with any of the shorter marks by chance.
        (_, "hgt" | "raw" | "r8" | "r16" | "r32") => raw::decode(file, &extension, request),
        ([0xff, 0xd8, ..], _) => jpeg::decode(file, request),
        ([0x93, b'N', b'U', b'M', b'P', b'Y', ..], _) => npy::decode(file, request),
        ([b'D', b'D', b'S', b' ', ..] | [0xab, b'K', b'T', b'X', ..], _) => {
            texture::decode(Box::new(file), request)
        }
        ([b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..], _) => {
            whole::decode(file, ImageFormat::WebP, request)
        }
        ([b'G', b'I', b'F', b'8', ..], _) => whole::decode(file, ImageFormat::Gif, request),
        (_, "tga") => whole::decode(file, ImageFormat::Tga, request),
        ([b'B', b'M', ..], _) => whole::decode(file, ImageFormat::Bmp, request),
        _ if ascii_grid::is_its_start(&start) => ascii_grid::decode(file, request),
        _ => Err(KNOWN.into()),
    }
}
