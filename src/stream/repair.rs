//! Deciding whether an input ends in a *torn tail*, which may be cut off, or has other damage. It does no I/O.
//!
//! A writer that dies leaves a part of its last block, and after a crash of the system zeros may stand for what never
//! reached the disk. So the input is decoded up to the first error, and what is left is scanned for an intact block or
//! stream. It is a torn tail only if there is none, and nothing else shows that the writer went on.

use super::decoder::{Decoder, Skip, Step};
use super::options::Options;
use crate::error::{Error, Fault};
use crate::format::Framer;
use crate::format::stream::{MAGIC, trailing_zeros};

pub(crate) enum Finding {
    /// Fill [`Inspector::space`], and call again.
    NeedsInput,
    /// All of the input decodes. This is the parser's state at its end.
    Sound(Framer),
    /// The input decodes up to here, and the rest is a torn tail.
    Torn(Framer),
}

pub(crate) struct Inspector {
    decoder: Decoder,
    /// Nothing but zeros has been supplied from this offset on.
    zeros_from: u64,
    damage: Option<Damage>,
}

/// The first frame that does not read.
struct Damage {
    place: Framer,
    error: Error,
    /// Any byte but zero from this offset on is not ours to cut. Outside a stream, that is whatever follows a prefix of
    /// the magic number. Inside one, it is `u64::MAX`.
    foreign_from: u64,
}

impl Inspector {
    pub(crate) fn new() -> Self {
        Self { decoder: Decoder::new(Options::new()), zeros_from: 0, damage: None }
    }

    pub(crate) fn space(&mut self) -> &mut [u8] {
        self.decoder.input().space()
    }

    /// Notes that `len` bytes of the space were filled. Zero is the end of the input.
    pub(crate) fn supply(&mut self, len: usize) {
        self.decoder.supply(len);
        let unread = self.decoder.input().unread();
        let zeros = trailing_zeros(&unread[unread.len() - len..]);
        if zeros < len {
            self.zeros_from = self.total_supplied() - zeros as u64;
        }
    }

    pub(crate) fn total_supplied(&self) -> u64 {
        self.decoder.total_supplied()
    }

    /// Goes on as far as the input allows. An error says why nothing may be cut.
    pub(crate) fn step(&mut self) -> Result<Finding, Error> {
        loop {
            if let Some(damage) = &self.damage {
                return damage.inspect_rest(&mut self.decoder, self.zeros_from);
            }
            match self.decoder.step(&mut []) {
                Ok(Step::NeedsInput) => return Ok(Finding::NeedsInput),
                Ok(Step::Ready) if !self.decoder.has_buffered() => {
                    return Ok(Finding::Sound(self.decoder.input_place()));
                }
                Ok(_) => self.decoder.consume(usize::MAX),
                Err(error) => {
                    self.damage = Some(Damage::new(self.decoder.input_place(), error, self.decoder.input().unread())?)
                }
            }
        }
    }
}

impl Damage {
    /// `rest` is the input from `place` on, as far as it has come. Fails if no tear can have caused `error`.
    fn new(place: Framer, error: Error, rest: &[u8]) -> Result<Self, Error> {
        if let Err(newer @ Error::UnsupportedVersion { found: 1.., .. }) = place.expecting_stream().next(rest, false) {
            return Err(newer);
        }
        let foreign_from = match error {
            // A whole end marker shows that the writer finished. With a total of 0 it may be half of one, and a zero.
            Error::Corrupt { fault: Fault::TotalLength { expected: 1.., .. }, offset } => {
                return Err(Fault::NoTornTail.at(offset));
            }
            Error::Truncated { .. } => u64::MAX,
            _ if place.is_inside() => u64::MAX,
            _ => place.offset + rest.iter().zip(MAGIC).take_while(|&(&found, magic)| found == magic).count() as u64,
        };
        Ok(Self { place, error, foreign_from })
    }

    /// Scans the input after the damage. `zeros_from` is the offset at which its trailing zeros begin so far.
    fn inspect_rest(&self, decoder: &mut Decoder, zeros_from: u64) -> Result<Finding, Error> {
        if zeros_from > self.foreign_from {
            return Err(self.error.clone());
        }
        match decoder.skip_damage(None) {
            Skip::NeedsInput => Ok(Finding::NeedsInput),
            Skip::Exhausted if !decoder.has_frames_after_damage() => Ok(Finding::Torn(self.place)),
            _ => Err(Fault::NoTornTail.at(self.place.offset)),
        }
    }
}
