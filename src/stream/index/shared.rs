//! [`SeekIndex`], the public form of the seek index, and random access with it that does no I/O.
//!
//! The index divides the input into *intervals* of whole blocks. A range of the data is read by fetching the intervals
//! that overlap it, checking each one's headers against the index, and decoding only the blocks that the range touches.

use super::Index;
use crate::buffers::scratch;
use crate::error::{Error, Fault};
use crate::format::index::{TAG, detach, read_detached};
use crate::format::{BlockDecoder, Frame};
use crate::kernel::Backend;
use std::ops::Range;

/// Where the blocks of an input are, so that any part of its data takes one fetch.
///
/// It does no I/O: [`locate`](Self::locate) names the bytes to fetch, and [`decode`](Self::decode) takes them. So it
/// serves async code, object stores and memory maps alike. Clones share one index, among threads too.
///
/// ```
/// use huffio::{Options, SeekIndex};
///
/// let data = b"0123456789".repeat(100_000);
/// let packed = Options::new().seek_index(true).compress(&data);
/// let index = SeekIndex::read(std::io::Cursor::new(&packed))?;
///
/// let part = index.locate(500_003..500_007);
/// let mut digits = [0; 4];
/// index.decode(500_003, &packed[part.start as usize..part.end as usize], &mut digits)?;
/// assert_eq!(&digits, b"3456");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// [`Options::seek_index`](crate::Options::seek_index) stores one in a stream. [`read`](Self::read) gets one from any
/// source that can seek, and an [`IndexFinder`](crate::IndexFinder) from ranges that you fetch.
/// [`extend`](Self::extend) keeps one up with an input that is still being written.
///
/// The index holds the running CRC-32 at each of its places, and what is fetched has to match it. So a stale index, or
/// another input's, gives an error wherever the data differs.
#[derive(Clone)]
pub struct SeekIndex(pub(crate) Index);

impl SeekIndex {
    /// The index of no input yet, to [`extend`](Self::extend).
    pub fn new() -> Self {
        Self(Index::new(false))
    }

    /// The length of the data.
    pub fn decoded_len(&self) -> u64 {
        self.0.frontier.decoded
    }

    /// How many joined streams the input has.
    pub fn stream_count(&self) -> u64 {
        self.0.totals.streams
    }

    /// How many blocks the input has, skippable ones and those of a stored index included.
    pub fn block_count(&self) -> u64 {
        self.0.totals.blocks
    }

    /// The CRC-32 of all the data, as the input states it.
    pub fn crc32(&self) -> u32 {
        self.0.totals.crc
    }

    /// The part of the input that holds this part of the data. What lies past the end of the data is left out, and the
    /// result is empty if that leaves nothing.
    pub fn locate(&self, data: Range<u64>) -> Range<u64> {
        let last = data.end.min(self.decoded_len()).checked_sub(1).filter(|&last| last >= data.start);
        let intervals = self.0.interval(data.start).zip(last.and_then(|last| self.0.interval(last)));
        intervals.map_or(0..0, |(first, last)| first.start.offset..last.end.offset)
    }

    /// Fills `output` with the data from `start` on. `fetched` is the part of the input that [`locate`](Self::locate)
    /// named for that range, and may go on past it.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the data ends before `output` is full, [`Error::Truncated`] if `fetched` is too
    /// short, and [`Error::Corrupt`] if it is damaged or does not match the index. `output` may have been written to
    /// even so.
    pub fn decode(&self, start: u64, fetched: &[u8], mut output: &mut [u8]) -> Result<(), Error> {
        let (end, max) = (start.saturating_add(output.len() as u64), self.decoded_len());
        if end > max && !output.is_empty() {
            let fault = Fault::OutOfRange { field: "the end of the range", found: end, min: 0, max };
            return Err(Error::InvalidArgument(fault));
        }
        let base = self.locate(start..end).start;
        let from = |offset: u64| usize::try_from(offset - base).ok().and_then(|skip| fetched.get(skip..));
        let backend = Backend::default();
        let mut decoder = BlockDecoder::default();
        // For a block of which only a part is wanted.
        let mut whole = Vec::new();
        let mut position = start;
        while let Some(interval) = self.0.interval(position).filter(|_| position < end) {
            let input = from(interval.start.offset).ok_or(Error::Truncated { offset: base + fetched.len() as u64 })?;
            let mut place = interval.find(position, input)?;
            let mut rest = &input[(place.offset - interval.start.offset) as usize..];
            while position < end.min(interval.end.decoded) {
                let (before, bytes) = (place, rest);
                let Frame::Block(header) = place.pass(&mut rest)? else { continue };
                let block = before.block(header, &bytes[..header.block_len()]);
                let part = (position - before.decoded) as usize..(end.min(place.decoded) - before.decoded) as usize;
                let target;
                (target, output) = output.split_at_mut(part.len());
                if part.len() == header.decoded_len {
                    decoder.decode(backend, &block, target)?;
                } else {
                    decoder.decode(backend, &block, scratch(&mut whole, header.decoded_len))?;
                    target.copy_from_slice(&whole[part]);
                }
                position += target.len() as u64;
            }
        }
        Ok(())
    }

    /// The index as bytes, to be kept beside an input that has none stored. Every later release reads them.
    pub fn to_bytes(&self) -> Vec<u8> {
        detach(&self.0.listing())
    }

    /// The index that [`to_bytes`](Self::to_bytes) made these bytes of.
    ///
    /// # Errors
    ///
    /// [`Error::Corrupt`] with [`Fault::MalformedIndex`] if they are anything else. Its offset counts in `bytes`.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let malformed = Fault::MalformedIndex { problem: "its listing breaks a rule" }.at(TAG.len() as u64 + 1);
        Index::from_listing(read_detached(bytes)?).map(Self).ok_or(malformed)
    }
}

impl Default for SeekIndex {
    fn default() -> Self {
        Self::new()
    }
}

impl std::fmt::Debug for SeekIndex {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("SeekIndex");
        fields.field("input_len", &self.0.frontier.offset).field("decoded_len", &self.decoded_len());
        fields.finish_non_exhaustive()
    }
}
