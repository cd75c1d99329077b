//! The decoder state machine.
//!
//! An adapter calls [`Decoder::step`] until it has data, and fills [`Decoder::input_space`] when asked to. It can stop
//! between any two calls and go on later. A block is handed out only after its CRC has been checked.

mod job;
mod salvage;

use super::Options;
use super::input::{HISTORY_LEN, Input};
use crate::buffers::scratch;
use crate::error::Error;
use crate::format::{Frame, Framer, Header};
use crate::kernel::Backend;
use crate::parallel::Pipeline;
use job::{Buffers, DecodeJob};
use salvage::Salvage;
pub(crate) use salvage::Skip;
use std::ops::Range;

/// Where reading past the stream does no harm, small blocks are fetched this many bytes at a time.
const MIN_READ: usize = 4000;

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
    /// In front of the unread input. After an error, that begins with what failed.
    framer: Framer,
    input: Input,
    /// How many unread bytes `input` should have next.
    wanted: usize,
    /// How much input has been passed since the last block.
    gap: u64,
    /// The last block, unless it went straight to the caller, and the part of it that is still to be handed out.
    output: Vec<u8>,
    unread: Range<usize>,
    /// Where in the data the next byte handed out lies. After a seek it can be ahead of the framer.
    position: u64,
    /// A CRC or an end marker has confirmed the lengths of the blocks up to this position.
    confirmed: u64,
    /// If known, the position after which the input holds no more data.
    data_end: Option<u64>,
    /// The first error in stream order. It is reported once the jobs in flight are handed out.
    error: Option<Error>,
    is_error_reported: bool,
    pipeline: Pipeline<DecodeJob>,
    spare: Vec<Buffers>,
    /// Whether to hand out all jobs in flight before asking for more input.
    is_draining: bool,
    /// Made when damage is first skipped.
    salvage: Option<Box<Salvage>>,
}

impl Decoder {
    pub(crate) fn new(options: Options) -> Self {
        Self {
            backend: options.settings.backend,
            framer: Framer::new(options.single_stream),
            input: Input::default(),
            wanted: 0,
            gap: 0,
            output: Vec::new(),
            unread: 0..0,
            position: 0,
            confirmed: 0,
            data_end: None,
            error: None,
            is_error_reported: false,
            pipeline: Pipeline::new(options.threads),
            spare: Vec::new(),
            is_draining: false,
            salvage: None,
        }
    }

    /// Begins on another input, keeping the buffers.
    pub(crate) fn reset(&mut self) {
        self.restart(self.first_framer(), 0);
        (self.confirmed, self.data_end, self.salvage) = (0, None, None);
    }

    /// A framer at the start of this decoder's input.
    pub(crate) fn first_framer(&self) -> Framer {
        Framer::new(self.framer.single_stream)
    }

    /// Goes on with input from `framer`'s offset, handing out data from `position`, which is not before it.
    pub(crate) fn restart(&mut self, framer: Framer, position: u64) {
        self.spare.extend(self.pipeline.cancel().map(|job| job.buffers));
        self.input.clear();
        (self.framer, self.gap, self.position, self.unread) = (framer, 0, position, 0..0);
        (self.error, self.is_error_reported, self.is_draining) = (None, false, false);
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

    pub(crate) fn confirmed(&self) -> u64 {
        self.confirmed
    }

    /// Notes that the lengths of the blocks up to `position` are right, so that they can be passed without decoding.
    pub(crate) fn confirm(&mut self, position: u64) {
        self.confirmed = self.confirmed.max(position);
    }

    /// Notes that no data follows `position`, so that the end can be reported once without reading the padding there.
    pub(crate) fn end_at(&mut self, position: u64) {
        self.data_end = Some(position);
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
    pub(crate) fn has_buffered(&self) -> bool {
        !self.unread.is_empty()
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
        match (buffer, self.buffered()) {
            // Parsers read byte by byte, and a call to `memcpy` would cost more than all the rest.
            ([only], [first, ..]) => *only = *first,
            (buffer, buffered) => buffer[..len].copy_from_slice(&buffered[..len]),
        }
        self.consume(len);
        len
    }

    /// Not empty after [`Step::NeedsInput`]. For a single stream it never reaches past the end marker.
    pub(crate) fn input_space(&mut self) -> &mut [u8] {
        self.input.space(self.wanted)
    }

    /// Notes that `len` bytes of the space were filled; zero is the end of the input.
    pub(crate) fn supply(&mut self, len: usize) {
        self.input.fill(len, self.wanted);
    }

    /// For when input cannot be had: returns true if there is data to hand out first.
    pub(crate) fn drain(&mut self) -> bool {
        self.is_draining = !self.pipeline.is_empty();
        self.is_draining
    }

    /// Does at most one block's work. A block that fits in `direct` may be decoded straight into it.
    ///
    /// An error comes again at every call, unless it is the end of the input: a file may grow, so the next call asks
    /// for more. So it does after a clean end.
    pub(crate) fn step(&mut self, direct: &mut [u8]) -> Result<Step, Error> {
        if self.has_buffered() {
            return Ok(Step::Ready);
        }
        if self.is_error_reported && matches!(self.error, Some(Error::Truncated { .. })) && !self.is_skipping() {
            (self.error, self.is_error_reported, self.input.has_ended) = (None, false, false);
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
        if self.pop_job() {
            return Ok(Step::Progressed);
        }
        if let Some(error) = &self.error {
            self.is_error_reported = true;
            return Err(error.clone());
        }
        (self.input.has_ended, self.data_end) = (false, None);
        Ok(Step::Ready)
    }

    /// Deals with the next frame of the input. [`Step::Ready`] means that there is none, or none before the jobs in
    /// flight are handed out.
    fn advance(&mut self, direct: &mut [u8]) -> Result<Step, Error> {
        let available = self.input.unread().len();
        let mut framer = self.framer;
        let known_len = match framer.next(self.input.unread(), self.input.has_ended)? {
            Frame::Finished => return Ok(Step::Ready),
            Frame::Padding(_) if self.data_end == Some(framer.decoded) => return Ok(Step::Ready),
            Frame::Start(len) | Frame::Padding(len) | Frame::End(len) => {
                // If a job fails, all input since its block is needed again.
                if !self.pipeline.is_empty() && self.gap + len as u64 > HISTORY_LEN as u64 {
                    return Ok(Step::Ready);
                }
                self.input.take(len);
                (self.framer, self.gap) = (framer, self.gap + len as u64);
                return Ok(Step::Progressed);
            }
            Frame::Block(header) if header.block_len() <= available => return self.decode(header, direct),
            Frame::Block(_) if self.input.has_ended => return Err(framer.truncated(available)),
            Frame::Block(header) => header.block_len() + framer.shortest_end(),
            Frame::Incomplete => framer.known_len(self.input.unread()),
        };
        self.wanted = if framer.single_stream { known_len } else { MIN_READ.max(known_len + Framer::LOOKAHEAD) };
        Ok(Step::NeedsInput)
    }

    fn decode(&mut self, header: Header, direct: &mut [u8]) -> Result<Step, Error> {
        let len = header.decoded_len;
        let end = self.framer.decoded + len as u64;
        let unwanted = self.position.saturating_sub(self.framer.decoded);
        (self.unread, self.gap) = (0..0, 0);
        // A block that a seek landed within is often the only one read, so it starts no reading ahead. Nor does one
        // among damage, since each error would throw that work away.
        if unwanted == 0 && self.salvage.is_none() && self.pipeline.wants(len) {
            self.push_job(header);
            return Ok(Step::Progressed);
        }
        let block = self.framer.block(header, &self.input.unread()[..header.block_len()]);
        let mut step = Step::Progressed;
        if unwanted == 0 && (1..=direct.len()).contains(&len) {
            self.pipeline.scratch.decode(self.backend, &block, &mut direct[..len])?;
            (self.position, step) = (end, Step::Delivered(len));
        } else if unwanted == 0 || end > self.position.min(self.confirmed) {
            self.pipeline.scratch.decode(self.backend, &block, scratch(&mut self.output, len))?;
            self.unread = if unwanted < len as u64 { unwanted as usize..len } else { 0..0 };
        }
        self.confirm(end);
        self.framer.pass_block(header, self.input.take(header.block_len()));
        Ok(step)
    }
}
