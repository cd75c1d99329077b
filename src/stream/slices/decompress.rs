//! Decompressing a slice in one call.
//!
//! Each block is decoded straight from the input into its part of the output, with no buffer in between. To allocate
//! the output, a first pass adds up the lengths in the block headers. With threads, the headers divide the blocks into
//! *pieces* of about [`JOB_LEN`] bytes of data, each a job with its own part of the output. Errors are reported in
//! input order.

use super::JOB_LEN;
use crate::error::Error;
use crate::format::{Block, BlockDecoder, Frame, Framer};
use crate::kernel::Backend;
use crate::parallel::{Job, Pipeline};
use crate::stream::Options;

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

/// The length of the data in `packed`, from its headers and end markers. Nothing is decoded, so no CRC is checked.
///
/// ```
/// assert_eq!(huffio::decoded_len(&huffio::compress(&[7; 1000]))?, 1000);
/// # Ok::<(), huffio::Error>(())
/// ```
///
/// # Errors
///
/// The first thing wrong with the frame of `packed` or a header in it.
pub fn decoded_len(mut packed: &[u8]) -> Result<u64, Error> {
    let mut framer = Framer::new(false);
    while !matches!(framer.pass(&mut packed)?, Frame::Finished) {}
    Ok(framer.decoded)
}

impl Options {
    /// Like [`decompress`], with these options.
    ///
    /// # Errors
    ///
    /// The same as there.
    pub fn decompress(&self, packed: &[u8], limit: usize) -> Result<Vec<u8>, Error> {
        self.decompress_to_vec(packed, limit).map(|(data, _)| data)
    }

    /// Decompresses the one stream that `packed` begins with, for a stream inside another format. Returns its data, and
    /// how many bytes of `packed` it takes up. `limit` is as for [`decompress`].
    ///
    /// ```
    /// let record = [huffio::compress(b"payload"), b"next field".to_vec()].concat();
    /// let (data, used) = huffio::Options::new().decompress_prefix(&record, 100)?;
    /// assert_eq!((&data[..], &record[used..]), (&b"payload"[..], &b"next field"[..]));
    /// # Ok::<(), huffio::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`decompress`]. What follows the stream is never one.
    pub fn decompress_prefix(&self, packed: &[u8], limit: usize) -> Result<(Vec<u8>, usize), Error> {
        self.single_stream(true).decompress_to_vec(packed, limit)
    }

    /// Like [`decompress_into`], with these options.
    ///
    /// # Errors
    ///
    /// The same as there.
    pub fn decompress_into(&self, packed: &[u8], output: &mut [u8]) -> Result<usize, Error> {
        let mut walk = Walk::new(self, packed, output.len());
        if cfg!(feature = "threads") && self.threads > 1 && output.len() > JOB_LEN {
            self.decode_pieces(&mut walk, output)?;
        } else {
            walk.decode(&mut BlockDecoder::default(), output)?;
        }
        Ok(walk.framer.decoded as usize)
    }

    /// Returns the data, and how much of `packed` was used.
    fn decompress_to_vec(&self, packed: &[u8], limit: usize) -> Result<(Vec<u8>, usize), Error> {
        let mut walk = Walk::new(self, packed, limit);
        // Decoding finds any other error again, unless an earlier block has one.
        if let Err(error @ Error::LimitExceeded { .. }) = walk.pass(u64::MAX) {
            return Err(error);
        }
        let needed = walk.framer.decoded as usize;
        // Zeroed memory is only cheap from `vec!`, which aborts on failure. So ask first.
        let mut probe = Vec::<u8>::new();
        probe.try_reserve_exact(needed).or(Err(Error::OutOfMemory { needed }))?;
        drop(std::hint::black_box(probe));
        let mut data = vec![0; needed];
        self.decompress_into(packed, &mut data)?;
        Ok((data, walk.framer.offset as usize))
    }

    /// Decodes the rest of `walk` on several threads. `output` must have room for its limit.
    fn decode_pieces<'a>(&self, walk: &mut Walk<'a>, mut output: &'a mut [u8]) -> Result<(), Error> {
        debug_assert!(output.len() >= walk.limit);
        std::thread::scope(|scope| {
            let mut pipeline = Pipeline::with_spawner(self.threads, scope);
            let mut has_more = Ok(true);
            while has_more == Ok(true) {
                let start = *walk;
                has_more = walk.pass(JOB_LEN as u64);
                let len = (walk.framer.decoded - start.framer.decoded) as usize;
                let piece;
                (piece, output) = std::mem::take(&mut output).split_at_mut(len);
                let mut job = PieceJob { walk: Walk { end: walk.framer.offset, ..start }, piece, outcome: Ok(()) };
                if pipeline.wants(len) {
                    pipeline.push(job, len);
                } else {
                    job.run(&mut pipeline.scratch);
                    job.outcome?;
                }
                while (pipeline.is_full() || has_more != Ok(true))
                    && let Some(job) = pipeline.pop()
                {
                    job.outcome?;
                }
            }
            has_more.map(drop)
        })
    }
}

/// An iterator over the blocks of a slice, which fails once they would decode to more than `limit` bytes.
#[derive(Clone, Copy)]
struct Walk<'a> {
    backend: Backend,
    packed: &'a [u8],
    framer: Framer,
    limit: usize,
    /// The offset at which to stop early.
    end: u64,
}

impl<'a> Walk<'a> {
    fn new(options: &Options, packed: &'a [u8], limit: usize) -> Self {
        let framer = Framer::new(options.single_stream);
        Self { backend: options.settings.backend, packed, framer, limit, end: u64::MAX }
    }

    fn next(&mut self) -> Result<Option<Block<&'a [u8]>>, Error> {
        while self.framer.offset < self.end {
            let offset = self.framer.offset;
            let rest = &self.packed[offset as usize..];
            match self.framer.next(rest, true)? {
                Frame::Block(header) => {
                    let bytes = rest.get(..header.block_len()).ok_or(self.framer.truncated(rest.len()))?;
                    let needed = self.framer.decoded + header.decoded_len as u64;
                    if needed > self.limit as u64 {
                        return Err(Error::LimitExceeded { offset, limit: self.limit, needed });
                    }
                    let block = self.framer.block(header, bytes);
                    self.framer.pass_block(header, bytes);
                    return Ok(Some(block));
                }
                Frame::Start(_) | Frame::Padding(_) | Frame::End(_) => {}
                Frame::Finished | Frame::Incomplete => break,
            }
        }
        Ok(None)
    }

    /// Skips blocks until they add up to `len` bytes of data or more, or returns false if they end first.
    fn pass(&mut self, len: u64) -> Result<bool, Error> {
        let start = self.framer.decoded;
        while self.framer.decoded - start < len {
            if self.next()?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Decodes the remaining blocks into the front of `output`, which has room for them.
    fn decode(&mut self, decoder: &mut BlockDecoder, mut output: &mut [u8]) -> Result<(), Error> {
        while let Some(block) = self.next()? {
            let data;
            (data, output) = output.split_at_mut(block.header.decoded_len);
            decoder.decode(self.backend, &block, data)?;
        }
        Ok(())
    }
}

/// Some blocks, and the part of the output that they fill.
struct PieceJob<'a> {
    walk: Walk<'a>,
    piece: &'a mut [u8],
    outcome: Result<(), Error>,
}

impl Job for PieceJob<'_> {
    type Scratch = BlockDecoder;

    fn run(&mut self, decoder: &mut BlockDecoder) {
        self.outcome = self.walk.decode(decoder, self.piece);
    }
}
