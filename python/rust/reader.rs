//! Decompressing from a Python file.

use crate::buffers::Output;
use crate::file_object::FileObject;
use crate::gil::detached;
use crate::memory::WorkingMemory;
use crate::options::Options;
use huffio::HuffReader;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};
use std::io::{Read, Seek, SeekFrom};

#[pyclass(module = "huffio._native")]
pub struct Reader {
    inner: HuffReader<FileObject>,
    memory: WorkingMemory,
}

#[pymethods]
impl Reader {
    #[new]
    fn new(source: Py<PyAny>, options: &Options) -> Self {
        Self { inner: HuffReader::with_options(FileObject(source), options.library), memory: options.memory }
    }

    /// Reads at most one block.
    fn readinto(&mut self, out: &Bound<'_, PyAny>) -> PyResult<usize> {
        let mut output = Output::new(out, None)?;
        detached(out.py(), || self.memory.spend(|| self.inner.read(output.bytes())))
    }

    fn seek(&mut self, py: Python<'_>, position: u64) -> PyResult<u64> {
        detached(py, || self.memory.spend(|| self.inner.seek(SeekFrom::Start(position))))
    }

    fn seek_to_end(&mut self, py: Python<'_>) -> PyResult<u64> {
        detached(py, || self.memory.spend(|| self.inner.seek(SeekFrom::End(0))))
    }

    fn tell(&self) -> u64 {
        self.inner.total_out()
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.inner.get_ref().0)
    }
}
