//! The decoder: a state machine from compressed input to checked data, which does no I/O.
//!
//! An adapter calls [`Decoder::step`] until it has data, and fills the space of [`Decoder::input`] when asked to. It
//! can stop between any two calls and go on later. Input gathers until a whole block is there. That is decoded, here or
//! on a worker thread (`job`), and handed out only after its CRC has been checked. `salvage` goes on after damage.
//!
//! An *offset* counts bytes of input, and a *position* bytes of data. A *place* is a boundary between *frames* (stream
//! headers, blocks, end markers and padding), held as the [`Framer`] that can parse on from there.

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
pub(crate) use salvage::Skip;
use salvage::{Salvage, ScanState};
use std::ops::Range;

/// Where reading past the stream does no harm, small blocks are fetched this many bytes at a time.
const MIN_READ: usize = 4000;

pub(crate) enum Step {
    /// Fill the space of [`Decoder::input`].
    NeedsInput,
    /// Something was done; call again.
    Progressed,
    /// This many bytes went straight into the caller's buffer.
    Delivered(usize),
    /// [`Decoder::buffered`] has data, or is empty because the data has ended.
    Ready,
}

enum State {
    Reading,
    /// The source has nothing for now, so the jobs in flight are handed out before it is asked again.
    Draining,
    /// This error has been reported. No job is in flight, and the unread input begins with what failed.
    Failed(Error),
    /// The same error stands while the input is scanned for a block that checks out.
    Salvaging(Error, ScanState),
}

pub(crate) struct Decoder {
    backend: Backend,
    state: State,
    /// The place in front of the unread input.
    framer: Framer,
    input: Input,
    /// The bytes of end markers, padding and stream headers since the last block.
    framing_len: u64,
    /// The data of the last block, in `..unread.end`. That is empty if it went straight to the caller.
    output: Vec<u8>,
    /// The place where the data in `output` begins.
    output_place: Framer,
    /// The part of `output` that is still to be handed out.
    unread: Range<usize>,
    /// Where in the data the next byte handed out lies. After a seek it can be ahead of what has been decoded.
    position: u64,
    /// Every block from this position on has been decoded.
    restarted_at: u64,
    pipeline: Pipeline<DecodeJob>,
    spare: Vec<Buffers>,
    /// Made when damage is first skipped.
    salvage: Option<Box<Salvage>>,
}

impl Decoder {
    pub(crate) fn new(options: Options) -> Self {
        Self::at(Framer::new(options.single_stream), options.settings.backend, options.threads)
    }

    fn at(start: Framer, backend: Backend, threads: usize) -> Self {
        Self {
            backend,
            state: State::Reading,
            framer: start,
            input: Input::default(),
            framing_len: 0,
            output: Vec::new(),
            output_place: start,
            unread: 0..0,
            position: 0,
            restarted_at: 0,
            pipeline: Pipeline::new(threads),
            spare: Vec::new(),
            salvage: None,
        }
    }

    /// Returns this decoder with all that it holds, and leaves one with the same options in its place.
    pub(crate) fn replace_with_new(&mut self) -> Self {
        let new = Self::at(Framer::new(self.framer.single_stream), self.backend, self.pipeline.threads());
        std::mem::replace(self, new)
    }

    /// Begins on another input, keeping the buffers.
    pub(crate) fn reset(&mut self) {
        self.restart(Framer::new(false), 0);
        self.salvage = None;
    }

    /// Drops all input and output. The next input supplied must be that from `place` on, and the data before `position`
    /// is decoded but not handed out.
    pub(crate) fn restart(&mut self, place: Framer, position: u64) {
        debug_assert!(position >= place.decoded);
        self.spare.extend(self.pipeline.cancel().map(|job| job.buffers));
        self.input.clear();
        self.state = State::Reading;
        self.framing_len = 0;
        self.position = position;
        self.restarted_at = place.decoded;
        self.go_on_from(place);
    }

    /// Skips the unread input up to `place`, which must lie within it, without decoding it.
    pub(crate) fn pass_to(&mut self, place: Framer) {
        debug_assert!((self.framer.offset..=self.total_supplied()).contains(&place.offset));
        self.input.take((place.offset - self.framer.offset) as usize);
        self.restarted_at = place.decoded;
        self.go_on_from(place);
    }

    /// Answers [`Step::NeedsInput`] without input, by jumping to the end of `padding`: a part of the input that is
    /// known to hold no data and to end between streams. Returns false if blocks before it have to be handed out first.
    pub(crate) fn skip_padding(&mut self, padding: &Range<u64>) -> bool {
        if !self.pipeline.is_empty() || self.framer.offset < padding.start {
            self.supply(0);
            return false;
        }
        self.input.clear();
        self.framer = Framer::between(padding.end, self.framer.decoded).for_single_stream(self.framer.single_stream);
        true
    }

    /// Takes `place` to be in front of the unread input, and drops the block that is held.
    fn go_on_from(&mut self, place: Framer) {
        self.framer = place.for_single_stream(self.framer.single_stream);
        self.output_place = self.framer;
        self.unread = 0..0;
    }

    /// Moves to `position` if that needs no input, and says whether it did.
    pub(crate) fn move_within_block(&mut self, position: u64) -> bool {
        if self.has_lost_jobs() {
            return false;
        }
        if (self.output_place.decoded..=self.block_end()).contains(&position) {
            self.position = position;
            self.unread.start = (position - self.output_place.decoded) as usize;
        }
        self.position == position
    }

    /// Whether blocks were on other threads when the process forked, so that only a restart helps.
    pub(crate) fn has_lost_jobs(&self) -> bool {
        self.pipeline.check().is_err()
    }

    /// Sets a `position` beyond the end of the data, as a seek in a file may.
    pub(crate) fn move_past_end(&mut self, position: u64) {
        debug_assert!(!self.has_buffered());
        self.position = position;
    }

    pub(crate) fn position(&self) -> u64 {
        self.position
    }

    /// A place at or before the current position, from which a [`restart`](Self::restart) can get back to it.
    pub(crate) fn output_place(&self) -> Framer {
        self.output_place
    }

    /// The position that blocks have been checked up to.
    pub(crate) fn block_end(&self) -> u64 {
        self.output_place.decoded + self.unread.end as u64
    }

    /// The part of the data whose blocks have been checked one after the other, and so have the lengths that they
    /// state.
    pub(crate) fn checked(&self) -> Range<u64> {
        self.restarted_at..self.block_end()
    }

    /// The place in front of the unread input.
    pub(crate) fn input_place(&self) -> Framer {
        self.framer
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

    /// The input that has been supplied and not used. After [`Step::NeedsInput`] it has space, which for a single
    /// stream never reaches past the end marker.
    pub(crate) fn input(&mut self) -> &mut Input {
        &mut self.input
    }

    /// Notes that `len` bytes of the space were filled. Zero is the end of the input, but as the source may grow, that
    /// counts for the next step alone, and not while there is data to hand out first.
    pub(crate) fn supply(&mut self, len: usize) {
        if len > 0 || !self.drain() {
            self.input.fill(len);
        }
    }

    /// Call this when the source has no input for now. If jobs are in flight it returns true, and the next steps hand
    /// out their data before they ask for input again.
    pub(crate) fn drain(&mut self) -> bool {
        if !self.pipeline.is_empty() {
            self.state = State::Draining;
        }
        !self.pipeline.is_empty()
    }

    /// Does at most one block's work. A block that fits in `direct` may be decoded straight into it.
    ///
    /// An error comes again at every call, unless it is the end of the input: then the next call asks for more, as it
    /// does after a clean end.
    pub(crate) fn step(&mut self, direct: &mut [u8]) -> Result<Step, Error> {
        match &self.state {
            _ if self.has_buffered() => return Ok(Step::Ready),
            State::Failed(Error::Truncated { .. }) => self.state = State::Reading,
            State::Failed(error) | State::Salvaging(error, _) => return Err(error.clone()),
            State::Draining if self.pipeline.is_empty() => self.state = State::Reading,
            State::Reading | State::Draining => self.pipeline.check()?,
        }
        let outcome = if self.pipeline.is_empty() { self.advance(direct) } else { self.advance_behind_jobs() };
        outcome.inspect_err(|error| self.state = State::Failed(error.clone()))
    }

    /// Parses the next frame, and decodes it if it is a whole block. [`Step::Ready`] means that there is none, or none
    /// before the jobs in flight are handed out.
    fn advance(&mut self, direct: &mut [u8]) -> Result<Step, Error> {
        let available = self.input.unread().len();
        let is_all = std::mem::take(&mut self.input.has_ended);
        let mut framer = self.framer;
        let known_len = match framer.next(self.input.unread(), is_all)? {
            Frame::Finished => return Ok(Step::Ready),
            Frame::Start(len) | Frame::Padding(len) | Frame::End(len) => {
                // If a job fails, all input since its block is needed again, and only the history keeps the framing.
                if !self.pipeline.is_empty() && self.framing_len + len as u64 > HISTORY_LEN as u64 {
                    return Ok(Step::Ready);
                }
                let bytes = self.input.take(len);
                if let Some(salvage) = &mut self.salvage
                    && self.framer.is_inside()
                {
                    salvage.ledger.check_end(framer, bytes);
                }
                self.framer = framer;
                self.framing_len += len as u64;
                return Ok(Step::Progressed);
            }
            Frame::Block(header) if header.block_len() <= available => return self.decode(header, direct),
            Frame::Block(_) if is_all => return Err(framer.truncated(available)),
            Frame::Block(header) => header.block_len() + framer.shortest_end(),
            Frame::Incomplete => framer.known_len(self.input.unread()),
        };
        // `known_len` bytes surely belong to the stream, and a reader of a single stream must take no more.
        self.input.wanted = if framer.single_stream { known_len } else { MIN_READ.max(known_len + Framer::LOOKAHEAD) };
        Ok(Step::NeedsInput)
    }

    /// Decodes the block that the unread input begins with: on a worker, into `direct`, or into `output`.
    fn decode(&mut self, header: Header, direct: &mut [u8]) -> Result<Step, Error> {
        debug_assert!(self.input.unread().len() >= header.block_len());
        let len = header.decoded_len;
        // The data before the target of a seek.
        let unwanted = self.position.saturating_sub(self.framer.decoded);
        self.framing_len = 0;
        // A block that a seek landed within is often the only one read, so it starts no reading ahead. Nor does one
        // among damage, since each error would throw that work away.
        if unwanted == 0 && !self.has_skipped() && self.pipeline.wants(len) {
            self.push_job(header);
            return Ok(Step::Progressed);
        }
        self.go_on_from(self.framer);
        let is_direct = unwanted == 0 && (1..=direct.len()).contains(&len);
        let data = if is_direct { &mut direct[..len] } else { scratch(&mut self.output, len) };
        let block = self.framer.block(header, &self.input.unread()[..header.block_len()]);
        self.pipeline.scratch.decode(self.backend, &block, data)?;
        self.framer.pass_block(header, self.input.take(header.block_len()));
        if is_direct {
            self.output_place = self.framer;
            self.position = self.framer.decoded;
            return Ok(Step::Delivered(len));
        }
        self.unread = unwanted.min(len as u64) as usize..len;
        Ok(Step::Progressed)
    }
}
