//! One seek, as a state machine that does no I/O: find the index *interval* (a few whole blocks) that holds a position
//! in the data, fetch it, and restart the decoder there.
//!
//! A position is the sum of the lengths in the block headers before it, and a damaged one would shift the data
//! unnoticed. So those lengths are *confirmed* first: by an index, by hopping over the headers up to the end marker and
//! its total, or by decoding the blocks. The [`Explorer`] does the first two.
//!
//! ```text
//! Starting -> FindingEnd -> Confirming -> Locating -> Fetching -> Decoding -> Arriving
//!                                            ^                       | damage
//!                                            +------ Rescuing <------+
//! ```
//!
//! A phase is skipped where its answer is known. If a stored index does not match the input, the seek starts over by
//! hopping. An adapter calls [`SeekOperation::step`] and performs the [`Action`] that it returns. If the source fails,
//! the state is kept as a [`SuspendedSeek`], from which the next seek to the same target goes on.

use super::explorer::{Exploration, Explorer, Request};
use super::seeker::Seeker;
use crate::error::{Error, Fault};
use crate::format::Framer;
use crate::stream::decoder::{Decoder, Step};
use crate::stream::index::Interval;
use std::ops::ControlFlow::{self, Break, Continue};

/// A target at most this far past the confirmed data is reached by decoding, with no look for an index or the end
/// marker.
const NEAR: u64 = 128 << 10;

/// Hopping is at least this many times as fast as decoding. So it pays to hop this many times the unconfirmed distance
/// past the target, in search of an end marker.
const HOPS_PER_DECODE: u64 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum SeekTarget {
    At(u64),
    FromEnd(i64),
}

pub(crate) enum Action {
    /// Do what the seeker's explorer requests of the source.
    Explore(Request),
    /// Move the source to this offset.
    PlaceSource(u64),
    /// Read from the source into the decoder's input.
    Fetch,
    /// The decoder is at this position, and the source where it is needed.
    Arrived(u64),
    /// The target is before the start, or does not fit 64 bits.
    Invalid,
}

#[derive(Clone)]
enum Phase {
    Starting,
    /// Exploring all of the input, for a target this far from its end.
    FindingEnd(i64),
    /// Exploring no further than `horizon`, for an end marker after `position`.
    Confirming {
        position: u64,
        horizon: u64,
    },
    /// Exploring up to the interval of a position that is confirmed, or past the end.
    Locating(Restart),
    /// Reading that interval, and checking its headers against the index.
    Fetching(Restart, Interval),
    /// Decoding and dropping the data before this position.
    Decoding(u64),
    /// Decoding has met this error. The end marker can still vouch for the length of a block whose body is damaged.
    Rescuing(u64, Error),
    Arriving(u64),
}

/// Where the decoder is to restart, and what for.
#[derive(Clone, Copy)]
struct Restart {
    position: u64,
    purpose: Purpose,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// Before a caller's index may say where the data ends, its last interval has to be in the input.
    MatchEnd,
    /// Decode from the restart up to this position, which checks the blocks in between.
    DecodeUpTo(u64),
    /// The restart is at the target. Damage in its block is left for a read to report.
    Arrive,
}

/// What an operation had done when the source failed.
pub(crate) struct SuspendedSeek {
    target: SeekTarget,
    purpose: Purpose,
    phase: Phase,
    decoder: Decoder,
    /// The explorer that was tried in place of the seeker's own, if one was.
    hopping: Option<Explorer>,
}

pub(crate) struct SeekOperation {
    target: SeekTarget,
    phase: Phase,
    /// Whether the phase begins with putting the source where the decoder needs it.
    must_place_source: bool,
    /// What the phases are working towards, which tells whether a suspended operation is the same. Unknown while
    /// finding the end.
    purpose: Option<Purpose>,
    suspended: Option<Box<SuspendedSeek>>,
    /// The seeker's explorer, while hopping is tried in its place because its stored index did not match.
    distrusted: Option<Explorer>,
    /// The decoder's state of framing, and its position in the data, before the operation.
    origin: (Framer, u64),
}

impl SeekOperation {
    pub(crate) fn new(
        target: SeekTarget,
        suspended: Option<Box<SuspendedSeek>>,
        seeker: &mut Seeker,
        decoder: &Decoder,
    ) -> Self {
        seeker.explorer.confirm_checked(decoder.checked());
        let origin = (decoder.output_place(), decoder.position());
        Self {
            target,
            phase: Phase::Starting,
            must_place_source: false,
            purpose: None,
            suspended,
            distrusted: None,
            origin,
        }
    }

    /// Goes on up to the next action. After an error or [`Action::Invalid`], call [`give_up`](Self::give_up).
    pub(crate) fn step(&mut self, seeker: &mut Seeker, decoder: &mut Decoder) -> Result<Action, Error> {
        loop {
            if std::mem::take(&mut self.must_place_source)
                && let Some(offset) = seeker.place_source(decoder)
            {
                return Ok(Action::PlaceSource(offset));
            }
            match self.advance(seeker, decoder) {
                Ok(Break(next)) => return Ok(next),
                Ok(Continue(phase)) => self.enter(phase, seeker),
                Err(Error::Corrupt { fault: Fault::IndexMismatch, .. })
                    if seeker.given().is_none() && self.distrusted.is_none() =>
                {
                    let hopping = Explorer::hopping(self.origin.0.single_stream);
                    self.distrusted = Some(std::mem::replace(&mut seeker.explorer, hopping));
                    restart_decoder(seeker, decoder, Framer::new(false), 0);
                    self.phase = Phase::Starting;
                }
                Err(error) => {
                    self.purpose = None;
                    return Err(error);
                }
            }
        }
    }

    /// Call this if an [`Action::Fetch`] would block. Returns true if the seek goes on without it, and leaves the rest
    /// of the interval to later reads. Those check its first CRC, which is enough for the input's own index but not for
    /// a caller's.
    pub(crate) fn skip_blocked_read(&mut self, seeker: &mut Seeker) -> bool {
        let (Phase::Fetching(restart, _), None) = (&self.phase, seeker.given()) else { return false };
        self.enter(restart.next_phase(), seeker);
        true
    }

    /// Takes the decoder back to where it was. Returns what a later operation can go on from.
    pub(crate) fn give_up(self, seeker: &mut Seeker, decoder: &mut Decoder) -> Option<Box<SuspendedSeek>> {
        // If hopping has failed too, it is the input that is damaged, so the stored index stays.
        let hopping = self.distrusted.map(|own| std::mem::replace(&mut seeker.explorer, own));
        let Self { target, phase, .. } = self;
        let stall =
            |purpose| Box::new(SuspendedSeek { target, purpose, phase, decoder: decoder.replace_with_new(), hopping });
        let suspended = self.purpose.map(stall).or(self.suspended);
        restart_decoder(seeker, decoder, self.origin.0, self.origin.1);
        suspended
    }

    fn enter(&mut self, phase: Phase, seeker: &mut Seeker) {
        let explorer = &mut seeker.explorer;
        match phase {
            Phase::Starting => {}
            Phase::FindingEnd(_) => explorer.begin(u64::MAX, u64::MAX),
            Phase::Confirming { position, horizon } => explorer.begin(position, horizon),
            Phase::Rescuing(position, _) => explorer.begin(position, u64::MAX),
            Phase::Locating(Restart { position, .. }) => {
                let known = position.min(explorer.confirmed);
                explorer.begin(known, known);
            }
            Phase::Fetching(..) | Phase::Decoding(_) | Phase::Arriving(_) => self.must_place_source = true,
        }
        self.phase = phase;
    }

    /// Works on the current phase. Breaks with an action for the adapter, or continues with the next phase.
    fn advance(&mut self, seeker: &mut Seeker, decoder: &mut Decoder) -> Result<ControlFlow<Action, Phase>, Error> {
        Ok(match self.phase {
            Phase::Starting => Continue(self.start(seeker, decoder)),
            Phase::Fetching(restart, interval) => fetch(restart, interval, seeker, decoder)?,
            Phase::Decoding(position) => match decode_up_to(position, decoder) {
                Ok(true) => Continue(Phase::Arriving(position)),
                Ok(false) => Break(Action::Fetch),
                Err(_) if position <= seeker.explorer.confirmed => Continue(locate(position, Purpose::Arrive)),
                Err(error) => Continue(Phase::Rescuing(position, error)),
            },
            Phase::Arriving(position) => Break(Action::Arrived(position)),
            _ => match seeker.explorer.step() {
                Ok(Exploration::Needs(request)) => {
                    seeker.lose_source();
                    Break(Action::Explore(request))
                }
                outcome => self.after_exploring(outcome, seeker, decoder)?,
            },
        })
    }

    /// The first phase. A seek to or past the end of a caller's index first checks that index's last interval.
    fn start(&mut self, seeker: &mut Seeker, decoder: &mut Decoder) -> Phase {
        if self.distrusted.is_none() {
            self.purpose = None;
        }
        let reaches = |last: &Interval| !matches!(self.target, SeekTarget::At(position) if position < last.end.decoded);
        match (seeker.unmatched_end().filter(reaches), self.target) {
            (Some(last), _) => {
                self.resume(Purpose::MatchEnd, seeker, decoder).unwrap_or(locate(last.start.decoded, Purpose::MatchEnd))
            }
            (None, SeekTarget::At(position)) => self.head_for(position, seeker, decoder),
            (None, SeekTarget::FromEnd(delta)) => Phase::FindingEnd(delta),
        }
    }

    /// Takes over from a suspended operation, if that had the same target and purpose.
    fn resume(&mut self, purpose: Purpose, seeker: &mut Seeker, decoder: &mut Decoder) -> Option<Phase> {
        // Keep the first purpose: a retry starts from the stored index again, and looks this operation up by that one.
        self.purpose.get_or_insert(purpose);
        let suspended = self
            .suspended
            .take()
            .filter(|suspended| (suspended.target, suspended.purpose) == (self.target, purpose))?;
        self.distrusted = suspended.hopping.map(|hopping| std::mem::replace(&mut seeker.explorer, hopping));
        *decoder = suspended.decoder;
        seeker.lose_source();
        Some(suspended.phase)
    }

    /// The first phase on the way to `position`, by how far that lies past the confirmed data.
    fn head_for(&mut self, position: u64, seeker: &mut Seeker, decoder: &mut Decoder) -> Phase {
        if let Some(phase) = self.resume(Purpose::DecodeUpTo(position), seeker, decoder) {
            return phase;
        }
        if decoder.move_within_block(position) {
            return Phase::Arriving(position);
        }
        match position.saturating_sub(seeker.explorer.confirmed) {
            0 => approach(position, true, seeker, decoder),
            1..=NEAR => approach(position, false, seeker, decoder),
            distance => {
                let horizon = position.saturating_add(distance.saturating_mul(HOPS_PER_DECODE));
                Phase::Confirming { position, horizon }
            }
        }
    }

    /// The phase that follows one in which the explorer ran, now that it has stopped with `outcome`.
    fn after_exploring(
        &mut self,
        outcome: Result<Exploration, Error>,
        seeker: &mut Seeker,
        decoder: &mut Decoder,
    ) -> Result<ControlFlow<Action, Phase>, Error> {
        debug_assert!(!matches!(outcome, Ok(Exploration::Needs(_))));
        let has_ended = matches!(outcome, Ok(Exploration::Ended));
        let confirms = |position| has_ended || position <= seeker.explorer.confirmed;
        Ok(Continue(match self.phase.clone() {
            Phase::Confirming { position, .. } => approach(position, confirms(position), seeker, decoder),
            Phase::Rescuing(position, _) if confirms(position) => locate(position, Purpose::Arrive),
            Phase::Rescuing(_, error) => return Err(error),
            Phase::FindingEnd(delta) => match outcome.map(|_| seeker.explorer.index.frontier.decoded)? {
                len if let Some(position) = len.checked_add_signed(delta) => self.head_for(position, seeker, decoder),
                _ => return Ok(Break(Action::Invalid)),
            },
            Phase::Locating(restart) => outcome.map(|_| restart_at_interval(restart, seeker, decoder))?,
            _ => unreachable!("only those phases explore"),
        }))
    }
}

impl Restart {
    fn next_phase(self) -> Phase {
        match self.purpose {
            Purpose::MatchEnd => Phase::Starting,
            Purpose::DecodeUpTo(position) => Phase::Decoding(position),
            Purpose::Arrive => Phase::Arriving(self.position),
        }
    }
}

fn locate(position: u64, purpose: Purpose) -> Phase {
    Phase::Locating(Restart { position, purpose })
}

fn restart_decoder(seeker: &mut Seeker, decoder: &mut Decoder, place: Framer, position: u64) {
    decoder.restart(place, position);
    seeker.lose_source();
}

/// Restarts the decoder as near to `position` as is confirmed. If it is already on its way there, and has all the input
/// that a restart would fetch, it just decodes on.
fn approach(position: u64, is_confirmed: bool, seeker: &Seeker, decoder: &Decoder) -> Phase {
    let (index, confirmed) = (&seeker.explorer.index, seeker.explorer.confirmed);
    let known = position.min(confirmed);
    let (start, end) =
        index.interval(known).map_or((known, 0), |interval| (interval.start.decoded, interval.end.offset));
    let is_on_the_way = decoder.position() <= position && decoder.block_end() >= start;
    if is_on_the_way && decoder.total_supplied() >= end && !decoder.has_lost_jobs() {
        return Phase::Decoding(position);
    }
    locate(if is_confirmed { position } else { confirmed }, Purpose::DecodeUpTo(position))
}

/// Restarts the decoder at the interval that holds the position, or at the end of the index if that is past all data.
fn restart_at_interval(restart: Restart, seeker: &mut Seeker, decoder: &mut Decoder) -> Phase {
    let index = &seeker.explorer.index;
    let interval = index.interval(restart.position);
    let place = interval.map_or(index.frontier, |interval| interval.start.place());
    restart_decoder(seeker, decoder, place, restart.position);
    interval.map_or(restart.next_phase(), |interval| Phase::Fetching(restart, interval))
}

/// Asks for input until the decoder has all of `interval`. Then checks it, and skips to the block that holds the
/// position.
fn fetch(
    restart: Restart,
    interval: Interval,
    seeker: &mut Seeker,
    decoder: &mut Decoder,
) -> Result<ControlFlow<Action, Phase>, Error> {
    if decoder.total_supplied() < interval.end.offset && !decoder.input().has_ended {
        decoder.input().wanted = interval.input_len();
        return Ok(Break(Action::Fetch));
    }
    let place = interval.find(restart.position, decoder.input().unread())?;
    decoder.pass_to(place);
    seeker.has_matched_end |= restart.purpose == Purpose::MatchEnd;
    Ok(Continue(restart.next_phase()))
}

/// Decodes and drops the data before `position`. Returns false if the decoder needs input first.
fn decode_up_to(position: u64, decoder: &mut Decoder) -> Result<bool, Error> {
    debug_assert!(decoder.position() <= position);
    while let distance @ 1.. = position - decoder.position() {
        match decoder.step(&mut [])? {
            Step::NeedsInput => return Ok(false),
            Step::Ready if !decoder.has_buffered() => decoder.move_past_end(position),
            _ => decoder.consume(usize::try_from(distance).unwrap_or(usize::MAX)),
        }
    }
    Ok(true)
}
