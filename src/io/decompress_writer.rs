//! [`DecompressWriter`]: decompressing into a [`Write`], for a producer that pushes.
//!
//! A write copies as many bytes as the [`Decoder`] asks for into its input, writes what that decodes to the sink, and
//! repeats. `Write` forbids an error once bytes are accepted, so such an error is kept for the next call.

use super::common::{describe, uninterrupted};
use crate::stream::{Decoder, Options, Step};
use std::io::{self, Read, Write};
use std::panic::AssertUnwindSafe;

/// Decompresses what is written to it, into `W`, for a producer that pushes its bytes, such as a download's callback.
///
/// ```
/// use std::io::Write;
///
/// let mut writer = huffio::DecompressWriter::new(Vec::new());
/// for piece in huffio::compress(b"some data").chunks(5) {
///     writer.write_all(piece)?;
/// }
/// assert_eq!(writer.finish()?, b"some data");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Buffering
///
/// `W` gets each block as soon as it has arrived and passed its CRC check. With threads, a few can wait while the next
/// is only partly there; [`flush`](Write::flush) writes those too.
///
/// # Errors
///
/// Errors are `W`'s own, or those of a [`HuffReader`](crate::HuffReader) for bad data. A `write` that fails has
/// accepted nothing, so one that meets an error after accepting bytes leaves it for the next call. Every call can be
/// tried again, so non-blocking sinks work.
///
/// # Dropping
///
/// A drop does no I/O. Only [`finish`](Self::finish) shows that the stream was complete and all of it written.
pub struct DecompressWriter<W> {
    inner: W,
    decoder: Decoder,
    /// An error that a `write` met after it had accepted bytes. The next call returns it.
    deferred: AssertUnwindSafe<Option<io::Error>>,
}

impl<W: Write> DecompressWriter<W> {
    /// A writer for one stream, or several joined ones. It does no I/O and allocates nothing yet.
    pub fn new(inner: W) -> Self {
        Self::with_options(inner, Options::new())
    }

    /// Like [`new`](Self::new), with other options. With [`Options::single_stream`], `write` accepts no byte past the
    /// end of the stream, and returns 0 from there on.
    pub fn with_options(inner: W, options: Options) -> Self {
        Self { inner, decoder: Decoder::new(options), deferred: AssertUnwindSafe(None) }
    }

    /// Writes what is left, checks that the stream is complete, flushes the sink and returns it.
    ///
    /// # Errors
    ///
    /// Those of writing, and `UnexpectedEof` for a cut stream. The sink is lost with them; use
    /// [`try_finish`](Self::try_finish) to keep it or to try again.
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish().map(|()| self.inner)
    }

    /// Like [`finish`](Self::finish), but keeps the writer, which can take more input afterwards.
    ///
    /// # Errors
    ///
    /// The same as there.
    pub fn try_finish(&mut self) -> io::Result<()> {
        while self.decode()? {
            // The decoder wants more, and there is none.
            self.decoder.supply(0);
        }
        uninterrupted(|| self.inner.flush())
    }

    /// Writes out what the input so far decodes to, and returns whether the decoder takes more.
    fn decode(&mut self) -> io::Result<bool> {
        if let Some(error) = self.deferred.take() {
            return Err(error);
        }
        loop {
            match self.decoder.step(&mut [])? {
                Step::NeedsInput => return Ok(true),
                Step::Ready if self.decoder.has_buffered() => self.write_buffered()?,
                Step::Ready => return Ok(false),
                Step::Progressed | Step::Delivered(_) => {}
            }
        }
    }

    fn write_buffered(&mut self) -> io::Result<()> {
        match uninterrupted(|| self.inner.write(self.decoder.buffered()))? {
            0 => return Err(io::Error::new(io::ErrorKind::WriteZero, "the sink takes no more of the decoded data")),
            len => self.decoder.consume(len),
        }
        Ok(())
    }

    /// Feeds `rest` to the decoder, and takes what is accepted off its front, also if an error follows.
    fn accept(&mut self, rest: &mut &[u8]) -> io::Result<()> {
        while self.decode()? && !rest.is_empty() {
            let len = rest.read(self.decoder.input().space())?;
            self.decoder.supply(len);
        }
        Ok(())
    }
}

impl<W> DecompressWriter<W> {
    /// Returns the sink, and neither writes nor checks anything more.
    pub fn into_inner(self) -> W {
        self.inner
    }

    /// Begins afresh on `inner` with the same options and buffers, also after an error, and returns the old sink. That
    /// gets nothing more, so call [`try_finish`](Self::try_finish) first to see that it has all of the data.
    pub fn reset(&mut self, inner: W) -> W {
        self.decoder.reset();
        *self.deferred = None;
        std::mem::replace(&mut self.inner, inner)
    }

    /// The sink.
    pub fn get_ref(&self) -> &W {
        &self.inner
    }

    /// The sink.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.inner
    }

    /// How many compressed bytes have been accepted.
    pub fn total_in(&self) -> u64 {
        self.decoder.total_supplied()
    }

    /// How many decoded bytes the sink has taken.
    pub fn total_out(&self) -> u64 {
        self.decoder.position()
    }
}

impl<W: Write> Write for DecompressWriter<W> {
    fn write(&mut self, packed: &[u8]) -> io::Result<usize> {
        let mut rest = packed;
        match self.accept(&mut rest) {
            Err(error) if rest.len() == packed.len() => return Err(error),
            // `WouldBlock` is not kept, since the sink may be ready by the next call.
            outcome => *self.deferred = outcome.err().filter(|error| error.kind() != io::ErrorKind::WouldBlock),
        }
        Ok(packed.len() - rest.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.decoder.drain();
        self.decode()?;
        uninterrupted(|| self.inner.flush())
    }
}

impl<W: std::fmt::Debug> std::fmt::Debug for DecompressWriter<W> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        describe(formatter, "DecompressWriter", &self.inner, self.total_in(), self.total_out())
    }
}
