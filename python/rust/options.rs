//! The library's options, from settings that `_settings.py` has brought into one spelling.

use crate::errors::exception;
use crate::memory::WorkingMemory;
use huffio::{Element, LayoutError, Level};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::str::FromStr;
use std::thread;

/// That of the library.
pub const DEFAULT_BLOCK_SIZE: usize = 128 << 10;

#[pyclass(frozen, module = "huffio._native")]
pub struct Options {
    pub library: huffio::Options,
    pub memory: WorkingMemory,
}

#[pymethods]
impl Options {
    #[new]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
    #[pyo3(signature = (*, level = "default", element = "auto", layout = None, block_size = None, format_version = None, index = false, verify = false, threads = 1))]
    fn new(
        level: &str,
        element: &str,
        layout: Option<&str>,
        block_size: Option<usize>,
        format_version: Option<u8>,
        index: bool,
        verify: bool,
        threads: usize,
    ) -> PyResult<Self> {
        let mut options = huffio::Options::new().level(level_named(level)?).element(parsed("element", element)?);
        if let Some(text) = layout {
            options = options.layout(parsed("layout", text)?);
        }
        if let Some(bytes) = block_size {
            options = options.block_size(bytes).map_err(exception)?;
        }
        if let Some(version) = format_version {
            options = options.format_version(version).map_err(exception)?;
        }
        let library = options.seek_index(index).verify(verify).threads(threads).map_err(exception)?;
        let threads = if threads == 0 { thread::available_parallelism().map_or(1, usize::from) } else { threads };
        Ok(Self { library, memory: WorkingMemory::new(block_size.unwrap_or(DEFAULT_BLOCK_SIZE), threads) })
    }
}

fn level_named(name: &str) -> PyResult<Level> {
    Ok(match name {
        "fast" => Level::Fast,
        "default" => Level::Default,
        "best" => Level::Best,
        _ => return Err(PyValueError::new_err(format!("unknown level {name:?}"))),
    })
}

/// The library's own spelling of an element's name, if it is one.
#[pyfunction]
pub fn element_name(spelling: &str) -> Option<String> {
    spelling.parse::<Element>().ok().map(|element| element.to_string())
}

fn parsed<T: FromStr<Err = LayoutError>>(setting: &str, text: &str) -> PyResult<T> {
    text.parse().map_err(|error| PyValueError::new_err(format!("{setting} is '{text}', but {error}")))
}
