//! Resynchronizing after damage: finding the next block or stream whose CRC checks out.
//!
//! The format has no sync marker. But each block's CRC-32 runs on from that of the block before, which is stored in the
//! four bytes in front of it. So every offset that reads as a block header can be tested: decode the block, with those
//! four bytes as the CRC to start from. A [`Budget`] bounds that decoding. A *place* is an offset with the parser
//! state, a [`Framer`], that is assumed there.

use super::budget::Budget;
use crate::format::stream::{MAGIC, MAX_START_LEN, first_bytes, may_end_start};
use crate::format::{Block, CRC_LEN, Frame, Framer, Header, MAX_BLOCK_LEN};

/// The most input that a scan holds: the longest block, and 3/4 as much again so that the buffer is not shifted for
/// every few bytes.
pub(super) const MAX_WINDOW_LEN: usize = MAX_BLOCK_LEN / 4 * 7;

/// The window has to reach this offset, or the end of the input.
pub(super) struct NeedsInput(pub(super) u64);

/// A stored block that failed. Its data may itself be a huffio stream, whose blocks check out but are not the outer
/// stream's.
#[derive(Clone, Copy)]
pub(super) struct Wrapper {
    pub(super) header: Header,
    /// The place after it, if its header is right.
    pub(super) after: Framer,
}

/// A part of the input.
#[derive(Clone, Copy)]
pub(super) struct Window<'a> {
    pub(super) bytes: &'a [u8],
    /// Where they begin.
    pub(super) offset: u64,
    /// Whether nothing follows them.
    pub(super) is_all: bool,
}

impl<'a> Window<'a> {
    fn split_at(self, offset: u64) -> (&'a [u8], &'a [u8]) {
        self.bytes.split_at((offset - self.offset) as usize)
    }

    /// The bytes from `offset` on, if that lies in the window.
    pub(super) fn rest_from(self, offset: u64) -> Option<&'a [u8]> {
        self.bytes.get(usize::try_from(offset.checked_sub(self.offset)?).ok()?..)
    }

    /// The `len` bytes at `offset`, which must lie in the window or at its end. `None` if the input ends too soon.
    pub(super) fn get(self, offset: u64, len: usize) -> Result<Option<&'a [u8]>, NeedsInput> {
        match self.split_at(offset).1.get(..len) {
            None if !self.is_all => Err(NeedsInput(offset + len as u64)),
            bytes => Ok(bytes),
        }
    }

    /// Parses the frame at `framer`, or returns `None` if there is no valid one.
    #[inline]
    fn frame(self, framer: &mut Framer) -> Result<Option<Frame>, NeedsInput> {
        match framer.next(self.split_at(framer.offset).1, self.is_all) {
            Ok(Frame::Incomplete) => Err(NeedsInput(self.offset + self.bytes.len() as u64 + 1)),
            frame => Ok(frame.ok()),
        }
    }
}

pub(super) struct Scan<'a, Test> {
    pub(super) window: Window<'a>,
    pub(super) budget: &'a mut Budget,
    /// Decodes a block, and says whether its CRC is right. Only [`checks_out`](Self::checks_out) calls it.
    pub(super) test: Test,
}

impl<Test: FnMut(&Block<&[u8]>) -> bool> Scan<'_, Test> {
    /// Moves `framer` on to where decoding can resume and returns true, or to the end of the input and returns false.
    /// After [`NeedsInput`] it is as far as the scan has come, and the call can be repeated with a later window.
    pub(super) fn advance(&mut self, framer: &mut Framer, wrapper: Option<Wrapper>) -> Result<bool, NeedsInput> {
        let can_begin = first_bytes();
        loop {
            let (_, rest) = self.window.split_at(framer.offset);
            framer.offset += rest.iter().take_while(|&&byte| !can_begin[usize::from(byte)]).count() as u64;
            let found = match self.window.get(framer.offset, 1)? {
                None => return Ok(false),
                Some(&[first]) if first == MAGIC[0] => self.stream_at(framer.expecting_stream())?,
                Some(_) => self.block_at(*framer)?,
            };
            match (found, wrapper) {
                (None, _) => framer.offset += 1,
                (Some(found), Some(wrapper)) if self.is_wrapped(found, wrapper)? => {
                    framer.offset = wrapper.after.offset;
                }
                (Some(found), _) => {
                    *framer = found;
                    return Ok(true);
                }
            }
        }
    }

    /// Returns `start` if a stream header is there, followed by an intact block or by the end marker of an empty
    /// stream.
    fn stream_at(&mut self, start: Framer) -> Result<Option<Framer>, NeedsInput> {
        let mut inside = start;
        if self.window.get(start.offset, MAX_START_LEN)?.is_none() || self.window.frame(&mut inside)?.is_none() {
            return Ok(None);
        }
        let checks_out = match self.window.frame(&mut inside)? {
            Some(Frame::Block(header)) => self.checks_out(inside, header)?,
            Some(_) => self.budget.balance_at(inside) > 0,
            None => false,
        };
        Ok(checks_out.then_some(start))
    }

    /// If an intact block begins at `place`, returns the state to decode it from.
    fn block_at(&mut self, place: Framer) -> Result<Option<Framer>, NeedsInput> {
        let Some(&before) = self.window.split_at(place.offset).0.last_chunk() else { return Ok(None) };
        let mut inside = place.rejoining(u32::from_le_bytes(before));
        let Some(Frame::Block(header)) = self.window.frame(&mut inside)? else { return Ok(None) };
        if self.checks_out(inside, header)? {
            return Ok(Some(inside));
        }
        // The first block of a stream whose start is damaged.
        let first = place.rejoining(0);
        Ok((may_end_start(before) && self.checks_out(first, header)?).then_some(first))
    }

    /// Whether the block at `place` is whole, can be paid for, and has the right CRC.
    fn checks_out(&mut self, place: Framer, header: Header) -> Result<bool, NeedsInput> {
        let window = self.window;
        let Some(bytes) = window.get(place.offset, header.block_len())? else { return Ok(false) };
        let is_followed = || {
            let mut after = place.rejoining(0);
            after.offset += bytes.len() as u64;
            Ok(window.get(after.offset, 1)?.is_none() || window.frame(&mut after)?.is_some())
        };
        // A CRC of all ones stays that over any number of zeros, which arrays of small integers can spell by chance.
        if place.crc == u32::MAX && bytes.ends_with(&[0xFF; CRC_LEN]) && !is_followed()? {
            return Ok(false);
        }
        self.budget.spend(place, header, is_followed, || (self.test)(&place.block(header, bytes)))
    }

    /// Whether `found` is only data of the wrapper. It is if a valid frame follows where the wrapper says that it ends,
    /// and the frames from `found` on do not lead there, as they would if a part of the input had been removed.
    fn is_wrapped(&mut self, found: Framer, wrapper: Wrapper) -> Result<bool, NeedsInput> {
        let mut after = wrapper.after;
        let Some(len @ 1..) = after.offset.checked_sub(found.offset).map(|len| len as usize) else { return Ok(false) };
        let mut rest = &self.window.split_at(found.offset).1[..len];
        let mut place = found.for_single_stream(false);
        while !rest.is_empty() && place.pass(&mut rest).is_ok() {}
        if rest.is_empty() {
            return Ok(false);
        }
        Ok(match self.window.frame(&mut after)? {
            Some(Frame::Block(header)) => {
                header == wrapper.header
                    || (len + header.block_len() <= MAX_WINDOW_LEN && self.checks_out(after, header)?)
            }
            Some(Frame::End(_)) => !after.has_rejoined(),
            _ => false,
        })
    }
}
