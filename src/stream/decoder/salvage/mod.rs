//! Going on after damage.

mod budget;
mod ledger;
mod scan;
#[cfg(test)]
mod tests;

use super::{Decoder, State};
use crate::buffers::scratch;
use crate::format::{Block, BlockDecoder, CRC_LEN, Frame, Kind};
use crate::stream::index::Index;
use budget::Budget;
use ledger::Ledger;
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

/// What lasts from one gap to the next.
pub(super) struct Salvage {
    budget: Budget,
    pub(super) ledger: Ledger,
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
        self.salvage.is_some()
    }

    /// The part of the data that the last skip has lost, if that is known.
    pub(crate) fn lost_range(&self) -> Option<Range<u64>> {
        self.salvage.as_ref()?.ledger.lost.clone()
    }

    /// After [`Skip::Exhausted`]: whether the damaged block's header leads to another whole frame, as no tear's does.
    pub(crate) fn has_frames_after_damage(&self) -> bool {
        self.salvage.as_ref().is_some_and(|salvage| salvage.ledger.has_frames_after_damage(self.total_supplied()))
    }

    /// Looks for the next block or stream that checks out, from the error that was last reported. The input's
    /// `index` helps to tell what is lost.
    pub(crate) fn skip_damage(&mut self, index: Option<&Index>) -> Skip {
        if let (State::Failed(error), false) = (&self.state, self.has_buffered()) {
            self.state = State::Salvaging(error.clone(), self.begin_scan());
        }
        let supplied = self.total_supplied();
        let (State::Salvaging(_, progress), Some(salvage)) = (&mut self.state, &mut self.salvage) else {
            return Skip::Needless;
        };
        let Salvage { budget, ledger } = &mut **salvage;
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
        ledger.follow(window, reached);
        let outcome = outcome.and_then(|is_found| {
            let by_index = match index {
                Some(index) if is_found => ledger.position_by_index(index, self.framer, window)?,
                Some(Index { frontier, .. }) if frontier.offset == reached => Some(frontier.decoded),
                _ => None,
            };
            Ok((is_found, by_index))
        });
        self.input.take((reached - from) as usize);
        match outcome {
            Ok((is_found, by_index)) => {
                ledger.measure_gap(self.position, reached, by_index);
                if !is_found {
                    return Skip::Exhausted;
                }
                ledger.close_gap(reached, by_index.is_some());
                let passed = progress.damage.min(reached)..reached;
                (self.state, self.gap) = (State::Reading, 0);
                Skip::Passed(passed)
            }
            Err(Shortage(end)) => {
                (progress.awaited, self.input.wanted) = (end, (end - reached) as usize + READ_AHEAD);
                Skip::NeedsInput
            }
        }
    }

    fn begin_scan(&mut self) -> Progress {
        let salvage = self.salvage.get_or_insert_with(|| {
            // With the other buffers gone meanwhile, the input can grow within the memory limit.
            (self.output, self.spare, self.pipeline.scratch) = (Vec::new(), Vec::new(), BlockDecoder::default());
            self.input.reserve(MAX_WINDOW_LEN + READ_AHEAD);
            Box::new(Salvage { budget: Budget::new(), ledger: Ledger::default() })
        });
        salvage.ledger.open_gap(self.framer);
        let (mut progress, mut after) =
            (Progress { damage: self.framer.offset, wrapper: None, awaited: 0 }, self.framer);
        if let Ok(Frame::Block(header)) = after.pass(&mut self.input.unread()) {
            // Or hostile input could alternate huge bad blocks with tiny good ones.
            salvage.budget.charge(self.framer, header);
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
