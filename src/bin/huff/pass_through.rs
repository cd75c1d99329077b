//! Telling streams from other data, which `-dcf` copies as it is.

use std::io::{self, Cursor, Read};

const MAGIC: &[u8] = b"\xB7HUF";

/// Returns whether `input` begins with the magic number, and all of it. It waits for no more bytes than it has to.
pub fn sniff(mut input: impl Read) -> io::Result<(bool, impl Read)> {
    let mut front = Vec::new();
    let mut has_ended = false;
    while !has_ended && front != MAGIC && MAGIC.starts_with(&front) {
        has_ended = input.by_ref().take(1).read_to_end(&mut front)? == 0;
    }
    // A terminal tells of its end only once.
    let rest = input.take(if has_ended { 0 } else { u64::MAX });
    Ok((front == MAGIC, Cursor::new(front).chain(rest)))
}
