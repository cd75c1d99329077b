//! Finding the next block or stream that checks out.
//!
//! Nothing marks the start of a block. But the four bytes in front of one are the CRC that it runs on from, so every
//! place that reads as a header can be put to the test.

use super::budget::Budget;
use crate::format::stream::{MAGIC, MAX_START_LEN, first_bytes, may_end_start};
use crate::format::{Block, CRC_LEN, Frame, Framer, Header, MAX_BLOCK_LEN};

/// The most that a scan needs to see at once: the longest block, and the rest so that a buffer of this size is not
/// moved up for every few bytes.
pub(super) const MAX_WINDOW_LEN: usize = MAX_BLOCK_LEN / 4 * 7;

/// The window has to reach this offset, or the end of the input.
pub(super) struct Shortage(pub(super) u64);

/// A stored block that failed, and the place after it. Its data may be a stream of this format, whose blocks check out
/// but are not ours.
pub(super) type Wrapper = (Header, Framer);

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

    /// `None` if the input ends too soon.
    pub(super) fn get(self, offset: u64, len: usize) -> Result<Option<&'a [u8]>, Shortage> {
        match self.split_at(offset).1.get(..len) {
            None if !self.is_all => Err(Shortage(offset + len as u64)),
            bytes => Ok(bytes),
        }
    }

    /// What `framer` makes of its place, or `None` if that is nothing valid.
    #[inline]
    fn frame(self, framer: &mut Framer) -> Result<Option<Frame>, Shortage> {
        match framer.next(self.split_at(framer.offset).1, self.is_all) {
            Ok(Frame::Incomplete) => Err(Shortage(self.offset + self.bytes.len() as u64 + 1)),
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
    /// After a shortage it is as far as the scan has come.
    pub(super) fn advance(&mut self, framer: &mut Framer, wrapper: Option<Wrapper>) -> Result<bool, Shortage> {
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
                (Some(found), Some(wrapper @ (_, after))) if self.is_wrapped(found, wrapper)? => {
                    framer.offset = after.offset;
                }
                (Some(found), _) => {
                    *framer = found;
                    return Ok(true);
                }
            }
        }
    }

    fn stream_at(&mut self, start: Framer) -> Result<Option<Framer>, Shortage> {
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

    fn block_at(&mut self, place: Framer) -> Result<Option<Framer>, Shortage> {
        let Some(&front) = self.window.split_at(place.offset).0.last_chunk() else { return Ok(None) };
        let mut inside = place.rejoining(u32::from_le_bytes(front));
        let Some(Frame::Block(header)) = self.window.frame(&mut inside)? else { return Ok(None) };
        if self.checks_out(inside, header)? {
            return Ok(Some(inside));
        }
        // The first block of a stream whose start is damaged.
        let first = place.rejoining(0);
        Ok((may_end_start(front) && self.checks_out(first, header)?).then_some(first))
    }

    fn checks_out(&mut self, place: Framer, header: Header) -> Result<bool, Shortage> {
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

    /// Whether `found` is only data of the wrapper: that block is as long as it says, and the frames from `found` on do
    /// not lead to its end, as they would if a part of the input had been removed.
    fn is_wrapped(&mut self, found: Framer, (own, mut after): Wrapper) -> Result<bool, Shortage> {
        let Some(len @ 1..) = after.offset.checked_sub(found.offset).map(|len| len as usize) else { return Ok(false) };
        let mut rest = &self.window.split_at(found.offset).1[..len];
        let mut place = found.for_single_stream(false);
        while !rest.is_empty() && place.pass(&mut rest).is_ok() {}
        if rest.is_empty() {
            return Ok(false);
        }
        Ok(match self.window.frame(&mut after)? {
            Some(Frame::Block(header)) => {
                header == own || (len + header.block_len() <= MAX_WINDOW_LEN && self.checks_out(after, header)?)
            }
            Some(Frame::End(_)) => !after.has_rejoined(),
            _ => false,
        })
    }
}
