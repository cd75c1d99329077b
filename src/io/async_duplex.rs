//! Passing the other direction through the tokio adapters: reading from a writer reads from its sink, and writing to a
//! reader writes to its source. So one adapter around the other codes both directions of a socket.

use super::async_reader::AsyncHuffReader;
use super::async_writer::AsyncHuffWriter;
use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};
use tokio::io::{AsyncBufRead, AsyncRead, AsyncWrite, ReadBuf};

/// Reads from the sink, unchanged. Nothing is flushed first.
impl<W: AsyncRead + AsyncWrite + Unpin> AsyncRead for AsyncHuffWriter<W> {
    fn poll_read(self: Pin<&mut Self>, context: &mut Context<'_>, buffer: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        Pin::new(self.get_mut().get_mut()).poll_read(context, buffer)
    }
}

impl<W: AsyncBufRead + AsyncWrite + Unpin> AsyncBufRead for AsyncHuffWriter<W> {
    fn poll_fill_buf(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        Pin::new(self.get_mut().get_mut()).poll_fill_buf(context)
    }

    fn consume(self: Pin<&mut Self>, len: usize) {
        Pin::new(self.get_mut().get_mut()).consume(len);
    }
}

/// Writes to the source, unchanged.
impl<R: AsyncRead + AsyncWrite + Unpin> AsyncWrite for AsyncHuffReader<R> {
    fn poll_write(self: Pin<&mut Self>, context: &mut Context<'_>, data: &[u8]) -> Poll<io::Result<usize>> {
        Pin::new(self.get_mut().get_mut()).poll_write(context, data)
    }

    fn poll_flush(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(self.get_mut().get_mut()).poll_flush(context)
    }

    fn poll_shutdown(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(self.get_mut().get_mut()).poll_shutdown(context)
    }
}
