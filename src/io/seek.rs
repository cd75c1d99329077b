//! Random access: fetch the stretch that the index has for a position, and restart the decoder there.
//!
//! A position is the sum of the lengths in the headers before it, and a damaged one would shift the data unnoticed. So
//! those lengths are confirmed first: by a stored index, by hopping on to the end marker, or by decoding the blocks.

use super::common::uninterrupted;
use super::explore::Explorer;
use super::index::Origin;
use super::reader::HuffReader;
use super::reader::Whereabouts::{InPlace, Lost, Past};
use crate::error::Error;
use std::io::ErrorKind::{InvalidInput, Unsupported, WouldBlock};
use std::io::{self, BufRead, Read, Seek, SeekFrom};

/// So little data is decoded without a look for an index or the end marker.
const NEAR: u64 = 128 << 10;

/// Hopping over this many bytes of data costs less than decoding one.
const HOPS_PER_DECODE: u64 = 8;

#[derive(Clone, Copy)]
pub(super) enum Target {
    At(u64),
    FromEnd(i64),
}

impl<R: Read + Seek> HuffReader<R> {
    pub(super) fn go_to(&mut self, explorer: &mut Explorer, target: Target) -> io::Result<u64> {
        self.check_given_end(explorer, target)?;
        let position = match target {
            Target::At(position) => position,
            Target::FromEnd(delta) => {
                self.explore(explorer, u64::MAX, u64::MAX)?;
                offset_by(explorer.index.frontier.decoded, delta)?
            }
        };
        if !self.decoder.move_within_block(position) {
            self.travel(explorer, position)?;
        }
        self.place_source(explorer).map(|()| position)
    }

    fn travel(&mut self, explorer: &mut Explorer, position: u64) -> io::Result<()> {
        let distance = position.saturating_sub(explorer.confirmed);
        let horizon = position.saturating_add(distance.saturating_mul(HOPS_PER_DECODE));
        let is_known = !(1..=NEAR).contains(&distance) && self.confirms(explorer, position, horizon)?;
        if !self.is_on_the_way(explorer, position) {
            self.land(explorer, if is_known { position } else { explorer.confirmed })?;
        }
        match self.decode_up_to(explorer, position) {
            // The end marker can still vouch for the length of a block whose body is damaged.
            Err(error) if damage(&error).is_some() && self.confirms(explorer, position, u64::MAX)? => {
                self.land(explorer, position)
            }
            outcome => outcome,
        }
    }

    fn explore(&mut self, explorer: &mut Explorer, position: u64, horizon: u64) -> io::Result<bool> {
        self.whereabouts = Lost;
        explorer.explore(&mut self.inner, position, horizon)
    }

    /// Whether exploring no further than `horizon` shows where `position` is.
    fn confirms(&mut self, explorer: &mut Explorer, position: u64, horizon: u64) -> io::Result<bool> {
        if position <= explorer.confirmed {
            return Ok(true);
        }
        match self.explore(explorer, position, horizon) {
            Err(error) if damage(&error).is_some() => Ok(false),
            outcome => outcome.map(|has_ended| has_ended || position <= explorer.confirmed),
        }
    }

    /// Whether the decoder is before `position`, and has all that a landing would fetch.
    fn is_on_the_way(&self, explorer: &Explorer, position: u64) -> bool {
        let (known, decoder) = (position.min(explorer.confirmed), &self.decoder);
        let (start, end) = explorer.index.stretch(known).map_or((known, 0), |it| (it.start.decoded, it.end.offset));
        decoder.position() <= position && decoder.block_end() >= start && decoder.total_supplied() >= end
    }

    fn decode_up_to(&mut self, explorer: &Explorer, position: u64) -> io::Result<()> {
        self.place_source(explorer)?;
        while let distance @ 1.. = position - self.decoder.position() {
            match uninterrupted(|| self.fill_buf().map(<[u8]>::len))? {
                0 => self.decoder.move_past_end(position),
                len => self.consume(distance.min(len as u64) as usize),
            }
        }
        Ok(())
    }

    /// Restarts the decoder at `position`, which is confirmed or past the end, with its stretch fetched and checked.
    pub(super) fn land(&mut self, explorer: &mut Explorer, position: u64) -> io::Result<()> {
        let known = position.min(explorer.confirmed);
        self.explore(explorer, known, known)?;
        let stretch = explorer.index.stretch(position);
        self.decoder.restart(stretch.map_or(explorer.index.frontier, |stretch| stretch.start), position);
        let Some(stretch) = stretch else { return Ok(()) };
        self.place_source(explorer)?;
        self.decoder.input().wanted = stretch.input_len();
        while self.decoder.total_supplied() < stretch.end.offset && !self.decoder.input().has_ended {
            match uninterrupted(|| self.fetch()) {
                // Reads will fetch the rest. They check the first CRC, which is enough for the input's own index.
                Err(error) if error.kind() == WouldBlock && matches!(self.origin, Origin::Own) => return Ok(()),
                outcome => outcome?,
            }
        }
        let place = stretch.find(position, self.decoder.input().unread())?;
        self.decoder.pass_to(place);
        Ok(())
    }

    /// Puts the source where the decoder needs it: behind what that has got, or behind all that is known to be no data.
    fn place_source(&mut self, explorer: &Explorer) -> io::Result<()> {
        let (supplied, frontier) = (self.decoder.total_supplied(), explorer.index.frontier);
        let gap = explorer.index.data_end().offset..frontier.offset;
        let may_leap = frontier.is_between() && gap.contains(&supplied) && !matches!(self.origin, Origin::Given(_));
        let (offset, whereabouts) = if may_leap { (gap.end, Past(gap)) } else { (supplied, InPlace) };
        if std::mem::replace(&mut self.whereabouts, Lost) != whereabouts {
            self.inner.seek(SeekFrom::Start(explorer.base + offset))?;
        }
        self.whereabouts = whereabouts;
        Ok(())
    }
}

fn offset_by(position: u64, delta: i64) -> io::Result<u64> {
    let invalid = || io::Error::new(InvalidInput, "seek to a negative or overflowing position");
    position.checked_add_signed(delta).ok_or_else(invalid)
}

pub(super) fn damage(error: &io::Error) -> Option<&Error> {
    error.get_ref()?.downcast_ref()
}

/// Positions count decoded bytes from where the reader began, across joined streams. As with a file, a position past
/// the end is allowed and reads nothing.
///
/// A seek into new ground confirms the lengths of the blocks before its target. It takes them from a
/// [stored index](crate::Options::seek_index) or hops over the headers up to the stream's end marker, or it decodes
/// those blocks if that is cheaper or the marker cannot be reached. What it learns is remembered, so after that a seek
/// and a short read fetch one block, or a few with threads. A seek that fails leaves the position as it was. One that
/// succeeds can lead past a block with a damaged body.
///
/// Positions mean nothing once [`skip_damage`](HuffReader::skip_damage) has dropped data, so seeking is then refused.
impl<R: Read + Seek> Seek for HuffReader<R> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        if self.decoder.has_skipped() {
            return Err(io::Error::new(Unsupported, "cannot seek after skipping damage"));
        }
        let (place, origin) = (self.decoder.place(), self.decoder.position());
        let target = match target {
            SeekFrom::Start(position) => Target::At(position),
            SeekFrom::Current(delta) => Target::At(offset_by(origin, delta)?),
            SeekFrom::End(delta) => Target::FromEnd(delta),
        };
        if self.whereabouts != Lost && matches!(target, Target::At(to) if self.decoder.move_within_block(to)) {
            return self.stream_position();
        }
        let mut explorer = match self.explorer.take() {
            Some(explorer) => explorer,
            None => {
                let base = self.inner.stream_position()?.checked_sub(self.decoder.total_supplied());
                self.new_explorer(base.ok_or_else(|| io::Error::other("the source was moved under the reader"))?)
            }
        };
        (explorer.confirmed, *self.deferred) = (explorer.confirmed.max(self.decoder.block_end()), None);
        let outcome = self.go_to(&mut explorer, target).or_else(|error| self.fall_back(&mut explorer, target, error));
        if outcome.is_err() {
            self.decoder.restart(place, origin);
            self.whereabouts = Lost;
            // If this fails too, reads say so.
            let _ = self.place_source(&explorer);
        }
        self.explorer = Some(explorer);
        outcome
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.decoder.position())
    }
}
