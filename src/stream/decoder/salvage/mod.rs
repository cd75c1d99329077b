//! Going on after damage.

mod budget;
mod scan;
#[cfg(test)]
mod tests;

use super::Decoder;
use crate::buffers::scratch;
use crate::format::{Block, BlockDecoder, CRC_LEN, Frame, Kind};
use budget::Budget;
use scan::{MAX_WINDOW_LEN, Scan, Shortage, Window, Wrapper};
use std::ops::Range;

/// A search fetches this much more than it needs, if the source has it.
const READ_AHEAD: usize = 64 << 10;

pub(crate) enum Skip {
    /// No error has been reported.
    Needless,
    /// Fill [`Decoder::input_space`], and call again.
    NeedsInput,
    /// Decoding goes on after this part of the input.
    Passed(Range<u64>),
    /// The input has ended, and the error stays.
    Exhausted,
}

pub(super) struct Salvage {
    budget: Budget,
    wrapper: Option<Wrapper>,
    /// Where the damage begins, while a search is under way.
    damage: Option<u64>,
    /// The search cannot go on before the input reaches this offset.
    awaited: u64,
}

impl Decoder {
    /// Whether data may be missing before the position.
    pub(crate) fn has_skipped(&self) -> bool {
        self.salvage.is_some()
    }

    pub(super) fn is_skipping(&self) -> bool {
        self.salvage.as_ref().is_some_and(|salvage| salvage.damage.is_some())
    }

    /// Looks for the next block or stream that checks out, from the error that was last reported.
    pub(crate) fn skip_damage(&mut self) -> Skip {
        if !self.is_error_reported || self.has_buffered() {
            return Skip::Needless;
        }
        let mut salvage = self.salvage.take().unwrap_or_else(|| self.begin_salvage());
        let skip = self.search(&mut salvage);
        self.salvage = Some(salvage);
        skip
    }

    fn begin_salvage(&mut self) -> Box<Salvage> {
        // With the other buffers gone meanwhile, the input can grow within the memory limit.
        (self.output, self.unread, self.pipeline.scratch) = (Vec::new(), 0..0, BlockDecoder::default());
        self.spare.clear();
        self.input.reserve(MAX_WINDOW_LEN + READ_AHEAD);
        Box::new(Salvage { budget: Budget::new(), wrapper: None, damage: None, awaited: 0 })
    }

    fn search(&mut self, salvage: &mut Salvage) -> Skip {
        let damage = match salvage.damage {
            Some(damage) => damage,
            None => self.begin_search(salvage),
        };
        if self.total_supplied() < salvage.awaited && !self.input.has_ended {
            return Skip::NeedsInput;
        }
        let from = self.framer.offset;
        let window = Window {
            bytes: self.input.kept(),
            offset: from - self.input.history_len() as u64,
            is_all: self.input.has_ended,
        };
        let test = |block: &Block<&[u8]>| {
            #[cfg(test)]
            tests::DECODED.set(tests::DECODED.get() + block.header.decoded_len);
            let data = scratch(&mut self.output, block.header.decoded_len);
            self.pipeline.scratch.checks_out(self.backend, block, data)
        };
        let outcome = Scan { window, budget: &mut salvage.budget, test }.advance(&mut self.framer, salvage.wrapper);
        let reached = self.framer.offset;
        self.input.take((reached - from) as usize);
        match outcome {
            Ok(true) => {
                (self.error, self.is_error_reported, self.gap) = (None, false, 0);
                (salvage.damage, salvage.awaited) = (None, 0);
                Skip::Passed(damage.min(reached)..reached)
            }
            Ok(false) => {
                self.input.has_ended = false;
                Skip::Exhausted
            }
            Err(Shortage(end)) => {
                (salvage.awaited, self.wanted) = (end, (end - reached) as usize + READ_AHEAD);
                Skip::NeedsInput
            }
        }
    }

    /// Returns where the damage begins.
    fn begin_search(&mut self, salvage: &mut Salvage) -> u64 {
        let damage = self.framer.offset;
        let mut after = self.framer;
        salvage.wrapper = None;
        if let Ok(Frame::Block(header)) = after.pass(&mut self.input.unread()) {
            // Or hostile input could alternate huge bad blocks with tiny good ones.
            salvage.budget.charge(self.framer, header);
            salvage.wrapper = (header.kind == Kind::Stored).then_some((header, after));
        }
        if self.framer.has_rejoined() {
            // An end marker whose total could not be checked may have been other bytes.
            let doubtful = self.gap.min(self.input.history_len().saturating_sub(CRC_LEN) as u64);
            self.input.untake(doubtful as usize);
            self.framer.offset -= doubtful;
        }
        (self.framer.decoded, self.unread) = (self.position, 0..0);
        *salvage.damage.insert(damage)
    }
}
