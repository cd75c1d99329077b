//! Getting a [`SeekIndex`] from a source that can seek, and giving one to a reader.

use super::HuffReader;
use super::explore::Explorer;
use super::reader::Whereabouts;
use crate::error::Error;
use crate::stream::{IndexFinder, SeekIndex};
use std::io::{self, Read, Seek, SeekFrom};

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

    /// Before a caller's index may say that the data ends at or before `position`, its last stretch and all of its
    /// input have to be there.
    pub(super) fn check_given_end(&mut self, explorer: &mut Explorer, position: u64) -> io::Result<()> {
        if let Origin::Given(given) = &self.origin
            && position >= given.decoded_len()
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

/// Calls `read` with the position of `source`, and puts it back there.
fn from_here<R: Seek, T>(source: &mut R, read: impl FnOnce(&mut R, u64) -> io::Result<T>) -> io::Result<T> {
    let base = source.stream_position()?;
    let outcome = read(source, base);
    let put_back = source.seek(SeekFrom::Start(base));
    outcome.and_then(|value| put_back.map(|_| value))
}

/// Gives `finder` what it wants of the input at `base`, up to so many times.
pub(super) fn fetch_for(
    finder: &mut IndexFinder,
    source: &mut (impl Read + Seek),
    base: u64,
    fetches: u64,
) -> io::Result<()> {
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
