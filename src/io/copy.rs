//! Compressing or decompressing a whole source into a sink in one call. Both wrap the source in a reader and write out
//! that reader's own buffer, so no byte is copied in between.

use super::common::uninterrupted;
use super::compress_reader::CompressReader;
use super::reader::HuffReader;
use crate::stream::Options;
use std::io::{self, BufRead, Read, Write};

/// Compresses all of `source` into `sink`, a block at a time, and flushes `sink`. Returns how many bytes were read.
///
/// ```
/// let mut packed = Vec::new();
/// assert_eq!(huffio::compress_stream(&b"some data"[..], &mut packed)?, 9);
///
/// let mut restored = Vec::new();
/// assert_eq!(huffio::decompress_stream(packed.as_slice(), &mut restored)?, 9);
/// assert_eq!(restored, b"some data");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
///
/// The first of `source` or `sink`, other than `Interrupted`. If `source` fails, what `sink` has got reads as
/// truncated.
pub fn compress_stream(source: impl Read, sink: impl Write) -> io::Result<u64> {
    Options::new().compress_stream(source, sink)
}

/// Decompresses all of `source` into `sink`, a block at a time, and flushes `sink`. Returns how many bytes were
/// written.
///
/// # Errors
///
/// The first of `source` or `sink`, other than `Interrupted`. Bad data gives an [`Error`](crate::Error) inside the
/// `io::Error`, once all good blocks before it are written.
pub fn decompress_stream(source: impl Read, sink: impl Write) -> io::Result<u64> {
    Options::new().decompress_stream(source, sink)
}

impl Options {
    /// Like [`compress_stream`], with these options.
    ///
    /// # Errors
    ///
    /// The same as there.
    pub fn compress_stream(&self, source: impl Read, sink: impl Write) -> io::Result<u64> {
        let mut reader = CompressReader::with_options(source, *self);
        copy(&mut reader, sink).map(|()| reader.total_in())
    }

    /// Like [`decompress_stream`], with these options.
    ///
    /// # Errors
    ///
    /// The same as there.
    pub fn decompress_stream(&self, source: impl Read, sink: impl Write) -> io::Result<u64> {
        let mut reader = HuffReader::with_options(source, *self);
        copy(&mut reader, sink).map(|()| reader.total_out())
    }
}

/// Writes all of `reader` to `sink`, and flushes that.
fn copy(reader: &mut impl BufRead, mut sink: impl Write) -> io::Result<()> {
    loop {
        match reader.fill_buf() {
            Ok([]) => return uninterrupted(|| sink.flush()),
            Ok(bytes) => {
                sink.write_all(bytes)?;
                let len = bytes.len();
                reader.consume(len);
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}
