//! What a reader remembers from one seek to the next.

use super::explorer::Explorer;
use crate::stream::decoder::Decoder;
use crate::stream::index::{Index, Stretch};
use std::ops::Range;

pub(crate) struct Seeker {
    pub(crate) explorer: Explorer,
    /// The caller's index. The source may be another input's, so each stretch is checked before it is used.
    given: Option<Index>,
    /// Whether the last stretch of that index has been.
    pub(super) has_matched_end: bool,
    whereabouts: Whereabouts,
}

/// Where the source is.
#[derive(Clone, PartialEq, Eq)]
enum Whereabouts {
    /// Behind what the decoder has got.
    InPlace,
    /// At the end of this part of the input, which holds no data. The decoder has got all that lies before it.
    Past(Range<u64>),
    Lost,
}

/// How a decoder that needs input gets it.
#[derive(PartialEq, Eq)]
pub(crate) enum Supply {
    FromSource,
    /// It has been moved on without any.
    Needless,
    /// Not at all, since a seek has failed to put the source back.
    Impossible,
}

impl Seeker {
    pub(crate) fn new(single_stream: bool) -> Self {
        Self {
            explorer: Explorer::new(single_stream),
            given: None,
            has_matched_end: false,
            whereabouts: Whereabouts::InPlace,
        }
    }

    /// Goes by `index` from now on, in place of all that has been learnt.
    pub(crate) fn adopt(&mut self, index: Index) {
        let single_stream = self.explorer.index.frontier.single_stream;
        *self = Self { whereabouts: self.whereabouts.clone(), ..Self::new(single_stream) };
        // Without data an index has no CRC to be checked by. One of joined streams would lead out of a single one.
        if index.frontier.decoded > 0 && !(single_stream && index.totals.streams > 1) {
            // No CRC vouches for what an index has after its data, so that part is explored anew.
            let mut trusted = index.clone();
            trusted.frontier = index.data_end().for_single_stream(single_stream);
            (self.explorer, self.given) = (Explorer::inheriting(trusted), Some(index));
        }
    }

    pub(crate) fn given(&self) -> Option<&Index> {
        self.given.as_ref()
    }

    /// The last stretch of the caller's index, unless it is known to be in the input.
    pub(super) fn unmatched_end(&self) -> Option<Stretch> {
        let given = self.given.as_ref().filter(|_| !self.has_matched_end)?;
        given.stretch(given.frontier.decoded - 1)
    }

    /// Notes that the source, or the decoder, has been moved.
    pub(crate) fn lose_source(&mut self) {
        self.whereabouts = Whereabouts::Lost;
    }

    pub(crate) fn is_lost(&self) -> bool {
        self.whereabouts == Whereabouts::Lost
    }

    /// Whether the source is ahead of the decoder, so that an end of its input is not the source's.
    pub(crate) fn is_ahead(&self) -> bool {
        matches!(self.whereabouts, Whereabouts::Past(_))
    }

    /// Where the source has to be moved, unless it is there: behind what the decoder has got, or behind all that is known
    /// to be no data. If that fails, call [`lose_source`](Self::lose_source).
    pub(crate) fn place_source(&mut self, decoder: &Decoder) -> Option<u64> {
        let (supplied, index) = (decoder.total_supplied(), &self.explorer.index);
        let gap = index.data_end().offset..index.frontier.offset;
        let (offset, whereabouts) = match index.frontier.is_between() && gap.contains(&supplied) {
            true => (gap.end, Whereabouts::Past(gap)),
            false => (supplied, Whereabouts::InPlace),
        };
        (std::mem::replace(&mut self.whereabouts, whereabouts) != self.whereabouts).then_some(offset)
    }

    /// To be asked before the source is read for `decoder`.
    pub(crate) fn supply(&mut self, decoder: &mut Decoder) -> Supply {
        match &self.whereabouts {
            Whereabouts::InPlace => Supply::FromSource,
            Whereabouts::Lost => Supply::Impossible,
            Whereabouts::Past(gap) => {
                if decoder.leap(gap) {
                    self.whereabouts = Whereabouts::InPlace;
                }
                Supply::Needless
            }
        }
    }
}
