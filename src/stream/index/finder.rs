//! Finding stored seek indexes from the end of an input, without I/O.
//!
//! An indexed stream ends with its index, a footer and the end marker, and the index gives the stream's length. So the
//! finder skips trailing zeros, reads the footer, fetches the index, steps back to the start of that stream, and
//! repeats. It stops at the start of the input, or at a stream that has no sound index.

use super::stored::IndexedStream;
use super::{Index, SeekIndex};
use crate::error::Error;
use crate::format::index::{ANCHOR_LEN, Ending, MAX_ENDING_LEN};
use crate::format::stream::trailing_zeros;
use std::ops::Range;

/// The first look at the end of a stream: more than tar's padding, and the whole index of about 190 MiB of data.
const TAIL_LEN: u64 = 12 << 10;

/// Longer padding is passed this many bytes at a time.
const PADDING_STEP: u64 = 63 << 10;

/// Gets the stored [`SeekIndex`] of an input that you fetch ranges of yourself, such as an object in a store.
///
/// It works back from the end. One stream takes two fetches at most, unless more than 12,000 zeros follow it.
///
/// ```
/// let packed = huffio::Options::new().seek_index(true).compress(&[7; 1000]);
///
/// let mut finder = huffio::IndexFinder::new(packed.len() as u64);
/// while let Some(range) = finder.wanted() {
///     finder.supply(&packed[range.start as usize..range.end as usize])?;
/// }
/// assert_eq!(finder.finish().map(|index| index.decoded_len()), Some(1000));
/// # Ok::<(), huffio::Error>(())
/// ```
pub struct IndexFinder {
    /// The part of the input to look at.
    input: Range<u64>,
    /// From here on there is nothing but zeros and `streams`.
    known_from: u64,
    /// The indexed streams found so far, from the last one backwards.
    streams: Vec<IndexedStream>,
    wanted: Option<Range<u64>>,
    /// For callers that read `wanted` bit by bit: room for all of it, and how much of that is filled.
    buffer: Vec<u8>,
    filled: usize,
}

impl IndexFinder {
    /// A finder for an input of this length.
    pub fn new(input_len: u64) -> Self {
        Self::within(0..input_len)
    }

    /// A finder for this part of an input, which must reach to its end.
    pub(crate) fn within(input: Range<u64>) -> Self {
        let mut finder =
            Self { known_from: input.end, input, streams: Vec::new(), wanted: None, buffer: Vec::new(), filled: 0 };
        finder.wanted = finder.tail(TAIL_LEN);
        finder
    }

    pub(crate) fn input_len(&self) -> u64 {
        self.input.end
    }

    /// The part of the input to fetch next, or `None` if it is time to [`finish`](Self::finish).
    pub fn wanted(&self) -> Option<Range<u64>> {
        self.wanted.clone()
    }

    /// Takes the bytes that [`wanted`](Self::wanted) named.
    ///
    /// # Errors
    ///
    /// [`Error::Truncated`] if there are too few. The same range is still wanted then.
    pub fn supply(&mut self, fetched: &[u8]) -> Result<(), Error> {
        let Some(Range { start, end }) = self.wanted else { return Ok(()) };
        if (fetched.len() as u64) < end - start {
            return Err(Error::Truncated { offset: start + fetched.len() as u64 });
        }
        self.wanted = self.go_back(start, &fetched[..(end - start) as usize]);
        Ok(())
    }

    /// The index, or `None` unless every stream of the input has a sound one. [`SeekIndex::read`] needs none, and
    /// [`SeekIndex::to_bytes`] lets you keep what it has found.
    pub fn finish(mut self) -> Option<SeekIndex> {
        let mut index = Index::new(false);
        self.extend(&mut index).then_some(SeekIndex(index))
    }

    /// Allocates the [`space`](Self::space) for the wanted range. Returns the offset to read into it from, or `None` if
    /// nothing is wanted.
    pub(crate) fn prepare(&mut self) -> Result<Option<u64>, Error> {
        let Some(Range { start, end }) = self.wanted else { return Ok(None) };
        if self.buffer.is_empty() {
            // The length of an index is its own claim, and only the length of the input bounds it.
            let needed = usize::try_from(end - start).unwrap_or(usize::MAX);
            self.buffer.try_reserve_exact(needed).or(Err(Error::OutOfMemory { needed }))?;
            self.buffer.resize(needed, 0);
        }
        Ok(Some(start + self.filled as u64))
    }

    pub(crate) fn space(&mut self) -> &mut [u8] {
        &mut self.buffer[self.filled..]
    }

    /// Notes that `len` bytes of the space were filled, and returns whether that completed the wanted range. Zero is
    /// the end of the input.
    pub(crate) fn fill(&mut self, len: usize) -> Result<bool, Error> {
        debug_assert!(len <= self.space().len());
        self.filled += len;
        if len > 0 && self.filled < self.buffer.len() {
            return Ok(false);
        }
        let (buffer, filled) = (std::mem::take(&mut self.buffer), std::mem::take(&mut self.filled));
        self.supply(&buffer[..filled]).map(|()| true)
    }

    /// The `len` bytes before `known_from`, and one more: the total of an empty stream looks like padding.
    fn tail(&self, len: u64) -> Option<Range<u64>> {
        let start = self.known_from.saturating_sub(len).max(self.input.start);
        (start < self.known_from).then(|| start..self.input.end.min(self.known_from.saturating_add(1)))
    }

    /// Passes the zeros and indexed streams that end in `fetched`, which begins at `start`. Returns what is needed
    /// next.
    fn go_back(&mut self, start: u64, fetched: &[u8]) -> Option<Range<u64>> {
        let up_to = |end: u64| fetched.get(..end.saturating_sub(start) as usize);
        loop {
            let zeros = trailing_zeros(up_to(self.known_from)?) as u64;
            self.known_from -= zeros;
            if self.known_from < start + MAX_ENDING_LEN as u64 && start > self.input.start {
                return self.tail(if zeros > TAIL_LEN / 2 { PADDING_STEP } else { TAIL_LEN });
            }
            let ending_at = |end| Some((end, Ending::read(up_to(end)?)?));
            let (end, ending) = ending_at(self.known_from).or_else(|| ending_at(self.known_from.checked_add(1)?))?;
            let back = |len| end.checked_sub(len).filter(|&offset| offset >= self.input.start);
            let anchor = back(ending.len.checked_add(ANCHOR_LEN as u64)?)?;
            if !ending.can_describe(anchor - self.input.start) {
                return None;
            } else if anchor < start {
                return Some(anchor..end);
            }
            let stream = IndexedStream::read(&ending, end, &fetched[(anchor - start) as usize..])?;
            self.known_from = back(end - stream.start)?;
            self.streams.push(stream);
        }
    }

    /// Appends the streams found to `index`, and returns true, if they begin at the start of the input or where `index`
    /// has come to between two streams. What looks like an index anywhere else may be data of a stored block.
    pub(crate) fn extend(&mut self, index: &mut Index) -> bool {
        let first = self.streams.last().map_or(self.input.end, |stream| stream.start);
        if first == 0 && !self.streams.is_empty() {
            *index = Index::new(index.frontier.single_stream);
        } else if !index.frontier.is_between() || !(self.known_from..=first).contains(&index.frontier.offset) {
            return false;
        }
        while !index.frontier.has_finished()
            && let Some(stream) = self.streams.pop()
        {
            index.append(&stream);
        }
        if !index.frontier.has_finished() {
            index.frontier.offset = self.input.end;
        }
        // Used up: no later call matches.
        *self = Self { known_from: u64::MAX, wanted: None, ..Self::within(self.input.clone()) };
        true
    }
}

impl std::fmt::Debug for IndexFinder {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("IndexFinder").field("wanted", &self.wanted).finish_non_exhaustive()
    }
}
