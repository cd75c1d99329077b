//! Learning where the blocks of a source are: from stored indexes as far as there are any, and else by hopping.

use super::hop::Hopper;
use crate::format::Frame;
use crate::stream::{Index, IndexFinder};
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;

pub(super) struct Explorer {
    /// Where in the source the input begins.
    pub(super) base: u64,
    pub(super) index: Arc<Index>,
    /// An end marker or a CRC has confirmed the lengths of the blocks up to this position.
    pub(super) confirmed: u64,
    /// None if stored indexes are not to be used.
    pub(super) finder: Option<IndexFinder>,
}

impl Explorer {
    pub(super) fn new(base: u64, single_stream: bool) -> Self {
        Self { base, index: Arc::new(Index::new(single_stream)), confirmed: 0, finder: Some(IndexFinder::new(0)) }
    }

    /// Goes on until an end marker confirms `position`, or the data passed reaches `horizon`. Returns true if the input
    /// ends before either. Each call asks the source anew where that is.
    pub(super) fn explore(&mut self, source: &mut (impl Read + Seek), position: u64, horizon: u64) -> io::Result<bool> {
        if self.index.frontier.decoded >= horizon {
            return Ok(false);
        }
        // Hopping needs no length, and not every source knows its own.
        let input_len = source.seek(SeekFrom::End(0)).ok().map(|end| end.saturating_sub(self.base));
        input_len.map_or(Ok(()), |len| self.look_for_stored(source, len, horizon))?;
        let mut hopper = Hopper::seeking(source, self.index.frontier);
        let mut is_in_place = false;
        loop {
            let frontier = self.index.frontier;
            if frontier.is_between() {
                self.confirmed = self.confirmed.max(frontier.decoded);
            }
            if frontier.has_finished() || (frontier.is_between() && Some(frontier.offset) == input_len) {
                return Ok(true);
            } else if frontier.decoded >= horizon || (frontier.is_between() && frontier.decoded >= position) {
                return Ok(false);
            }
            let index = Arc::make_mut(&mut self.index);
            if self.finder.as_mut().is_some_and(|finder| finder.extend(index)) {
                is_in_place = false;
                continue;
            }
            if !std::mem::replace(&mut is_in_place, true) {
                hopper.move_to(self.base, frontier)?;
            }
            match hopper.next()? {
                Frame::Finished => return Ok(true),
                frame => index.record(&frame, hopper.framer, 0),
            }
        }
    }
}
