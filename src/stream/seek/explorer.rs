//! Building a reader's seek index on demand, as far as a seek needs it. It does no I/O.
//!
//! The index grows from its *frontier*, the end of the input that is known, in two ways. The [`IndexFinder`] *looks*
//! for stored indexes from the end of the input, within a few fetches. Where there is none, the [`Hopper`] *hops* from
//! block header to block header. A damaged header would shift all later positions, so those count as *confirmed* only
//! once the total in an end marker agrees, or the blocks have passed their CRCs.
//!
//! After [`Explorer::begin`], an adapter calls [`Explorer::step`] and does what that requests. If it cannot, it may
//! begin again later, and nothing that has been fetched is asked for twice.

use crate::error::Error;
use crate::format::index::Totals;
use crate::format::{Frame, Framer};
use crate::stream::hopper::Hopper;
use crate::stream::index::{Index, IndexFinder};
use std::ops::Range;

/// Looking for stored indexes may take `2 + horizon / DATA_PER_FETCH` fetches, in proportion to the hopping it can
/// save.
const DATA_PER_FETCH: u64 = 64 << 10;

/// What the explorer needs done with the source.
pub(crate) enum Request {
    /// Find the length of the input, and call [`Explorer::set_input_len`].
    Length,
    /// Seek to this offset in the input.
    MoveTo(u64),
    /// Seek this far from where the source is.
    MoveBy(i64),
    /// Fill [`Explorer::space`], and call [`Explorer::supply`].
    Read,
}

/// What a step has come to.
pub(crate) enum Exploration {
    Needs(Request),
    /// The goal is reached.
    Reached,
    /// The input has ended before that.
    Ended,
}

pub(crate) struct Explorer {
    pub(super) index: Index,
    /// An end marker or a CRC has confirmed the lengths of the blocks up to this position.
    pub(super) confirmed: u64,
    /// The last frontier, with its totals, that was between streams or just after a block with data. The format can
    /// store only an index that ends at such a one.
    settled: (Framer, Totals),
    /// `None` if stored indexes are not to be used.
    finder: Option<IndexFinder>,
    /// Whether the index began as a caller's. Then the stream that it ends in has few blocks left, or has no end yet,
    /// so looking for that one's stored index is not worth a fetch.
    is_inherited: bool,
    /// At the frontier, while an exploration lasts.
    hopper: Option<Box<Hopper>>,
    task: Task,
}

/// The state of one exploration, from [`Explorer::begin`] on.
#[derive(Default)]
struct Task {
    position: u64,
    horizon: u64,
    has_asked_len: bool,
    /// Hopping needs no length, and not every source knows its own.
    input_len: Option<u64>,
    /// Where the source is, once it has been moved.
    source_offset: Option<u64>,
    fetches_left: u64,
    /// Whether the last read that was requested is for the finder.
    is_looking: bool,
}

impl Explorer {
    pub(crate) fn new(single_stream: bool) -> Self {
        Self { is_inherited: false, ..Self::inheriting(Index::new(single_stream)) }
    }

    /// An explorer that goes on from the frontier of `index`, and takes its lengths as confirmed.
    pub(crate) fn inheriting(index: Index) -> Self {
        Self {
            confirmed: index.frontier.decoded,
            settled: (index.frontier, index.totals),
            index,
            finder: Some(IndexFinder::new(0)),
            is_inherited: true,
            hopper: None,
            task: Task::default(),
        }
    }

    /// An explorer that uses no stored index.
    pub(super) fn hopping(single_stream: bool) -> Self {
        Self { finder: None, ..Self::new(single_stream) }
    }

    /// The index of all data that has been passed.
    pub(crate) fn into_index(mut self) -> Index {
        let (frontier, mut totals) = self.settled;
        if frontier.is_inside() {
            totals.count_open_stream(frontier.crc, frontier.stream_len());
        }
        self.index.frontier = frontier;
        self.index.totals = totals;
        self.index
    }

    /// Notes that the blocks with this part of the data have passed their CRCs. That confirms nothing if the lengths
    /// before them are not, as when another index has led there.
    pub(super) fn confirm_checked(&mut self, data: Range<u64>) {
        if data.start <= self.confirmed {
            self.confirmed = self.confirmed.max(data.end);
        }
    }

    /// Starts an exploration. It ends at the first end marker at or after `position` in the data, or inside a stream
    /// once the frontier reaches `horizon`. The source may have been moved since the last one, and may have grown.
    pub(crate) fn begin(&mut self, position: u64, horizon: u64) {
        debug_assert!(position <= horizon);
        // What follows a single stream may be anything, and is no business of ours.
        let extra_fetches = if self.index.frontier.single_stream { 0 } else { horizon / DATA_PER_FETCH };
        self.task = Task { position, horizon, fetches_left: 2 + extra_fetches, ..Task::default() };
    }

    pub(crate) fn step(&mut self) -> Result<Exploration, Error> {
        let progress = self.advance();
        if !matches!(progress, Ok(Exploration::Needs(_))) {
            self.hopper = None;
        }
        progress
    }

    /// Answers [`Request::Length`].
    pub(crate) fn set_input_len(&mut self, input_len: Option<u64>) {
        self.task.has_asked_len = true;
        self.task.input_len = input_len;
    }

    /// The buffer for a [`Request::Read`]. It panics if none was requested.
    pub(crate) fn space(&mut self) -> &mut [u8] {
        match (&mut self.finder, &mut self.hopper) {
            (Some(finder), _) if self.task.is_looking => finder.space(),
            (_, Some(hopper)) => hopper.space(),
            _ => unreachable!("no read was requested"),
        }
    }

    /// Notes that `len` bytes of the space were filled. Zero is the end of the input.
    pub(crate) fn supply(&mut self, len: usize) -> Result<(), Error> {
        self.task.source_offset = self.task.source_offset.map(|offset| offset + len as u64);
        match (&mut self.finder, &mut self.hopper) {
            (Some(finder), _) if self.task.is_looking => self.task.fetches_left -= u64::from(finder.fill(len)?),
            (_, Some(hopper)) => hopper.supply(len),
            _ => unreachable!("no read was requested"),
        }
        Ok(())
    }

    /// Call this if a read would block. It ends the look for stored indexes, and returns true if the read was for that,
    /// and so is not needed. The end of the input may be the last part to arrive, and hopping does not need it yet.
    pub(crate) fn skip_blocked_read(&mut self) -> bool {
        self.task.fetches_left = 0;
        self.task.is_looking
    }

    fn advance(&mut self) -> Result<Exploration, Error> {
        loop {
            let frontier = self.index.frontier;
            if frontier.is_between() {
                self.confirmed = self.confirmed.max(frontier.decoded);
            }
            if frontier.is_between() || frontier.offset == self.index.data_end().offset {
                self.settled = (frontier, self.index.totals);
            }
            if frontier.has_finished() || (frontier.is_between() && Some(frontier.offset) == self.task.input_len) {
                return Ok(Exploration::Ended);
            }
            let goal = if frontier.is_between() { self.task.position } else { self.task.horizon };
            if frontier.decoded >= goal {
                return Ok(Exploration::Reached);
            }
            if !self.task.has_asked_len {
                return Ok(Exploration::Needs(Request::Length));
            }
            if let Some(offset) = self.look() {
                return Ok(self.read_at(offset, true));
            }
            if self.finder.as_mut().is_some_and(|finder| finder.extend(&mut self.index)) {
                self.hopper = None;
                continue;
            }
            let hopper = self.hopper.get_or_insert_with(|| {
                let hopper = Hopper::new(frontier, true);
                Box::new(if self.is_inherited && frontier.is_inside() { hopper.with_long_reads() } else { hopper })
            });
            match hopper.step(|_| 0)? {
                Some(Frame::Finished) => return Ok(Exploration::Ended),
                Some(frame) => self.index.record(&frame, hopper.framer, 0),
                None => {
                    let offset = hopper.offset();
                    return Ok(self.read_at(offset, false));
                }
            }
        }
    }

    /// The offset that the finder wants read next, or `None` if it is done, has no fetches left, or is not to be used.
    fn look(&mut self) -> Option<u64> {
        let frontier = self.index.frontier;
        if self.task.fetches_left == 0 || (self.is_inherited && frontier.is_inside()) {
            return None;
        }
        let (finder, input_len) = self.finder.as_mut().zip(self.task.input_len)?;
        if finder.input_len() != input_len {
            *finder = IndexFinder::within(if frontier.is_between() { frontier.offset } else { 0 }..input_len);
        }
        // If there is no memory for an index, hopping does with less at a time.
        finder.prepare().inspect_err(|_| self.task.fetches_left = 0).ok()?
    }

    /// Requests a read if the source is at `offset`, and otherwise the seek to there. The next step then requests the
    /// read.
    fn read_at(&mut self, offset: u64, is_looking: bool) -> Exploration {
        self.task.is_looking = is_looking;
        Exploration::Needs(match self.task.source_offset.replace(offset) {
            None => Request::MoveTo(offset),
            Some(from) if from == offset => Request::Read,
            Some(from) => Request::MoveBy(offset.wrapping_sub(from) as i64),
        })
    }
}
