//! The decoder state machine.
//!
//! An adapter calls [`Decoder::step`] until it has data, and fills [`Decoder::input_space`] when asked to. It can stop
//! between any two calls and go on later. A block is handed out only after its CRC has been checked.

use super::input::Input;
use super::pipeline::{Job, Pipeline};
use super::{Frame, Framer, Options};
use crate::buffers::{clear_for, scratch};
use crate::error::Error;
use crate::format::{Block, BlockDecoder, Header};
use crate::kernel::Backend;
use std::ops::Range;

/// Where reading past the stream does no harm, small blocks are fetched this many bytes at a time.
const MIN_READ: usize = 4096;

pub(crate) enum Step {
    /// Fill [`Decoder::input_space`].
    NeedsInput,
    /// Something was done; call again.
    Progressed,
    /// This many bytes went straight into the caller's buffer.
    Delivered(usize),
    /// [`Decoder::buffered`] has data, or is empty because the data has ended.
    Ready,
}

pub(crate) struct Decoder {
    backend: Backend,
    framer: Framer,
    input: Input,
    /// How many unread bytes `input` should have next.
    wanted: usize,
    /// The last block, unless it went straight to the caller, and the part of it that is still to be handed out.
    output: Vec<u8>,
    unread: Range<usize>,
    /// Where in the data the next byte handed out lies. After a seek it can be ahead of the framer.
    position: u64,
    /// The first error in stream order. It is reported once the jobs in flight are handed out, and ever after.
    error: Option<Error>,
    blocks: BlockDecoder,
    pipeline: Pipeline<DecodeJob>,
    /// Whether to hand out all jobs in flight before asking for more input.
    is_draining: bool,
}

impl Decoder {
    pub(crate) fn new(options: Options) -> Self {
        Self {
            backend: options.settings.backend,
            framer: Framer::new(options.single_stream),
            input: Input::default(),
            wanted: 0,
            output: Vec::new(),
            unread: 0..0,
            position: 0,
            error: None,
            blocks: BlockDecoder::default(),
            pipeline: Pipeline::new(options.threads),
            is_draining: false,
        }
    }

    /// A framer at the start of this decoder's input.
    pub(crate) fn first_framer(&self) -> Framer {
        Framer::new(self.framer.single_stream)
    }

    /// Goes on with input from `framer`'s offset, handing out data from `position`, which is not before it.
    pub(crate) fn restart(&mut self, framer: Framer, position: u64) {
        self.pipeline.clear();
        self.input.clear();
        (self.framer, self.position, self.unread, self.error) = (framer, position, 0..0, None);
    }

    /// Moves to `position` if that needs no input, and says whether it did.
    pub(crate) fn move_within_block(&mut self, position: u64) -> bool {
        let block_start = self.position - self.unread.start as u64;
        let is_within = position >= block_start && position - block_start <= self.unread.end as u64;
        if is_within {
            (self.position, self.unread.start) = (position, (position - block_start) as usize);
        }
        is_within
    }

    pub(crate) fn position(&self) -> u64 {
        self.position
    }

    /// How much input has been used.
    pub(crate) fn total_in(&self) -> u64 {
        self.framer.offset
    }

    /// How much input has been supplied.
    pub(crate) fn total_supplied(&self) -> u64 {
        self.framer.offset + self.input.unread().len() as u64
    }

    #[inline]
    pub(crate) fn buffered(&self) -> &[u8] {
        &self.output[self.unread.clone()]
    }

    #[inline]
    pub(crate) fn consume(&mut self, len: usize) {
        let len = len.min(self.unread.len());
        self.unread.start += len;
        self.position += len as u64;
    }

    /// Moves buffered data into `buffer`, and returns how much.
    #[inline]
    pub(crate) fn copy_buffered(&mut self, buffer: &mut [u8]) -> usize {
        let len = buffer.len().min(self.unread.len());
        buffer[..len].copy_from_slice(&self.buffered()[..len]);
        self.consume(len);
        len
    }

    /// Not empty after [`Step::NeedsInput`]. For a single stream it never reaches past the end marker.
    pub(crate) fn input_space(&mut self) -> &mut [u8] {
        self.input.space(self.wanted)
    }

    /// Notes that `len` bytes of the space were filled; zero is the end of the input.
    pub(crate) fn supply(&mut self, len: usize) {
        assert!(self.input.unread().len() + len <= self.wanted, "the source claims to have read more than fits");
        self.input.fill(len);
    }

    /// For when input cannot be had: returns true if there is data to hand out first.
    pub(crate) fn drain(&mut self) -> bool {
        self.is_draining = !self.pipeline.is_empty();
        self.is_draining
    }

    /// Does at most one block's work. A block that fits in `direct` may be decoded straight into it.
    pub(crate) fn step(&mut self, direct: &mut [u8]) -> Result<Step, Error> {
        if !self.unread.is_empty() {
            return Ok(Step::Ready);
        }
        if self.error.is_none() && !self.pipeline.is_full() {
            match self.advance(direct) {
                // Reading between blocks may wait for ever, since the sender may have flushed there. So it must not
                // hold up the blocks in flight.
                Ok(Step::NeedsInput)
                    if !self.pipeline.is_empty() && (self.is_draining || self.input.unread().is_empty()) => {}
                Ok(Step::Ready) => {}
                Ok(step) => return Ok(step),
                Err(error) => self.error = Some(error),
            }
        }
        if self.collect_job() {
            return Ok(Step::Progressed);
        }
        self.error.clone().map_or(Ok(Step::Ready), Err)
    }

    /// Deals with the next frame of the input. [`Step::Ready`] means that there is none.
    fn advance(&mut self, direct: &mut [u8]) -> Result<Step, Error> {
        let available = self.input.unread().len();
        let known_len = match self.framer.next(self.input.unread(), self.input.has_ended)? {
            Frame::Finished => return Ok(Step::Ready),
            Frame::Filler(len) | Frame::End(len) => {
                self.input.take(len);
                return Ok(Step::Progressed);
            }
            Frame::Block(header) if header.block_len() <= available => return self.decode(header, direct),
            Frame::Block(_) if self.input.has_ended => return Err(self.framer.truncated(available)),
            Frame::Block(header) => header.block_len() + self.framer.shortest_end(),
            Frame::Incomplete => self.framer.known_len(self.input.unread()),
        };
        self.wanted = if self.framer.single_stream { known_len } else { MIN_READ.max(known_len + Framer::LOOKAHEAD) };
        Ok(Step::NeedsInput)
    }

    fn decode(&mut self, header: Header, direct: &mut [u8]) -> Result<Step, Error> {
        let start = self.framer.decoded;
        let len = header.decoded_len;
        let block = self.framer.pass_block(header, self.input.take(header.block_len()));
        let unwanted = self.position.saturating_sub(start);
        if unwanted > 0 && unwanted >= len as u64 {
            return Ok(Step::Progressed);
        }
        self.unread = 0..0;
        // A block that a seek landed within is often the only one read, so it starts no reading ahead.
        if unwanted == 0 && self.pipeline.offer(len, |job| job.prepare(self.backend, &block)) {
            return Ok(Step::Progressed);
        }
        if unwanted == 0 && (1..=direct.len()).contains(&len) {
            self.blocks.decode(self.backend, &block, &mut direct[..len])?;
            self.position += len as u64;
            return Ok(Step::Delivered(len));
        }
        self.blocks.decode(self.backend, &block, scratch(&mut self.output, len))?;
        self.unread = unwanted as usize..len;
        Ok(Step::Progressed)
    }

    /// Waits for the oldest job, if there is one.
    fn collect_job(&mut self) -> bool {
        let Some(job) = self.pipeline.oldest() else { return false };
        if let Some(error) = job.error.take() {
            self.error = Some(error);
            self.pipeline.clear();
        } else {
            std::mem::swap(&mut self.output, &mut job.output);
            self.unread = 0..job.block.as_ref().map_or(0, |block| block.header.decoded_len);
        }
        self.is_draining &= !self.pipeline.is_empty();
        true
    }
}

/// One block, on its way through a worker.
#[derive(Default)]
struct DecodeJob {
    backend: Backend,
    block: Option<Block<Vec<u8>>>,
    output: Vec<u8>,
    error: Option<Error>,
    decoder: BlockDecoder,
}

impl DecodeJob {
    fn prepare(&mut self, backend: Backend, block: &Block<&[u8]>) {
        let mut bytes: Vec<u8> = self.block.take().map(|block| block.bytes).unwrap_or_default();
        clear_for(&mut bytes, block.bytes.len());
        bytes.extend_from_slice(block.bytes);
        self.backend = backend;
        self.block =
            Some(Block { bytes, header: block.header, offset: block.offset, previous_crc: block.previous_crc });
    }
}

impl Job for DecodeJob {
    fn run(&mut self) {
        if let Some(block) = &self.block {
            self.error =
                self.decoder.decode(self.backend, block, scratch(&mut self.output, block.header.decoded_len)).err();
        }
    }
}
