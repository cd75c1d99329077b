//! Compressing into a Python file.

use crate::buffers::Input;
use crate::file_object::FileObject;
use crate::gil::detached;
use crate::memory::WorkingMemory;
use crate::options::{DEFAULT_BLOCK_SIZE, Options};
use huffio::HuffWriter;
use pyo3::exceptions::{PyBaseException, PyMemoryError};
use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};
use std::io::{self, Write};

/// A block of the default size, which the encoder takes without another copy.
const BATCH_LEN: usize = DEFAULT_BLOCK_SIZE;

#[pyclass(module = "huffio._native")]
pub struct Writer {
    inner: HuffWriter<FileObject>,
    memory: WorkingMemory,
    /// Data is copied here first. So short writes keep the GIL, and the encoder sees nothing that can change.
    batch: Vec<u8>,
    /// Nobody knows how much of a failed write arrived. So every later call raises this again, and none seals the stream.
    failure: Option<Py<PyBaseException>>,
}

#[pymethods]
impl Writer {
    #[new]
    fn new(sink: Py<PyAny>, options: &Options) -> Self {
        let inner = HuffWriter::with_options(FileObject(sink), options.library.finish_on_drop(false));
        Self { inner, memory: options.memory, batch: Vec::new(), failure: None }
    }

    fn write(&mut self, data: &Bound<'_, PyAny>) -> PyResult<usize> {
        let input = Input::new(data)?;
        self.check_intact(data.py())?;
        let mut rest = input.bytes();
        if self.batch.try_reserve(rest.len().min(BATCH_LEN - self.batch.len())).is_err() {
            return Err(self.fail(data.py(), PyMemoryError::new_err("cannot allocate room for the data")));
        }
        while let Some(filling) = rest.split_off(..BATCH_LEN - self.batch.len()) {
            self.batch.extend_from_slice(filling);
            self.pass_batch(data.py(), |_| Ok(()))?;
        }
        self.batch.extend_from_slice(rest);
        Ok(input.bytes().len())
    }

    fn flush(&mut self, py: Python<'_>) -> PyResult<()> {
        self.pass_batch(py, HuffWriter::flush)
    }

    fn finish(&mut self, py: Python<'_>) -> PyResult<()> {
        self.pass_batch(py, HuffWriter::try_finish)
    }

    fn tell(&self) -> u64 {
        self.inner.total_in() + self.batch.len() as u64
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.failure)?;
        visit.call(&self.inner.get_ref().0)
    }
}

impl Writer {
    fn check_intact(&self, py: Python<'_>) -> PyResult<()> {
        self.failure.as_ref().map_or(Ok(()), |failure| Err(PyErr::from_value(failure.bind(py).clone().into_any())))
    }

    fn pass_batch(&mut self, py: Python<'_>, then: fn(&mut HuffWriter<FileObject>) -> io::Result<()>) -> PyResult<()> {
        self.check_intact(py)?;
        let pass = || self.inner.write_all(&self.batch).and_then(|()| then(&mut self.inner));
        let outcome = py.check_signals().and_then(|()| detached(py, || self.memory.spend(pass)));
        self.batch.clear();
        outcome.map_err(|error| self.fail(py, error))
    }

    fn fail(&mut self, py: Python<'_>, error: PyErr) -> PyErr {
        self.failure = Some(error.value(py).clone().unbind());
        error
    }
}
