//! An [`Index`] to bytes and back.

use super::Index;
use crate::format::Framer;
use crate::format::index::{self, ANCHOR_LEN, Ending};
use crate::format::stream::MIN_BLOCK_LEN;

/// Sees the bytes of a stream as it is written, and makes the blocks that store its index. So that depends on nothing
/// but those bytes and the block size.
pub(crate) struct Recorder {
    index: Index,
    block_size: usize,
    anchor: [u8; ANCHOR_LEN],
}

impl Recorder {
    pub(crate) fn new(block_size: usize) -> Self {
        Self { index: Index::new(false), block_size, anchor: [0; ANCHOR_LEN] }
    }

    /// The most that [`finish`](Self::finish) makes for `len` bytes of data that were never flushed.
    pub(crate) const fn max_len(len: usize, block_size: usize) -> usize {
        // One-byte blocks are seven times as long as their data, and a stretch ends at twice its spacing.
        let spacing = if block_size < super::MIN_SPACING { super::MIN_SPACING / 4 } else { block_size };
        index::max_stored_len(len / spacing + 2)
    }

    /// `frames` are whole ones.
    pub(crate) fn record(&mut self, mut frames: &[u8]) {
        self.anchor = frames.last_chunk().copied().unwrap_or(self.anchor);
        let mut place = self.index.frontier;
        while let Ok(frame) = place.pass(&mut frames) {
            self.index.record(&frame, place, self.block_size);
        }
    }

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

    /// Moves the frontier past `stream`.
    pub(super) fn append(&mut self, stream: &IndexedStream) {
        let before = self.frontier.decoded;
        let mut decoded_len = 0;
        let listed = index::read_listing(&stream.listing, |mark| {
            decoded_len = mark.decoded;
            self.push(mark.behind(stream.start, before));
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
    /// The stream that has `ending` before the offset `end`. `bytes` begin [`ANCHOR_LEN`] in front of its index.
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
