//! From a slice to a stream.

use super::JOB_LEN;
use super::sink::{Sink, Target};
use crate::buffers::Filling;
use crate::error::Error;
use crate::format::rebase_crcs;
use crate::format::stream::{self, MAX_END_LEN, MAX_START_LEN};
use crate::parallel::{Job, Pipeline};
use crate::plan::{Plan, Span, SpanEncoder, Tracker, full_span, max_encoded_len, min_span};
use crate::stream::encoder::append_to;
use crate::stream::index::Recorder;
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

/// Compresses `data` into the front of `output`, and returns the compressed length. The rest of `output` stays as it
/// is.
///
/// # Errors
///
/// [`Error::OutputTooSmall`] if the result does not fit. It always fits in [`max_compressed_len`] bytes. The part
/// that did fit may have been written.
pub fn compress_into(data: &[u8], output: &mut [u8]) -> Result<usize, Error> {
    Options::new().compress_into(data, output)
}

/// The most that `len` bytes can become with the default block size and no flushes. It saturates at `usize::MAX`.
pub const fn max_compressed_len(len: usize) -> usize {
    max_stream_len(len, DEFAULT_BLOCK_SIZE)
}

const fn max_stream_len(len: usize, block_size: usize) -> usize {
    let overhead = len.div_ceil(min_span(block_size)).saturating_mul(max_encoded_len(block_size) - block_size);
    // No slice is long enough for the longest total.
    len.saturating_add(overhead).saturating_add(MAX_START_LEN + MAX_END_LEN - 1)
}

impl Options {
    /// Like [`compress`], with these options.
    pub fn compress(&self, data: &[u8]) -> Vec<u8> {
        let mut packed = Vec::new();
        self.write_stream(data, Target::Growing { packed: &mut packed, most: self.max_compressed_len(data.len()) });
        packed.shrink_to_fit();
        packed
    }

    /// Like [`compress_into`], with these options.
    ///
    /// # Errors
    ///
    /// [`Error::OutputTooSmall`] if the result does not fit.
    pub fn compress_into(&self, data: &[u8], output: &mut [u8]) -> Result<usize, Error> {
        let (available, mut needed) = (output.len(), 0);
        self.write_stream(data, Target::Fixed { room: output, len: &mut needed });
        if needed <= available { Ok(needed) } else { Err(Error::OutputTooSmall { available, needed }) }
    }

    /// Like [`max_compressed_len`], for this block size, and with the index if one is stored.
    pub const fn max_compressed_len(&self, len: usize) -> usize {
        let index_len = if self.seek_index { Recorder::max_len(len, full_span(self.block_size)) } else { 0 };
        max_stream_len(len, self.block_size).saturating_add(index_len)
    }

    fn write_stream(&self, data: &[u8], target: Target<'_>) {
        let mut sink = Sink { target, recorder: self.recorder() };
        let mut frames = Filling::default();
        frames.clear_for(MAX_END_LEN + max_encoded_len(data.len().min(self.block_size)));
        append_to(&mut frames, |output| stream::write_start(self.settings.version, output));
        sink.put(&frames);
        let piece_len = JOB_LEN.next_multiple_of(self.block_size);
        if cfg!(feature = "threads") && self.threads > 1 && data.len() > piece_len {
            self.write_pieces(data, piece_len, &mut sink);
        } else {
            let (mut tracker, mut encoder, mut plan) = (Tracker::default(), SpanEncoder::default(), Plan::default());
            let mut rest = Span { data, position: 0 };
            let mut crc = 0;
            frames.clear();
            while !rest.data.is_empty() {
                self.plan(&mut encoder, &mut tracker, rest, &mut plan);
                let len = encoder.encode(&self.settings, rest, &plan, &mut crc, frames.room());
                sink.put(&frames.room()[..len]);
                rest = rest.part(plan.len()..rest.data.len());
            }
        }
        if let Some(recorder) = sink.recorder.take() {
            sink.put(&recorder.finish());
        }
        frames.clear();
        append_to(&mut frames, |output| stream::write_end(data.len() as u64, output));
        sink.put(&frames);
    }

    fn write_pieces(&self, data: &[u8], piece_len: usize, sink: &mut Sink<'_>) {
        /// With tiny blocks, the plans of a whole piece would take far more memory than its data.
        const MAX_PLANS: usize = 1024;
        let mut rest = Span { data, position: 0 };
        let mut tracker = Tracker::default();
        let mut next_piece = |encoder: &mut SpanEncoder| {
            let start = rest;
            let mut plans = Vec::new();
            let mut len = 0;
            while !rest.data.is_empty() && len < full_span(piece_len) && plans.len() < MAX_PLANS {
                let mut plan = Plan::default();
                self.plan(encoder, &mut tracker, rest, &mut plan);
                rest = rest.part(plan.len()..rest.data.len());
                len += plan.len();
                plans.push(plan);
            }
            (len > 0).then(|| Piece { data: start.part(0..len), plans })
        };
        let mut crc = 0;
        std::thread::scope(|scope| {
            let mut pipeline = Pipeline::with_spawner(self.threads, scope);
            while !pipeline.is_full()
                && let piece @ Some(_) = next_piece(&mut pipeline.scratch)
            {
                pipeline.push(PieceJob { options: self, blocks: Filling::default(), place: None, piece }, piece_len);
            }
            while let Some(mut job) = pipeline.pop() {
                if !job.blocks.is_empty() {
                    crc = rebase_crcs(&mut job.blocks, crc);
                    job.place = sink.place(&job.blocks);
                    job.piece = next_piece(&mut pipeline.scratch);
                    pipeline.push(job, piece_len);
                }
            }
        });
    }
}

/// A piece's place in the output is known only once those before it are encoded. So the job goes round again, to copy
/// its blocks there and encode the next piece, and no one thread has to do all the copying.
struct PieceJob<'a> {
    options: &'a Options,
    blocks: Filling,
    place: Option<&'a mut [u8]>,
    piece: Option<Piece<'a>>,
}

struct Piece<'a> {
    data: Span<'a>,
    /// One for each span.
    plans: Vec<Plan>,
}

impl Job for PieceJob<'_> {
    type Scratch = SpanEncoder;

    fn run(&mut self, encoder: &mut SpanEncoder) {
        if let Some(place) = self.place.take() {
            place.copy_from_slice(&self.blocks);
        }
        self.blocks.clear();
        if let Some(Piece { data, plans }) = &self.piece {
            self.blocks.clear_for(plans.iter().map(|plan| max_encoded_len(plan.len())).sum());
            let mut rest = *data;
            let mut crc = 0;
            for plan in plans {
                let len = encoder.encode(&self.options.settings, rest, plan, &mut crc, self.blocks.room());
                self.blocks.advance(len);
                rest = rest.part(plan.len()..rest.data.len());
            }
        }
    }
}
