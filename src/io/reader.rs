//! [`HuffReader`]: decompressing from a [`Read`].
//!
//! A read steps the [`Decoder`], a state machine that holds all progress, and reads the source into that one's input
//! buffer whenever it asks. Data comes from the decoder's buffer, or is decoded straight into the caller's if a whole
//! block fits. The `Seek` implementation is in `seek.rs`; here its [`Seeker`] is only asked whether the source may be
//! read.

use super::common::{describe, uninterrupted};
use crate::stream::{Decoder, Options, SeekIndex, Seeker, Skip, Step, Supply, SuspendedSeek};
use std::io::{self, BufRead, Read};
use std::ops::Range;
use std::panic::AssertUnwindSafe;

/// Decompresses what it reads from `R`.
///
/// ```
/// use std::io::Read;
///
/// let packed = huffio::compress(b"some data");
/// let mut text = String::new();
/// huffio::HuffReader::new(packed.as_slice()).read_to_string(&mut text)?;
/// assert_eq!(text, "some data");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Buffering
///
/// The reader fetches a block at a time, so `R` needs no `BufReader`, and it implements [`BufRead`]. A block is handed
/// out as soon as it has arrived and passed its CRC check, and `R` is not read while decoded bytes wait. A buffer that
/// can hold a whole block is filled without a copy.
///
/// A parser that reads through [`Read::bytes`], as `serde_json::from_reader` does, is faster with a `BufReader` around
/// this reader, because the standard library has a shortcut for that type alone.
///
/// # Errors
///
/// `R`'s own errors pass through, `WouldBlock` and `Interrupted` too, and the read can be tried again. Bad data gives
/// an [`Error`](crate::Error) inside the `io::Error`, after all good blocks before it, and every later read gives the
/// same one until [`skip_damage`](Self::skip_damage) is called. Only reading to the end shows that a stream is
/// complete.
///
/// The end of `R` is never final, whether it gave `UnexpectedEof` or a clean end: if `R` has grown by the next read,
/// that goes on where the last one stopped.
///
/// # Seeking
///
/// If `R` implements [`Seek`](io::Seek), so does the reader, with positions in the decoded data.
pub struct HuffReader<R> {
    pub(super) inner: R,
    pub(super) decoder: Decoder,
    /// An error of the source, held back until the blocks that are still on other threads have been handed out.
    pub(super) deferred: AssertUnwindSafe<Option<io::Error>>,
    pub(super) seeking: Option<Box<Seeking>>,
}

/// What a reader has once it has sought, or been given an index.
pub(super) struct Seeking {
    pub(super) seeker: Seeker,
    /// Where the input begins in the source. The first seek finds that out.
    pub(super) base: Option<u64>,
    /// What the last seek had done, if the source failed it.
    pub(super) suspended: Option<Box<SuspendedSeek>>,
}

impl Seeking {
    /// The state in `slot`, which is created on first use.
    pub(super) fn of<'a>(slot: &'a mut Option<Box<Self>>, decoder: &Decoder) -> &'a mut Self {
        let seeker = || Seeker::new(decoder.output_place().single_stream);
        slot.get_or_insert_with(|| Box::new(Self { seeker: seeker(), base: None, suspended: None }))
    }
}

impl<R: Read> HuffReader<R> {
    /// A reader for all of `inner`: one stream, or several joined ones, with or without zeros after each.
    ///
    /// It does no I/O and allocates nothing yet.
    pub fn new(inner: R) -> Self {
        Self::with_options(inner, Options::new())
    }

    /// A reader that stops after one stream and takes no byte past it, for a stream inside another format or on a
    /// connection that stays open. [`finish`](Self::finish) leaves the source just after the stream.
    ///
    /// It makes up to two reads for each block, so a `BufReader` under it helps if blocks are tiny.
    pub fn single_stream(inner: R) -> Self {
        Self::with_options(inner, Options::new().single_stream(true))
    }

    /// Like [`new`](Self::new), with other options. Those that steer the encoder have no effect.
    pub fn with_options(inner: R, options: Options) -> Self {
        Self { inner, decoder: Decoder::new(options), deferred: AssertUnwindSafe(None), seeking: None }
    }

    /// Reads and checks whatever is left, discards it, and returns the source.
    ///
    /// # Errors
    ///
    /// Those of reading. To keep the source after one, copy the reader into [`io::sink`] instead.
    pub fn finish(mut self) -> io::Result<R> {
        io::copy(&mut self, &mut io::sink())?;
        Ok(self.inner)
    }

    /// After a read has failed on bad or truncated data, goes on at the next block or stream that checks out. Returns
    /// the offsets of the input that was passed over, or `None` if the input ends first; reads then go on failing. The
    /// range is empty if nothing was, as where a stream was cut between two blocks and another follows.
    ///
    /// ```
    /// use std::io::Read;
    ///
    /// let mut packed = huffio::Options::new().block_size(4)?.compress(b"one two six ");
    /// packed[19] ^= 1;
    ///
    /// let mut reader = huffio::HuffReader::new(packed.as_slice());
    /// let mut saved = Vec::new();
    /// assert!(reader.read_to_end(&mut saved).is_err());
    /// assert_eq!(reader.skip_damage()?, Some(16..26));
    /// assert_eq!(reader.lost_range(), Some(4..8));
    /// reader.read_to_end(&mut saved)?;
    /// assert_eq!(saved, b"one six ");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// A block is found if it and the four bytes before it are intact. Its CRC is all that vouches for it: a block that
    /// the damage repeated comes twice, and if the data is itself a huffio stream and the header around it is lost,
    /// its blocks pass for the outer stream's.
    ///
    /// The scan takes linear time on any input, so next to bytes that were crafted to slow it down it may miss a
    /// block. So it may with one of an odd size over 128 KiB that has damage on both sides. It reads up to 2 MiB ahead,
    /// also past the end of a [`single_stream`](Self::single_stream). From the first call on, the reader uses one
    /// thread and cannot seek.
    ///
    /// # Errors
    ///
    /// The source's, after which the call can be tried again. `InvalidInput` if no read has failed on the data.
    pub fn skip_damage(&mut self) -> io::Result<Option<Range<u64>>> {
        loop {
            let seeker = self.seeking.as_ref().map(|seeking| &seeking.seeker);
            match self.decoder.skip_damage(seeker.and_then(Seeker::given)) {
                Skip::NeedsInput => uninterrupted(|| self.fetch())?,
                Skip::Passed(range) => return Ok(Some(range)),
                // The decoder was only told of an end to get it up to some padding. The source may have more.
                Skip::Exhausted if seeker.is_some_and(Seeker::is_ahead) => {}
                Skip::Exhausted => return Ok(None),
                Skip::NoError => {
                    return Err(io::Error::new(io::ErrorKind::InvalidInput, "no read has met any damage to skip"));
                }
            }
        }
    }

    /// Runs the decoder until it has data or has ended. Returns how much went straight into `direct`; after 0, the data
    /// is in the decoder's buffer.
    fn decode(&mut self, direct: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.decoder.step(direct)? {
                Step::NeedsInput => self.fetch()?,
                Step::Progressed => {}
                Step::Delivered(len) => return Ok(len),
                Step::Ready => return Ok(0),
            }
        }
    }

    fn fetch(&mut self) -> io::Result<()> {
        let seeker = self.seeking.as_mut().map(|seeking| {
            // By reading on, the caller gives up any seek that failed.
            seeking.suspended = None;
            &mut seeking.seeker
        });
        fetch(&mut self.inner, &mut self.decoder, &mut self.deferred, seeker)
    }
}

/// Answers the decoder's request for input, with at most one read of `source`. If that fails while blocks are on other
/// threads, the error goes into `deferred`, and the next call returns it.
pub(super) fn fetch(
    source: &mut impl Read,
    decoder: &mut Decoder,
    deferred: &mut Option<io::Error>,
    seeker: Option<&mut Seeker>,
) -> io::Result<()> {
    let outcome = match deferred.take() {
        Some(error) => Err(error),
        None => match seeker.map_or(Supply::FromSource, |seeker| seeker.supply(decoder)) {
            Supply::FromSource => source.read(decoder.input().space()),
            Supply::Skipped => return Ok(()),
            Supply::Impossible => Err(io::Error::other("the source's position was lost in a failed seek")),
        },
    };
    match outcome {
        Ok(len) => decoder.supply(len),
        // `WouldBlock` is not kept, since the source may be ready once those blocks are handed out.
        Err(error) if decoder.drain() => *deferred = (error.kind() != io::ErrorKind::WouldBlock).then_some(error),
        Err(error) => return Err(error),
    }
    Ok(())
}

impl<R> HuffReader<R> {
    /// Seeks by `index` from now on, as [`with_index`](Self::with_index) describes. This goes with any options, and
    /// takes an index that has been [extended](SeekIndex::extend) since. A [`single_stream`](Self::single_stream)
    /// reader does without an index of joined streams.
    pub fn set_index(&mut self, index: SeekIndex) {
        let seeking = Seeking::of(&mut self.seeking, &self.decoder);
        seeking.seeker.adopt(index.0);
        seeking.suspended = None;
    }

    /// Returns the source as it is. Input that was fetched but not yet handed out is lost.
    pub fn into_inner(self) -> R {
        self.inner
    }

    /// Begins afresh on `inner` with the same options and buffers, also after an error, and returns the old source. The
    /// index of [`with_index`](Self::with_index) is dropped.
    pub fn reset(&mut self, inner: R) -> R {
        self.decoder.reset();
        *self.deferred = None;
        self.seeking = None;
        std::mem::replace(&mut self.inner, inner)
    }

    /// The source.
    pub fn get_ref(&self) -> &R {
        &self.inner
    }

    /// The source. Reading from it or seeking it before the end of the stream loses the reader's place.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.inner
    }

    /// The part of the data that the last [`skip_damage`](Self::skip_damage) has lost, or `None` if its length cannot
    /// be known. Put that many bytes in its place, and all else keeps its position. Positions count what has been
    /// handed out, and the earlier ranges.
    ///
    /// The length comes from the [index](Self::set_index) that the reader was given, or from the damaged blocks' own
    /// headers, if those lead to where reading goes on. A damaged header may do so too. The stream's end marker shows
    /// that, and the answer then turns to `None`: so ask again before the next skip, and at the end.
    pub fn lost_range(&self) -> Option<Range<u64>> {
        self.decoder.lost_range()
    }

    /// How far into the compressed input decoding has come.
    pub fn total_in(&self) -> u64 {
        self.decoder.total_in()
    }

    /// How many decoded bytes have been handed out or passed by seeking: the position in the data.
    pub fn total_out(&self) -> u64 {
        self.decoder.position()
    }
}

impl<R: Read> Read for HuffReader<R> {
    #[inline]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.decoder.has_buffered()
            && !buffer.is_empty()
            && let delivered @ 1.. = self.decode(buffer)?
        {
            return Ok(delivered);
        }
        Ok(self.decoder.copy_buffered(buffer))
    }
}

impl<R: Read> BufRead for HuffReader<R> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if !self.decoder.has_buffered() {
            self.decode(&mut [])?;
        }
        Ok(self.decoder.buffered())
    }

    #[inline]
    fn consume(&mut self, len: usize) {
        self.decoder.consume(len);
    }
}

impl<R: std::fmt::Debug> std::fmt::Debug for HuffReader<R> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        describe(formatter, "HuffReader", &self.inner, self.total_in(), self.total_out())
    }
}
