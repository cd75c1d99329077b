//! [`AsyncHuffReader`]: decompressing from a tokio [`AsyncRead`].
//!
//! Each poll steps the [`Decoder`], a state machine that holds all progress, and polls the source when that needs
//! input. Decoding runs on the task's own thread, so a [`Turn`] counts the work and yields to other tasks now and then.

use super::common::describe;
use super::turn::Turn;
use crate::stream::{Decoder, Options, Step};
use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use tokio::io::{AsyncBufRead, AsyncRead, ReadBuf};

/// The async counterpart of [`HuffReader`](crate::HuffReader), with the same errors. Needs the feature `tokio`.
///
/// ```
/// use tokio::io::AsyncReadExt;
///
/// # #[tokio::main(flavor = "current_thread")] async fn main() -> std::io::Result<()> {
/// let packed = huffio::compress(b"some data");
/// let mut text = String::new();
/// huffio::AsyncHuffReader::new(packed.as_slice()).read_to_string(&mut text).await?;
/// assert_eq!(text, "some data");
/// # Ok(()) }
/// ```
///
/// A poll hands out at most one block, and the reader yields to other tasks after every half mebibyte or so, even if
/// `R` is always ready. Input that has arrived stays in the reader, so cancelling a read loses nothing. Wrap a source
/// that is not `Unpin` in `Box::pin`.
pub struct AsyncHuffReader<R> {
    inner: R,
    decoder: Decoder,
    turn: Turn,
}

impl<R: AsyncRead + Unpin> AsyncHuffReader<R> {
    /// A reader for all of `inner`: one stream, or several joined ones.
    pub fn new(inner: R) -> Self {
        Self::with_options(inner, Options::new())
    }

    /// A reader that stops after one stream and takes no byte past it. Once a read has returned 0, the source is just
    /// after the stream.
    pub fn single_stream(inner: R) -> Self {
        Self::with_options(inner, Options::new().single_stream(true))
    }

    /// Like [`new`](Self::new), with other options.
    pub fn with_options(inner: R, options: Options) -> Self {
        Self { inner, decoder: Decoder::new(options.without_threads()), turn: Turn::default() }
    }

    /// Runs the decoder until it has data or has ended. Returns how much went straight into `direct`; after 0, the data
    /// is in the decoder's buffer.
    fn poll_decode(&mut self, context: &mut Context<'_>, direct: &mut [u8]) -> Poll<io::Result<usize>> {
        while !self.decoder.has_buffered() {
            // No yield between seeing the source's end and acting on it, since the source may grow meanwhile.
            if !self.decoder.input().has_ended {
                ready!(self.turn.poll_step(context));
            }
            match self.decoder.step(direct)? {
                Step::NeedsInput => {
                    let mut space = ReadBuf::new(self.decoder.input().space());
                    ready!(Pin::new(&mut self.inner).poll_read(context, &mut space))?;
                    let len = space.filled().len();
                    self.decoder.supply(len);
                    self.turn.spend(len);
                }
                Step::Progressed => self.turn.spend(self.decoder.buffered().len()),
                Step::Delivered(len) => {
                    self.turn.spend(len);
                    return Poll::Ready(Ok(len));
                }
                Step::Ready => break,
            }
        }
        Poll::Ready(Ok(0))
    }
}

impl<R> AsyncHuffReader<R> {
    /// Returns the source as it is. Input that was fetched but not yet handed out is lost.
    pub fn into_inner(self) -> R {
        self.inner
    }

    /// Begins afresh on `inner` with the same options and buffers, also after an error, and returns the old source.
    pub fn reset(&mut self, inner: R) -> R {
        self.decoder.reset();
        std::mem::replace(&mut self.inner, inner)
    }

    /// The source.
    pub fn get_ref(&self) -> &R {
        &self.inner
    }

    /// The source. Reading from it before the end of the stream loses the reader's place.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.inner
    }

    /// How far into the compressed input decoding has come.
    pub fn total_in(&self) -> u64 {
        self.decoder.total_in()
    }

    /// How many decoded bytes have been handed out.
    pub fn total_out(&self) -> u64 {
        self.decoder.position()
    }
}

impl<R: AsyncRead + Unpin> AsyncRead for AsyncHuffReader<R> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        if buffer.remaining() == 0 {
            return Poll::Ready(Ok(()));
        }
        // Only the part that is already initialised: clearing the rest would cost as much as the copy that it saves.
        let filled = buffer.filled().len();
        match ready!(self.poll_decode(context, &mut buffer.initialized_mut()[filled..]))? {
            0 => {
                let len = buffer.remaining().min(self.decoder.buffered().len());
                buffer.put_slice(&self.decoder.buffered()[..len]);
                self.decoder.consume(len);
            }
            delivered => buffer.advance(delivered),
        }
        Poll::Ready(Ok(()))
    }
}

impl<R: AsyncRead + Unpin> AsyncBufRead for AsyncHuffReader<R> {
    fn poll_fill_buf(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        let this = self.get_mut();
        ready!(this.poll_decode(context, &mut []))?;
        Poll::Ready(Ok(this.decoder.buffered()))
    }

    fn consume(mut self: Pin<&mut Self>, len: usize) {
        self.decoder.consume(len);
    }
}

impl<R: std::fmt::Debug> std::fmt::Debug for AsyncHuffReader<R> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        describe(formatter, "AsyncHuffReader", &self.inner, self.total_in(), self.total_out())
    }
}
