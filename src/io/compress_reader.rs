//! [`CompressReader`]: compressing from a [`Read`], for a consumer that pulls.
//!
//! The source is read straight into the [`Encoder`]'s block buffer until that has compressed bytes pending, and those
//! are the reader's buffer. The [`Goal`] says how much the encoder is to put out: full blocks, all data so far, or the
//! end too.

use super::common::describe;
use crate::stream::{Encoder, Goal, Options};
use std::io::{self, BufRead, Read};

/// Compresses what it reads from `R`, for a consumer that pulls its bytes, such as the body of an upload.
///
/// ```
/// use std::io::Read;
///
/// let mut packed = Vec::new();
/// huffio::CompressReader::new(&b"some data"[..]).read_to_end(&mut packed)?;
/// assert_eq!(packed, huffio::compress(b"some data"));
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Buffering
///
/// `R` is read until a block is full or `R` ends, so the bytes are those of a [`HuffWriter`](crate::HuffWriter) that
/// is never flushed, unless you call [`end_block`](Self::end_block). The reader implements [`BufRead`], and `R` needs
/// no `BufReader` unless blocks are tiny.
///
/// # Errors
///
/// Errors are `R`'s own, `WouldBlock` and `Interrupted` too, and the read can be tried again. The end marker comes only
/// once `R` has ended, so what was read before an error decodes as truncated.
pub struct CompressReader<R> {
    inner: R,
    encoder: Encoder,
    /// The source is read only while this is [`Goal::Room`].
    goal: Goal,
}

impl<R: Read> CompressReader<R> {
    /// A reader with the default [`Options`]. It does no I/O and allocates nothing yet.
    pub fn new(inner: R) -> Self {
        Self::with_options(inner, Options::new())
    }

    /// Like [`new`](Self::new), with other options.
    pub fn with_options(inner: R, options: Options) -> Self {
        Self { inner, encoder: Encoder::new(options), goal: Goal::Room }
    }
}

impl<R> CompressReader<R> {
    /// Ends the current block early, as a writer's `flush` does: the next reads give all that has been taken from the
    /// source, before it is asked for more. Call it when a source that pauses gives `WouldBlock` or `TimedOut`.
    pub fn end_block(&mut self) {
        if self.goal == Goal::Room {
            self.goal = Goal::Flushed;
        }
    }

    /// Begins a new stream from `inner` with the same options and buffers, also after an error, and returns the old
    /// source. Unless the old stream was read to its end, it decodes as truncated.
    pub fn reset(&mut self, inner: R) -> R {
        self.encoder.reset();
        self.goal = Goal::Room;
        std::mem::replace(&mut self.inner, inner)
    }

    /// Returns the source as it is. Data that was fetched but not yet handed out is lost.
    pub fn into_inner(self) -> R {
        self.inner
    }

    /// The source.
    pub fn get_ref(&self) -> &R {
        &self.inner
    }

    /// The source. What is read from it is missing from the stream.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.inner
    }

    /// How many bytes have been taken from the source.
    pub fn total_in(&self) -> u64 {
        self.encoder.total_in()
    }

    /// How many compressed bytes have been handed out.
    pub fn total_out(&self) -> u64 {
        self.encoder.total_out()
    }
}

impl<R: Read> Read for CompressReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if buffer.is_empty() {
            return Ok(0);
        }
        let len = self.fill_buf()?.read(buffer)?;
        self.encoder.consume(len);
        Ok(len)
    }
}

impl<R: Read> BufRead for CompressReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.goal == Goal::Flushed && self.encoder.pending(Goal::Flushed)?.is_empty() {
            self.goal = Goal::Room;
        }
        while self.goal == Goal::Room && self.encoder.pending(Goal::Room)?.is_empty() {
            match self.inner.read(self.encoder.input_space())? {
                0 => self.goal = Goal::Finished,
                len => self.encoder.supply(len),
            }
        }
        Ok(self.encoder.pending(self.goal)?)
    }

    fn consume(&mut self, len: usize) {
        self.encoder.consume(len.min(self.encoder.pending_len()));
    }
}

impl<R: std::fmt::Debug> std::fmt::Debug for CompressReader<R> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        describe(formatter, "CompressReader", &self.inner, self.total_in(), self.total_out())
    }
}
