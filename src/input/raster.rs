//! Makes a field's pixels of whatever a decoder gives, row by row, so that no more than one channel is ever in memory.
//!
//! Recipes store the checksum of these pixels. So the type that holds them, and the order of their sums, may not change.

use std::ops::Range;

use image::metadata::Orientation;

use super::{
    bands::Bands,
    fault::{Fault, zeros},
    gdal,
    header::{Header, Request, Units},
    holes,
    sample::{ByteOrder, SampleType},
};
use crate::{
    output::srgb,
    recipe::{
        Image, ImageChannel,
        image::{Channel, is_missing},
        pixels::{Codes, Pixels, checked_count},
    },
};

/// Some pixels of one row of a file.
#[derive(Clone)]
pub struct Run {
    pub row: usize,
    /// That of the first pixel, and how many further each next one is.
    pub column: usize,
    pub step: usize,
    /// Those that each pixel has here.
    pub bands: Range<usize>,
}

/// Where a file's pixels lie in the upright image.
struct Placement {
    size: [u32; 2],
    first: isize,
    along_row: isize,
    down_column: isize,
}

impl Placement {
    fn new(size: [u64; 2], orientation: Orientation) -> Self {
        let exif = orientation.to_exif();
        let (is_transposed, is_x_backwards, is_y_backwards) =
            (exif > 4, matches!(exif, 2 | 3 | 6 | 7), matches!(exif, 3 | 4 | 7 | 8));
        let swapped = |[a, b]: [isize; 2]| if is_transposed { [b, a] } else { [a, b] };
        let size @ [width, height] = swapped(size.map(|side| side as isize));
        let first =
            isize::from(is_x_backwards) * (width - 1) + isize::from(is_y_backwards) * (height - 1) * width;
        let [along_row, down_column] =
            swapped([if is_x_backwards { -1 } else { 1 }, if is_y_backwards { -width } else { width }]);
        Self { size: size.map(|side| side as u32), first, along_row, down_column }
    }

    fn index(&self, column: usize, row: usize) -> usize {
        (self.first + column as isize * self.along_row + row as isize * self.down_column) as usize
    }
}

/// One of the numbers whose mean is a pixel of the field.
struct Part {
    band: usize,
    /// What each code stands for, if the file has a palette.
    colors: Option<Vec<u8>>,
    units: Units,
    no_data: Option<f64>,
}

/// The least and the greatest of some numbers.
#[derive(Clone, Copy)]
struct Extremes {
    least: f64,
    greatest: f64,
}

impl Extremes {
    const OF_NONE: Self = Self { least: f64::INFINITY, greatest: f64::NEG_INFINITY };

    fn add(&mut self, number: f64) {
        (self.least, self.greatest) = (self.least.min(number), self.greatest.max(number));
    }
}

pub struct Raster {
    image: Image,
    header: Header,
    placement: Placement,
    parts: Vec<Part>,
    /// What a part holds for a value of 1, and what is added to it so that it is not negative.
    unit: f64,
    zero: f64,
    /// What a part holds where there is no data.
    fill: f64,
    sums: Codes,
    missing_count: u64,
    data: Extremes,
    alpha: Extremes,
    numbers: Vec<f64>,
}

fn parts(header: &Header, image: &Image) -> Result<Vec<Part>, Fault> {
    let palette = header.palette.as_ref().filter(|_| {
        !image.units && matches!(image.channel, Channel::Usual(channel) if channel != ImageChannel::Alpha)
    });
    let part = |chosen: usize| {
        let band = if palette.is_some() { 0 } else { chosen };
        let meaning = header.meanings[band];
        let units = match header.sample.codes() {
            _ if image.units => meaning.units,
            codes if header.is_white_at_zero && band < header.bands.colors => {
                Units { scale: -1.0, offset: codes.map_or(1.0, |[least, largest]| least + largest) }
            }
            _ => Units { scale: 1.0, offset: 0.0 },
        };
        // The value is text, and the samples have been rounded.
        let rounded = |code: f64| if header.sample == SampleType::F32 { (code as f32).into() } else { code };
        let colors = palette.map(|palette| palette.iter().map(|color| color[chosen]).collect());
        Part { band, colors, units, no_data: meaning.no_data.map(rounded) }
    };
    let bands = if palette.is_some() { &Bands::of_picture(3) } else { &header.bands };
    Ok(bands.chosen(&image.channel)?.into_iter().map(part).collect())
}

impl Raster {
    /// Refuses a size past the limit, before it takes any memory.
    pub fn new(mut header: Header, request: Request) -> Result<Self, Fault> {
        let (image, count) = (request.image, checked_count(header.size)? as u64);
        request.sidecar.iter().try_for_each(|xml| gdal::read_sidecar(xml, &mut header))?;
        let parts = parts(&header, image)?;
        let sample = if parts[0].colors.is_some() { SampleType::U8 } else { header.sample };
        let codes = sample.codes().filter(|_| !image.units);
        let keeps_codes = !(image.srgb || image.fill_holes);
        let sum_range = |[least, largest]: [f64; 2]| (least, (largest - least) * parts.len() as f64);
        let (sums, zero) = match codes.filter(|_| keeps_codes).map(sum_range) {
            Some((least, ..=255.0)) => (Codes::U8(zeros(count)?), -least),
            Some((least, ..=65535.0)) => (Codes::U16(zeros(count)?), -least),
            _ => (Codes::F32(zeros(count)?), 0.0),
        };
        let fill = match (image.no_data.unwrap_or(0.0), codes) {
            _ if image.fill_holes => f64::NAN,
            (value, Some([least, largest])) => (value * largest).round().clamp(least, largest),
            (value, None) => value,
        };
        Ok(Self {
            image: image.clone(),
            placement: Placement::new(header.size, header.orientation),
            header,
            parts,
            unit: codes.map_or(1.0, |[_, largest]| largest),
            zero,
            fill,
            sums,
            missing_count: 0,
            data: Extremes::OF_NONE,
            alpha: Extremes::OF_NONE,
            numbers: Vec::new(),
        })
    }

    pub fn header(&self) -> &Header {
        &self.header
    }

    /// A row with all its pixels and bands.
    pub fn whole_row(&self, row: usize) -> Run {
        Run { row, column: 0, step: 1, bands: 0..self.header.bands.count }
    }

    /// Whether a band counts.
    pub fn needs(&self, band: usize) -> bool {
        self.parts.iter().any(|part| part.band == band) || self.header.bands.alpha == Some(band)
    }

    /// Takes samples as the file stores them.
    pub fn add_bytes(&mut self, run: Run, bytes: &[u8], order: ByteOrder) {
        let mut numbers = std::mem::take(&mut self.numbers);
        self.header.sample.decode(bytes, order, &mut numbers);
        self.add(run, &numbers);
        self.numbers = numbers;
    }

    /// Takes the codes or the floats of a run. What lies beyond the file's size is padding.
    pub fn add(&mut self, run: Run, samples: &[f64]) {
        let [width, height] = self.header.size.map(|side| side as usize);
        let columns = (run.column..if run.row < height { width } else { 0 }).step_by(run.step);
        let pixels = samples.chunks_exact(run.bands.len()).zip(columns);
        if let Some(alpha) = self.header.bands.alpha.filter(|alpha| run.bands.contains(alpha)) {
            pixels.clone().for_each(|(pixel, _)| self.alpha.add(pixel[alpha - run.bands.start]));
        }
        for part in self.parts.iter().filter(|part| run.bands.contains(&part.band)) {
            for (pixel, column) in pixels.clone() {
                let code = pixel[part.band - run.bands.start];
                let mut value = match &part.colors {
                    Some(colors) => colors.get(code as usize).map_or(f64::NAN, |&color| color.into()),
                    None => code * part.units.scale + part.units.offset,
                };
                if Some(code) == part.no_data || is_missing(value / self.unit) {
                    (value, self.missing_count) = (self.fill, self.missing_count + 1);
                } else {
                    if self.image.srgb {
                        value = f64::from(srgb::from_linear((value / self.unit) as f32)) * self.unit;
                    }
                    self.data.add(value);
                }
                let index = self.placement.index(column, run.row);
                match &mut self.sums {
                    Codes::U8(sums) => sums[index] = sums[index].wrapping_add((value + self.zero) as u8),
                    Codes::U16(sums) => sums[index] = sums[index].wrapping_add((value + self.zero) as u16),
                    Codes::F32(sums) => sums[index] += value as f32,
                }
            }
        }
    }

    /// Takes a run of the file's mask, once all its samples have come. Where that is 0, there is no data.
    pub fn add_mask(&mut self, run: Run, mask: &[f64]) {
        let [width, height] = self.header.size.map(|side| side as usize);
        let sum = (self.fill + self.zero) * self.parts.len() as f64;
        for (_, column) in
            mask.iter().zip(run.column..width).filter(|&(&shown, _)| shown == 0.0 && run.row < height)
        {
            self.missing_count += 1;
            let index = self.placement.index(column, run.row);
            match &mut self.sums {
                Codes::U8(sums) => sums[index] = sum as u8,
                Codes::U16(sums) => sums[index] = sum as u16,
                Codes::F32(sums) => sums[index] = sum as f32,
            }
        }
    }

    fn warnings(&self) -> Vec<String> {
        let [least, greatest] = [self.data.least, self.data.greatest].map(|number| number / self.unit);
        let is_far = |fill: &f64| (fill - (least + greatest) / 2.0).abs() > 0.6 * (greatest - least);
        let far_fill = self
            .image
            .no_data
            .filter(|_| self.missing_count > 0 && least < greatest)
            .filter(is_far)
            .map(|fill| {
                let units = if self.unit == 1.0 {
                    ""
                } else {
                    ", or add units = true to give it in the file's own units"
                };
                format!(
                    "its values run from {} to {}, so a no_data of {fill} makes pits or towers of its holes; \
                 give a value between those{units}, or use fill_holes = true",
                    least as f32, greatest as f32
                )
            });
        let is_shape_in_alpha = least == greatest && self.alpha.least < self.alpha.greatest;
        let unused_alpha = is_shape_in_alpha
            .then(|| "it is all one colour, with its shape in alpha; add channel = \"alpha\"".into());
        far_fill.into_iter().chain(unused_alpha).collect()
    }

    pub fn finish(mut self) -> Result<Pixels, Fault> {
        if self.missing_count > 0 && self.image.no_data.is_none() && !self.image.fill_holes {
            let marks = self.parts[0]
                .no_data
                .map_or("NaN, infinity or a mask".into(), |code| format!("the no-data value {code:?}"));
            return Err(format!(
                "{} of its samples hold no data, as {marks} says; fill them from their surroundings with \
                 image = {{ path = \"FILE\", fill_holes = true }}, or give them a value, as in no_data = 0",
                self.missing_count
            ));
        }
        let (size, part_count, warnings) = (self.placement.size, self.parts.len() as f64, self.warnings());
        if let (Codes::F32(sums), true) = (&mut self.sums, self.image.fill_holes) {
            holes::fill(sums, size.map(|side| side as usize))?;
        }
        let mut pixels =
            Pixels::new(size, self.sums, (self.zero * part_count) as f32, (self.unit * part_count) as f32);
        pixels.warnings = warnings;
        Ok(pixels)
    }
}
