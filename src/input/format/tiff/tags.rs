//! The tags of one of a TIFF's directories. One that is there and cannot be read is a fault, and never taken for absent.

use std::io::{BufRead, Seek};

use tiff::{
    Directory, TiffResult,
    decoder::{Decoder, ifd::Value},
    tags::Tag,
};

use crate::input::{
    fault::{Fault, damaged},
    sample::ByteOrder,
};

/// For a kind of TIFF that is not read.
pub fn refused(what: impl std::fmt::Display) -> Fault {
    format!(
        "it is a TIFF with {what}; convert it, as with gdal_translate -co COMPRESS=DEFLATE in.tif out.tif"
    )
}

pub struct Tags<R: BufRead + Seek> {
    decoder: Decoder<R>,
    directory: Directory,
}

impl<R: BufRead + Seek> Tags<R> {
    pub fn of_first(mut decoder: Decoder<R>) -> Result<Self, Fault> {
        let first = decoder.ifd_pointer().ok_or_else(|| damaged("it has no image"))?;
        Ok(Self { directory: decoder.read_directory(first).map_err(damaged)?, decoder })
    }

    /// Goes on to the next directory, if there is one.
    pub fn advance(&mut self) -> Result<bool, Fault> {
        let Some(next) = self.directory.next() else { return Ok(false) };
        self.directory = self.decoder.read_directory(next).map_err(damaged)?;
        Ok(true)
    }

    pub fn file(&mut self) -> &mut R {
        self.decoder.inner()
    }

    pub fn byte_order(&self) -> ByteOrder {
        if self.decoder.byte_order() == tiff::tags::ByteOrder::BigEndian {
            ByteOrder::Big
        } else {
            ByteOrder::Little
        }
    }

    /// Empty if the tag is absent.
    fn read<T: Default>(
        &mut self,
        tag: Tag,
        convert: impl FnOnce(Value) -> TiffResult<T>,
    ) -> Result<T, Fault> {
        let value = self.decoder.read_directory_tags(&self.directory).find_tag(tag);
        let converted = value.and_then(|value| value.map_or(Ok(T::default()), convert));
        converted.map_err(|error| damaged(format!("its tag {tag:?}: {error}")))
    }

    pub fn wholes(&mut self, tag: Tag) -> Result<Vec<u64>, Fault> {
        self.read(tag, Value::into_u64_vec)
    }

    /// A tag that has one value, or the same for each band.
    pub fn whole(&mut self, tag: Tag) -> Result<Option<u64>, Fault> {
        let values = self.wholes(tag)?;
        match values.iter().all(|value| *value == values[0]) {
            true => Ok(values.first().copied()),
            false => Err(refused(format!("bands that differ in their {tag:?}"))),
        }
    }

    pub fn floats(&mut self, tag: Tag) -> Result<Vec<f64>, Fault> {
        self.read(tag, Value::into_f64_vec)
    }

    pub fn bytes(&mut self, tag: Tag) -> Result<Vec<u8>, Fault> {
        self.read(tag, Value::into_u8_vec)
    }

    pub fn text(&mut self, tag: Tag) -> Result<String, Fault> {
        self.read(tag, Value::into_string)
    }
}
