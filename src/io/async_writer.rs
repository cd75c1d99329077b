//! [`AsyncHuffWriter`]: compressing into a tokio [`AsyncWrite`].
//!
//! The [`Encoder`] is a state machine that holds all progress. Each poll first writes its pending bytes to the sink
//! until a [`Goal`] is reached (room for data, flushed or finished), and only then accepts data. Encoding runs on the
//! task's own thread, so a [`Turn`] counts the work and yields to other tasks now and then.

use super::common::{check_open, describe, record_write};
use super::turn::Turn;
use crate::stream::{Encoder, Goal, Options};
use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use tokio::io::AsyncWrite;

/// The async counterpart of [`HuffWriter`](crate::HuffWriter), with the same output. Needs the feature `tokio`.
///
/// ```
/// use tokio::io::AsyncWriteExt;
///
/// # #[tokio::main(flavor = "current_thread")] async fn main() -> std::io::Result<()> {
/// let mut writer = huffio::AsyncHuffWriter::new(Vec::new());
/// writer.write_all(b"some data").await?;
/// writer.finish().await?;
/// assert_eq!(writer.into_inner(), huffio::compress(b"some data"));
/// # Ok(()) }
/// ```
///
/// A drop cannot do async I/O, so end the stream with [`finish`](Self::finish), or with `shutdown`, which also shuts
/// `W` down. Otherwise it reads as truncated.
///
/// A poll encodes at most one block, and the writer yields to other tasks after every half mebibyte or so, even if `W`
/// is always ready. A write that returns `Pending` has accepted nothing, so cancelling it loses nothing. Wrap a sink
/// that is not `Unpin` in `Box::pin`.
pub struct AsyncHuffWriter<W> {
    inner: W,
    encoder: Encoder,
    turn: Turn,
    /// Whether the sink has been asked to shut down. Some sinks refuse a flush from then on.
    has_begun_shutdown: bool,
}

impl<W: AsyncWrite + Unpin> AsyncHuffWriter<W> {
    /// A writer with the default [`Options`].
    pub fn new(inner: W) -> Self {
        Self::with_options(inner, Options::new())
    }

    /// Like [`new`](Self::new), with other options.
    pub fn with_options(inner: W, options: Options) -> Self {
        Self {
            inner,
            encoder: Encoder::new(options.without_threads()),
            turn: Turn::default(),
            has_begun_shutdown: false,
        }
    }

    /// Writes the rest of the stream and its end marker and flushes the sink, which stays open. It can be cancelled
    /// and called again, and writes one end marker. From the first poll on, writing is an error.
    ///
    /// # Errors
    ///
    /// The sink's.
    pub async fn finish(&mut self) -> io::Result<()> {
        std::future::poll_fn(|context| self.poll_flush_to(context, Goal::Finished)).await
    }

    /// Like [`HuffWriter::write_skippable`](crate::HuffWriter::write_skippable). If it is cancelled, nothing was
    /// accepted.
    ///
    /// # Errors
    ///
    /// The same as there.
    pub async fn write_skippable(&mut self, bytes: &[u8]) -> io::Result<()> {
        check_open(&self.encoder)?;
        std::future::poll_fn(|context| self.poll_drain(context, Goal::Flushed)).await?;
        self.turn.spend(bytes.len());
        Ok(self.encoder.push_skippable(bytes)?)
    }

    /// Writes the encoder's pending bytes to the sink until `goal` is reached.
    fn poll_drain(&mut self, context: &mut Context<'_>, goal: Goal) -> Poll<io::Result<()>> {
        loop {
            let pending = self.encoder.pending(goal)?;
            ready!(self.turn.poll_step(context));
            if pending.is_empty() {
                return Poll::Ready(Ok(()));
            }
            let outcome = ready!(Pin::new(&mut self.inner).poll_write(context, pending));
            record_write(&mut self.encoder, outcome)?;
        }
    }

    fn poll_flush_to(&mut self, context: &mut Context<'_>, goal: Goal) -> Poll<io::Result<()>> {
        ready!(self.poll_drain(context, goal))?;
        Pin::new(&mut self.inner).poll_flush(context)
    }
}

impl<W> AsyncHuffWriter<W> {
    /// Returns the sink and writes nothing more.
    pub fn into_inner(self) -> W {
        self.inner
    }

    /// Begins a new stream into `inner` with the same options and buffers, and returns the old sink. Unless the old
    /// stream was finished, it reads as truncated.
    pub fn reset(&mut self, inner: W) -> W {
        self.encoder.reset();
        self.has_begun_shutdown = false;
        std::mem::replace(&mut self.inner, inner)
    }

    /// The sink.
    pub fn get_ref(&self) -> &W {
        &self.inner
    }

    /// The sink. Writing to it before the stream is finished corrupts the stream.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.inner
    }

    /// How many bytes have been accepted.
    pub fn total_in(&self) -> u64 {
        self.encoder.total_in()
    }

    /// How many compressed bytes the sink has taken.
    pub fn total_out(&self) -> u64 {
        self.encoder.total_out()
    }
}

impl<W: AsyncWrite + Unpin> AsyncWrite for AsyncHuffWriter<W> {
    fn poll_write(mut self: Pin<&mut Self>, context: &mut Context<'_>, data: &[u8]) -> Poll<io::Result<usize>> {
        check_open(&self.encoder)?;
        ready!(self.poll_drain(context, Goal::Room))?;
        let accepted = self.encoder.push(data);
        self.turn.spend(accepted);
        Poll::Ready(Ok(accepted))
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.poll_flush_to(context, Goal::Flushed)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        if !self.has_begun_shutdown {
            // Tokio's standard output, for one, reports a failed write on a flush but not on a shutdown.
            ready!(self.poll_flush_to(context, Goal::Finished))?;
            self.has_begun_shutdown = true;
        }
        Pin::new(&mut self.inner).poll_shutdown(context)
    }
}

impl<W: std::fmt::Debug> std::fmt::Debug for AsyncHuffWriter<W> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        describe(formatter, "AsyncHuffWriter", &self.inner, self.total_in(), self.total_out())
    }
}
