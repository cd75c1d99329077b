//! Storing a seek index in a stream, and loading it again.
//!
//! An [`Index`] is a list of *marks*, block boundaries with their offsets and positions. Its serialized form is a
//! *listing*, whose bytes are in `format::index`. A [`Recorder`] builds the index while a stream is written, and an
//! [`IndexedStream`] is one that has been read back and checked against its stream.

use super::Index;
use crate::format::Framer;
use crate::format::index::{self, ANCHOR_LEN, Ending};
use crate::format::stream::MIN_BLOCK_LEN;

/// Builds a stream's index by parsing its bytes as they are written. So the index depends on nothing but those bytes
/// and the block size, whichever thread or function wrote them.
pub(crate) struct Recorder {
    index: Index,
    /// The data after which an interval between two marks ends.
    interval_len: usize,
    /// The last bytes recorded, which the index's footer repeats.
    anchor: [u8; ANCHOR_LEN],
}

impl Recorder {
    pub(crate) fn new(interval_len: usize) -> Self {
        Self { index: Index::new(false), interval_len, anchor: [0; ANCHOR_LEN] }
    }

    /// The most that [`finish`](Self::finish) makes for `len` bytes of data that were never flushed.
    pub(crate) const fn max_len(len: usize, interval_len: usize) -> usize {
        // An interval also ends at 2 * MIN_SPACING bytes of input. One-byte blocks take 7 bytes each, so it has at
        // least 2/7 of MIN_SPACING in data, which is rounded down to 1/4.
        let spacing = if interval_len < super::MIN_SPACING { super::MIN_SPACING / 4 } else { interval_len };
        index::max_stored_len(len / spacing + 2)
    }

    /// Takes the next bytes of the stream, which must be whole frames: its header, or blocks.
    pub(crate) fn record(&mut self, mut frames: &[u8]) {
        self.anchor = frames.last_chunk().copied().unwrap_or(self.anchor);
        let mut place = self.index.frontier;
        while let Ok(frame) = place.pass(&mut frames) {
            self.index.record(&frame, place, self.interval_len);
        }
        debug_assert!(frames.is_empty());
    }

    /// The skippable blocks that store the index. They go just before the end marker.
    pub(crate) fn finish(mut self) -> Vec<u8> {
        self.index.totals.count_stream(self.index.frontier.crc, self.index.frontier.decoded);
        index::to_blocks(&self.index.listing(), self.anchor)
    }
}

impl Index {
    pub(super) fn listing(&self) -> Vec<u8> {
        index::listing(self.frontier.offset, self.totals, self.marks())
    }

    pub(super) fn from_listing(listing: &[u8]) -> Option<Self> {
        let mut index = Self::new(false);
        let (len, mut totals) = index::read_listing(listing, |mark| index.push(mark))?;
        let last = index.data_end();
        // An input that ends at its last mark has no end marker yet.
        let is_open = last.offset == len;
        totals.open = (is_open && last.is_inside()).then_some((last.crc, last.stream_len()));
        let frontier = if is_open { last } else { Framer::between(len, last.decoded) };
        Some(Self { frontier, totals, ..index })
    }

    /// Adds the marks and totals of `stream`, which must be the next one after those indexed so far.
    pub(super) fn append(&mut self, stream: &IndexedStream) {
        let before = self.frontier.decoded;
        let mut decoded_len = 0;
        let listed = index::read_listing(&stream.listing, |mark| {
            decoded_len = mark.decoded;
            self.push(mark.shifted(stream.start, before));
        });
        let (_, totals) = listed.expect("the listing has been read before");
        self.totals.count_stream(totals.crc, decoded_len);
        self.totals.blocks += totals.blocks + stream.index_blocks;
        self.frontier =
            Framer::between(stream.end, before + decoded_len).for_single_stream(self.frontier.single_stream);
    }
}

/// A stream whose stored index is sound. It is kept as a listing, a quarter the size of its marks, until the streams
/// before it are known.
pub(super) struct IndexedStream {
    pub(super) start: u64,
    end: u64,
    listing: Box<[u8]>,
    /// How many blocks the index takes.
    index_blocks: u64,
}

impl IndexedStream {
    /// Reads the index of the stream that ends at the offset `end` with `ending`, or returns `None` if it is unsound.
    /// `bytes` begin [`ANCHOR_LEN`] bytes before the index.
    pub(super) fn read(ending: &Ending, end: u64, bytes: &[u8]) -> Option<Self> {
        let (listing, index_blocks) = ending.listing(bytes)?;
        let (mut marks, mut decoded_len) = (0, 0);
        let (len, totals) = index::read_listing(&listing, |mark| (marks, decoded_len) = (marks + 1, mark.decoded))?;
        let start = end.checked_sub(len.checked_add(ending.len)?)?;
        // Each mark is next to a block, so the input has to have room for those.
        let is_sound = totals.streams == 1 && decoded_len == ending.total && marks <= len / MIN_BLOCK_LEN as u64 + 1;
        is_sound.then(|| Self { start, end, listing: listing.into(), index_blocks })
    }
}
