//! Working out which part of the data was lost in a *gap*: the damaged input that salvaging skips to reach an intact
//! block.
//!
//! A block does not say where its data belongs, so the length of what is lost has to come from elsewhere:
//!
//! 1. A seek index has the position of its next entry, or *mark*. The data resumes at that position, less the decoded
//!    lengths of the blocks between the gap and the mark.
//! 2. Damage mostly hits a body and spares the header. So the headers are followed through the gap, as a *trail*, and
//!    their lengths count if the trail ends just where the gap does.
//!
//! A damaged length can pass the second test, so the total in the stream's end marker has the last word.
//!
//! For each gap the calls are `open_gap`, `follow` as the scan goes on, `measure_gap`, and `close_gap` if a block is
//! found.

use super::scan::{MAX_WINDOW_LEN, NeedsInput, Window};
use crate::format::index::Mark;
use crate::format::stream::stated_total;
use crate::format::{Frame, Framer};
use crate::stream::index::Index;
use std::ops::Range;

#[derive(Default)]
pub(crate) struct Ledger {
    /// The data that the last gap held. Positions count that of earlier gaps, as far as it is known.
    pub(super) lost: Option<Range<u64>>,
    /// The data lost in all closed gaps, as far as it is known.
    total_lost: u64,
    /// How much of the current stream's data lies before the block where decoding resumed, if the trail has told.
    before_rejoining: Option<u64>,
    /// Behind the last frame that the headers have led through. `None` once they lead nowhere.
    trail: Option<Framer>,
    /// How many frames the trail has passed.
    frames: u64,
    /// How far headers have been followed towards a mark. Following none twice keeps the work linear.
    indexed_to: u64,
}

impl Ledger {
    /// Begins a gap with the frame that has failed at `place`.
    pub(super) fn open_gap(&mut self, place: Framer) {
        self.lost = None;
        self.trail = Some(place);
        self.frames = 0;
    }

    /// Follows the headers that begin before `reached`, which is how far the scan has come.
    pub(super) fn follow(&mut self, window: Window<'_>, reached: u64) {
        while let Some(mut place) = self.trail.filter(|place| place.offset < reached && !place.has_finished()) {
            let rest = window.rest_from(place.offset).unwrap_or_default();
            let is_sound = match place.next(rest, window.is_all) {
                // The bytes of a header that is partly there stay in the window's history.
                Ok(Frame::Incomplete) => return,
                Ok(Frame::Block(header)) => {
                    place.pass_unseen(header);
                    true
                }
                Ok(Frame::End(_)) => self.agrees_with_end(place, rest),
                Ok(Frame::Start(_) | Frame::Padding(_)) => true,
                Ok(Frame::Finished) | Err(_) => false,
            };
            self.trail = is_sound.then_some(place);
            self.frames += u64::from(is_sound);
        }
    }

    /// Whether the trail has led through the damaged frame and another one, in an input of `len` bytes.
    pub(super) fn has_frames_after_damage(&self, len: u64) -> bool {
        let is_last_cut = self.trail.is_some_and(|place| place.offset > len);
        self.frames - u64::from(is_last_cut) >= 2
    }

    /// The position of `place` in the data, if the headers lead from there to the next mark of `index`.
    pub(super) fn position_by_index(
        &mut self,
        index: &Index,
        place: Framer,
        window: Window<'_>,
    ) -> Result<Option<u64>, NeedsInput> {
        let is_in_reach = |mark: &Mark| mark.offset - place.offset <= MAX_WINDOW_LEN as u64;
        let mark = index.mark_from(place.offset).filter(|mark| is_in_reach(mark) && place.offset >= self.indexed_to);
        let Some(mark) = mark else { return Ok(None) };
        let Some(mut rest) = window.get(place.offset, (mark.offset - place.offset) as usize)? else { return Ok(None) };
        let mut reached = place.for_single_stream(false);
        while !rest.is_empty() && reached.pass(&mut rest).is_ok() {}
        self.indexed_to = reached.offset;
        let arrives = rest.is_empty() && reached.crc == mark.crc;
        Ok(mark.decoded.checked_sub(reached.decoded - place.decoded).filter(|_| arrives))
    }

    /// Sets `lost` for a gap that comes after `position` bytes of output and ends at the offset `end`. `by_index` is
    /// the position at which the data resumes, if an index has told.
    pub(super) fn measure_gap(&mut self, position: u64, end: u64, by_index: Option<u64>) {
        let start = position.saturating_add(self.total_lost);
        let by_headers = self.trail_to(end).map(|place| place.decoded.saturating_add(self.total_lost));
        self.lost = by_index.or(by_headers).filter(|&end| end >= start).map(|end| start..end);
    }

    /// Notes that decoding goes on at `end`, after the gap that was last measured.
    pub(super) fn close_gap(&mut self, end: u64, was_indexed: bool) {
        self.total_lost += self.lost.as_ref().map_or(0, |lost| lost.end - lost.start);
        self.before_rejoining = self.trail_to(end).filter(|_| !was_indexed).and_then(|place| self.stream_len(place));
    }

    /// Forgets `lost` if the stream's lengths, lost or not, do not add up to the total in `end_marker`. `place` is just
    /// after that marker.
    pub(crate) fn check_end(&mut self, place: Framer, end_marker: &[u8]) {
        if !self.agrees_with_end(place, end_marker) {
            self.lost = None;
        }
    }

    fn agrees_with_end(&self, place: Framer, end_marker: &[u8]) -> bool {
        self.stream_len(place).is_none_or(|len| Some(len) == stated_total(end_marker))
    }

    /// How much of its stream's data lies before `place`, lost or not.
    fn stream_len(&self, place: Framer) -> Option<u64> {
        let before = if place.has_rejoined() { self.before_rejoining? } else { 0 };
        Some(before + place.stream_len())
    }

    /// The end of the trail, if it has led exactly to `offset`, or before that to the end of the only stream that is
    /// wanted.
    fn trail_to(&self, offset: u64) -> Option<Framer> {
        self.trail.filter(|place| place.offset == offset || (place.offset < offset && place.has_finished()))
    }
}
