//! From a stream in a slice to its data.

use super::PIECE_LEN;
use crate::error::Error;
use crate::format::{Block, BlockDecoder};
use crate::stream::workers::{Workers, lock};
use crate::stream::{Frame, Framer, Options};
use std::sync::{Mutex, PoisonError};

/// Decompresses `packed`: one stream, or several joined ones.
///
/// `limit` is the most bytes that the result may have. It is checked against the block headers before anything is
/// allocated, so set it to what you can afford: nine bytes of input can stand for a mebibyte.
///
/// # Errors
///
/// [`Error::LimitExceeded`], [`Error::OutOfMemory`], or the first thing wrong with `packed`.
pub fn decompress(packed: &[u8], limit: usize) -> Result<Vec<u8>, Error> {
    Options::new().decompress(packed, limit)
}

/// Decompresses `packed` into the front of `output`, and returns the decoded length.
///
/// # Errors
///
/// [`Error::LimitExceeded`] if `output` is too short, or the first thing wrong with `packed`. `output` may have been
/// written to even so.
pub fn decompress_into(packed: &[u8], output: &mut [u8]) -> Result<usize, Error> {
    Options::new().decompress_into(packed, output)
}

impl Options {
    /// Like [`decompress`], with these options.
    ///
    /// # Errors
    ///
    /// The same as there.
    pub fn decompress(&self, packed: &[u8], limit: usize) -> Result<Vec<u8>, Error> {
        let mut walk = Walk::new(self, packed, limit);
        let mut needed = 0;
        loop {
            match walk.next() {
                Ok(Some(block)) => needed += block.header.decoded_len,
                Err(error @ Error::LimitExceeded { .. }) => return Err(error),
                // Decoding finds any other error again, unless an earlier block has one.
                Ok(None) | Err(_) => break,
            }
        }
        // Zeroed memory is only cheap from `vec!`, which aborts on failure. So ask first.
        let mut probe = Vec::<u8>::new();
        probe.try_reserve_exact(needed).or(Err(Error::OutOfMemory { needed }))?;
        drop(std::hint::black_box(probe));
        let mut data = vec![0; needed];
        self.decompress_into(packed, &mut data)?;
        Ok(data)
    }

    /// Like [`decompress_into`], with these options.
    ///
    /// # Errors
    ///
    /// The same as there.
    pub fn decompress_into(&self, packed: &[u8], output: &mut [u8]) -> Result<usize, Error> {
        let workers = Workers::start(self.threads.min(output.len().div_ceil(PIECE_LEN)));
        let tasks = Mutex::new(Tasks { walk: Walk::new(self, packed, output.len()), output, failure: None });
        let next_task = || lock(&tasks).next();
        let work = || {
            let mut decoder = BlockDecoder::default();
            while let Some((block, data)) = next_task() {
                if let Err(error) = decoder.decode(self.settings.backend, &block, data) {
                    let mut tasks = lock(&tasks);
                    tasks.fail(block.offset, error);
                }
            }
        };
        match workers {
            Some(workers) => workers.run_on_each(work),
            None => work(),
        }
        let tasks = tasks.into_inner().unwrap_or_else(PoisonError::into_inner);
        tasks.failure.map_or(Ok(tasks.walk.framer.decoded as usize), |(_, error)| Err(error))
    }
}

/// The blocks of a slice, for as long as they decode to no more than `limit` bytes.
struct Walk<'a> {
    packed: &'a [u8],
    framer: Framer,
    limit: usize,
}

impl<'a> Walk<'a> {
    fn new(options: &Options, packed: &'a [u8], limit: usize) -> Self {
        Self { packed, framer: Framer::new(options.single_stream), limit }
    }

    fn next(&mut self) -> Result<Option<Block<&'a [u8]>>, Error> {
        loop {
            let offset = self.framer.offset;
            let rest = &self.packed[self.framer.offset as usize..];
            match self.framer.next(rest, true)? {
                Frame::Block(header) => {
                    let bytes = rest.get(..header.block_len()).ok_or(self.framer.truncated(rest.len()))?;
                    let needed = self.framer.decoded + header.decoded_len as u64;
                    if needed > self.limit as u64 {
                        return Err(Error::LimitExceeded { offset, limit: self.limit, needed });
                    }
                    return Ok(Some(self.framer.pass_block(header, bytes)));
                }
                Frame::Filler(_) | Frame::End(_) => {}
                Frame::Finished | Frame::Incomplete => return Ok(None),
            }
        }
    }
}

/// A block and the part of the output that it fills.
type Task<'a> = (Block<&'a [u8]>, &'a mut [u8]);

struct Tasks<'a> {
    walk: Walk<'a>,
    /// What no task has been given yet.
    output: &'a mut [u8],
    /// The earliest error so far, with the offset of its block.
    failure: Option<(u64, Error)>,
}

impl<'a> Tasks<'a> {
    fn next(&mut self) -> Option<Task<'a>> {
        if self.failure.is_some() {
            return None;
        }
        let block = self.walk.next().unwrap_or_else(|error| {
            self.fail(u64::MAX, error);
            None
        })?;
        Some((block, self.output.split_off_mut(..block.header.decoded_len)?))
    }

    fn fail(&mut self, offset: u64, error: Error) {
        if self.failure.as_ref().is_none_or(|&(earliest, _)| offset < earliest) {
            self.failure = Some((offset, error));
        }
    }
}
