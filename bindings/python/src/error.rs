//! The library's errors as Python's.

use pyo3::{
    PyErr,
    exceptions::{PyRuntimeError, PyValueError},
};
use wgpu_perlin::Error;

pub fn raise(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let message = error.to_string();
    match error {
        Error::Write { source, .. } => std::io::Error::new(source.kind(), message).into(),
        _ if error.is_bad_input() => PyValueError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}
