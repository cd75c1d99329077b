//! From a slice to a stream.

use super::PIECE_LEN;
use crate::buffers::{Filling, scratch};
use crate::error::Error;
use crate::format::stream::{self, MAX_END_LEN, START_LEN};
use crate::format::{Output, rebase_crcs};
use crate::parallel::{Job, Pipeline};
use crate::plan::{Span, SpanEncoder, max_encoded_len};
use crate::stream::encoder::append_to;
use crate::stream::options::{DEFAULT_BLOCK_SIZE, Options};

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

/// Compresses `data` into the front of `output`, and returns the compressed length. The rest of `output`
/// serves as working space, and may be changed.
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
        if cfg!(feature = "threads") && self.threads > 1 && data.len() > piece_len {
            let len = self.write_pieces(data, piece_len, output.room());
            output.advance(len);
        } else {
            self.write_blocks(&mut SpanEncoder::default(), data, 0, output);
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

    /// Writes the blocks of `data` into `room` as far as they fit, and returns their whole length.
    fn write_pieces(&self, data: &[u8], piece_len: usize, mut room: &mut [u8]) -> usize {
        let mut pieces = data.chunks(piece_len).zip((0..).step_by(piece_len));
        let mut crc = 0;
        let mut len = 0_usize;
        std::thread::scope(|scope| {
            let mut pipeline = Pipeline::with_spawner(self.threads, scope);
            while !pipeline.is_full()
                && let piece @ Some(_) = pieces.next()
            {
                pipeline.push(PieceJob { options: self, blocks: Filling::default(), place: None, piece }, piece_len);
            }
            while let Some(mut job) = pipeline.pop() {
                if !job.blocks.is_empty() {
                    crc = rebase_crcs(&mut job.blocks, crc);
                    len = len.saturating_add(job.blocks.len());
                    (job.place, job.piece) = (room.split_off_mut(..job.blocks.len()), pieces.next());
                    pipeline.push(job, piece_len);
                }
            }
        });
        len
    }
}

/// A piece's place in the output is known only once those before it are encoded. So the job goes round again, to copy
/// its blocks there and encode the next piece, and no one thread has to do all the copying.
struct PieceJob<'a> {
    options: &'a Options,
    blocks: Filling,
    place: Option<&'a mut [u8]>,
    /// The data to encode, and its position.
    piece: Option<(&'a [u8], u64)>,
}

impl Job for PieceJob<'_> {
    type Scratch = SpanEncoder;

    fn run(&mut self, encoder: &mut SpanEncoder) {
        if let Some(place) = self.place.take() {
            place.copy_from_slice(&self.blocks);
        }
        self.blocks.clear();
        if let Some((data, position)) = self.piece {
            self.blocks.clear_for(self.options.max_compressed_len(data.len()));
            append_to(&mut self.blocks, |output| self.options.write_blocks(encoder, data, position, output));
        }
    }
}
