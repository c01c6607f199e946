//! TIFF and BigTIFF, in strips.

use std::io::{self, BufReader, Seek, Write};

use tiff::{
    ColorType, TiffError, TiffResult,
    decoder::{ChunkType, Decoder},
    encoder::{DirectoryEncoder, Rational, TiffEncoder, TiffKind},
    tags::{Tag, Type},
};

use super::{
    deflate, icc,
    picture::{Band, BandSource, Compression, Input, Light, Picture, Stored, unreadable},
};
use crate::{codec::Codec, depth::Depth, recipe::Channels};

/// Whether 32-bit offsets could overflow. The strip tables and the tags count as well as the texels,
/// and deflate can grow what it cannot compress.
pub fn needs_big(picture: &Picture, strip_rows: u32) -> bool {
    let strips = u64::from(picture.height.div_ceil(strip_rows));
    let growth =
        if picture.compression == Compression::Small { picture.bytes() / 64 + 64 * strips } else { 0 };
    picture.bytes() + growth + 9 * strips + picture.recipe.len() as u64 + 4096 > u64::from(u32::MAX)
}

/// TIFF's predictors: integers less their left neighbour, or floats split into planes of bytes first.
fn predict(picture: &Picture, row: &mut [u8]) {
    let channels = picture.channels.count();
    match picture.depth {
        Depth::U16 => {
            let samples = row.as_chunks_mut().0;
            for i in (channels..samples.len()).rev() {
                samples[i] = u16::from_ne_bytes(samples[i])
                    .wrapping_sub(u16::from_ne_bytes(samples[i - channels]))
                    .to_ne_bytes();
            }
            return;
        }
        Depth::F32 => {
            let samples: Vec<_> =
                row.as_chunks().0.iter().map(|&bits| u32::from_ne_bytes(bits).to_be_bytes()).collect();
            for (place, plane) in row.chunks_exact_mut(samples.len()).enumerate() {
                plane.iter_mut().zip(&samples).for_each(|(byte, sample)| *byte = sample[place]);
            }
        }
        Depth::U8 => {}
    }
    for i in (channels..row.len()).rev() {
        row[i] = row[i].wrapping_sub(row[i - channels]);
    }
}

fn strip(picture: &Picture, Band { mut bytes, .. }: Band) -> io::Result<Vec<u8>> {
    if picture.compression == Compression::Fast {
        return Ok(bytes);
    }
    bytes.chunks_exact_mut(picture.row_bytes()).for_each(|row| predict(picture, row));
    let mut stream = deflate::HEADER.to_vec();
    deflate::small(&bytes, &mut stream)?;
    stream.extend(deflate::LAST_BLOCK.into_iter().chain(zlib_rs::adler32::adler32(1, &bytes).to_be_bytes()));
    Ok(stream)
}

fn describe<W: Write + Seek, K: TiffKind>(
    image: &mut DirectoryEncoder<W, K>,
    picture: &Picture,
    strip_rows: u32,
) -> TiffResult<()> {
    let (channels, is_float) = (picture.channels.count(), picture.depth == Depth::F32);
    image.write_tag(Tag::ImageWidth, picture.width)?;
    image.write_tag(Tag::ImageLength, picture.height)?;
    image.write_tag(Tag::RowsPerStrip, strip_rows)?;
    image.write_tag(Tag::SamplesPerPixel, channels as u16)?;
    image.write_tag(Tag::BitsPerSample, &[8 * picture.depth.bytes() as u16; 4][..channels])?;
    image.write_tag(Tag::SampleFormat, &[if is_float { 3u16 } else { 1 }; 4][..channels])?;
    image.write_tag(Tag::PhotometricInterpretation, if channels == 1 { 1u16 } else { 2 })?;
    image.write_tag(Tag::PlanarConfiguration, 1u16)?;
    image.write_tag(Tag::ResolutionUnit, 1u16)?;
    image.write_tag(Tag::XResolution, Rational { n: 1, d: 1 })?;
    image.write_tag(Tag::YResolution, Rational { n: 1, d: 1 })?;
    if picture.channels == Channels::Rgba {
        // Alpha that is not premultiplied.
        image.write_tag(Tag::ExtraSamples, 2u16)?;
    }
    if picture.compression == Compression::Small {
        image.write_tag(Tag::Predictor, if is_float { 3u16 } else { 2 })?;
    }
    image.write_tag(Tag::Compression, if picture.compression == Compression::Small { 8u16 } else { 1 })?;
    if picture.is_color() && !is_float {
        let profile = image.write_entry_bytes(Type::UNDEFINED, &icc::srgb_profile())?;
        image.extend_from(&[(Tag::IccProfile, profile)].into_iter().collect());
    }
    // With its final NUL the text must have an even length, or what follows is misaligned.
    let padding = if picture.recipe.len().is_multiple_of(2) { "\n" } else { "" };
    image.write_tag(Tag::ImageDescription, &*format!("{}{padding}", picture.recipe))
}

fn to_io(error: TiffError) -> io::Error {
    match error {
        TiffError::IoError(error) => error,
        other => io::Error::other(other),
    }
}

fn write_as<W: Write + Seek, K: TiffKind>(
    mut encoder: TiffEncoder<W, K>,
    picture: &Picture,
    source: &mut impl BandSource,
) -> TiffResult<()> {
    let mut image = encoder.image_directory()?;
    describe(&mut image, picture, source.band_rows(picture.depth))?;
    let (mut offsets, mut lengths) = (Vec::new(), Vec::new());
    let mut append = |bytes: Vec<u8>| {
        offsets.push(K::convert_offset(image.write_data(&bytes[..])?)?);
        lengths.push(K::convert_offset(bytes.len() as u64)?);
        image.write_data(&[0u8][..bytes.len() % 2]).map(drop)
    };
    source.stream(picture.depth, |band| strip(picture, band), |bytes| append(bytes).map_err(to_io))?;
    image.write_tag(Tag::StripOffsets, K::convert_slice(&offsets))?;
    image.write_tag(Tag::StripByteCounts, K::convert_slice(&lengths))?;
    image.finish()
}

pub fn write(picture: &Picture, source: &mut impl BandSource, out: impl Write + Seek) -> io::Result<()> {
    match needs_big(picture, source.band_rows(picture.depth)) {
        true => TiffEncoder::new_big(out).and_then(|encoder| write_as(encoder, picture, source)),
        false => TiffEncoder::new(out).and_then(|encoder| write_as(encoder, picture, source)),
    }
    .map_err(to_io)
}

fn read_error(error: TiffError) -> io::Error {
    match error {
        TiffError::IoError(error) => error,
        other => unreadable(other),
    }
}

/// The depth of the samples, or the name of a layout that is not read.
fn depth(decoder: &mut Decoder<BufReader<Input>>, bits: u8) -> Result<Depth, String> {
    const SEPARATE_PLANES: u16 = 2;
    const UNSIGNED: u16 = 1;
    const FLOAT: u16 = 3;
    let mut first = |tag| decoder.find_tag_unsigned_vec::<u16>(tag).ok()??.first().copied();
    let (planes, samples) = (first(Tag::PlanarConfiguration), first(Tag::SamplesPerPixel));
    let format = first(Tag::SampleFormat).unwrap_or(UNSIGNED);
    if planes == Some(SEPARATE_PLANES) && samples.is_some_and(|samples| samples > 1) {
        return Err("it is planar, with each channel apart; save it with interleaved pixels".into());
    }
    if decoder.get_chunk_type() != ChunkType::Strip {
        return Err("it is in tiles; save it in strips".into());
    }
    let kind = match (format, bits) {
        (UNSIGNED, 8) => return Ok(Depth::U8),
        (UNSIGNED, 16) => return Ok(Depth::U16),
        (FLOAT, 32) => return Ok(Depth::F32),
        (FLOAT, 16) => "half floats".into(),
        (FLOAT, _) => format!("floats of {bits} bits"),
        (UNSIGNED, _) => format!("integers of {bits} bits"),
        _ => "signed integers".into(),
    };
    Err(format!("it holds {kind}; save it with 8 or 16 unsigned bits, or as floats of 32"))
}

/// Our directory comes last, so a file of ours that is cut short does not open at all.
pub fn read(file: Input) -> io::Result<Stored> {
    let mut decoder = Decoder::new(BufReader::new(file)).map_err(read_error)?;
    let (width, height) = decoder.dimensions().map_err(read_error)?;
    let (channels, bits) = match decoder.colortype().map_err(read_error)? {
        ColorType::Gray(bits) => (1, bits),
        ColorType::RGB(bits) => (3, bits),
        ColorType::RGBA(bits) => (4, bits),
        _ => return Err(unreadable("it is neither grey, RGB nor RGBA")),
    };
    let recipe = decoder.get_tag_ascii_string(Tag::ImageDescription).ok();
    let layout = depth(&mut decoder, bits);
    let depth = layout.clone().unwrap_or_default();
    let mut strips = 0..;
    let rows = move || {
        layout.as_ref().map_err(unreadable)?;
        let mut strip = decoder.read_chunk(strips.next().unwrap_or_default()).map_err(read_error)?;
        Ok(depth.decode(strip.as_buffer(0).as_bytes()))
    };
    Ok(Stored {
        codec: Codec::None,
        recipe,
        size: [width, height, 1],
        channels,
        depth,
        is_half: false,
        light: Light::Srgb,
        is_whole: true,
        rows: Box::new(rows),
    })
}
