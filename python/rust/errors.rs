//! From the library's errors to exceptions.

use crate::callback::call;
use huffio::Error;
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pyo3::import_exception!(huffio._errors, HuffError);

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    let (cause, offset) = match error {
        Error::NotAStream { .. } => ("not_a_stream", 0),
        Error::UnsupportedVersion { offset, .. } => ("unsupported_version", offset),
        Error::Truncated { offset } => ("truncated", offset),
        Error::TrailingBytes { offset } => ("trailing_bytes", offset),
        Error::Corrupt { offset, .. } => ("corrupt", offset),
        Error::LimitExceeded { offset, .. } => ("limit_exceeded", offset),
        Error::OutOfMemory { .. } => return PyMemoryError::new_err(message),
        Error::InvalidArgument(_) => return PyValueError::new_err(message),
        _ => return PyRuntimeError::new_err(message),
    };
    Python::attach(|py| match call(&py.get_type::<HuffError>(), (message, cause, offset)) {
        Ok(exception) => PyErr::from_value(exception),
        Err(failure) => failure,
    })
}
