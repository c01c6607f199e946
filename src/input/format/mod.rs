//! From a PNG, JPEG, TIFF or OpenEXR file to one channel's pixels. Each header is checked before any pixel is read.

use std::{
    fmt::Display,
    io::{BufRead, Seek},
};

use exr::{block::reader::ChunksReader, meta::attribute::SampleType};
use image::{ImageDecoder, codecs::jpeg::JpegDecoder, metadata::Orientation};
use tiff::{ColorType, decoder::DecodingResult, tags::Tag};

use super::raster::{Channel, Fault, Header};
use crate::recipe::{
    Image,
    pixels::{Pixels, checked_count},
};

const BYTES: Option<[f64; 2]> = Some([0.0, 255.0]);

fn damaged(error: impl Display) -> Fault {
    format!(
        "it cannot be decoded ({}); save it again, as a plain PNG or TIFF",
        error.to_string().replace('\n', " ")
    )
}

/// The file's first bytes tell its format, whatever its name is.
pub fn decode(mut file: impl BufRead + Seek, image: &Image) -> Result<Pixels, Fault> {
    match file.fill_buf().map_err(damaged)? {
        [0x89, b'P', b'N', b'G', ..] => png(file, image),
        [0xff, 0xd8, ..] => jpeg(file, image),
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => tiff(file, image),
        [0x76, 0x2f, 0x31, 0x01, ..] => exr(file, image),
        _ => Err("it is no PNG, JPEG, TIFF or OpenEXR file; save it as one of those".into()),
    }?
    .finish()
}

fn png(file: impl BufRead + Seek, image: &Image) -> Result<Channel, Fault> {
    let mut decoder = png::Decoder::new(file);
    let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
    let size = [width, height].map(u64::from);
    checked_count(size)?;
    decoder.set_transformations(png::Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    let mut reader = decoder.read_info().map_err(damaged)?;
    let (color, depth) = reader.output_color_type();
    let (bands, is_wide) = (color.samples(), depth == png::BitDepth::Sixteen);
    let orientation = reader.info().exif_metadata.as_deref().and_then(Orientation::from_exif_chunk);
    let header = Header {
        size,
        bands,
        alpha: bands.is_multiple_of(2).then_some(bands - 1),
        codes: if is_wide { Some([0.0, 65535.0]) } else { BYTES },
        no_data: None,
        orientation: orientation.unwrap_or(Orientation::NoTransforms),
    };
    let mut channel = Channel::new(header, image)?;
    let mut add = |row: usize, bytes: &[u8]| match is_wide {
        true => channel.add([0, row], 0..bands, bytes.as_chunks().0, |code| u16::from_be_bytes(code).into()),
        false => channel.add([0, row], 0..bands, bytes, f64::from),
    };
    if reader.info().interlaced {
        // No row is whole before the last pass.
        let mut bytes =
            vec![0; reader.output_buffer_size().ok_or("it is too large for this machine; resize it")?];
        let row_bytes = reader.next_frame(&mut bytes).map_err(damaged)?.line_size;
        bytes.chunks_exact(row_bytes).enumerate().for_each(|(row, bytes)| add(row, bytes));
    } else {
        for row in 0..height as usize {
            add(row, reader.next_row().map_err(damaged)?.ok_or_else(|| damaged("it is cut short"))?.data());
        }
    }
    Ok(channel)
}

fn jpeg(mut file: impl BufRead + Seek, image: &Image) -> Result<Channel, Fault> {
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes).map_err(damaged)?;
    let mut decoder = JpegDecoder::new(std::io::Cursor::new(&bytes)).map_err(damaged)?;
    let ((width, height), bands) = (decoder.dimensions(), decoder.color_type().channel_count().into());
    let orientation = decoder.orientation().map_err(damaged)?;
    let header = Header {
        size: [width, height].map(u64::from),
        bands,
        alpha: None,
        codes: BYTES,
        no_data: None,
        orientation,
    };
    let mut channel = Channel::new(header, image)?;
    // The decoder would fill in what a cut took off. No scan's data holds the marker of a scan or of the end.
    let first_scan = bytes.array_windows().position(|marker| *marker == [0xff, 0xda]).unwrap_or_default();
    if !bytes[first_scan..].array_windows().any(|marker| *marker == [0xff, 0xd9]) {
        return Err(damaged("it is cut short"));
    }
    let mut samples = vec![0; decoder.total_bytes() as usize];
    decoder.read_image(&mut samples).map_err(damaged)?;
    for (row, samples) in samples.chunks_exact(width as usize * bands).enumerate() {
        channel.add([0, row], 0..bands, samples, f64::from);
    }
    Ok(channel)
}

fn tiff_header(decoder: &mut tiff::decoder::Decoder<impl BufRead + Seek>) -> Result<Header, Fault> {
    const SIGNED: u16 = 2;
    const FLOAT: u16 = 3;
    const PALETTE: u16 = 3;
    let (width, height) = decoder.dimensions().map_err(damaged)?;
    let mut number = |tag| {
        decoder.find_tag_unsigned_vec::<u16>(tag).ok().flatten().and_then(|numbers| numbers.first().copied())
    };
    let [format, orientation, photometric, extra, bands] = [
        Tag::SampleFormat,
        Tag::Orientation,
        Tag::PhotometricInterpretation,
        Tag::ExtraSamples,
        Tag::SamplesPerPixel,
    ]
    .map(&mut number);
    if photometric == Some(PALETTE) {
        return Err("it is a TIFF with a palette; save it as grey or RGB, or as a PNG".into());
    }
    let color = decoder.colortype().map_err(damaged)?;
    let (bits, bands) = (color.bit_depth(), usize::from(bands.unwrap_or(1)));
    if bits < 8
        || !matches!(
            color,
            ColorType::Gray(_) | ColorType::RGB(_) | ColorType::RGBA(_) | ColorType::Multiband { .. }
        )
    {
        return Err(format!(
            "it is a TIFF of the kind {color:?}; save it as grey or RGB, with 8 bits or more"
        ));
    }
    let count = f64::from(bits).exp2();
    let no_data =
        decoder.get_tag_ascii_string(Tag::GdalNodata).ok().and_then(|text| text.trim().parse::<f64>().ok());
    let bands = bands.min(color.num_samples().into());
    Ok(Header {
        size: [width, height].map(u64::from),
        bands,
        alpha: (bands == 4 || (bands == 2 && extra.is_some_and(|kind| kind != 0))).then_some(bands - 1),
        codes: match format {
            Some(FLOAT) => None,
            Some(SIGNED) => Some([-count / 2.0, count / 2.0 - 1.0]),
            _ => Some([0.0, count - 1.0]),
        },
        no_data: no_data
            .map(|code| if (format, bits) == (Some(FLOAT), 32) { (code as f32).into() } else { code }),
        orientation: orientation
            .and_then(|exif| Orientation::from_exif(exif as u8))
            .unwrap_or(Orientation::NoTransforms),
    })
}

fn tiff(file: impl BufRead + Seek, image: &Image) -> Result<Channel, Fault> {
    const PLANAR: u16 = 2;
    let mut decoder = tiff::decoder::Decoder::new(file).map_err(damaged)?;
    let header = tiff_header(&mut decoder)?;
    let (bands, [width, height]) = (header.bands, header.size.map(|side| side as usize));
    let mut channel = Channel::new(header, image)?;
    // One strip may be the whole image.
    let mut limits = tiff::decoder::Limits::default();
    limits.decoding_buffer_size = limits.decoding_buffer_size.max((width * height).saturating_mul(8 * bands));
    limits.intermediate_buffer_size = limits.decoding_buffer_size;
    decoder = decoder.with_limits(limits);
    let is_planar = decoder.find_tag_unsigned(Tag::PlanarConfiguration).map_err(damaged)? == Some(PLANAR);
    let [chunk_width, chunk_height] =
        <[u32; 2]>::from(decoder.chunk_dimensions()).map(|side| side.max(1) as usize);
    let (across, down) = (width.div_ceil(chunk_width), height.div_ceil(chunk_height));
    for index in 0..across * down * if is_planar { bands } else { 1 } {
        let (plane, in_plane) = (index / (across * down), index % (across * down));
        let (left, top) = (in_plane % across * chunk_width, in_plane / across * chunk_height);
        let own_bands = if is_planar { plane..plane + 1 } else { 0..bands };
        let row_length = chunk_width.min(width - left) * own_bands.len();
        macro_rules! add {
            ($($kind:ident)+) => {
                match decoder.read_chunk(index as u32).map_err(damaged)? {
                    $(DecodingResult::$kind(samples) => for (row, samples) in (top..).zip(samples.chunks_exact(row_length)) {
                        channel.add([left, row], own_bands.clone(), samples, f64::from);
                    })+
                    DecodingResult::U64(_) | DecodingResult::I64(_) => return Err("it has integers of 64 bits; save it as floats".into()),
                }
            };
        }
        add!(U8 U16 U32 I8 I16 I32 F16 F32 F64);
    }
    Ok(channel)
}

fn exr(file: impl BufRead + Seek, image: &Image) -> Result<Channel, Fault> {
    let reader = exr::block::read(file, false).map_err(damaged)?;
    let first = reader.headers().first().ok_or_else(|| damaged("it has no image"))?.clone();
    let names: Vec<_> = first.channels.list.iter().map(|channel| channel.name.to_string()).collect();
    let find = |wanted: &str| {
        names
            .iter()
            .position(|name| name.rsplit('.').next().is_some_and(|name| name.eq_ignore_ascii_case(wanted)))
    };
    // The file's channel for each band.
    let mut sources = match [find("R"), find("G"), find("B"), find("Y")] {
        [Some(red), Some(green), Some(blue), _] => vec![red, green, blue],
        [.., Some(gray)] => vec![gray],
        _ if names.len() == 1 => vec![0],
        _ => {
            return Err(format!(
                "its channels are {}; save it with R, G and B, or with one channel",
                names.join(", ")
            ));
        }
    };
    let alpha = find("A").filter(|_| names.len() > 1).map(|alpha| {
        sources.push(alpha);
        sources.len() - 1
    });
    let size = [first.layer_size.0 as u64, first.layer_size.1 as u64];
    let header = Header {
        size,
        bands: sources.len(),
        alpha,
        codes: None,
        no_data: None,
        orientation: Orientation::NoTransforms,
    };
    let (mut channel, mut floats) = (Channel::new(header, image)?, Vec::new());
    let chunks =
        reader.filter_chunks(false, |_, _, block| block.layer == 0 && block.level == exr::math::Vec2(0, 0));
    let add = |_: &_, block: exr::block::UncompressedBlock| {
        for line in block.lines(&first.channels) {
            let Some(band) = sources.iter().position(|&source| source == line.location.channel) else {
                continue;
            };
            floats.clear();
            match first.channels.list[line.location.channel].sample_type {
                SampleType::F16 => floats.extend(line.read_samples::<half::f16>().flatten().map(f64::from)),
                SampleType::F32 => floats.extend(line.read_samples::<f32>().flatten().map(f64::from)),
                SampleType::U32 => floats.extend(
                    line.read_samples::<u32>().flatten().map(|code| f64::from(code) / f64::from(u32::MAX)),
                ),
            }
            channel.add(
                [line.location.position.0, line.location.position.1],
                band..band + 1,
                &floats,
                |value| value,
            );
        }
        Ok(())
    };
    chunks.and_then(|chunks| chunks.decompress_sequential(false, add)).map_err(damaged)?;
    Ok(channel)
}
