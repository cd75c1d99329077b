//! Passing from frame to frame without decoding, with as little input as the blocks allow.
//!
//! An adapter calls [`Hopper::step`], and whenever that has no frame, fills [`Hopper::space`] with the input from
//! [`Hopper::offset`] on. It can stop between any two calls and go on later.

use super::input::Input;
use crate::error::Error;
use crate::format::{CRC_LEN, Frame, Framer, Header, MAX_HEADER_LEN};

/// The read after a leap takes a block's CRC, the next header and the front of its body.
const MIN_READ: usize = 32;
const _: () = assert!(MIN_READ >= CRC_LEN + MAX_HEADER_LEN);

/// Each further read is twice as long as the last, up to this.
const MAX_READ: usize = 63 << 10;

/// Fewer bytes than this are read sooner than they are leapt over.
const MIN_LEAP: usize = 4096;

pub(crate) struct Hopper {
    /// In front of the next frame, also after an error.
    pub(crate) framer: Framer,
    /// The first bytes of the last block, as many as were asked for.
    pub(crate) front: Vec<u8>,
    /// Whether the source can seek. If not, [`offset`](Self::offset) is always where the last read has ended.
    can_leap: bool,
    input: Input,
    min_read: usize,
    read_len: usize,
    passage: Option<Passage>,
}

/// The way through one block.
#[derive(Clone, Copy)]
struct Passage {
    header: Header,
    /// How many of its bytes lie behind.
    passed: usize,
    leap: Leap,
}

#[derive(Clone, Copy)]
enum Leap {
    Possible,
    /// It began after so many bytes of the block.
    Taken(usize),
    Impossible,
}

impl Hopper {
    pub(crate) fn new(framer: Framer, can_leap: bool) -> Self {
        Self {
            framer,
            front: Vec::new(),
            can_leap,
            input: Input::default(),
            min_read: MIN_READ,
            read_len: MIN_READ,
            passage: None,
        }
    }

    /// For a caller who asks for so much of the front of every body.
    pub(crate) fn with_fronts_of(self, len: usize) -> Self {
        let min_read = (CRC_LEN + MAX_HEADER_LEN + len).next_multiple_of(MIN_READ);
        Self { min_read, read_len: min_read, ..self }
    }

    /// For input that is expected to begin with short frames.
    pub(crate) fn with_long_reads(self) -> Self {
        Self { read_len: MAX_READ, ..self }
    }

    /// Where the input for the [`space`](Self::space) begins.
    pub(crate) fn offset(&self) -> u64 {
        self.framer.offset + (self.passage.map_or(0, |passage| passage.passed) + self.input.unread().len()) as u64
    }

    pub(crate) fn space(&mut self) -> &mut [u8] {
        self.input.space()
    }

    /// Notes that `len` bytes of the space were filled. Zero is the end of the input.
    pub(crate) fn supply(&mut self, len: usize) {
        self.input.fill(len);
        self.read_len = MAX_READ.min(2 * self.read_len);
    }

    /// Passes the next frame, which is never [`Frame::Incomplete`], or returns `None` for want of input. `front_len` says
    /// how many bytes of a block to keep.
    pub(crate) fn step(&mut self, front_len: impl Fn(Header) -> usize) -> Result<Option<Frame>, Error> {
        if let Some(passage) = self.passage.take() {
            return self.pass_block(passage);
        }
        let frame = self.framer.next(self.input.unread(), self.input.has_ended)?;
        match frame {
            Frame::Incomplete => return Ok(self.want(self.framer.known_len(self.input.unread()))),
            Frame::Start(len) | Frame::Padding(len) | Frame::End(len) => _ = self.input.take(len),
            Frame::Block(header) => return self.enter_block(header, front_len(header)),
            Frame::Finished => {}
        }
        Ok(Some(frame))
    }

    /// Asks for input, of which at least `known_len` bytes from the unread ones on belong to the stream.
    fn want(&mut self, known_len: usize) -> Option<Frame> {
        // A source that cannot seek cannot give back what follows a single stream.
        let is_exact = self.framer.single_stream && !self.can_leap;
        self.input.wanted = if is_exact { known_len } else { known_len.max(self.read_len) };
        None
    }

    fn enter_block(&mut self, header: Header, front_len: usize) -> Result<Option<Frame>, Error> {
        debug_assert!(front_len <= header.block_len());
        match self.input.unread().get(..front_len) {
            Some(front) => front.clone_into(&mut self.front),
            None if self.input.has_ended => return Err(self.framer.truncated(self.input.unread().len())),
            None => return Ok(self.want(front_len)),
        }
        let leap = if self.can_leap { Leap::Possible } else { Leap::Impossible };
        self.pass_block(Passage { header, passed: 0, leap })
    }

    fn pass_block(&mut self, mut passage: Passage) -> Result<Option<Frame>, Error> {
        let before_crc = passage.header.block_len() - CRC_LEN;
        passage.passed += self.input.take(self.input.unread().len().min(before_crc - passage.passed)).len();
        let available = self.input.unread().len();
        if available >= CRC_LEN {
            self.framer.pass_block(passage.header, self.input.take(CRC_LEN));
            return Ok(Some(Frame::Block(passage.header)));
        }
        match passage.leap {
            // The leap has gone past the end of the input. Reading the body shows where that is.
            Leap::Taken(passed) if self.input.has_ended && available == 0 => {
                self.input.clear();
                passage = Passage { passed, leap: Leap::Impossible, ..passage };
            }
            _ if self.input.has_ended => return Err(self.framer.truncated(passage.passed + available)),
            Leap::Possible if before_crc - passage.passed >= MIN_LEAP => {
                self.read_len = self.min_read;
                passage = Passage { passed: before_crc, leap: Leap::Taken(passage.passed), ..passage };
            }
            _ => {}
        }
        self.passage = Some(passage);
        Ok(self.want(MAX_READ.min(before_crc - passage.passed + CRC_LEN)))
    }
}
