//! The memory of Python objects, as slices.
//!
//! Holding a buffer keeps its memory in place, but nothing in Python can keep another thread, or a process that shares
//! a map, from writing to it. As with every extension that lets go of the GIL, it is the caller who must not: a private
//! copy would cost a tenth of the speed. The harm is small if one does. The library checks each index where it uses it,
//! so the worst is a CRC that does not match, or a panic, which `gil::detached` catches.

#![allow(unsafe_code)]

use crate::gil::detached;
use pyo3::buffer::PyUntypedBuffer;
use pyo3::exceptions::{PyBufferError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyType};
use pyo3::{ffi, intern};
use std::ops::Range;
use std::{io, ptr};

/// So much memory tends to come zeroed and untouched from the system. Less has to be zeroed, which needs no GIL.
const LARGE: usize = 4 << 20;

/// Flat bytes, such as `_memory.py` makes of the caller's buffers.
pub struct Input(PyUntypedBuffer);

/// The same, and writable.
pub struct Output(PyUntypedBuffer);

impl Input {
    pub fn new(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        let buffer = PyUntypedBuffer::get(object)?;
        if !buffer.is_c_contiguous() {
            return Err(PyBufferError::new_err("the buffer is not contiguous"));
        }
        Ok(Self(buffer))
    }

    pub fn bytes(&self) -> &[u8] {
        match self.0.len_bytes() {
            0 => &[],
            // SAFETY: A contiguous buffer that is not empty has this many bytes at its pointer, until it is released
            // with `self`. The module's header deals with other writers.
            len => unsafe { std::slice::from_raw_parts(self.0.buf_ptr().cast(), len) },
        }
    }

    fn addresses(&self) -> Range<usize> {
        let start = self.0.buf_ptr().addr();
        start..start + self.0.len_bytes()
    }
}

impl Output {
    /// `input` is whatever else is borrowed at the same time.
    pub fn new(object: &Bound<'_, PyAny>, input: Option<&Input>) -> PyResult<Self> {
        let output = Input::new(object)?;
        if output.0.readonly() {
            return Err(PyTypeError::new_err("the output buffer is read-only"));
        }
        let (ours, theirs) = (output.addresses(), input.map_or(0..0, Input::addresses));
        if ours.start.max(theirs.start) < ours.end.min(theirs.end) {
            return Err(PyValueError::new_err("the output buffer overlaps the input"));
        }
        Ok(Self(output.0))
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        match self.0.len_bytes() {
            0 => &mut [],
            // SAFETY: As for `Input::bytes`. `new` has seen that the memory is writable and apart from the call's
            // input, and `_memory.py` that it holds no pointers.
            len => unsafe { std::slice::from_raw_parts_mut(self.0.buf_ptr().cast(), len) },
        }
    }
}

/// A `bytes` of as many of `capacity` bytes as `fill`, which runs without the GIL, says that it wrote.
///
/// The stable ABI cannot shorten a `bytes`, but `BytesIO` does so in place, and hands it out without a copy.
pub fn new_bytes<'py>(
    py: Python<'py>,
    capacity: usize,
    fill: impl FnOnce(&mut [u8]) -> io::Result<usize> + Send,
) -> PyResult<Bound<'py, PyAny>> {
    static BYTES_IO: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let is_zeroed = capacity >= LARGE;
    let memory = if is_zeroed {
        py.get_type::<PyBytes>().call1((capacity,))?
    } else {
        // SAFETY: `py` holds the GIL. With no source, this returns a new reference to an uninitialised `bytes`, or null.
        unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyBytes_FromStringAndSize(ptr::null(), capacity as _)) }?
    };
    let holder = BYTES_IO.import(py, "io", "BytesIO")?.call1((memory,))?;
    let mut room = Output::new(&holder.call_method0(intern!(py, "getbuffer"))?, None)?;
    let len = detached(py, || {
        if !is_zeroed {
            // SAFETY: As for `Output::bytes`, which may be called once the memory is initialised.
            unsafe { room.0.buf_ptr().cast::<u8>().write_bytes(0, room.0.len_bytes()) };
        }
        fill(room.bytes())
    })?;
    drop(room);
    holder.call_method1(intern!(py, "truncate"), (len,))?;
    holder.call_method0(intern!(py, "getvalue"))
}

/// `PyBytes::new` would panic if there is no memory.
pub fn copy_to_bytes<'py>(py: Python<'py>, data: &[u8]) -> PyResult<Bound<'py, PyAny>> {
    // SAFETY: `py` holds the GIL. This copies the slice, and returns a new reference or null.
    unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyBytes_FromStringAndSize(data.as_ptr().cast(), data.len() as _)) }
}
