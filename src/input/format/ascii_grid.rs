//! Esri's ASCII grid, `.asc`: some keys with their values, and then the heights from the north-west corner on.

use std::io::BufRead;

use crate::input::{
    bands::Bands,
    fault::{Fault, cut_short, damaged, unreadable},
    header::{Header, Request},
    raster::Raster,
    sample::SampleType,
};

const KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];
const BYTE_ORDER_MARK: char = '\u{feff}';
/// No number has more characters, even with all the digits of the largest float.
const LONGEST_WORD: usize = 400;

pub fn is_its_start(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes).to_lowercase();
    text.trim_start_matches(BYTE_ORDER_MARK)
        .split_whitespace()
        .next()
        .is_some_and(|word| KEYS.contains(&word))
}

/// The words of a text, whatever lines they are on.
struct Words<R> {
    file: R,
    word: Vec<u8>,
}

impl<R: BufRead> Words<R> {
    /// Empty at the end.
    fn next(&mut self) -> Result<&str, Fault> {
        self.word.clear();
        while let Some(&byte) = self.file.fill_buf().map_err(unreadable)?.first() {
            self.file.consume(1);
            match byte {
                _ if self.word.len() > LONGEST_WORD => return Err(damaged("it is not text")),
                // Some programs write decimals with a comma, and GDAL reads those too.
                b',' => self.word.push(b'.'),
                _ if !byte.is_ascii_whitespace() => self.word.push(byte.to_ascii_lowercase()),
                _ if self.word.is_empty() => {}
                _ => break,
            }
        }
        Ok(str::from_utf8(&self.word).map_err(damaged)?.trim_start_matches(BYTE_ORDER_MARK))
    }
}

fn number(word: &str) -> Result<f64, Fault> {
    match word.parse::<f32>() {
        Ok(number) => Ok(number.into()),
        Err(_) if word.is_empty() => Err(cut_short()),
        Err(_) => Err(format!(
            "it has {word:?} where a number or a known key should be; write it again with gdal_translate"
        )),
    }
}

pub fn decode(file: impl BufRead, request: Request) -> Result<Raster, Fault> {
    let (mut words, mut size, mut no_data) = (Words { file, word: Vec::new() }, [0; 2], None);
    let first_height = loop {
        let word = words.next()?;
        let Some(&key) = KEYS.iter().find(|&&key| key == word) else { break number(word)? };
        match (key, number(words.next()?)?) {
            ("ncols", count) => size[0] = count as u64,
            ("nrows", count) => size[1] = count as u64,
            ("nodata_value", code) => no_data = Some(code),
            ("cellsize" | "dx" | "dy", ..0.0) => {
                return Err(format!("its {key} is negative; write it again with gdalwarp"));
            }
            _ => {}
        }
    };
    let mut raster =
        Raster::new(Header::new(size, SampleType::F32, Bands::of_picture(1)).with_no_data(no_data), request)?;
    let ([width, height], mut heights) = (size.map(|side| side as usize), vec![first_height]);
    for row in 0..height {
        while heights.len() < width {
            heights.push(number(words.next()?)?);
        }
        raster.add(raster.whole_row(row), &heights);
        heights.clear();
    }
    match words.next()? {
        "" | "\u{1a}" => Ok(raster),
        _ => Err(format!(
            "it has more than the {width}x{height} numbers that it declares; correct its ncols and nrows"
        )),
    }
}
