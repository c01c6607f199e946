//! The compressions of a TIFF's chunks, each by a library of its own.

use std::io::{self, BufRead, BufReader, Cursor, Read, Seek};

use hayro_ccitt::{DecodeSettings, EncodingMode};
use image::{ImageDecoder, codecs::webp::WebPDecoder};
use tiff::tags::Tag;
use weezl::{BitOrder, LzwStatus};
use zune_jpeg::{
    JpegDecoder,
    zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions},
};

use super::tags::{Tags, refused};
use crate::input::{
    fault::{Fault, check_memory, damaged, unreadable, zeros},
    format::jpeg::check_whole,
    sample::SampleType,
};

const YCBCR: u64 = 6;
/// The options of a Group 3 fax, and the bit of them for rows that depend on the one above.
const T4_OPTIONS: Tag = Tag::Unknown(292);
const TWO_DIMENSIONAL: u64 = 1;
/// Twice what the strongest of xz's presets needs.
const MOST_LZMA_KILOBYTES: u32 = 130 << 10;

/// The pixels of one chunk.
#[derive(Clone, Copy)]
pub struct Shape {
    pub width: usize,
    pub height: usize,
    pub bands: usize,
    pub sample: SampleType,
}

pub enum Codec {
    None,
    Lzw,
    Deflate,
    Zstd,
    Lzma,
    PackBits,
    /// Without marks at their ends, the rows of Group 3 each start at a whole byte.
    Fax {
        mode: EncodingMode,
        marks_ends: bool,
    },
    WebP,
    /// `tables` is a JPEG with no pixels, which every chunk goes on from.
    Jpeg {
        tables: Vec<u8>,
        is_ycbcr: bool,
    },
}

impl Codec {
    pub fn new<R: BufRead + Seek>(tags: &mut Tags<R>) -> Result<Self, Fault> {
        let name = match tags.whole(Tag::Compression)?.unwrap_or(1) {
            1 => return Ok(Self::None),
            2 => return Ok(Self::Fax { mode: EncodingMode::Group3_1D, marks_ends: false }),
            3 => {
                let is_2d = tags.whole(T4_OPTIONS)?.unwrap_or(0) & TWO_DIMENSIONAL != 0;
                let mode = if is_2d { EncodingMode::Group3_2D } else { EncodingMode::Group3_1D };
                return Ok(Self::Fax { mode, marks_ends: true });
            }
            4 => return Ok(Self::Fax { mode: EncodingMode::Group4, marks_ends: false }),
            5 => return Ok(Self::Lzw),
            7 => {
                let is_ycbcr = tags.whole(Tag::PhotometricInterpretation)? == Some(YCBCR);
                return Ok(Self::Jpeg { tables: tags.bytes(Tag::JPEGTables)?, is_ycbcr });
            }
            8 | 32946 => return Ok(Self::Deflate),
            32773 => return Ok(Self::PackBits),
            34925 => return Ok(Self::Lzma),
            50000 => return Ok(Self::Zstd),
            50001 => return Ok(Self::WebP),
            6 => "the old JPEG".into(),
            34887 => "LERC".into(),
            50002 | 52546 => "JXL".into(),
            number => format!("an unknown ({number})"),
        };
        Err(refused(format!("{name} compression")))
    }

    /// With the others, the tag means nothing.
    pub fn takes_a_predictor(&self) -> bool {
        matches!(self, Self::Lzw | Self::Deflate | Self::Zstd | Self::Lzma)
    }

    /// The bytes of a chunk's rows, of which so many are wanted.
    pub fn decompress<'a>(
        &self,
        stored: impl Read + 'a,
        shape: Shape,
        row_count: usize,
    ) -> Result<Box<dyn Read + 'a>, Fault> {
        Ok(match self {
            Self::None => Box::new(stored),
            Self::Lzw => {
                let lzw = weezl::decode::Configuration::with_tiff_size_switch(BitOrder::Msb, 8)
                    .with_yield_on_full_buffer(true);
                Box::new(Lzw { stored: BufReader::new(stored), decoder: lzw.build() })
            }
            Self::Deflate => Box::new(flate2::read::ZlibDecoder::new(stored)),
            Self::Zstd => Box::new(ruzstd::decoding::StreamingDecoder::new(stored).map_err(damaged)?),
            Self::Lzma => Box::new(lzma_rust2::XzReader::new_mem_limit(stored, false, MOST_LZMA_KILOBYTES)),
            Self::PackBits => Box::new(PackBits { stored, run: Cursor::default() }),
            &Self::Fax { mode, marks_ends } => Box::new(Cursor::new(fax(
                &all_of(stored)?,
                mode,
                marks_ends,
                Shape { height: row_count, ..shape },
            )?)),
            Self::WebP => Box::new(Cursor::new(webp(&all_of(stored)?, shape)?)),
            Self::Jpeg { tables, is_ycbcr } => {
                let chunk = all_of(stored)?;
                // Without the marks of the one's end and of the other's start.
                let joined = match (tables.split_last_chunk::<2>(), chunk.get(2..)) {
                    (Some((tables, _)), Some(pixels)) => [tables, pixels].concat(),
                    _ => chunk,
                };
                Box::new(Cursor::new(jpeg(&joined, *is_ycbcr, shape)?))
            }
        })
    }
}

fn all_of(mut stored: impl Read) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    stored.read_to_end(&mut bytes).map(|_| bytes).map_err(unreadable)
}

/// Refuses a picture inside a chunk unless it has the chunk's shape. The last strip may be shorter.
fn check_shape([width, height]: [usize; 2], bands: usize, shape: Shape) -> Result<(), Fault> {
    if shape.sample != SampleType::U8 {
        return Err(refused(format!("JPEG or WebP compression of {} bits", shape.sample.bits)));
    }
    let fits = width == shape.width && height <= shape.height && bands == shape.bands;
    if fits { Ok(()) } else { Err(damaged("a strip or a tile holds a picture of another size")) }
}

fn jpeg(bytes: &[u8], is_ycbcr: bool, shape: Shape) -> Result<Vec<u8>, Fault> {
    let options = DecoderOptions::default().set_max_width(shape.width).set_max_height(shape.height);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    decoder.decode_headers().map_err(damaged)?;
    let (info, stored) =
        decoder.info().zip(decoder.input_colorspace()).ok_or_else(|| damaged("a JPEG has no header"))?;
    let size = [info.width, info.height];
    check_shape(size.map(usize::from), info.components.into(), shape)?;
    check_whole(bytes, size.map(u64::from))?;
    // The TIFF says what the bands are, whatever the decoder takes them for.
    decoder.set_options(options.jpeg_set_out_colorspace(if is_ycbcr { ColorSpace::RGB } else { stored }));
    let count = u64::from(info.width) * u64::from(info.height) * u64::from(info.components);
    let mut samples = zeros(count)?;
    check_memory(2 * count)?;
    decoder.decode_into(&mut samples).map(|()| samples).map_err(damaged)
}

fn webp(bytes: &[u8], shape: Shape) -> Result<Vec<u8>, Fault> {
    let decoder = WebPDecoder::new(Cursor::new(bytes)).map_err(damaged)?;
    let (size, bands) =
        (<[u32; 2]>::from(decoder.dimensions()), usize::from(decoder.color_type().channel_count()));
    // WebP leaves out an alpha that is all opaque.
    let lacks_alpha = (bands, shape.bands) == (3, 4);
    check_shape(size.map(|side| side as usize), bands + usize::from(lacks_alpha), shape)?;
    let mut samples = zeros(decoder.total_bytes())?;
    check_memory(2 * decoder.total_bytes())?;
    decoder.read_image(&mut samples).map_err(damaged)?;
    let opaque = |&[red, green, blue]: &[u8; 3]| [red, green, blue, u8::MAX];
    Ok(if lacks_alpha { samples.as_chunks().0.iter().flat_map(opaque).collect() } else { samples })
}

/// A fax's rows, with a bit set for each black pixel.
struct FaxRows {
    width: usize,
    bytes: Vec<u8>,
}

impl hayro_ccitt::Decoder for FaxRows {
    fn push_row(&mut self, changes: &[u32]) {
        let start = self.bytes.len();
        self.bytes.resize(start + self.width.div_ceil(8), 0);
        for black in changes.chunks(2) {
            for column in
                black[0] as usize..black.get(1).map_or(self.width, |&end| self.width.min(end as usize))
            {
                self.bytes[start + column / 8] |= 0x80 >> (column % 8);
            }
        }
    }
}

fn fax(bytes: &[u8], mode: EncodingMode, marks_ends: bool, shape: Shape) -> Result<Vec<u8>, Fault> {
    if (shape.sample.bits, shape.bands) != (1, 1) {
        return Err(damaged("fax compression is for one bit a pixel"));
    }
    let settings = DecodeSettings {
        columns: shape.width as u32,
        rows: shape.height as u32,
        end_of_block: false,
        end_of_line: marks_ends,
        rows_are_byte_aligned: !marks_ends && mode != EncodingMode::Group4,
        encoding: mode,
        strict: true,
        cancel: None,
    };
    let mut rows = FaxRows { width: shape.width, bytes: Vec::new() };
    hayro_ccitt::decode(bytes, &mut rows, &settings).map(|_| rows.bytes).map_err(damaged)
}

struct Lzw<R> {
    stored: R,
    decoder: weezl::decode::Decoder,
}

impl<R: BufRead> Read for Lzw<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        // At the end of its input the decoder may report no progress once, and then hand out its last bytes.
        let mut idle_calls = 0;
        loop {
            let result = self.decoder.decode_bytes(self.stored.fill_buf()?, bytes);
            self.stored.consume(result.consumed_in);
            idle_calls += usize::from(!matches!(result.status.map_err(io::Error::other)?, LzwStatus::Ok));
            if result.consumed_out > 0 || idle_calls == 2 {
                return Ok(result.consumed_out);
            }
        }
    }
}

/// A count of bytes that follow as they are, or a negative one of times that the next is repeated.
struct PackBits<R> {
    stored: R,
    run: Cursor<Vec<u8>>,
}

impl<R: Read> Read for PackBits<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        while self.run.fill_buf()?.is_empty() {
            let (mut head, run) = ([0], self.run.get_mut());
            self.stored.read_exact(&mut head)?;
            let (stored_count, count) = match head[0].cast_signed() {
                i8::MIN => (0, 0),
                literal @ 0.. => (literal as usize + 1, literal as usize + 1),
                repeated => (1, usize::from(repeated.unsigned_abs()) + 1),
            };
            run.resize(stored_count, 0);
            self.stored.read_exact(run)?;
            run.resize(count, run.first().copied().unwrap_or(0));
            self.run.set_position(0);
        }
        self.run.read(bytes)
    }
}
