//! Finding the next block or stream that checks out, after damage.
//!
//! Nothing marks the start of a block. But the four bytes in front of one are the CRC that it runs on from, so every
//! place that reads as a header can be put to the test. [`Allowance`] keeps the cost of those tests linear.

mod allowance;

use super::stream::{MAGIC, START_LEN};
use super::{Block, CRC_LEN, Frame, Framer, Header, Kind, MAX_BLOCK_LEN, Version};
use allowance::Allowance;

/// The most that a search needs to see at once: the longest block, and the rest so that a buffer of this size is not
/// moved up for every few bytes.
pub(crate) const MAX_WINDOW_LEN: usize = MAX_BLOCK_LEN / 4 * 7;

/// A part of the input.
#[derive(Clone, Copy)]
pub(crate) struct Window<'a> {
    pub(crate) bytes: &'a [u8],
    /// Where they begin.
    pub(crate) offset: u64,
    /// Whether nothing follows them.
    pub(crate) is_all: bool,
}

/// The window has to reach the offset `end`, or the end of the input.
pub(crate) struct Shortage {
    pub(crate) end: u64,
}

impl<'a> Window<'a> {
    fn rest(self, offset: u64) -> &'a [u8] {
        &self.bytes[(offset - self.offset) as usize..]
    }

    /// `None` if the input ends too soon.
    fn get(self, offset: u64, len: usize) -> Result<Option<&'a [u8]>, Shortage> {
        match self.rest(offset).get(..len) {
            None if !self.is_all => Err(Shortage { end: offset + len as u64 }),
            bytes => Ok(bytes),
        }
    }

    /// What `framer` makes of its place, or `None` if that is nothing valid.
    #[inline]
    fn frame(self, framer: &mut Framer) -> Result<Option<Frame>, Shortage> {
        match framer.next(self.rest(framer.offset), self.is_all) {
            Ok(Frame::Incomplete) => Err(Shortage { end: self.offset + self.bytes.len() as u64 + 1 }),
            frame => Ok(frame.ok()),
        }
    }

    /// The CRC that a block at `offset` would run on from.
    fn crc_before(self, offset: u64) -> Option<u32> {
        self.bytes[..(offset - self.offset) as usize].last_chunk().copied().map(u32::from_le_bytes)
    }
}

/// Decodes a block, and says whether its CRC is right.
pub(crate) trait Test: FnMut(&Block<&[u8]>) -> bool {}

impl<F: FnMut(&Block<&[u8]>) -> bool> Test for F {}

/// A stored block that failed. Its data may be a stream of this format, whose blocks check out but are not ours.
#[derive(Clone, Copy)]
struct Wrapper {
    header: Header,
    /// Where its header says that it ends.
    after: Framer,
}

/// Lasts for all searches in one input.
pub(crate) struct Search {
    /// By byte value, whether a stream or a block of data can begin with it.
    can_begin: [bool; 256],
    allowance: Allowance,
    wrapper: Option<Wrapper>,
}

impl Default for Search {
    fn default() -> Self {
        let mut can_begin = [false; 256];
        can_begin[usize::from(MAGIC[0])] = true;
        for &kind in Version::NEWEST.block_kinds() {
            can_begin[kind as usize] = kind != Kind::Skippable;
        }
        Self { can_begin, allowance: Allowance::default(), wrapper: None }
    }
}

impl Search {
    /// Begins at `failed`, the place of an error, from where the input is `rest`.
    pub(crate) fn begin(&mut self, mut failed: Framer, rest: &[u8]) {
        self.wrapper = None;
        if let Ok(Frame::Block(header)) = failed.next(rest, false)
            && let Some(bytes) = rest.get(..header.block_len())
        {
            self.allowance.note_damage(failed, header);
            failed.pass_block(header, bytes);
            self.wrapper = (header.kind == Kind::Stored).then_some(Wrapper { header, after: failed });
        }
    }

    /// Moves `framer` on to where decoding can resume and returns true, or to the end of the input and returns false.
    /// After a shortage it is as far as the search has come.
    pub(crate) fn advance(
        &mut self,
        framer: &mut Framer,
        window: Window<'_>,
        test: &mut impl Test,
    ) -> Result<bool, Shortage> {
        loop {
            let rest = window.rest(framer.offset);
            framer.offset += rest.iter().take_while(|&&byte| !self.can_begin[usize::from(byte)]).count() as u64;
            let found = match window.get(framer.offset, 1)? {
                None => return Ok(false),
                Some(&[first]) if first == MAGIC[0] => self.stream_at(*framer, window, test)?,
                Some(_) => self.block_at(*framer, window, test)?,
            };
            match (found, self.wrapper) {
                (None, _) => framer.offset += 1,
                (Some(found), Some(wrapper)) if wrapper.holds(found, window, test)? => {
                    framer.offset = wrapper.after.offset;
                }
                (Some(found), _) => {
                    *framer = found;
                    return Ok(true);
                }
            }
        }
    }

    fn stream_at(
        &mut self,
        place: Framer,
        window: Window<'_>,
        test: &mut impl Test,
    ) -> Result<Option<Framer>, Shortage> {
        if window.get(place.offset, START_LEN)?.is_none_or(|start| !start.starts_with(&MAGIC)) {
            return Ok(None);
        }
        let start = place.expecting_stream();
        let mut inside = start;
        if window.frame(&mut inside)?.is_none() {
            return Ok(None);
        }
        let checks_out = match window.frame(&mut inside)? {
            Some(Frame::Block(header)) => self.checks_out(inside, header, window, test)?,
            Some(_) => self.allowance.is_solvent(inside),
            None => false,
        };
        Ok(checks_out.then_some(start))
    }

    fn block_at(
        &mut self,
        place: Framer,
        window: Window<'_>,
        test: &mut impl Test,
    ) -> Result<Option<Framer>, Shortage> {
        let Some(front) = window.crc_before(place.offset) else { return Ok(None) };
        let mut inside = place.rejoining(front);
        let Some(Frame::Block(header)) = window.frame(&mut inside)? else { return Ok(None) };
        if self.checks_out(inside, header, window, test)? {
            return Ok(Some(inside));
        }
        // The first block of a stream whose start is damaged.
        let first = place.rejoining(0);
        let follows_start = front.to_le_bytes().starts_with(&MAGIC[1..]);
        Ok((follows_start && self.checks_out(first, header, window, test)?).then_some(first))
    }

    fn checks_out(
        &mut self,
        place: Framer,
        header: Header,
        window: Window<'_>,
        test: &mut impl Test,
    ) -> Result<bool, Shortage> {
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
        self.allowance.spend(place, header, is_followed, || test(&place.block(header, bytes)))
    }
}

impl Wrapper {
    /// Whether `found` is only data of this block: the block is as long as it says, and the frames from `found` on do
    /// not lead to its end, as they would if a part of the input had been removed.
    fn holds(self, found: Framer, window: Window<'_>, test: &mut impl Test) -> Result<bool, Shortage> {
        let mut after = self.after;
        let end = after.offset;
        if found.offset >= end || leads_to(end, found, window) {
            return Ok(false);
        }
        Ok(match window.frame(&mut after)? {
            Some(Frame::Block(header)) if header == self.header => true,
            Some(Frame::Block(header)) if (end - found.offset) as usize + header.block_len() <= MAX_WINDOW_LEN => {
                window.get(end, header.block_len())?.is_some_and(|bytes| test(&after.block(header, bytes)))
            }
            Some(Frame::End(_)) => !after.has_rejoined(),
            _ => false,
        })
    }
}

/// Whether a frame ends at `end`, which is in the window, going by the headers from `framer` on.
fn leads_to(end: u64, mut framer: Framer, window: Window<'_>) -> bool {
    framer.single_stream = false;
    loop {
        let rest = &window.rest(framer.offset)[..(end - framer.offset) as usize];
        match framer.next(rest, false) {
            Ok(Frame::Block(header)) if header.block_len() <= rest.len() => {
                framer.pass_block(header, &rest[..header.block_len()]);
            }
            Ok(Frame::Start(_) | Frame::Padding(_) | Frame::End(_)) => {}
            _ => return rest.is_empty(),
        }
    }
}
