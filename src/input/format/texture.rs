//! The first level of a flat DDS or KTX2 texture, by the readers that check our own files.

use crate::{
    depth::Depth,
    input::{
        bands::Bands,
        fault::{Fault, damaged},
        header::{Header, Request},
        raster::Raster,
        sample::SampleType,
    },
    output::{self, picture::Input},
};

pub fn decode(file: Input, request: Request) -> Result<Raster, Fault> {
    let mut stored = output::read_from(file).map_err(damaged)?;
    let [width, height, slices] = stored.size;
    if slices > 1 {
        return Err(format!("it has {slices} slices, faces or frames; give a flat picture"));
    }
    let sample = match stored.depth {
        Depth::U8 => SampleType::U8,
        Depth::U16 if !stored.is_half => SampleType::U16,
        Depth::U16 | Depth::F32 => SampleType::F32,
    };
    // Two channels are red and green.
    let bands = if stored.channels == 2 {
        Bands { count: 2, colors: 2, alpha: None }
    } else {
        Bands::of_picture(stored.channels)
    };
    let mut raster = Raster::new(Header::new([width, height].map(u64::from), sample, bands), request)?;
    let code = |&value: &f32| {
        sample.codes().map_or(value.into(), |[_, largest]| (f64::from(value) * largest).round())
    };
    let mut row = 0;
    while row < height as usize {
        for values in (stored.rows)().map_err(damaged)?.chunks_exact(width as usize * stored.channels) {
            raster.add(raster.whole_row(row), &values.iter().map(code).collect::<Vec<_>>());
            row += 1;
        }
    }
    Ok(raster)
}
