//! Letting go of the GIL.

use crate::errors::exception;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::{io, thread};

pub fn prepare(py: Python<'_>) -> PyResult<()> {
    // Panics become exceptions. Each extension has its own standard library, so this silences no other.
    panic::set_hook(Box::new(|_| {}));
    // Nothing can be imported any more by the time that this is true.
    is_exiting(py).map(drop)
}

/// Runs `work` without the GIL.
pub fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> io::Result<T> + Send) -> PyResult<T> {
    // Files that were left open are closed as the interpreter exits, when `work` could not get the GIL back.
    if is_exiting(py)? { attached(work) } else { raised(py.detach(|| panic::catch_unwind(AssertUnwindSafe(work)))) }
}

/// The same with the GIL.
pub fn attached<T>(work: impl FnOnce() -> io::Result<T>) -> PyResult<T> {
    raised(panic::catch_unwind(AssertUnwindSafe(work)))
}

fn raised<T>(outcome: thread::Result<io::Result<T>>) -> PyResult<T> {
    outcome.map_err(from_panic)?.map_err(|error| error.downcast().map_or_else(PyErr::from, exception))
}

fn is_exiting(py: Python<'_>) -> PyResult<bool> {
    static IS_FINALIZING: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    IS_FINALIZING.import(py, "sys", "is_finalizing")?.call0()?.is_truthy()
}

fn from_panic(panic: Box<dyn Any + Send>) -> PyErr {
    let detail = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
    let detail = detail.unwrap_or("no details");
    PyRuntimeError::new_err(format!("a buffer changed while huffio was using it, or else huffio has a bug: {detail}"))
}
