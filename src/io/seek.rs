//! Random access: find the block that holds a position, and restart the decoder there.
//!
//! A position is the sum of the lengths in the headers before it, and a damaged one would shift the data unnoticed. So
//! those lengths are confirmed first: by hopping on to the end marker, or by decoding the blocks.

use super::hop::Hopper;
use super::{HuffReader, uninterrupted};
use crate::error::Error;
use crate::format::Frame;
use crate::stream::{Decoder, Index};
use std::io::{self, BufRead, Read, Seek, SeekFrom};

/// So little data is decoded without a look for the end marker.
const NEAR: u64 = 128 << 10;

/// Hopping over this many bytes of data costs less than decoding one.
const HOPS_PER_DECODE: u64 = 8;

pub(super) struct Seeker {
    /// Where in the source the reader began.
    base: u64,
    index: Index,
    /// The length of the data when hopping last reached the end of the input.
    data_len: Option<u64>,
    /// Whether the source is somewhere else than the decoder expects.
    pub(super) is_displaced: bool,
}

/// One seek, with all that it works on.
struct Journey<'a, R> {
    source: &'a mut R,
    decoder: &'a mut Decoder,
    seeker: &'a mut Seeker,
}

impl<R: Read + Seek> Journey<'_, R> {
    /// Hops on until an end marker confirms `position`, or the data passed reaches `horizon`. Returns true if the input
    /// ends before either.
    fn explore(&mut self, position: u64, horizon: u64) -> io::Result<bool> {
        let frontier = self.seeker.index.frontier();
        if frontier.decoded >= horizon {
            return Ok(false);
        }
        self.seeker.is_displaced = true;
        self.source.seek(SeekFrom::Start(self.seeker.base + frontier.offset))?;
        let mut hopper = Hopper::seeking(&mut *self.source, frontier);
        loop {
            let frame = hopper.next()?;
            let decoded = hopper.framer.decoded;
            self.seeker.index.record(hopper.framer);
            match frame {
                Frame::Finished => {
                    self.seeker.data_len = Some(decoded);
                    return Ok(true);
                }
                Frame::End(_) => self.decoder.confirm(decoded),
                _ => {}
            }
            if decoded >= horizon || (matches!(frame, Frame::End(_)) && decoded >= position) {
                return Ok(false);
            }
        }
    }

    /// Whether hopping no further than `horizon` shows where `position` is.
    fn confirms(&mut self, position: u64, horizon: u64) -> io::Result<bool> {
        match self.explore(position, horizon) {
            Ok(has_ended) => Ok(has_ended || position <= self.decoder.confirmed()),
            Err(error) if is_damage(&error) => Ok(false),
            Err(error) => Err(error),
        }
    }

    /// Restarts the decoder at `position`, which is confirmed or past the end.
    fn jump(&mut self, position: u64) -> io::Result<()> {
        let confirmed = position.min(self.decoder.confirmed());
        let explored = self.explore(confirmed, confirmed);
        // Even after an error, so that a seek that fails can always go back to its old position.
        self.decoder.restart(self.seeker.index.checkpoint_for(confirmed), position);
        self.seeker.is_displaced = true;
        explored.and_then(|_| self.replace_source())
    }

    /// Puts the source where the decoder expects it.
    fn replace_source(&mut self) -> io::Result<()> {
        if self.seeker.is_displaced {
            self.source.seek(SeekFrom::Start(self.seeker.base + self.decoder.total_supplied()))?;
            self.seeker.is_displaced = false;
        }
        Ok(())
    }
}

impl<R: Read + Seek> HuffReader<R> {
    fn journey(&mut self) -> io::Result<Journey<'_, R>> {
        let seeker = match &mut self.seeker {
            Some(seeker) => seeker,
            vacant => {
                let moved = || io::Error::other("the source was moved under the reader");
                let base =
                    self.inner.stream_position()?.checked_sub(self.decoder.total_supplied()).ok_or_else(moved)?;
                let index = Index::new(self.decoder.first_framer());
                vacant.insert(Box::new(Seeker { base, index, data_len: None, is_displaced: false }))
            }
        };
        Ok(Journey { source: &mut self.inner, decoder: &mut self.decoder, seeker })
    }

    fn go_to(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(position) => position,
            SeekFrom::Current(delta) => offset_by(self.decoder.position(), delta)?,
            SeekFrom::End(delta) => {
                let mut journey = self.journey()?;
                journey.explore(u64::MAX, u64::MAX)?;
                offset_by(journey.seeker.index.frontier().decoded, delta)?
            }
        };
        if self.decoder.move_within_block(position) {
            return if self.seeker.is_some() { self.journey()?.replace_source() } else { Ok(()) }.map(|()| position);
        }
        *self.deferred = None;
        let distance = position.saturating_sub(self.decoder.confirmed());
        let horizon = position.saturating_add(distance.saturating_mul(HOPS_PER_DECODE));
        if distance > 0 && (distance <= NEAR || !self.journey()?.confirms(position, horizon)?) {
            match self.decode_up_to(position) {
                Ok(true) => return Ok(position),
                Ok(false) => {}
                // The end marker can still vouch for the length of a block whose body is damaged.
                Err(error) if is_damage(&error) && self.journey()?.confirms(position, u64::MAX)? => {}
                Err(error) => return Err(error),
            }
        }
        self.journey()?.jump(position).map(|()| position)
    }

    /// Decodes from the last confirmed block to `position`, or returns false if the data ends first.
    fn decode_up_to(&mut self, position: u64) -> io::Result<bool> {
        let confirmed = self.decoder.confirmed();
        let next_block = self.decoder.position() + self.decoder.buffered().len() as u64;
        let mut journey = self.journey()?;
        if next_block == confirmed { journey.replace_source() } else { journey.jump(confirmed) }?;
        while let distance @ 1.. = position - self.decoder.position() {
            match uninterrupted(|| self.fill_buf().map(<[u8]>::len))? {
                0 => return Ok(false),
                len => self.consume(distance.min(len as u64) as usize),
            }
        }
        Ok(true)
    }
}

fn offset_by(position: u64, delta: i64) -> io::Result<u64> {
    let invalid = || io::Error::new(io::ErrorKind::InvalidInput, "seek to a negative or overflowing position");
    position.checked_add_signed(delta).ok_or_else(invalid)
}

fn is_damage(error: &io::Error) -> bool {
    error.get_ref().is_some_and(|cause| cause.is::<Error>())
}

/// Positions count decoded bytes from where the reader began, across joined streams. As with a file, a position past
/// the end is allowed and reads nothing.
///
/// A seek into new ground confirms the lengths of the blocks before its target: it hops over the headers up to the
/// stream's end marker, or decodes those blocks if that is cheaper or the marker cannot be reached. What it learns is
/// remembered, so after that a seek and a short read fetch one block, or a few with threads. A seek that fails leaves
/// the position as it was. One that succeeds can lead past a block with a damaged body.
///
/// Positions mean nothing once [`skip_damage`](HuffReader::skip_damage) has dropped data, so seeking is then refused.
impl<R: Read + Seek> Seek for HuffReader<R> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        if self.decoder.has_skipped() {
            return Err(io::Error::new(io::ErrorKind::Unsupported, "cannot seek after skipping damage"));
        }
        let origin = self.decoder.position();
        let outcome = self.go_to(target);
        if outcome.is_err()
            && self.seeker.is_some()
            && let Ok(mut journey) = self.journey()
        {
            // If this fails too, the source stays displaced, and reads say so.
            let _ = if journey.decoder.position() == origin { journey.replace_source() } else { journey.jump(origin) };
        }
        if let Some(len) = self.seeker.as_ref().and_then(|seeker| seeker.data_len) {
            self.decoder.end_at(len);
        }
        outcome
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.decoder.position())
    }
}
