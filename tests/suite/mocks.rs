//! Sinks and sources that misbehave in legal ways, and count what is done to them.

use std::cell::RefCell;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::rc::Rc;

/// Moves one byte a call, and fails with `kind` before each.
pub struct Stutter<T> {
    pub inner: T,
    kind: ErrorKind,
    pub calls: usize,
}

impl<T> Stutter<T> {
    pub fn new(inner: T, kind: ErrorKind) -> Self {
        Self { inner, kind, calls: 0 }
    }

    fn stumble(&mut self) -> io::Result<()> {
        self.calls += 1;
        if self.calls % 2 == 1 { Err(io::Error::new(self.kind, "stutter")) } else { Ok(()) }
    }
}

impl<T: Write> Write for Stutter<T> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.stumble().and_then(|()| self.inner.write(&data[..1]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stumble()
    }
}

impl<T: Read> Read for Stutter<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stumble().and_then(|()| self.inner.read(&mut buffer[..1]))
    }
}

/// Calls `action` until it stops failing with `kind`.
pub fn retry<T>(kind: ErrorKind, mut action: impl FnMut() -> io::Result<T>) -> T {
    loop {
        match action() {
            Ok(value) => return value,
            Err(error) => assert_eq!(error.kind(), kind, "{error}"),
        }
    }
}

#[derive(Default)]
pub struct Log {
    pub bytes: Vec<u8>,
    pub calls: usize,
    pub fails_at: Option<usize>,
    pub flush_fails: bool,
}

/// A sink that can be looked at after its writer is gone.
#[derive(Clone, Default)]
pub struct Shared(pub Rc<RefCell<Log>>);

impl Shared {
    pub fn failing_at(offset: usize) -> Self {
        Self(Rc::new(RefCell::new(Log { fails_at: Some(offset), ..Log::default() })))
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.0.borrow().bytes.clone()
    }

    pub fn calls(&self) -> usize {
        self.0.borrow().calls
    }
}

impl Write for Shared {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let mut log = self.0.borrow_mut();
        log.calls += 1;
        match log.fails_at.map_or(data.len(), |offset| data.len().min(offset - log.bytes.len())) {
            0 => Err(io::Error::new(ErrorKind::StorageFull, "full")),
            len => log.bytes.write(&data[..len]),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        let mut log = self.0.borrow_mut();
        log.calls += 1;
        if log.flush_fails { Err(io::Error::other("no flush")) } else { Ok(()) }
    }
}

pub struct Counting<T> {
    pub inner: T,
    pub reads: usize,
    pub seeks: usize,
    pub bytes: usize,
    /// While set, every seek fails.
    pub is_stuck: bool,
}

impl<T> Counting<T> {
    pub fn new(inner: T) -> Self {
        Self { inner, reads: 0, seeks: 0, bytes: 0, is_stuck: false }
    }
}

impl<T: Read> Read for Counting<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reads += 1;
        self.inner.read(buffer).inspect(|len| self.bytes += len)
    }
}

impl<T: Seek> Seek for Counting<T> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.seeks += 1;
        if self.is_stuck { Err(io::Error::other("stuck")) } else { self.inner.seek(target) }
    }
}

/// A source that fails once and is empty after that, to be chained between two others.
#[derive(Default)]
pub struct FailsOnce {
    has_failed: bool,
}

impl Read for FailsOnce {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        if std::mem::replace(&mut self.has_failed, true) { Ok(0) } else { Err(io::Error::other("once")) }
    }
}
