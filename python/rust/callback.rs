//! Running Python code from Rust.
//!
//! Any Python code may let go of the GIL. Before 3.14, a daemon thread that asks for it back while the interpreter exits
//! is ended with `pthread_exit`, which on glibc unwinds the stack, and unwinding into Rust aborts the process. So the
//! thread is stopped for good at the first Rust frame, as 3.14 and PyO3's own wait for the GIL do.

#![allow(unsafe_code)]

#[cfg(not(unix))]
use pyo3::ffi::PyObject_CallObject;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use std::{mem, thread};

// PyO3 declares this as a function that never unwinds, around which no guard would be dropped.
#[cfg(unix)]
unsafe extern "C-unwind" {
    fn PyObject_CallObject(
        function: *mut pyo3::ffi::PyObject,
        arguments: *mut pyo3::ffi::PyObject,
    ) -> *mut pyo3::ffi::PyObject;
}

struct ParkOnDrop;

impl Drop for ParkOnDrop {
    fn drop(&mut self) {
        loop {
            thread::park();
        }
    }
}

/// Like `call1`, for a function that is written in Python.
pub fn call<'py>(
    function: &Bound<'py, PyAny>,
    arguments: impl IntoPyObject<'py, Output = Bound<'py, PyTuple>, Error: Into<PyErr>>,
) -> PyResult<Bound<'py, PyAny>> {
    let py = function.py();
    let arguments = arguments.into_pyobject(py).map_err(Into::into)?;
    let guard = ParkOnDrop;
    // SAFETY: `py` holds the GIL, both objects are alive, and the second is a tuple. No unwinding gets past `guard`.
    let result = unsafe { PyObject_CallObject(function.as_ptr(), arguments.as_ptr()) };
    mem::forget(guard);
    // SAFETY: The call has returned a new reference, or null with an exception set.
    unsafe { Bound::from_owned_ptr_or_err(py, result) }
}
