//! What a TIFF's samples stand for: colours or heights, their units, their holes, and which way is north.

use std::io::{BufRead, Seek};

use image::metadata::Orientation;
use tiff::tags::{PhotometricInterpretation as Colors, Tag};

use super::{chunks::Chunks, codec::Codec, tags::Tags};
use crate::input::{
    bands::Bands,
    fault::{Fault, damaged},
    gdal,
    header::{Header, Heading, Request, Units, north_up},
};

const GDAL_METADATA: Tag = Tag::Unknown(42112);
/// The GeoTIFF key that names a system of heights.
const VERTICAL_SYSTEM: u64 = 4096;
/// The kinds of extra sample that are alpha.
const ALPHAS: [u64; 2] = [1, 2];

fn bands(count: usize, colors: Colors, extra_samples: &[u64]) -> Result<Bands, Fault> {
    let first_extra = count.saturating_sub(extra_samples.len());
    let declared =
        extra_samples.iter().position(|kind| ALPHAS.contains(kind)).map(|extra| first_extra + extra);
    // Paint programs do not always say that a fourth band is alpha.
    let alpha = declared.filter(|&alpha| (1..count).contains(&alpha)).or((count == 4).then_some(3));
    match colors {
        Colors::RGB | Colors::YCbCr if count < 3 => Err(damaged("it has colour, and fewer than three bands")),
        Colors::RGB | Colors::YCbCr => Ok(Bands { count, colors: 3, alpha }),
        _ => Ok(Bands { count, colors: alpha.unwrap_or(count), alpha }),
    }
}

/// The tag has all the reds, then the greens and the blues, in 16 bits. Some programs write 8 there.
fn palette(color_map: &[u64]) -> Result<Vec<[u8; 3]>, Fault> {
    let (count, shift) = (color_map.len() / 3, if color_map.iter().all(|&code| code < 256) { 0 } else { 8 });
    let color = |index: usize| [0, 1, 2].map(|channel| (color_map[channel * count + index] >> shift) as u8);
    if count == 0 { Err(damaged("its palette is missing")) } else { Ok((0..count).map(color).collect()) }
}

/// With a system of heights, the third axis of the georeferencing gives the units.
fn vertical_units<R: BufRead + Seek>(tags: &mut Tags<R>) -> Result<Option<Units>, Fault> {
    let has_heights =
        tags.wholes(Tag::GeoKeyDirectoryTag)?.chunks(4).skip(1).any(|key| key[0] == VERTICAL_SYSTEM);
    Ok(match (&tags.floats(Tag::ModelPixelScaleTag)?[..], &tags.floats(Tag::ModelTiepointTag)?[..]) {
        (&[_, _, scale], &[_, _, code, _, _, height]) if has_heights && scale != 0.0 => {
            Some(Units { scale, offset: height - code * scale })
        }
        _ => None,
    })
}

/// As in GDAL, only a matrix can make rows run northward: the sign of a pixel's height is not trusted.
fn georeferenced_orientation<R: BufRead + Seek>(tags: &mut Tags<R>) -> Result<Option<Orientation>, Fault> {
    let (scale, matrix) = (tags.floats(Tag::ModelPixelScaleTag)?, tags.floats(Tag::ModelTransformationTag)?);
    let orientation = match (&scale[..], &matrix[..]) {
        (&[east, _, ..], _) if east != 0.0 => {
            north_up(Heading { east, north: 0.0 }, Heading { east: 0.0, north: -1.0 })
        }
        (_, &[row_east, column_east, _, _, row_north, column_north, ..]) => north_up(
            Heading { east: row_east, north: row_north },
            Heading { east: column_east, north: column_north },
        ),
        _ => return Ok(None),
    };
    Ok(Some(orientation).filter(|&orientation| orientation != Orientation::NoTransforms))
}

pub fn header<R: BufRead + Seek>(
    tags: &mut Tags<R>,
    chunks: &Chunks,
    request: Request,
) -> Result<Header, Fault> {
    let colors =
        tags.whole(Tag::PhotometricInterpretation)?.and_then(|code| Colors::from_u16(code.try_into().ok()?));
    let colors = match colors.ok_or_else(|| damaged("its kind of colour is unknown"))? {
        plain @ (Colors::WhiteIsZero
        | Colors::BlackIsZero
        | Colors::RGB
        | Colors::RGBPalette
        | Colors::TransparencyMask) => plain,
        Colors::YCbCr if matches!(chunks.codec, Codec::Jpeg { .. }) => Colors::YCbCr,
        other => return Err(format!("it is a TIFF with {other:?} colours; save it as grey or RGB")),
    };
    let bands = bands(chunks.band_count, colors, &tags.wholes(Tag::ExtraSamples)?)?;
    let no_data = Some(tags.text(Tag::GdalNodata)?).filter(|text| !text.trim().is_empty());
    let mut header = Header::new(chunks.size, chunks.sample, bands)
        .with_no_data(no_data.as_deref().map(gdal::number).transpose()?);
    header.is_white_at_zero = colors == Colors::WhiteIsZero;
    if colors == Colors::RGBPalette {
        header.palette = Some(palette(&tags.wholes(Tag::ColorMap)?)?);
    }
    if request.image.units {
        if let Some(units) = vertical_units(tags)? {
            header.meanings[0].units = units;
        }
        let xml = Some(tags.text(GDAL_METADATA)?).filter(|xml| !xml.is_empty());
        xml.iter().try_for_each(|xml| gdal::read_metadata(xml, &mut header))?;
    }
    let turned = tags.whole(Tag::Orientation)?.and_then(|exif| Orientation::from_exif(exif.try_into().ok()?));
    let georeferenced = if request.is_literal { None } else { georeferenced_orientation(tags)? };
    header.orientation = georeferenced.or(turned).unwrap_or(header.orientation);
    Ok(header)
}
