//! What the adapters share: errors as `std::io` has them, retries, and `Debug` output.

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

pub(super) fn check_open(encoder: &Encoder) -> io::Result<()> {
    if encoder.is_open() { Ok(()) } else { Err(io::Error::other("write to a huffio stream that is already finished")) }
}

/// Tells `encoder` what a write of its pending bytes came to.
pub(super) fn note_write(encoder: &mut Encoder, outcome: io::Result<usize>) -> io::Result<()> {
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
