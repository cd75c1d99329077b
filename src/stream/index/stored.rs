//! An [`Index`] to bytes and back.

use super::Index;
use crate::format::Framer;
use crate::format::index::{self, ANCHOR_LEN, Ending};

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
        let (len, totals) = index::read_listing(listing, |mark| index.push(mark))?;
        Some(Self { frontier: Framer::between(len, index.data_end().decoded), totals, ..index })
    }

    /// That of the one stream that has this ending. `bytes` begin [`ANCHOR_LEN`] in front of its index.
    pub(super) fn from_blocks(ending: &Ending, bytes: &[u8]) -> Option<Self> {
        let (listing, blocks) = ending.listing(bytes)?;
        let mut index = Self::from_listing(&listing)?;
        index.frontier.offset = index.frontier.offset.checked_add(ending.len)?;
        index.totals.blocks += blocks;
        (index.totals.streams == 1 && index.frontier.decoded == ending.total).then_some(index)
    }

    /// Moves the frontier past the one stream that begins at `offset` and has the index `stream`.
    pub(super) fn append(&mut self, offset: u64, stream: &Self) {
        let start = Framer::between(offset, self.frontier.decoded);
        stream.marks().for_each(|mark| self.push(mark.behind(start)));
        self.totals.count_stream(stream.totals.crc, stream.frontier.decoded);
        self.totals.blocks += stream.totals.blocks;
        self.frontier = stream.frontier.behind(start).for_single_stream(self.frontier.single_stream);
    }
}
