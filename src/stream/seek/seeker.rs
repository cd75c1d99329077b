//! What a reader keeps from one seek to the next: its seek index, and where its source is.
//!
//! The index is built by an [`Explorer`], or begins as one that the caller gave. Building it moves the source, so the
//! seeker tracks whether the source is still where the decoder's input ends, and says where to put it back. Input after
//! the last data, such as a stored index or long padding, is then skipped and not read a second time.

use super::explorer::Explorer;
use crate::stream::decoder::Decoder;
use crate::stream::index::{Index, Interval};
use std::ops::Range;

pub(crate) struct Seeker {
    pub(crate) explorer: Explorer,
    /// The caller's index. The source may be another input's, so each interval is checked before it is used.
    given: Option<Index>,
    /// Whether the last interval of that index has been checked against the input.
    pub(super) has_matched_end: bool,
    source: SourcePosition,
}

/// Where the source is.
#[derive(Clone, PartialEq, Eq)]
enum SourcePosition {
    /// Just after the input that the decoder has got.
    InPlace,
    /// At the end of this part of the input, which holds no data. The decoder has got all that lies before it.
    Past(Range<u64>),
    /// Unknown.
    Lost,
}

/// How a decoder that needs input gets it.
#[derive(PartialEq, Eq)]
pub(crate) enum Supply {
    FromSource,
    /// It needs none: it has skipped input that holds no data, or has blocks to hand out before it can.
    Skipped,
    /// Not at all, since a seek has failed to put the source back.
    Impossible,
}

impl Seeker {
    pub(crate) fn new(single_stream: bool) -> Self {
        Self {
            explorer: Explorer::new(single_stream),
            given: None,
            has_matched_end: false,
            source: SourcePosition::InPlace,
        }
    }

    /// Goes by `index` from now on, in place of all that has been learnt.
    pub(crate) fn adopt(&mut self, index: Index) {
        let single_stream = self.explorer.index.frontier.single_stream;
        *self = Self { source: self.source.clone(), ..Self::new(single_stream) };
        // Without data an index has no CRC to be checked by. One of joined streams would lead out of a single one.
        if index.frontier.decoded > 0 && !(single_stream && index.totals.streams > 1) {
            // No CRC vouches for what an index has after its data, so that part is explored anew.
            let mut trusted = index.clone();
            trusted.frontier = index.data_end().for_single_stream(single_stream);
            self.explorer = Explorer::inheriting(trusted);
            self.given = Some(index);
        }
    }

    pub(crate) fn given(&self) -> Option<&Index> {
        self.given.as_ref()
    }

    /// The last interval (the blocks between the last two entries) of the caller's index, unless it has been checked.
    pub(super) fn unmatched_end(&self) -> Option<Interval> {
        let given = self.given.as_ref().filter(|_| !self.has_matched_end)?;
        given.interval(given.frontier.decoded - 1)
    }

    /// Notes that the source, or the decoder, has been moved.
    pub(crate) fn lose_source(&mut self) {
        self.source = SourcePosition::Lost;
    }

    pub(crate) fn is_lost(&self) -> bool {
        self.source == SourcePosition::Lost
    }

    /// Whether the source is ahead of the decoder, so that an end of its input is not the source's.
    pub(crate) fn is_ahead(&self) -> bool {
        matches!(self.source, SourcePosition::Past(_))
    }

    /// The offset that the source must be moved to, or `None` if it is there: the end of the decoder's input, or of the
    /// padding that this lies in. The move is taken as done, so call [`lose_source`](Self::lose_source) if it fails.
    pub(crate) fn place_source(&mut self, decoder: &Decoder) -> Option<u64> {
        let (supplied, index) = (decoder.total_supplied(), &self.explorer.index);
        let padding = index.data_end().offset..index.frontier.offset;
        let (offset, source) = match index.frontier.is_between() && padding.contains(&supplied) {
            true => (padding.end, SourcePosition::Past(padding)),
            false => (supplied, SourcePosition::InPlace),
        };
        (std::mem::replace(&mut self.source, source) != self.source).then_some(offset)
    }

    /// Says whether the source may be read for `decoder`, which needs input.
    pub(crate) fn supply(&mut self, decoder: &mut Decoder) -> Supply {
        match &self.source {
            SourcePosition::InPlace => Supply::FromSource,
            SourcePosition::Lost => Supply::Impossible,
            SourcePosition::Past(padding) => {
                if decoder.skip_padding(padding) {
                    self.source = SourcePosition::InPlace;
                }
                Supply::Skipped
            }
        }
    }
}
