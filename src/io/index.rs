//! Getting a [`SeekIndex`] from a source that can seek, and what a reader does about one that it has not made itself.

use super::HuffReader;
use super::explore::Explorer;
use super::reader::Whereabouts;
use super::seek::{Target, damage};
use crate::error::{Error, Fault};
use crate::stream::{IndexFinder, SeekIndex};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::sync::Arc;

/// A look for stored indexes gets two fetches, and one more for so much data that it may spare the hopping over.
const DATA_PER_FETCH: u64 = 64 << 10;

impl SeekIndex {
    /// The index of all of `source` from its position on, where it is left and where offsets count from.
    ///
    /// Stored indexes are found from the end. The last stream that has no sound one is hopped over, header by header,
    /// and so is everything before it.
    ///
    /// # Errors
    ///
    /// The source's, or the first thing wrong with a header or end marker that is hopped over.
    pub fn read(mut source: impl Read + Seek) -> io::Result<Self> {
        from_here(&mut source, |source, base| {
            let mut explorer = Explorer::new(base, false);
            explorer.explore(source, u64::MAX, u64::MAX).map(|_| Self(explorer.index))
        })
    }

    /// Like [`read`](Self::read), but never hops: `None` unless every stream has a sound index stored.
    ///
    /// # Errors
    ///
    /// The source's.
    pub fn read_stored(mut source: impl Read + Seek) -> io::Result<Option<Self>> {
        from_here(&mut source, |source, base| {
            let mut finder = IndexFinder::new(source.seek(SeekFrom::End(0))?.saturating_sub(base));
            fetch_for(&mut finder, source, base, u64::MAX).map(|()| finder.finish())
        })
    }
}

/// Where a reader's index is from.
pub(super) enum Origin {
    Own,
    /// The caller, so the source may be another input's.
    Given(SeekIndex),
    /// The same, but the source has been seen to end as the index says.
    Matching,
}

impl<R: Read + Seek> HuffReader<R> {
    /// A reader that seeks by `index`, so that many can share one and none hops. `inner` is at the start of the input
    /// that the index was made of. A seek to where the two differ is an error.
    ///
    /// Any other reader finds a stored index by itself, when it first needs one.
    pub fn with_index(inner: R, index: SeekIndex) -> Self {
        // Without data an index has no CRC to be checked by, and nothing to spare.
        let origin = if index.decoded_len() > 0 { Origin::Given(index) } else { Origin::Own };
        Self { origin, ..Self::new(inner) }
    }

    pub(super) fn new_explorer(&self, base: u64) -> Box<Explorer> {
        let mut explorer = Box::new(Explorer::new(base, self.decoder.place().single_stream));
        if let Origin::Given(given) = &self.origin {
            (explorer.index, explorer.confirmed) = (Arc::clone(&given.0), given.decoded_len());
        }
        explorer
    }

    /// If `error` says that a stored index is wrong, seeks again by hopping. If that fails too, it is the input that is
    /// damaged, so the index is kept.
    pub(super) fn fall_back(&mut self, explorer: &mut Explorer, target: Target, error: io::Error) -> io::Result<u64> {
        let (Origin::Own, Some(Error::Corrupt { fault: Fault::IndexMismatch, .. })) = (&self.origin, damage(&error))
        else {
            return Err(error);
        };
        let mut hopping = Explorer { finder: None, ..Explorer::new(explorer.base, self.decoder.place().single_stream) };
        self.land(&mut hopping, 0)?;
        self.go_to(&mut hopping, target).inspect(|_| *explorer = hopping)
    }

    /// Before a caller's index may say that the data ends at or before `target`, its last stretch and all of its
    /// input have to be there.
    pub(super) fn check_given_end(&mut self, explorer: &mut Explorer, target: Target) -> io::Result<()> {
        if let Origin::Given(given) = &self.origin
            && !matches!(target, Target::At(position) if position < given.decoded_len())
            && let Some(last) = given.0.stretch(given.decoded_len() - 1)
        {
            self.land(explorer, last.start.decoded)?;
            self.whereabouts = Whereabouts::Lost;
            let offset = self.inner.seek(SeekFrom::End(0))?.saturating_sub(explorer.base);
            if offset < explorer.index.frontier.offset {
                return Err(Error::Truncated { offset }.into());
            }
            self.origin = Origin::Matching;
        }
        Ok(())
    }
}

impl Explorer {
    /// Lets the finder see as much of an input of this length as is worth it for the data up to `horizon`.
    pub(super) fn look_for_stored(
        &mut self,
        source: &mut (impl Read + Seek),
        input_len: u64,
        horizon: u64,
    ) -> io::Result<()> {
        let frontier = self.index.frontier;
        let Some(finder) = self.finder.as_mut().filter(|_| !frontier.has_finished()) else { return Ok(()) };
        if finder.input_len() != input_len {
            *finder = IndexFinder::within(if frontier.is_between() { frontier.offset } else { 0 }..input_len);
        }
        // What follows a single stream may be anything, and is no business of ours.
        let fetches = 2 + if frontier.single_stream { 0 } else { horizon / DATA_PER_FETCH };
        match fetch_for(finder, source, self.base, fetches) {
            // Hopping does with less of the source, and of memory, at a time.
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::OutOfMemory) => Ok(()),
            outcome => outcome,
        }
    }
}

/// Calls `read` with the position of `source`, and puts it back there.
fn from_here<R: Seek, T>(source: &mut R, read: impl FnOnce(&mut R, u64) -> io::Result<T>) -> io::Result<T> {
    let base = source.stream_position()?;
    let outcome = read(source, base);
    let put_back = source.seek(SeekFrom::Start(base));
    outcome.and_then(|value| put_back.map(|_| value))
}

/// Gives `finder` what it wants of the input at `base`, up to so many times.
fn fetch_for(finder: &mut IndexFinder, source: &mut (impl Read + Seek), base: u64, fetches: u64) -> io::Result<()> {
    for _ in 0..fetches {
        let Some(range) = finder.wanted() else { break };
        // The length of an index is its own claim, and only the length of the input bounds it.
        let needed = usize::try_from(range.end - range.start).unwrap_or(usize::MAX);
        let mut fetched = Vec::new();
        fetched.try_reserve_exact(needed).or(Err(Error::OutOfMemory { needed }))?;
        fetched.resize(needed, 0);
        source.seek(SeekFrom::Start(base + range.start))?;
        source.read_exact(&mut fetched)?;
        finder.supply(&fetched)?;
    }
    Ok(())
}
