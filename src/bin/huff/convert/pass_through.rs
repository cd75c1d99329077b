//! `-dcf`: decompressing streams, and copying other data as it is.

use crate::source::PIECE_LEN;
use huffio::{MAGIC, Options};
use std::io::{self, BufReader, Cursor, Read, Write};

/// Returns how many bytes were written.
pub fn decompress_or_copy(input: impl Read, mut sink: impl Write, options: Options) -> io::Result<u64> {
    match sniff(input)? {
        (true, stream) => options.decompress_stream(stream, sink),
        (false, other) => io::copy(&mut BufReader::with_capacity(PIECE_LEN, other), &mut sink),
    }
}

/// Returns whether `input` begins with the magic number, and all of it. It waits for no more bytes than it has to.
fn sniff(mut input: impl Read) -> io::Result<(bool, impl Read)> {
    let mut front = Vec::new();
    let mut has_ended = false;
    while !has_ended && front != MAGIC && MAGIC.starts_with(&front) {
        has_ended = input.by_ref().take(1).read_to_end(&mut front)? == 0;
    }
    // A terminal tells of its end only once.
    let rest = input.take(if has_ended { 0 } else { u64::MAX });
    Ok((front == MAGIC, Cursor::new(front).chain(rest)))
}
