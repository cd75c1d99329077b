//! *Hopping*: going from one block header to the next without decoding, to list the blocks or to build a seek index.
//!
//! Of each block only the header, a prefix that the caller asks for, and the CRC are needed. A long body is skipped by
//! asking for input at a later offset, if the source can seek. Reads begin short after such a skip and then double, so
//! long blocks cost few bytes and short ones few calls.
//!
//! An adapter calls [`Hopper::step`]. Whenever that returns no frame, it fills [`Hopper::space`] with the input from
//! [`Hopper::offset`] on and calls [`Hopper::supply`]. It can stop between any two calls and go on later.

use super::input::Input;
use crate::error::Error;
use crate::format::{CRC_LEN, Frame, Framer, Header, MAX_HEADER_LEN};

/// The read after a skip takes a block's CRC, the next header and a prefix of its body.
const MIN_READ: usize = 32;
const _: () = assert!(MIN_READ >= CRC_LEN + MAX_HEADER_LEN);

/// Each further read is twice as long as the last, up to this.
const MAX_READ: usize = 63 << 10;

/// Reading fewer bytes than this is cheaper than seeking past them.
const MIN_SKIP: usize = 4096;

pub(crate) struct Hopper {
    /// The parser's state before the next frame, also after an error.
    pub(crate) framer: Framer,
    /// The first bytes of the last block, as many as were asked for.
    pub(crate) prefix: Vec<u8>,
    /// Whether the source can seek. If not, [`offset`](Self::offset) is always where the last read has ended.
    can_seek: bool,
    input: Input,
    min_read: usize,
    /// The length of the next read.
    read_len: usize,
    block: Option<PartialBlock>,
}

/// A block whose header has been parsed, and whose CRC has not been reached.
#[derive(Clone, Copy)]
struct PartialBlock {
    header: Header,
    /// How many of its bytes lie behind.
    passed: usize,
    skip: BodySkip,
}

/// Whether the rest of a body is sought past.
#[derive(Clone, Copy)]
enum BodySkip {
    Possible,
    /// It began after so many bytes of the block.
    Taken(usize),
    Impossible,
}

impl Hopper {
    pub(crate) fn new(framer: Framer, can_seek: bool) -> Self {
        Self {
            framer,
            prefix: Vec::new(),
            can_seek,
            input: Input::default(),
            min_read: MIN_READ,
            read_len: MIN_READ,
            block: None,
        }
    }

    /// Makes even the shortest read long enough for the first `len` bytes of a body.
    pub(crate) fn with_body_prefix(self, len: usize) -> Self {
        let min_read = (CRC_LEN + MAX_HEADER_LEN + len).next_multiple_of(MIN_READ);
        Self { min_read, read_len: min_read, ..self }
    }

    /// For input that is expected to begin with short frames.
    pub(crate) fn with_long_reads(self) -> Self {
        Self { read_len: MAX_READ, ..self }
    }

    /// Where the input for the [`space`](Self::space) begins.
    pub(crate) fn offset(&self) -> u64 {
        self.framer.offset + (self.block.map_or(0, |block| block.passed) + self.input.unread().len()) as u64
    }

    pub(crate) fn space(&mut self) -> &mut [u8] {
        self.input.space()
    }

    /// Notes that `len` bytes of the space were filled. Zero is the end of the input.
    pub(crate) fn supply(&mut self, len: usize) {
        self.input.fill(len);
        self.read_len = MAX_READ.min(2 * self.read_len);
    }

    /// Moves past the next frame and returns it, or returns `None` if it needs input. The frame is never
    /// [`Frame::Incomplete`]. `prefix_len` says how many of a block's first bytes to keep, header included.
    pub(crate) fn step(&mut self, prefix_len: impl Fn(Header) -> usize) -> Result<Option<Frame>, Error> {
        if let Some(block) = self.block.take() {
            return self.pass_block(block);
        }
        let frame = self.framer.next(self.input.unread(), self.input.has_ended)?;
        match frame {
            Frame::Incomplete => return Ok(self.want(self.framer.known_len(self.input.unread()))),
            Frame::Start(len) | Frame::Padding(len) | Frame::End(len) => _ = self.input.take(len),
            Frame::Block(header) => return self.enter_block(header, prefix_len(header)),
            Frame::Finished => {}
        }
        Ok(Some(frame))
    }

    /// Asks for input, of which at least `known_len` bytes from the unread ones on belong to the stream.
    fn want(&mut self, known_len: usize) -> Option<Frame> {
        // A source that cannot seek cannot give back what follows a single stream.
        let is_exact = self.framer.single_stream && !self.can_seek;
        self.input.wanted = if is_exact { known_len } else { known_len.max(self.read_len) };
        None
    }

    fn enter_block(&mut self, header: Header, prefix_len: usize) -> Result<Option<Frame>, Error> {
        debug_assert!(prefix_len <= header.block_len());
        match self.input.unread().get(..prefix_len) {
            Some(prefix) => prefix.clone_into(&mut self.prefix),
            None if self.input.has_ended => return Err(self.framer.truncated(self.input.unread().len())),
            None => return Ok(self.want(prefix_len)),
        }
        let skip = if self.can_seek { BodySkip::Possible } else { BodySkip::Impossible };
        self.pass_block(PartialBlock { header, passed: 0, skip })
    }

    /// Consumes the input up to the block's CRC. Returns the block once that is there, and otherwise asks for more.
    fn pass_block(&mut self, mut block: PartialBlock) -> Result<Option<Frame>, Error> {
        let before_crc = block.header.block_len() - CRC_LEN;
        block.passed += self.input.take(self.input.unread().len().min(before_crc - block.passed)).len();
        let available = self.input.unread().len();
        if available >= CRC_LEN {
            self.framer.pass_block(block.header, self.input.take(CRC_LEN));
            return Ok(Some(Frame::Block(block.header)));
        }
        match block.skip {
            // The skip has gone past the end of the input. Reading the body shows where that is.
            BodySkip::Taken(passed) if self.input.has_ended && available == 0 => {
                self.input.clear();
                block = PartialBlock { passed, skip: BodySkip::Impossible, ..block };
            }
            _ if self.input.has_ended => return Err(self.framer.truncated(block.passed + available)),
            BodySkip::Possible if before_crc - block.passed >= MIN_SKIP => {
                self.read_len = self.min_read;
                block = PartialBlock { passed: before_crc, skip: BodySkip::Taken(block.passed), ..block };
            }
            _ => {}
        }
        self.block = Some(block);
        Ok(self.want(MAX_READ.min(before_crc - block.passed + CRC_LEN)))
    }
}
