//! What the fuzz targets share.

pub mod checksums;
pub mod data;
#[path = "../../tests/plain/mod.rs"]
pub mod plain;
pub mod prepared;

use huffio::{Error, HuffReader, Options};
use std::io::{self, Read};

/// The most data that a run may decode to. A few bytes can claim far more, and would slow the search to a crawl.
pub const LIMIT: usize = 1 << 18;

/// Gives at most `step` bytes a call, and `WouldBlock` on every other one.
struct Trickle<'a> {
    rest: &'a [u8],
    step: usize,
    blocks: bool,
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.blocks = !self.blocks;
        if self.blocks {
            Err(io::ErrorKind::WouldBlock.into())
        } else {
            (&mut self.rest).take(self.step as u64).read(buffer)
        }
    }
}

/// Reads `packed`, which arrives `step` bytes at a time, into a buffer of `read_size`. Returns the data handed out and
/// the error that ended it.
pub fn read_in_pieces(packed: &[u8], options: Options, step: usize, read_size: usize) -> (Vec<u8>, Option<Error>) {
    let mut reader = HuffReader::with_options(Trickle { rest: packed, step, blocks: false }, options);
    let mut data = Vec::new();
    let mut buffer = vec![0; read_size];
    loop {
        match reader.read(&mut buffer) {
            Ok(0) => return (data, None),
            Ok(len) => data.extend_from_slice(&buffer[..len]),
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
            Err(error) => return (data, Some(error.downcast().expect("the source has no other errors"))),
        }
    }
}
