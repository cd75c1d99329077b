//! [`HuffWriter`]: compressing into a [`Write`].
//!
//! The [`Encoder`] is a state machine that gathers data into blocks and holds all progress. A write that fits its
//! buffer is only a copy. Any other call first writes the encoder's pending bytes to the sink until a [`Goal`] is
//! reached (room for data, flushed or finished), and only then accepts data. So a call that fails has accepted nothing.

use super::common::{check_open, describe, record_write, uninterrupted};
use crate::stream::{Encoder, Goal, Options};
use std::io::{self, Write};

/// Compresses what is written to it, into `W`.
///
/// ```
/// use std::io::Write;
///
/// let mut writer = huffio::HuffWriter::new(Vec::new());
/// writer.write_all(b"some data")?;
/// let packed = writer.finish()?;
/// assert_eq!(huffio::decompress(&packed, 100)?, b"some data");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Buffering
///
/// Data gathers until it fills a block, and `W` gets whole blocks, so neither side needs a `BufWriter`.
/// [`flush`](Write::flush) ends the current block early, writes it and flushes `W`: a reader can then decode
/// everything written so far.
///
/// # Errors
///
/// Errors are `W`'s own, but for [`Error::Forked`](crate::Error::Forked). A `write` that fails has accepted nothing,
/// and every call can be tried again, so non-blocking sinks work. `Interrupted` is retried here.
///
/// # Both directions
///
/// If `W` can be read, reads pass through. A [`HuffReader`](crate::HuffReader) does the same for writes, so
/// `HuffWriter::new(HuffReader::new(socket))` codes both directions of a connection.
///
/// # Dropping
///
/// Dropping the writer finishes the stream, but has to ignore errors: call [`finish`](Self::finish) to see them. If
/// the thread is panicking or the last call failed, the drop does no I/O and the stream reads as truncated. The writer
/// cannot know that your *source* failed, and half the data would look like all of it: turn
/// [`Options::finish_on_drop`] off, or call [`abort`](Self::abort).
pub struct HuffWriter<W: Write> {
    /// Taken only by the methods that consume the writer.
    inner: Option<W>,
    encoder: Encoder,
    /// Whether the stream is open and the last call succeeded.
    is_healthy: bool,
}

const PRESENT: &str = "the sink is only taken together with the writer";

impl<W: Write> HuffWriter<W> {
    /// A writer with the default [`Options`]. It does no I/O and allocates nothing yet.
    pub fn new(inner: W) -> Self {
        Self::with_options(inner, Options::new())
    }

    /// Like [`new`](Self::new), with other options.
    pub fn with_options(inner: W, options: Options) -> Self {
        Self { inner: Some(inner), encoder: Encoder::new(options), is_healthy: true }
    }

    /// Writes the rest of the stream and its end marker, flushes the sink and returns it.
    ///
    /// # Errors
    ///
    /// The sink's. The sink is lost with it; use [`try_finish`](Self::try_finish) to keep it or to try again.
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish()?;
        Ok(self.abort())
    }

    /// Like [`finish`](Self::finish), but keeps the writer. It can be called any number of times and writes one end
    /// marker. From the first call on, `write` is an error.
    ///
    /// # Errors
    ///
    /// The sink's.
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.flush_to(Goal::Finished)
    }

    /// Ends the current block, and puts `bytes` after it in a skippable block: they are no part of the data, and
    /// readers check their CRC and pass over them. [`Blocks::next_skippable`](crate::Blocks::next_skippable) gets them
    /// back.
    ///
    /// Like data, they go to the sink with a later call. Begin them with a tag of your own to tell them from others'.
    ///
    /// # Errors
    ///
    /// The sink's, and then nothing was accepted. `InvalidInput` for more than 1 MiB, or if `bytes` begin with
    /// `B7 49 44 58`, as the blocks of an index do.
    pub fn write_skippable(&mut self, bytes: &[u8]) -> io::Result<()> {
        check_open(&self.encoder)?;
        self.drain(Goal::Flushed)?;
        self.is_healthy = true;
        Ok(self.encoder.push_skippable(bytes)?)
    }

    /// Returns the sink and writes nothing more. Unless the stream was finished, it reads as truncated.
    pub fn abort(mut self) -> W {
        self.is_healthy = false;
        self.inner.take().expect(PRESENT)
    }

    /// Begins a new stream into `inner` with the same options and buffers, and returns the old sink.
    ///
    /// The old stream is finished first, unless the last call failed or [`Options::finish_on_drop`] is off.
    ///
    /// # Errors
    ///
    /// The old sink's, from finishing. The new stream begins even so.
    pub fn reset(&mut self, inner: W) -> io::Result<W> {
        let finished = self.finish_implicitly();
        self.encoder.reset();
        self.is_healthy = true;
        let old = std::mem::replace(self.get_mut(), inner);
        finished.map(|()| old)
    }

    /// The sink.
    pub fn get_ref(&self) -> &W {
        self.inner.as_ref().expect(PRESENT)
    }

    /// The sink. Writing to it before the stream is finished corrupts the stream.
    pub fn get_mut(&mut self) -> &mut W {
        self.inner.as_mut().expect(PRESENT)
    }

    /// How many bytes have been accepted.
    pub fn total_in(&self) -> u64 {
        self.encoder.total_in()
    }

    /// How many compressed bytes the sink has taken.
    pub fn total_out(&self) -> u64 {
        self.encoder.total_out()
    }

    /// Finishes the stream on a drop or a reset, unless the options or a failed call forbid that.
    fn finish_implicitly(&mut self) -> io::Result<()> {
        if self.is_healthy && self.encoder.options().finish_on_drop { self.try_finish() } else { Ok(()) }
    }

    /// Writes the encoder's pending bytes to the sink until `goal` is reached. It clears `is_healthy`, which the caller
    /// sets again on success, so that it stays clear if the sink fails or panics.
    fn drain(&mut self, goal: Goal) -> io::Result<()> {
        self.is_healthy = false;
        let inner = self.inner.as_mut().expect(PRESENT);
        while let pending @ [_, ..] = self.encoder.pending(goal)? {
            let outcome = inner.write(pending);
            record_write(&mut self.encoder, outcome)?;
        }
        Ok(())
    }

    fn flush_to(&mut self, goal: Goal) -> io::Result<()> {
        self.drain(goal)?;
        uninterrupted(|| self.get_mut().flush())?;
        self.is_healthy = self.encoder.is_open();
        Ok(())
    }

    #[inline(never)]
    fn write_slowly(&mut self, data: &[u8]) -> io::Result<usize> {
        check_open(&self.encoder)?;
        self.drain(Goal::Room)?;
        let accepted = self.encoder.push(data);
        self.is_healthy = true;
        Ok(accepted)
    }

    #[inline(never)]
    fn write_all_slowly(&mut self, mut data: &[u8]) -> io::Result<()> {
        while !data.is_empty() {
            data = &data[self.write_slowly(data)?..];
        }
        Ok(())
    }

    #[inline]
    fn write_quickly(&mut self, data: &[u8]) -> bool {
        self.is_healthy && self.encoder.push_quickly(data)
    }
}

impl<W: Write> Write for HuffWriter<W> {
    #[inline]
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        if self.write_quickly(data) { Ok(data.len()) } else { self.write_slowly(data) }
    }

    #[inline]
    fn write_all(&mut self, data: &[u8]) -> io::Result<()> {
        if self.write_quickly(data) { Ok(()) } else { self.write_all_slowly(data) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.flush_to(Goal::Flushed)
    }
}

impl<W: Write> Drop for HuffWriter<W> {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            let _ = self.finish_implicitly();
        }
    }
}

impl<W: Write + std::fmt::Debug> std::fmt::Debug for HuffWriter<W> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        describe(formatter, "HuffWriter", self.get_ref(), self.total_in(), self.total_out())
    }
}
