//! Arrays of any of the library's three types of sample.

use numpy::{Element, PyArray1, PyArrayMethods, PyReadwriteArray1};
use pyo3::{exceptions::PyValueError, prelude::*};

#[derive(FromPyObject)]
pub enum Samples<'py> {
    U8(Bound<'py, PyArray1<u8>>),
    U16(Bound<'py, PyArray1<u16>>),
    F32(Bound<'py, PyArray1<f32>>),
}

/// Evaluates `$body` with `$array` as whichever array `$samples` holds.
macro_rules! with_array {
    ($samples:expr, |$array:ident| $body:expr) => {
        match $samples {
            Samples::U8($array) => $body,
            Samples::U16($array) => $body,
            Samples::F32($array) => $body,
        }
    };
}
pub(crate) use with_array;

pub fn writable<'py, T: Element>(array: &Bound<'py, PyArray1<T>>) -> PyResult<PyReadwriteArray1<'py, T>> {
    array.try_readwrite().map_err(|_| {
        PyValueError::new_err("out is read-only, or another call is using it; give an array of its own")
    })
}
