//! Coding a whole buffer in one call.

use crate::buffers::{Input, Output, copy_to_bytes, new_bytes};
use crate::errors::exception;
use crate::gil::{attached, detached};
use crate::options::Options;
use huffio::HuffWriter;
use pyo3::prelude::*;
use std::io::{self, Write};

/// Hopping over the headers of less input is quicker than getting the GIL back from another thread.
const LONG_HOP: usize = 8 << 20;

#[pyfunction]
pub fn compress<'py>(data: &Bound<'py, PyAny>, options: &Options) -> PyResult<Bound<'py, PyAny>> {
    let input = Input::new(data)?;
    let capacity = options.library.max_compressed_len(input.bytes().len());
    new_bytes(data.py(), capacity, |room| {
        options.memory.spend(|| Ok(options.library.compress_into(input.bytes(), room)?))
    })
}

/// One stream of `header` and then `data`. The header ends its block, so that the others hold nothing but data.
#[pyfunction]
pub fn compress_behind<'py>(header: &[u8], data: &Bound<'py, PyAny>, options: &Options) -> PyResult<Bound<'py, PyAny>> {
    let input = Input::new(data)?;
    let capacity = [header, input.bytes()].iter().map(|part| options.library.max_compressed_len(part.len())).sum();
    let write = |room: &mut [u8]| {
        let mut writer = HuffWriter::with_options(room, options.library);
        writer.write_all(header)?;
        writer.flush()?;
        writer.write_all(input.bytes())?;
        Ok(capacity - writer.finish()?.len())
    };
    new_bytes(data.py(), capacity, |room| options.memory.spend(|| write(room)))
}

#[pyfunction]
pub fn decompress<'py>(data: &Bound<'py, PyAny>, limit: usize, options: &Options) -> PyResult<Bound<'py, PyAny>> {
    let (py, input) = (data.py(), Input::new(data)?);
    match measure(py, &input)? {
        Ok(len) if len <= limit as u64 => new_bytes(py, len as usize, |room| decode(&input, room, options)),
        // This finds the first thing wrong, which may lie before what the headers show.
        _ => copy_to_bytes(py, &detached(py, || Ok(options.library.decompress(input.bytes(), limit)?))?),
    }
}

#[pyfunction]
pub fn decompress_into(data: &Bound<'_, PyAny>, out: &Bound<'_, PyAny>, options: &Options) -> PyResult<usize> {
    let input = Input::new(data)?;
    let mut output = Output::new(out, Some(&input))?;
    detached(data.py(), || decode(&input, output.bytes(), options))
}

#[pyfunction]
pub fn decoded_len(data: &Bound<'_, PyAny>) -> PyResult<u64> {
    measure(data.py(), &Input::new(data)?)?.map_err(exception)
}

/// The text of the layout that the search takes the data for.
#[pyfunction]
pub fn detect(data: &Bound<'_, PyAny>, options: &Options) -> PyResult<Option<String>> {
    let input = Input::new(data)?;
    let layout = detached(data.py(), || options.memory.spend(|| Ok(options.library.detect(input.bytes()))))?;
    Ok(layout.map(|layout| layout.to_string()))
}

fn decode(input: &Input, room: &mut [u8], options: &Options) -> io::Result<usize> {
    options.memory.spend(|| Ok(options.library.decompress_into(input.bytes(), room)?))
}

fn measure(py: Python<'_>, input: &Input) -> PyResult<Result<u64, huffio::Error>> {
    let hop = || Ok(huffio::decoded_len(input.bytes()));
    if input.bytes().len() < LONG_HOP { attached(hop) } else { detached(py, hop) }
}
