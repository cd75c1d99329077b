//! The places that decoding can restart from, learnt by hopping over block headers.

use crate::format::Framer;

/// Blocks that together decode to no more than this share one checkpoint, which bounds the index for tiny blocks.
const DATA_SPACING: u64 = 4096;

/// So that a restart never has to get through a long stretch of padding or skippable blocks.
const INPUT_SPACING: u64 = 32 << 10;

/// The index grows by pages, since a vector that doubles needs three times its size while it does.
const PAGE_LEN: usize = 16;

pub(crate) struct Index {
    /// In order, and none is empty. The first checkpoint is the start of the input.
    pages: Vec<Vec<Framer>>,
    last: Framer,
    /// How far hopping has come.
    frontier: Framer,
}

impl Index {
    pub(crate) fn new(start: Framer) -> Self {
        Self { pages: vec![vec![start]], last: start, frontier: start }
    }

    pub(crate) fn frontier(&self) -> Framer {
        self.frontier
    }

    /// Moves the frontier past one more frame.
    pub(crate) fn record(&mut self, after: Framer) {
        let before = std::mem::replace(&mut self.frontier, after);
        let is_far =
            after.decoded - self.last.decoded > DATA_SPACING || before.offset - self.last.offset > INPUT_SPACING;
        if is_far && after.decoded > before.decoded {
            self.last = before;
            match self.pages.last_mut() {
                Some(page) if page.len() < page.capacity() => page.push(before),
                _ => self.pages.push_mut(Vec::with_capacity(PAGE_LEN)).push(before),
            }
        }
    }

    /// The last known place that is not past `position`.
    pub(crate) fn checkpoint_for(&self, position: u64) -> Framer {
        if position >= self.frontier.decoded {
            return self.frontier;
        }
        let page = &self.pages[self.pages.partition_point(|page| page[0].decoded <= position) - 1];
        page[page.partition_point(|checkpoint| checkpoint.decoded <= position) - 1]
    }
}
