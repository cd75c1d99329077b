//! Decompressing from a Python file.

use crate::buffers::{Output, copy_to_bytes};
use crate::file_object::FileObject;
use crate::gil::detached;
use crate::memory::WorkingMemory;
use crate::options::Options;
use huffio::HuffReader;
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};
use std::io::{BufRead, Read, Seek, SeekFrom};

#[pyclass(module = "huffio._native")]
pub struct Reader {
    inner: HuffReader<FileObject>,
    memory: WorkingMemory,
}

#[pymethods]
impl Reader {
    #[new]
    #[pyo3(signature = (source, options, *, single_stream = false))]
    fn new(source: Py<PyAny>, options: &Options, single_stream: bool) -> Self {
        let library = options.library.single_stream(single_stream);
        Self { inner: HuffReader::with_options(FileObject(source), library), memory: options.memory }
    }

    /// Reads at most one block.
    fn readinto(&mut self, out: &Bound<'_, PyAny>) -> PyResult<usize> {
        let mut output = Output::new(out, None)?;
        detached(out.py(), || self.memory.spend(|| self.inner.read(output.bytes())))
    }

    /// The rest of the current block or the whole of the next one, or nothing at the end.
    fn read_block<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let data = detached(py, || self.memory.spend(|| self.inner.fill_buf()))?;
        let len = data.len();
        let block = copy_to_bytes(py, data)?;
        self.inner.consume(len);
        Ok(block)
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
