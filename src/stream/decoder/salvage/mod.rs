//! Salvaging: going on after a decoding error at the next block or stream that is intact.
//!
//! [`Decoder::skip_damage`] drives three parts, and like the rest of the decoder asks for input in place of reading it.
//! `scan` tries each offset as the start of a block, `budget` bounds the decoding that those tries may take, and
//! `ledger` works out which part of the data the skipped input, the *gap*, held.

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
use scan::{MAX_WINDOW_LEN, NeedsInput, Scan, Window, Wrapper};
use std::ops::Range;

/// A scan fetches this much more than it needs, if the source has it.
const READ_AHEAD: usize = 64 << 10;

pub(crate) enum Skip {
    /// No error has been reported.
    NoError,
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

/// What lasts from one call to the next within a gap.
#[derive(Clone, Copy)]
pub(super) struct ScanState {
    /// The offset at which the damage begins.
    damage: u64,
    /// The block that failed, if it is a stored one.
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

    /// After [`Skip::Exhausted`]: whether the damaged block's header leads to another whole frame. If so, the input was
    /// not simply cut off by a crash.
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
        let (State::Salvaging(_, scan), Some(salvage)) = (&mut self.state, &mut self.salvage) else {
            return Skip::NoError;
        };
        let Salvage { budget, ledger } = &mut **salvage;
        let from = self.framer.offset;
        let is_all = std::mem::take(&mut self.input.has_ended);
        if supplied < scan.awaited && !is_all {
            return Skip::NeedsInput;
        }
        let window = Window { bytes: self.input.kept(), offset: from - self.input.history_len() as u64, is_all };
        let test = |block: &Block<&[u8]>| {
            #[cfg(test)]
            tests::DECODED.set(tests::DECODED.get() + block.header.decoded_len);
            self.pipeline.scratch.checks_out(self.backend, block, scratch(&mut self.output, block.header.decoded_len))
        };
        let outcome = Scan { window, budget, test }.advance(&mut self.framer, scan.wrapper);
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
                let passed = scan.damage.min(reached)..reached;
                self.state = State::Reading;
                self.framing_len = 0;
                Skip::Passed(passed)
            }
            Err(NeedsInput(end)) => {
                scan.awaited = end;
                self.input.wanted = (end - reached) as usize + READ_AHEAD;
                Skip::NeedsInput
            }
        }
    }

    /// Opens a gap at the frame that has failed, which the unread input begins with.
    fn begin_scan(&mut self) -> ScanState {
        debug_assert!(matches!(self.state, State::Failed(_)));
        let salvage = self.salvage.get_or_insert_with(|| {
            // With the other buffers gone meanwhile, the input can grow within the memory limit.
            self.output = Vec::new();
            self.spare = Vec::new();
            self.pipeline.scratch = BlockDecoder::default();
            self.input.reserve(MAX_WINDOW_LEN + READ_AHEAD);
            Box::new(Salvage { budget: Budget::new(), ledger: Ledger::default() })
        });
        salvage.ledger.open_gap(self.framer);
        let mut scan = ScanState { damage: self.framer.offset, wrapper: None, awaited: 0 };
        let mut after = self.framer;
        if let Ok(Frame::Block(header)) = after.pass(&mut self.input.unread()) {
            // The failed block is paid for too, or hostile input could alternate huge bad blocks with tiny good ones.
            salvage.budget.charge(self.framer, header);
            scan.wrapper = (header.kind == Kind::Stored).then_some(Wrapper { header, after });
        }
        if self.framer.has_rejoined() {
            // After an earlier gap, an end marker's total cannot be checked. It may have been other bytes, so the scan
            // begins before it.
            let doubtful = self.framing_len.min(self.input.history_len().saturating_sub(CRC_LEN) as u64);
            self.input.untake(doubtful as usize);
            self.framer.offset -= doubtful;
        }
        self.framer.decoded = self.position;
        self.go_on_from(self.framer);
        scan
    }
}
