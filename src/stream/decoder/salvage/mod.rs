//! Going on after damage.

mod budget;
mod scan;
#[cfg(test)]
mod tests;

use super::{Decoder, State};
use crate::buffers::scratch;
use crate::format::{Block, BlockDecoder, CRC_LEN, Frame, Kind};
pub(super) use budget::Budget;
use scan::{MAX_WINDOW_LEN, Scan, Shortage, Window, Wrapper};
use std::ops::Range;

/// A scan fetches this much more than it needs, if the source has it.
const READ_AHEAD: usize = 64 << 10;

pub(crate) enum Skip {
    /// No error has been reported.
    Needless,
    /// Fill the space of [`Decoder::input`], and call again.
    NeedsInput,
    /// Decoding goes on after this part of the input.
    Passed(Range<u64>),
    /// The input has ended, and the error stays.
    Exhausted,
}

#[derive(Clone, Copy)]
pub(super) struct Progress {
    /// Where the damage begins.
    damage: u64,
    wrapper: Option<Wrapper>,
    /// The scan cannot go on before the input reaches this offset.
    awaited: u64,
}

impl Decoder {
    /// Whether data may be missing before the position.
    pub(crate) fn has_skipped(&self) -> bool {
        self.budget.is_some()
    }

    /// Looks for the next block or stream that checks out, from the error that was last reported.
    pub(crate) fn skip_damage(&mut self) -> Skip {
        if let (State::Failed(error), false) = (&self.state, self.has_buffered()) {
            self.state = State::Salvaging(error.clone(), self.begin_scan());
        }
        let supplied = self.total_supplied();
        let (State::Salvaging(_, progress), Some(budget)) = (&mut self.state, &mut self.budget) else {
            return Skip::Needless;
        };
        let (from, is_all) = (self.framer.offset, std::mem::take(&mut self.input.has_ended));
        if supplied < progress.awaited && !is_all {
            return Skip::NeedsInput;
        }
        let window = Window { bytes: self.input.kept(), offset: from - self.input.history_len() as u64, is_all };
        let test = |block: &Block<&[u8]>| {
            #[cfg(test)]
            tests::DECODED.set(tests::DECODED.get() + block.header.decoded_len);
            self.pipeline.scratch.checks_out(self.backend, block, scratch(&mut self.output, block.header.decoded_len))
        };
        let outcome = Scan { window, budget, test }.advance(&mut self.framer, progress.wrapper);
        let reached = self.framer.offset;
        self.input.take((reached - from) as usize);
        match outcome {
            Ok(true) => {
                let passed = progress.damage.min(reached)..reached;
                (self.state, self.gap) = (State::Reading, 0);
                Skip::Passed(passed)
            }
            Ok(false) => Skip::Exhausted,
            Err(Shortage(end)) => {
                (progress.awaited, self.input.wanted) = (end, (end - reached) as usize + READ_AHEAD);
                Skip::NeedsInput
            }
        }
    }

    fn begin_scan(&mut self) -> Progress {
        let budget = self.budget.get_or_insert_with(|| {
            // With the other buffers gone meanwhile, the input can grow within the memory limit.
            (self.output, self.spare, self.pipeline.scratch) = (Vec::new(), Vec::new(), BlockDecoder::default());
            self.input.reserve(MAX_WINDOW_LEN + READ_AHEAD);
            Box::new(Budget::new())
        });
        let (mut progress, mut after) =
            (Progress { damage: self.framer.offset, wrapper: None, awaited: 0 }, self.framer);
        if let Ok(Frame::Block(header)) = after.pass(&mut self.input.unread()) {
            // Or hostile input could alternate huge bad blocks with tiny good ones.
            budget.charge(self.framer, header);
            progress.wrapper = (header.kind == Kind::Stored).then_some((header, after));
        }
        if self.framer.has_rejoined() {
            // An end marker whose total could not be checked may have been other bytes.
            let doubtful = self.gap.min(self.input.history_len().saturating_sub(CRC_LEN) as u64);
            self.input.untake(doubtful as usize);
            self.framer.offset -= doubtful;
        }
        self.framer.decoded = self.position;
        self.go_on_from(self.framer);
        progress
    }
}
