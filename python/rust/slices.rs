//! Coding a whole buffer in one call.

use crate::buffers::{Input, Output, new_bytes};
use crate::errors::exception;
use crate::gil::{attached, detached};
use crate::options::Options;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

/// Hopping over the headers of less input is quicker than getting the GIL back from another thread.
const LONG_HOP: usize = 8 << 20;

#[pyfunction]
pub fn compress<'py>(data: &Bound<'py, PyAny>, options: &Options) -> PyResult<Bound<'py, PyAny>> {
    let (input, options) = (Input::new(data)?, options.0);
    let capacity = options.max_compressed_len(input.bytes().len());
    new_bytes(data.py(), capacity, |room| Ok(options.compress_into(input.bytes(), room)?))
}

#[pyfunction]
pub fn decompress<'py>(data: &Bound<'py, PyAny>, limit: usize, options: &Options) -> PyResult<Bound<'py, PyAny>> {
    let (py, input) = (data.py(), Input::new(data)?);
    match measure(py, &input)? {
        Ok(len) if len <= limit as u64 => {
            new_bytes(py, len as usize, |room| Ok(options.0.decompress_into(input.bytes(), room)?))
        }
        // This finds the first thing wrong, which may lie before what the headers show.
        _ => Ok(PyBytes::new(py, &detached(py, || Ok(options.0.decompress(input.bytes(), limit)?))?).into_any()),
    }
}

#[pyfunction]
pub fn decompress_into(data: &Bound<'_, PyAny>, out: &Bound<'_, PyAny>, options: &Options) -> PyResult<usize> {
    let input = Input::new(data)?;
    let mut output = Output::new(out, Some(&input))?;
    detached(data.py(), || Ok(options.0.decompress_into(input.bytes(), output.bytes())?))
}

#[pyfunction]
pub fn decoded_len(data: &Bound<'_, PyAny>) -> PyResult<u64> {
    measure(data.py(), &Input::new(data)?)?.map_err(exception)
}

fn measure(py: Python<'_>, input: &Input) -> PyResult<Result<u64, huffio::Error>> {
    let hop = || Ok(huffio::decoded_len(input.bytes()));
    if input.bytes().len() < LONG_HOP { attached(hop) } else { detached(py, hop) }
}
