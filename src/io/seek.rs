//! `Seek` for [`HuffReader`], with positions in the decoded data.
//!
//! A target within the buffered block needs no I/O. For any other, a [`SeekOperation`] decides step by step what to
//! index, fetch and decode, and this file performs each [`Action`] on the source. If one fails, the decoder and the
//! source go back to where they were, and the progress is kept for a retry.

use super::common::uninterrupted;
use super::explore::serve;
use super::reader::{HuffReader, Seeking, fetch};
use crate::stream::{Action, Decoder, SeekIndex, SeekOperation, SeekTarget, Seeker};
use std::io::ErrorKind::{InvalidInput, Unsupported, WouldBlock};
use std::io::{self, Read, Seek, SeekFrom};

impl<R: Read + Seek> HuffReader<R> {
    /// A reader that seeks by `index`, so that many can share one and none hops over data that it covers. `inner` is at
    /// the start of the input that the index was made of, which may have grown. A seek to where the two differ is an
    /// error.
    ///
    /// Any other reader finds a stored index by itself, when it first needs one.
    pub fn with_index(inner: R, index: SeekIndex) -> Self {
        let mut reader = Self::new(inner);
        reader.set_index(index);
        reader
    }
}

/// The parts of a reader that a seek works with.
struct Driver<'a, R> {
    source: &'a mut R,
    /// Where the input begins in the source.
    base: u64,
    decoder: &'a mut Decoder,
    seeker: &'a mut Seeker,
}

impl<R: Read + Seek> Driver<'_, R> {
    /// Performs the operation's actions until it arrives, and returns the new position.
    fn run(&mut self, operation: &mut SeekOperation, deferred: &mut Option<io::Error>) -> io::Result<u64> {
        loop {
            match operation.step(self.seeker, self.decoder)? {
                Action::Explore(request) => serve(request, &mut self.seeker.explorer, self.source, self.base)?,
                Action::PlaceSource(offset) => _ = self.source.seek(SeekFrom::Start(self.base + offset))?,
                Action::Fetch => {
                    match uninterrupted(|| fetch(self.source, self.decoder, deferred, Some(self.seeker))) {
                        Err(error) if error.kind() == WouldBlock && operation.skip_blocked_read(self.seeker) => {}
                        outcome => outcome?,
                    }
                }
                Action::Arrived(position) => return Ok(position),
                Action::Invalid => return Err(invalid_position()),
            }
        }
    }

    /// Moves the source to where the decoder's input ends. If that fails, reads fail too until a seek succeeds.
    fn put_source_back(&mut self) {
        let Some(offset) = self.seeker.place_source(self.decoder) else { return };
        if self.source.seek(SeekFrom::Start(self.base + offset)).is_err() {
            self.seeker.lose_source();
        }
    }
}

fn invalid_position() -> io::Error {
    io::Error::new(InvalidInput, "seek to a negative or overflowing position")
}

/// Positions count decoded bytes from where the reader began, across joined streams. As with a file, a position past
/// the end is allowed and reads nothing.
///
/// A seek into new ground confirms the lengths of the blocks before its target. It takes them from a
/// [stored index](crate::Options::seek_index) or hops over the headers up to the stream's end marker, or it decodes
/// those blocks if that is cheaper or the marker cannot be reached. What it learns is remembered, so after that a seek
/// and a short read fetch one block, or a few with threads. A seek can lead past a block with a damaged body.
///
/// A seek that fails leaves the position as it was. After an error of the source, such as `WouldBlock`, the same seek
/// goes on with what the last try has fetched.
///
/// Positions mean nothing once [`skip_damage`](HuffReader::skip_damage) has dropped data, so seeking is then refused.
impl<R: Read + Seek> Seek for HuffReader<R> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        if self.decoder.has_skipped() {
            return Err(io::Error::new(Unsupported, "cannot seek after skipping damage"));
        }
        let target = match target {
            SeekFrom::Start(position) => SeekTarget::At(position),
            SeekFrom::Current(delta) => {
                SeekTarget::At(self.total_out().checked_add_signed(delta).ok_or_else(invalid_position)?)
            }
            SeekFrom::End(delta) => SeekTarget::FromEnd(delta),
        };
        let is_lost = self.seeking.as_ref().is_some_and(|seeking| seeking.seeker.is_lost());
        if let SeekTarget::At(position) = target
            && !is_lost
            && self.decoder.move_within_block(position)
        {
            return Ok(position);
        }
        let Seeking { seeker, base, suspended } = Seeking::of(&mut self.seeking, &self.decoder);
        if base.is_none() {
            *base = self.inner.stream_position()?.checked_sub(self.decoder.total_supplied());
        }
        let base = base.ok_or_else(|| io::Error::other("the source was moved under the reader"))?;
        let mut operation = SeekOperation::new(target, suspended.take(), seeker, &self.decoder);
        let mut driver = Driver { source: &mut self.inner, base, decoder: &mut self.decoder, seeker };
        *self.deferred = None;
        let outcome = driver.run(&mut operation, &mut self.deferred);
        if outcome.is_err() {
            *suspended = operation.give_up(driver.seeker, driver.decoder);
            *self.deferred = None;
            driver.put_source_back();
        }
        outcome
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.decoder.position())
    }
}
