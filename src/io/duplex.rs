//! Passing the other direction through an adapter: reading from a [`HuffWriter`] reads from its sink, and writing to a
//! [`HuffReader`] writes to its source. So one adapter around the other codes both directions of a socket.

use super::reader::HuffReader;
use super::writer::HuffWriter;
use std::io::{self, BufRead, IoSlice, IoSliceMut, Read, Write};

/// Reads from the sink, unchanged. Nothing is flushed first.
impl<W: Read + Write> Read for HuffWriter<W> {
    #[inline]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.get_mut().read(buffer)
    }

    fn read_vectored(&mut self, buffers: &mut [IoSliceMut<'_>]) -> io::Result<usize> {
        self.get_mut().read_vectored(buffers)
    }
}

impl<W: BufRead + Write> BufRead for HuffWriter<W> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.get_mut().fill_buf()
    }

    fn consume(&mut self, len: usize) {
        self.get_mut().consume(len);
    }
}

/// Writes to the source, unchanged.
impl<R: Read + Write> Write for HuffReader<R> {
    #[inline]
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.get_mut().write(data)
    }

    fn write_vectored(&mut self, slices: &[IoSlice<'_>]) -> io::Result<usize> {
        self.get_mut().write_vectored(slices)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.get_mut().flush()
    }
}

impl<W: Write> HuffWriter<W> {
    /// Borrows the writer. [`Read`] and [`Write`] both have this method, and a call would otherwise be ambiguous.
    pub fn by_ref(&mut self) -> &mut Self {
        self
    }
}

impl<R> HuffReader<R> {
    /// Borrows the reader. [`Read`] and [`Write`] both have this method, and a call would otherwise be ambiguous.
    pub fn by_ref(&mut self) -> &mut Self {
        self
    }
}
