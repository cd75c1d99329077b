//! The seek index in memory. Writers, readers and the public [`SeekIndex`] all keep this one type.
//!
//! It is a sorted list of *marks*: block boundaries from which decoding can start, each with its offset in the input,
//! its position in the data and the running CRC. The blocks between two marks are an *interval*. To read at a position,
//! find its interval by binary search, fetch that, and follow the block headers in it.
//!
//! The index grows at its *frontier*, one frame at a time as a stream is written or its headers are read, or a whole
//! stream at a time from a stored index.

mod finder;
mod shared;
mod stored;

pub use finder::IndexFinder;
pub use shared::SeekIndex;
pub(crate) use stored::Recorder;

use crate::error::{Error, Fault};
use crate::format::index::{Mark, Totals};
use crate::format::{CRC_LEN, Frame, Framer};
use std::sync::Arc;

/// Short blocks share an interval until it has this much data, which bounds the size of the index.
const MIN_SPACING: usize = 4096;

/// The marks grow by pages, since a vector that doubles needs three times its size while it does.
const PAGE_LEN: usize = 16;

#[derive(Clone)]
pub(crate) struct Index {
    /// The marks: places next to blocks of data, from in front of the first to behind the last. All pages but the last
    /// are full. Clones share them until one adds a mark.
    pages: Option<Arc<Vec<Vec<Mark>>>>,
    /// The parser's state at the end of the input that is indexed so far.
    pub(crate) frontier: Framer,
    pub(crate) totals: Totals,
}

/// The whole blocks between two marks.
#[derive(Clone, Copy)]
pub(crate) struct Interval {
    pub(crate) start: Mark,
    pub(crate) end: Mark,
}

impl Index {
    pub(crate) fn new(single_stream: bool) -> Self {
        Self { pages: None, frontier: Framer::new(single_stream), totals: Totals::default() }
    }

    /// Moves the frontier past `frame`, to `after`. An interval takes blocks until it has `spacing` bytes of data or
    /// twice that of input, so that none leads through long padding.
    pub(crate) fn record(&mut self, frame: &Frame, after: Framer, spacing: usize) {
        let before = std::mem::replace(&mut self.frontier, after);
        match frame {
            Frame::Block(_) => self.totals.blocks += 1,
            Frame::End(_) => self.totals.count_stream(after.crc, after.stream_len()),
            _ => {}
        }
        if after.decoded > before.decoded {
            let spacing = spacing.max(MIN_SPACING) as u64;
            let has_room =
                |start: Mark| before.decoded - start.decoded < spacing && before.offset - start.offset < 2 * spacing;
            // Either the last interval grows, and loses its end mark, or a new one begins before this block.
            if self.marks().nth_back(1).is_some_and(has_room) {
                self.pages_mut().last_mut().and_then(Vec::pop);
            } else if self.data_end().offset != before.offset {
                self.push(Mark::new(before));
            }
            self.push(Mark::new(after));
        }
    }

    fn pages(&self) -> &[Vec<Mark>] {
        self.pages.as_deref().map_or(&[], Vec::as_slice)
    }

    fn pages_mut(&mut self) -> &mut Vec<Vec<Mark>> {
        Arc::make_mut(self.pages.get_or_insert_default())
    }

    fn push(&mut self, mark: Mark) {
        let pages = self.pages_mut();
        match pages.last_mut() {
            Some(page) if page.len() < PAGE_LEN => page.push(mark),
            _ => pages.push(vec![mark]),
        }
    }

    fn marks(&self) -> impl DoubleEndedIterator<Item = Mark> {
        self.pages().iter().flatten().copied()
    }

    /// The parser's state at the last mark, which is just after the last block with data.
    pub(crate) fn data_end(&self) -> Framer {
        self.marks().next_back().map_or(Framer::new(false), Mark::place)
    }

    /// The offset and the bytes of the last block's CRC, by which an input can be told from others.
    pub(crate) fn last_crc(&self) -> Option<(u64, [u8; CRC_LEN])> {
        let last = self.marks().next_back()?;
        Some((last.offset.checked_sub(CRC_LEN as u64)?, last.crc.to_le_bytes()))
    }

    /// The first mark at or after `offset`.
    pub(crate) fn mark_from(&self, offset: u64) -> Option<Mark> {
        let page = self.pages().partition_point(|page| page[page.len() - 1].offset < offset);
        self.pages().get(page)?.iter().find(|mark| mark.offset >= offset).copied()
    }

    /// The interval that holds the byte at `position`, if that is known.
    pub(crate) fn interval(&self, position: u64) -> Option<Interval> {
        let pages = self.pages();
        let page = pages.partition_point(|page| page[0].decoded <= position).checked_sub(1)?;
        let (before, after) = pages[page].split_at(pages[page].partition_point(|mark| mark.decoded <= position));
        Some(Interval { start: *before.last()?, end: *after.first().or(pages.get(page + 1).map(|page| &page[0]))? })
    }
}

impl Interval {
    pub(crate) fn input_len(&self) -> usize {
        (self.end.offset - self.start.offset) as usize
    }

    /// The parser's state before the block that holds `position`. `input` begins at the interval's start. It is an
    /// error unless its block headers and its last CRC lead from one mark to the other, which confirms this part of the
    /// index.
    pub(crate) fn find(&self, position: u64, input: &[u8]) -> Result<Framer, Error> {
        debug_assert!((self.start.decoded..self.end.decoded).contains(&position));
        let mut place = self.start.place();
        let mut rest = input.get(..self.input_len()).ok_or(place.truncated(input.len()))?;
        let mut found = place;
        while place.pass(&mut rest).is_ok_and(|frame| !matches!(frame, Frame::Finished)) && !rest.is_empty() {
            found = if place.decoded <= position { place } else { found };
        }
        let arrives = rest.is_empty() && (place.decoded, place.crc) == (self.end.decoded, self.end.crc);
        arrives.then_some(found).ok_or(Fault::IndexMismatch.at(self.start.offset))
    }
}
