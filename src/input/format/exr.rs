//! OpenEXR: one layer of one part, in its place within the display window.

use std::io::{BufRead, Seek};

use exr::{
    block::{UncompressedBlock, reader::ChunksReader},
    math::Vec2,
    meta::{attribute::SampleType as ExrSample, header::Header as Part},
};

use crate::{
    input::{
        bands::Bands,
        fault::{Fault, damaged},
        header::{Header, Request},
        raster::{Raster, Run},
        sample::{ByteOrder, Kind, SampleType},
    },
    recipe::{Image, image::Channel, pixels::checked_count},
};

/// One channel of the file. `AO.R` is the `component` R of the `layer` AO.
struct Named {
    part: usize,
    index: usize,
    layer: String,
    component: String,
}

impl Named {
    fn full_name(&self) -> String {
        format!("{}.{}", self.layer, self.component).trim_start_matches('.').into()
    }
}

/// A part's name stands for a layer, but the first part holds the picture itself.
fn channels(parts: &[Part]) -> Vec<Named> {
    let of_part = |(part, header): (usize, &Part)| -> Vec<Named> {
        let part_name =
            header.own_attributes.layer_name.as_ref().filter(|_| part > 0).map(ToString::to_string);
        let named = |(index, name): (usize, String)| {
            let (layer, component) =
                name.rsplit_once('.').unwrap_or((part_name.as_deref().unwrap_or_default(), &name));
            Named { part, index, layer: layer.into(), component: component.into() }
        };
        header.channels.list.iter().map(|channel| channel.name.to_string()).enumerate().map(named).collect()
    };
    parts.iter().enumerate().flat_map(of_part).collect()
}

/// Grey or RGB, and then alpha, if these channels make a picture.
fn picture<'a>(channels: &[&'a Named]) -> Option<Vec<&'a Named>> {
    let find = |wanted: &str| {
        channels.iter().copied().find(|channel| channel.component.eq_ignore_ascii_case(wanted))
    };
    let colors = match (["R", "G", "B", "Y"].map(find), channels) {
        (_, &[only]) => return Some(vec![only]),
        ([Some(red), Some(green), Some(blue), _], _) => vec![red, green, blue],
        ([.., Some(gray)], _) => vec![gray],
        _ => return None,
    };
    Some(colors.into_iter().chain(find("A")).collect())
}

/// The file's channel for each band.
fn chosen<'a>(all: &'a [Named], request: Request) -> Result<Vec<&'a Named>, Fault> {
    let picture_of = |is_wanted: &dyn Fn(&Named) -> bool| {
        let part = all.iter().find(|channel| is_wanted(channel))?.part;
        picture(&all.iter().filter(|channel| channel.part == part && is_wanted(channel)).collect::<Vec<_>>())
    };
    let has_one_layer = all.iter().all(|channel| channel.layer == all[0].layer);
    let found = match &request.image.channel {
        Channel::Named(name) => picture_of(&|channel| channel.full_name() == *name)
            .or_else(|| picture_of(&|channel| channel.layer == *name)),
        Channel::Usual(_) => {
            picture_of(&|channel| channel.layer.is_empty() || has_one_layer || request.is_literal)
        }
    };
    found.ok_or_else(|| {
        let names: Vec<_> = all.iter().map(Named::full_name).collect();
        let example = names.first().map_or("", String::as_str);
        format!(
            "its channels are {}; name one, or a layer of R, G and B, as in channel = {example:?}",
            names.join(", ")
        )
    })
}

fn sample_type(sample: ExrSample) -> SampleType {
    match sample {
        ExrSample::F16 => SampleType { kind: Kind::Float, bits: 16 },
        ExrSample::F32 => SampleType::F32,
        ExrSample::U32 => SampleType { kind: Kind::Unsigned, bits: 32 },
    }
}

pub fn decode(file: impl BufRead + Seek, request: Request) -> Result<Raster, Fault> {
    let reader = exr::block::read(file, false).map_err(damaged)?;
    let all = channels(reader.headers());
    let bands = chosen(&all, request)?;
    let (part_index, part) = (bands[0].part, reader.headers()[bands[0].part].clone());
    let data = part.data_window();
    let shown = if request.is_literal { data } else { part.shared_attributes.display_window };
    let size_of = |Vec2(width, height): Vec2<usize>| [width as u64, height as u64];
    checked_count(size_of(data.size))?;
    let header = Header::new(size_of(shown.size), SampleType::F32, Bands::of_picture(bands.len()));
    // A name has done its work once the bands are chosen.
    let image = match request.image.channel {
        Channel::Named(_) => &Image { channel: Channel::default(), ..request.image.clone() },
        Channel::Usual(_) => request.image,
    };
    let (mut raster, mut samples) = (Raster::new(header, Request { image, ..request })?, Vec::new());

    let add = |_: &_, block: UncompressedBlock| {
        for line in block.lines(&part.channels) {
            let Some(band) = bands.iter().position(|band| band.index == line.location.channel) else {
                continue;
            };
            let sample = sample_type(part.channels.list[line.location.channel].sample_type);
            sample.decode(line.value, ByteOrder::NATIVE, &mut samples);
            if let Some([_, largest]) = sample.codes().filter(|_| !image.units) {
                samples.iter_mut().for_each(|code| *code /= largest);
            }
            let Vec2(x, y) = line.location.position;
            let column = x as i64 + i64::from(data.position.0) - i64::from(shown.position.0);
            let row = y as i64 + i64::from(data.position.1) - i64::from(shown.position.1);
            if let (Some(inside), Ok(row)) = (samples.get((-column).max(0) as usize..), usize::try_from(row))
            {
                raster
                    .add(Run { row, column: column.max(0) as usize, step: 1, bands: band..band + 1 }, inside);
            }
        }
        Ok(())
    };
    let chunks =
        reader.filter_chunks(false, |_, _, block| block.layer == part_index && block.level == Vec2(0, 0));
    chunks.and_then(|chunks| chunks.decompress_sequential(false, add)).map_err(damaged)?;
    Ok(raster)
}
