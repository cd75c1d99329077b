//! Decompressing from a Python file.

use crate::buffers::Output;
use crate::file_object::FileObject;
use crate::gil::detached;
use crate::options::Options;
use huffio::HuffReader;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};
use std::io::{Read, Seek, SeekFrom};

#[pyclass(module = "huffio._native")]
pub struct Reader(HuffReader<FileObject>);

#[pymethods]
impl Reader {
    #[new]
    fn new(source: Py<PyAny>, options: &Options) -> Self {
        Self(HuffReader::with_options(FileObject(source), options.0))
    }

    /// Reads at most one block.
    fn readinto(&mut self, out: &Bound<'_, PyAny>) -> PyResult<usize> {
        let mut output = Output::new(out, None)?;
        detached(out.py(), || self.0.read(output.bytes()))
    }

    fn seek(&mut self, py: Python<'_>, position: u64) -> PyResult<u64> {
        detached(py, || self.0.seek(SeekFrom::Start(position)))
    }

    fn seek_to_end(&mut self, py: Python<'_>) -> PyResult<u64> {
        detached(py, || self.0.seek(SeekFrom::End(0)))
    }

    fn tell(&self) -> u64 {
        self.0.total_out()
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.0.get_ref().0)
    }
}
