//! The places that decoding can restart from, learnt by hopping over block headers.

use crate::format::Framer;

/// Blocks that together decode to no more than this share one checkpoint, which bounds the index for tiny blocks.
const SPACING: u64 = 4096;

pub(crate) struct Index {
    /// In order; the first is the start of the input.
    checkpoints: Vec<Framer>,
    /// How far hopping has come.
    frontier: Framer,
    /// The data before this position is in streams whose end marker agreed with their block headers.
    confirmed: u64,
}

impl Index {
    pub(crate) fn new(start: Framer) -> Self {
        Self { checkpoints: vec![start], frontier: start, confirmed: 0 }
    }

    pub(crate) fn frontier(&self) -> Framer {
        self.frontier
    }

    /// Whether `position` can be trusted. A block's CRC does not cover the lengths of the blocks before it, so until
    /// the end marker has confirmed their sum, a damaged or missing one could shift the data unnoticed.
    pub(crate) fn is_confirmed(&self, position: u64) -> bool {
        position < self.confirmed
    }

    /// Moves the frontier past one more block or end marker.
    pub(crate) fn record(&mut self, after: Framer, is_end: bool) {
        let last = self.checkpoints.last().map_or(0, |checkpoint| checkpoint.decoded);
        if after.decoded - last > SPACING && after.decoded > self.frontier.decoded {
            self.checkpoints.push(self.frontier);
        }
        self.frontier = after;
        if is_end {
            self.confirmed = after.decoded;
        }
    }

    /// The last known place that is not past `position`.
    pub(crate) fn checkpoint_for(&self, position: u64) -> Framer {
        if position >= self.frontier.decoded {
            return self.frontier;
        }
        self.checkpoints[self.checkpoints.partition_point(|checkpoint| checkpoint.decoded <= position) - 1]
    }
}
