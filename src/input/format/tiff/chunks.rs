//! A TIFF's strips or tiles, which it calls chunks, as rows of numbers.

use std::io::{BufRead, Read, Seek, SeekFrom};

use tiff::tags::Tag;

use super::{
    codec::{Codec, Shape},
    tags::{Tags, refused},
};
use crate::{
    input::{
        fault::{Fault, check_memory, damaged, unreadable, zeros},
        raster::Run,
        sample::{ByteOrder, Kind, SampleType},
    },
    recipe::pixels::checked_count,
};

const IMAGE_DEPTH: Tag = Tag::Unknown(32997);
/// The values of `PlanarConfiguration` for each band in chunks of its own, and of `FillOrder` for the lowest bit first.
const PLANAR: u64 = 2;
const LOWEST_BIT_FIRST: u64 = 2;
/// Samples in a row of a chunk. That is 256 bands of the widest image.
const LONGEST_ROW: u64 = 1 << 24;

/// What was done to each row before it was compressed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Predictor {
    None,
    /// Each sample has had the one to its left taken off.
    Horizontal,
    /// Floats were split into planes of bytes, from the highest on, and then each byte had that to its left taken off.
    FloatingPoint,
}

pub struct Chunks {
    pub size: [u64; 2],
    pub sample: SampleType,
    pub band_count: usize,
    pub codec: Codec,
    /// Those of a whole chunk. The last strip may have fewer rows.
    shape: Shape,
    order: ByteOrder,
    predictor: Predictor,
    has_reversed_bits: bool,
    offsets: Vec<u64>,
    lengths: Vec<u64>,
}

fn sample_type<R: BufRead + Seek>(tags: &mut Tags<R>) -> Result<SampleType, Fault> {
    let bits = tags.whole(Tag::BitsPerSample)?.unwrap_or(1);
    let kind = match tags.whole(Tag::SampleFormat)?.unwrap_or(1) {
        1 | 4 => Some(Kind::Unsigned),
        2 => Some(Kind::Signed),
        3 => Some(Kind::Float),
        _ => None,
    };
    let sample = kind.zip(bits.try_into().ok()).map(|(kind, bits)| SampleType { kind, bits });
    // Programs disagree on the order of the bytes in 24 bits.
    sample.filter(|sample| sample.is_readable() && sample.bits != 24).ok_or_else(|| {
        let kind = kind.map_or("complex".into(), |kind| format!("{kind:?}").to_lowercase());
        format!("it is a TIFF with {kind} samples of {bits} bits; convert it, as with gdal_translate -ot Float32 in.tif out.tif")
    })
}

/// Reads each byte from its lowest bit up.
struct Reversed<R>(R);

impl<R: Read> Read for Reversed<R> {
    fn read(&mut self, bytes: &mut [u8]) -> std::io::Result<usize> {
        let count = self.0.read(bytes)?;
        bytes[..count].iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        Ok(count)
    }
}

impl Chunks {
    pub fn new<R: BufRead + Seek>(tags: &mut Tags<R>) -> Result<Self, Fault> {
        let size @ [width, height] =
            [tags.whole(Tag::ImageWidth)?.unwrap_or(0), tags.whole(Tag::ImageLength)?.unwrap_or(0)];
        checked_count(size)?;
        if tags.whole(IMAGE_DEPTH)?.is_some_and(|depth| depth > 1) {
            return Err("it is a volume; give a flat picture".into());
        }
        let (sample, codec) = (sample_type(tags)?, Codec::new(tags)?);
        let band_count = tags.whole(Tag::SamplesPerPixel)?.unwrap_or(1).clamp(1, u16::MAX.into());
        let bands = if tags.whole(Tag::PlanarConfiguration)? == Some(PLANAR) { 1 } else { band_count };
        let (chunk_size, [offsets, lengths]) =
            match tags.whole(Tag::TileWidth)?.zip(tags.whole(Tag::TileLength)?) {
                Some(tile) => (tile.into(), [Tag::TileOffsets, Tag::TileByteCounts]),
                None => (
                    [width, tags.whole(Tag::RowsPerStrip)?.unwrap_or(height).min(height)],
                    [Tag::StripOffsets, Tag::StripByteCounts],
                ),
            };
        let ([chunk_width, chunk_height], offsets, lengths) =
            (chunk_size, tags.wholes(offsets)?, tags.wholes(lengths)?);
        if checked_count(chunk_size).is_err() || chunk_width * bands > LONGEST_ROW {
            return Err(refused(format!("tiles of {chunk_width}x{chunk_height} and {bands} bands")));
        }
        let count = width.div_ceil(chunk_width) * height.div_ceil(chunk_height) * (band_count / bands);
        if [offsets.len(), lengths.len()].map(|found| found as u64) != [count; 2] {
            return Err(damaged("it has the wrong number of strips or tiles"));
        }
        let predictor = match tags.whole(Tag::Predictor)?.filter(|_| codec.takes_a_predictor()).unwrap_or(1) {
            1 => Predictor::None,
            2 if matches!(sample.bits, 8 | 16 | 32 | 64) => Predictor::Horizontal,
            3 if sample.kind == Kind::Float => Predictor::FloatingPoint,
            other => {
                return Err(refused(format!("the predictor {other} on samples of {} bits", sample.bits)));
            }
        };
        Ok(Self {
            size,
            sample,
            band_count: band_count as usize,
            codec,
            shape: Shape {
                width: chunk_width as usize,
                height: chunk_height as usize,
                bands: bands as usize,
                sample,
            },
            order: tags.byte_order(),
            predictor,
            has_reversed_bits: tags.whole(Tag::FillOrder)? == Some(LOWEST_BIT_FIRST),
            offsets,
            lengths,
        })
    }

    /// Gives `take` each row of each chunk that has a band which `is_needed`. A sparse file leaves out chunks that are
    /// all `unstored`.
    pub fn read(
        &self,
        file: &mut (impl BufRead + Seek),
        unstored: f64,
        is_needed: impl Fn(usize) -> bool,
        mut take: impl FnMut(Run, &[f64]),
    ) -> Result<(), Fault> {
        let ([width, height], shape) = (self.size.map(|side| side as usize), self.shape);
        let (across, down, row_length) =
            (width.div_ceil(shape.width), height.div_ceil(shape.height), shape.width * shape.bands);
        check_memory((size_of::<f64>() * row_length) as u64)?;
        let (mut bytes, mut samples) = (zeros(self.sample.byte_count(row_length as u64))?, Vec::new());
        for (index, (&offset, &length)) in self.offsets.iter().zip(&self.lengths).enumerate() {
            let (first_band, top) = (index / (across * down), index / across % down * shape.height);
            let bands = first_band..first_band + shape.bands;
            if !bands.clone().any(&is_needed) {
                continue;
            }
            let rows = top..height.min(top + shape.height);
            let run = |row| Run { row, column: index % across * shape.width, step: 1, bands: bands.clone() };
            if offset == 0 || length == 0 {
                let samples = vec![unstored; row_length];
                rows.for_each(|row| take(run(row), &samples));
                continue;
            }
            file.seek(SeekFrom::Start(offset)).map_err(unreadable)?;
            let stored = file.take(length);
            let stored: Box<dyn Read> =
                if self.has_reversed_bits { Box::new(Reversed(stored)) } else { Box::new(stored) };
            let mut plain = self.codec.decompress(stored, shape, rows.len())?;
            for row in rows {
                plain.read_exact(&mut bytes).map_err(unreadable)?;
                let order = self.undo_predictor(&mut bytes);
                self.sample.decode(&bytes, order, &mut samples);
                take(run(row), &samples);
            }
        }
        Ok(())
    }

    /// Gives the order that the row's bytes then have.
    fn undo_predictor(&self, row: &mut [u8]) -> ByteOrder {
        let (bands, sample_bytes) = (self.shape.bands, self.sample.byte_count(1) as usize);
        match self.predictor {
            Predictor::None => self.order,
            Predictor::Horizontal => {
                if self.order == ByteOrder::Big {
                    row.chunks_exact_mut(sample_bytes).for_each(<[u8]>::reverse);
                }
                for start in (bands * sample_bytes..row.len()).step_by(sample_bytes) {
                    let mut carry = false;
                    for at in start..start + sample_bytes {
                        (row[at], carry) = row[at].carrying_add(row[at - bands * sample_bytes], carry);
                    }
                }
                ByteOrder::Little
            }
            Predictor::FloatingPoint => {
                (bands..row.len()).for_each(|at| row[at] = row[at].wrapping_add(row[at - bands]));
                let planes = row.to_vec();
                for (place, plane) in planes.chunks_exact(planes.len() / sample_bytes).enumerate() {
                    row.chunks_exact_mut(sample_bytes)
                        .zip(plane)
                        .for_each(|(sample, &byte)| sample[place] = byte);
                }
                ByteOrder::Big
            }
        }
    }
}
