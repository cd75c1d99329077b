//! The I/O for an [`Explorer`], the state machine that builds a seek index from an input's stored indexes or block
//! headers. It requests lengths, seeks and reads, and this file performs them on a `Read + Seek` source.

use super::common::uninterrupted;
use crate::stream::{Exploration, Explorer, Request};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};

/// Performs one `request` and tells `explorer` the result. The explorer's offsets count from `base` in `source`.
pub(super) fn serve(
    request: Request,
    explorer: &mut Explorer,
    source: &mut (impl Read + Seek),
    base: u64,
) -> io::Result<()> {
    match request {
        Request::Length => {
            explorer.set_input_len(source.seek(SeekFrom::End(0)).ok().map(|end| end.saturating_sub(base)))
        }
        Request::MoveTo(offset) => _ = source.seek(SeekFrom::Start(base + offset))?,
        // Unlike `seek`, this lets a `BufReader` keep its buffer.
        Request::MoveBy(distance) => source.seek_relative(distance)?,
        Request::Read => match uninterrupted(|| source.read(explorer.space())) {
            Err(error) if error.kind() == ErrorKind::WouldBlock && explorer.skip_blocked_read() => {}
            outcome => explorer.supply(outcome?)?,
        },
    }
    Ok(())
}

/// Indexes all of the input, which begins at `base` in `source`. The outer error is the source's, and the inner one
/// says what is wrong with the input.
pub(super) fn explore_all(
    explorer: &mut Explorer,
    source: &mut (impl Read + Seek),
    base: u64,
) -> io::Result<Result<(), crate::error::Error>> {
    explorer.begin(u64::MAX, u64::MAX);
    loop {
        match explorer.step() {
            Ok(Exploration::Needs(request)) => serve(request, explorer, source, base)?,
            outcome => return Ok(outcome.map(drop)),
        }
    }
}
