//! What a decoder is asked for, and what it says of a file before it reads any pixel.

use image::metadata::Orientation;

use super::{bands::Bands, sample::SampleType};
use crate::recipe::Image;

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub image: &'a Image,
    /// GDAL's `.aux.xml` beside the file.
    pub sidecar: Option<&'a str>,
    /// Reads no more than the first releases did: no georeferencing, mask, display window, choice of layer, or EXIF
    /// after the pixels. A recipe whose checksum is of that reading keeps its picture.
    pub is_literal: bool,
}

/// From a code to the file's own units, such as metres.
#[derive(Clone, Copy)]
pub struct Units {
    pub scale: f64,
    pub offset: f64,
}

/// What one band's codes stand for.
#[derive(Clone, Copy)]
pub struct Meaning {
    pub units: Units,
    /// The code that stands for no data.
    pub no_data: Option<f64>,
}

pub struct Header {
    pub size: [u64; 2],
    pub sample: SampleType,
    pub bands: Bands,
    /// One for each band.
    pub meanings: Vec<Meaning>,
    pub orientation: Orientation,
    pub is_white_at_zero: bool,
    /// The red, green and blue for each code of the first band.
    pub palette: Option<Vec<[u8; 3]>>,
}

impl Header {
    /// An upright picture whose codes are all that there is to know.
    pub fn new(size: [u64; 2], sample: SampleType, bands: Bands) -> Self {
        let meaning = Meaning { units: Units { scale: 1.0, offset: 0.0 }, no_data: None };
        Self {
            size,
            sample,
            meanings: vec![meaning; bands.count],
            bands,
            orientation: Orientation::NoTransforms,
            is_white_at_zero: false,
            palette: None,
        }
    }

    pub fn with_no_data(mut self, code: Option<f64>) -> Self {
        self.meanings.iter_mut().for_each(|meaning| meaning.no_data = code);
        self
    }
}

/// How far east and north one step through a file goes.
#[derive(Clone, Copy)]
pub struct Heading {
    pub east: f64,
    pub north: f64,
}

/// The turn or the flip that comes nearest to putting north at the top and east on the right.
pub fn north_up(along_row: Heading, down_column: Heading) -> Orientation {
    let is_transposed = along_row.north.abs() > along_row.east.abs();
    let (across, down) = if is_transposed { (down_column, along_row) } else { (along_row, down_column) };
    match (is_transposed, across.east < 0.0, down.north > 0.0) {
        (false, false, false) => Orientation::NoTransforms,
        (false, true, false) => Orientation::FlipHorizontal,
        (false, false, true) => Orientation::FlipVertical,
        (false, true, true) => Orientation::Rotate180,
        (true, false, false) => Orientation::Rotate90FlipH,
        (true, true, false) => Orientation::Rotate90,
        (true, false, true) => Orientation::Rotate270,
        (true, true, true) => Orientation::Rotate270FlipH,
    }
}
