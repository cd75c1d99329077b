//! What the I/O adapters share: the `io::ErrorKind` of each of our errors, retrying after `Interrupted`, handling a
//! sink's answer to a write, and `Debug` output.

use crate::error::Error;
use crate::stream::Encoder;
use std::io;

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Truncated { .. } | Error::TruncatedCodewords { .. } => io::ErrorKind::UnexpectedEof,
            Error::InvalidArgument(_) => io::ErrorKind::InvalidInput,
            Error::OutOfMemory { .. } => io::ErrorKind::OutOfMemory,
            Error::Forked => io::ErrorKind::Other,
            _ => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}

/// Calls `action` until it is not interrupted.
pub(super) fn uninterrupted<T>(mut action: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match action() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}

/// Fails if the stream has been finished, or is being.
pub(super) fn check_open(encoder: &Encoder) -> io::Result<()> {
    if encoder.is_open() { Ok(()) } else { Err(io::Error::other("write to a huffio stream that is already finished")) }
}

/// Passes the `outcome` of writing the encoder's pending bytes on to it. `Interrupted` counts as no progress, so that
/// the caller's loop tries again, and a write of 0 bytes is an error.
pub(super) fn record_write(encoder: &mut Encoder, outcome: io::Result<usize>) -> io::Result<()> {
    match outcome {
        Ok(0) => return Err(io::Error::new(io::ErrorKind::WriteZero, "the sink takes no more of the huffio stream")),
        Ok(len) => encoder.consume(len),
        Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
        Err(error) => return Err(error),
    }
    Ok(())
}

/// The `Debug` output of every adapter.
pub(super) fn describe(
    formatter: &mut std::fmt::Formatter<'_>,
    name: &str,
    inner: &dyn std::fmt::Debug,
    total_in: u64,
    total_out: u64,
) -> std::fmt::Result {
    let mut fields = formatter.debug_struct(name);
    fields.field("inner", inner).field("total_in", &total_in).field("total_out", &total_out).finish_non_exhaustive()
}
