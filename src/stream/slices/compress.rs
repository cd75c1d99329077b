//! From a slice to a stream.

use super::PIECE_LEN;
use crate::buffers::scratch;
use crate::error::Error;
use crate::format::stream::{self, MAX_END_LEN, START_LEN};
use crate::format::{Output, rebase_crcs};
use crate::plan::{Span, SpanEncoder, max_encoded_len};
use crate::stream::options::{DEFAULT_BLOCK_SIZE, Options};
use crate::stream::workers::{Workers, lock};
use std::collections::BTreeMap;
use std::sync::Mutex;

/// Compresses `data` with the default [`Options`], into the same bytes that a [`HuffWriter`](crate::HuffWriter) makes.
///
/// ```
/// let packed = huffio::compress(&[7; 1000]);
/// assert!(packed.len() < 20);
/// assert_eq!(huffio::decompress(&packed, 1000)?, [7; 1000]);
/// # Ok::<(), huffio::Error>(())
/// ```
pub fn compress(data: &[u8]) -> Vec<u8> {
    Options::new().compress(data)
}

/// Compresses `data` into the front of `output`, and returns the compressed length.
///
/// # Errors
///
/// [`Error::OutputTooSmall`] if the result does not fit. It always fits in [`max_compressed_len`] bytes.
pub fn compress_into(data: &[u8], output: &mut [u8]) -> Result<usize, Error> {
    Options::new().compress_into(data, output)
}

/// The most that `len` bytes can become with the default block size and no flushes. It saturates at `usize::MAX`.
pub const fn max_compressed_len(len: usize) -> usize {
    max_stream_len(len, DEFAULT_BLOCK_SIZE)
}

const fn max_stream_len(len: usize, block_size: usize) -> usize {
    let overhead = len.div_ceil(block_size).saturating_mul(max_encoded_len(block_size) - block_size);
    len.saturating_add(overhead).saturating_add(START_LEN + MAX_END_LEN)
}

impl Options {
    /// Like [`compress`], with these options.
    pub fn compress(&self, data: &[u8]) -> Vec<u8> {
        let mut packed = vec![0; self.max_compressed_len(data.len())];
        let mut output = Output::new(&mut packed);
        self.write_stream(data, &mut output);
        let len = output.position();
        packed.truncate(len);
        packed.shrink_to_fit();
        packed
    }

    /// Like [`compress_into`], with these options.
    ///
    /// # Errors
    ///
    /// [`Error::OutputTooSmall`] if the result does not fit.
    pub fn compress_into(&self, data: &[u8], output: &mut [u8]) -> Result<usize, Error> {
        let available = output.len();
        let mut output = Output::new(output);
        self.write_stream(data, &mut output);
        match output.position() {
            len if len <= available => Ok(len),
            needed => Err(Error::OutputTooSmall { available, needed }),
        }
    }

    /// Like [`max_compressed_len`], for this block size.
    pub const fn max_compressed_len(&self, len: usize) -> usize {
        max_stream_len(len, self.block_size)
    }

    fn write_stream(&self, data: &[u8], output: &mut Output<'_>) {
        stream::write_start(self.settings.version, output);
        let piece_len = PIECE_LEN.next_multiple_of(self.block_size);
        match Workers::start(self.threads.min(data.len().div_ceil(piece_len))) {
            Some(workers) => self.write_pieces(&workers, data, piece_len, output),
            None => self.write_blocks(&mut SpanEncoder::default(), data, 0, output),
        }
        stream::write_end(data.len() as u64, output);
    }

    /// Writes the blocks of `data`, which lies at `position` in the stream, with CRCs that run on from zero.
    fn write_blocks(&self, encoder: &mut SpanEncoder, data: &[u8], mut position: u64, output: &mut Output<'_>) {
        let mut crc = 0;
        let mut spare = Vec::new();
        for data in data.chunks(self.block_size) {
            let span = Span { data, position };
            let most = max_encoded_len(data.len());
            if output.room().len() >= most {
                let len = encoder.encode(self.settings, span, &mut crc, output.room());
                output.advance(len);
            } else {
                let len = encoder.encode(self.settings, span, &mut crc, scratch(&mut spare, most));
                output.put(&spare[..len]);
            }
            position += data.len() as u64;
        }
    }

    fn write_pieces(&self, workers: &Workers, data: &[u8], piece_len: usize, output: &mut Output<'_>) {
        let pieces = Mutex::new(data.chunks(piece_len).enumerate());
        let assembly = Mutex::new(Assembly { output, crc: 0, next: 0, early: BTreeMap::new(), spare: Vec::new() });
        let next_piece = || lock(&pieces).next();
        workers.run_on_each(|| {
            let (mut encoder, mut blocks): (SpanEncoder, Vec<u8>) = Default::default();
            while let Some((index, piece)) = next_piece() {
                blocks.resize(self.max_compressed_len(piece.len()), 0);
                let mut output = Output::new(&mut blocks);
                self.write_blocks(&mut encoder, piece, (index * piece_len) as u64, &mut output);
                let len = output.position();
                blocks.truncate(len);
                let mut assembly = lock(&assembly);
                blocks = assembly.exchange(index, blocks);
            }
        });
    }
}

/// Puts encoded pieces in order. No thread waits for its turn: whoever brings the missing piece writes out the rest.
struct Assembly<'a, 'buffer> {
    output: &'a mut Output<'buffer>,
    crc: u32,
    next: usize,
    early: BTreeMap<usize, Vec<u8>>,
    spare: Vec<Vec<u8>>,
}

impl Assembly<'_, '_> {
    /// Takes the blocks of piece `index`, and returns an empty buffer.
    fn exchange(&mut self, index: usize, blocks: Vec<u8>) -> Vec<u8> {
        self.early.insert(index, blocks);
        while let Some(mut blocks) = self.early.remove(&self.next) {
            self.crc = rebase_crcs(&mut blocks, self.crc);
            self.output.put(&blocks);
            self.next += 1;
            self.spare.push(blocks);
        }
        self.spare.pop().unwrap_or_default()
    }
}
