//! A Python file as `Read`, `Write` and `Seek`.

use crate::buffers::{Input, copy_to_bytes};
use crate::callback::call;
use pyo3::exceptions::PyOSError;
use pyo3::intern;
use pyo3::prelude::*;
use std::io::{self, Read, Seek, SeekFrom, Write};

/// A `Source` or a `Sink` of `_streams.py`. It only ever gets copies, since it could keep what it is given.
pub struct FileObject(pub Py<PyAny>);

impl FileObject {
    /// The error's kind is always `Other`, so that the library neither retries nor drops an exception.
    fn attach<T>(&self, action: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> io::Result<T> {
        let outcome = Python::try_attach(|py| action(self.0.bind(py)).map_err(io::Error::other));
        outcome.unwrap_or_else(|| Err(io::Error::other("the interpreter is shutting down")))
    }
}

impl Read for FileObject {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.attach(|file| {
            let wanted = buffer.len();
            let data = Input::new(&call(&file.getattr(intern!(file.py(), "read"))?, (wanted,))?)?;
            let len = data.bytes().len();
            let too_long = || PyOSError::new_err(format!("read({wanted}) returned {len} bytes"));
            buffer.get_mut(..len).ok_or_else(too_long)?.copy_from_slice(data.bytes());
            Ok(len)
        })
    }
}

impl Write for FileObject {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.attach(|file| {
            call(&file.getattr(intern!(file.py(), "write_all"))?, (copy_to_bytes(file.py(), data)?,)).map(drop)
        })?;
        Ok(data.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attach(|file| call(&file.getattr(intern!(file.py(), "flush"))?, ()).map(drop))
    }
}

impl Seek for FileObject {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let (offset, whence) = match target {
            SeekFrom::Start(offset) => (i128::from(offset), 0),
            SeekFrom::Current(offset) => (offset.into(), 1),
            SeekFrom::End(offset) => (offset.into(), 2),
        };
        self.attach(|file| call(&file.getattr(intern!(file.py(), "seek"))?, (offset, whence))?.extract())
    }
}
