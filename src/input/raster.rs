//! Gathers one channel of an image as a decoder gives its rows, so that no more than that is ever in memory.

use std::ops::Range;

use image::metadata::Orientation;

use crate::recipe::{
    Image, ImageChannel,
    image::is_missing,
    pixels::{Codes, Pixels, checked_count},
};

/// A reason, with its remedy.
pub type Fault = String;

/// What a file's header says.
pub struct Header {
    pub size: [u64; 2],
    /// Samples in a pixel, and which of them is alpha.
    pub bands: usize,
    pub alpha: Option<usize>,
    /// The least and the largest code. Floats have none.
    pub codes: Option<[f64; 2]>,
    /// The code that stands for no data.
    pub no_data: Option<f64>,
    pub orientation: Orientation,
}

pub struct Channel {
    header: Header,
    /// The bands that are added up.
    wanted: Range<usize>,
    /// The code of the pixels with no data.
    fill: Option<f64>,
    missing: u64,
    zero: f64,
    sums: Codes,
    /// Upright.
    size: [u32; 2],
    /// Where the file's first pixel goes, and the steps along its rows and down its columns.
    origin: isize,
    steps: [isize; 2],
}

fn zeros<T: Clone + Default>(count: usize) -> Result<Vec<T>, Fault> {
    let mut codes = Vec::new();
    codes.try_reserve_exact(count).map_err(|_| "there is not enough memory for it; resize it")?;
    codes.resize(count, T::default());
    Ok(codes)
}

fn wanted_bands(header: &Header, channel: ImageChannel) -> Result<Range<usize>, Fault> {
    let colors = header.alpha.unwrap_or(header.bands);
    let band = match (channel, colors) {
        (ImageChannel::Alpha, _) => header.alpha.ok_or("it has no alpha; choose another channel")?,
        (_, 1) | (ImageChannel::Red, _) => 0,
        (ImageChannel::Gray, 3) => return Ok(0..3),
        (ImageChannel::Green, _) => 1,
        (ImageChannel::Blue, 3..) => 2,
        _ => {
            return Err(format!(
                "it has {colors} bands; choose one, with the channel red for the first or green for the second"
            ));
        }
    };
    Ok(band..band + 1)
}

impl Channel {
    pub fn new(header: Header, image: &Image) -> Result<Self, Fault> {
        let (count, wanted) = (checked_count(header.size)?, wanted_bands(&header, image.channel)?);
        let (sums, zero) =
            match header.codes.map(|[least, largest]| (least, (largest - least) * wanted.len() as f64)) {
                Some((least, ..=255.0)) => (Codes::U8(zeros(count)?), -least),
                Some((least, ..=65535.0)) => (Codes::U16(zeros(count)?), -least),
                _ => (Codes::F32(zeros(count)?), 0.0),
            };
        let fill = image.no_data.map(|value| {
            header.codes.map_or(value, |[least, largest]| (value * largest).round().clamp(least, largest))
        });

        // EXIF's eight orientations: whether rows become columns, and then whether x and y run backwards.
        let exif = header.orientation.to_exif();
        let (is_transposed, backwards) =
            (exif > 4, [matches!(exif, 2 | 3 | 6 | 7), matches!(exif, 3 | 4 | 7 | 8)]);
        let swapped = |[a, b]: [isize; 2]| if is_transposed { [b, a] } else { [a, b] };
        let size @ [width, height] = swapped(header.size.map(|side| side as isize));
        let origin =
            isize::from(backwards[0]) * (width - 1) + isize::from(backwards[1]) * (height - 1) * width;
        let steps = swapped([if backwards[0] { -1 } else { 1 }, if backwards[1] { -width } else { width }]);
        Ok(Self {
            header,
            wanted,
            fill,
            missing: 0,
            zero,
            sums,
            size: size.map(|side| side as u32),
            origin,
            steps,
        })
    }

    /// Takes part of a row from this column on. Each of its pixels has these `bands`.
    pub fn add<T: Copy>(
        &mut self,
        [column, row]: [usize; 2],
        bands: Range<usize>,
        samples: &[T],
        code_of: impl Fn(T) -> f64,
    ) {
        let [width, height] = self.header.size.map(|side| side as usize);
        let pixels = samples.chunks_exact(bands.len()).zip(column..width).take_while(|_| row < height);
        for band in self.wanted.clone().filter(|band| bands.contains(band)) {
            for (pixel, column) in pixels.clone() {
                let mut code = code_of(pixel[band - bands.start]);
                if is_missing(code) || Some(code) == self.header.no_data {
                    (code, self.missing) = (self.fill.unwrap_or_default(), self.missing + 1);
                }
                let index =
                    (self.origin + column as isize * self.steps[0] + row as isize * self.steps[1]) as usize;
                match &mut self.sums {
                    Codes::U8(sums) => sums[index] = sums[index].wrapping_add((code + self.zero) as u8),
                    Codes::U16(sums) => sums[index] = sums[index].wrapping_add((code + self.zero) as u16),
                    Codes::F32(sums) => sums[index] += code as f32,
                }
            }
        }
    }

    pub fn finish(self) -> Result<Pixels, Fault> {
        let bands = self.wanted.len() as f64;
        if self.missing > 0 && self.fill.is_none() {
            let mark = self
                .header
                .no_data
                .map_or("NaN or infinity".into(), |code| format!("the no-data value {code:?}"));
            return Err(format!(
                "{} of its samples hold no data, but {mark}; give them a value, as in image = {{ path = \"FILE\", no_data = 0 }}",
                self.missing
            ));
        }
        let unit = self.header.codes.map_or(1.0, |[_, largest]| largest) * bands;
        Ok(Pixels::new(self.size, self.sums, (self.zero * bands) as f32, unit as f32))
    }
}
