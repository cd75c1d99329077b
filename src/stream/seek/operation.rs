//! One seek: find the stretch that holds a position, fetch it, and restart the decoder there.
//!
//! A position is the sum of the lengths in the headers before it, and a damaged one would shift the data unnoticed. So
//! those lengths are confirmed first: by an index, by hopping on to the end marker, or by decoding the blocks.
//!
//! ```text
//! Starting -> FindingEnd -> Confirming -> Locating -> Fetching -> Decoding -> Arriving
//!                                            ^                       | damage
//!                                            +------ Rescuing <------+
//! ```
//!
//! A phase is passed over where its answer is known. An adapter calls [`Trip::step`] and makes the move that it names. If
//! the source fails, the trip becomes a [`Stalled`], from which the next one to the same position goes on.

use super::explorer::{Explorer, Progress, Request};
use super::seeker::Seeker;
use crate::error::{Error, Fault};
use crate::format::Framer;
use crate::stream::decoder::{Decoder, Step};
use crate::stream::index::Stretch;
use std::ops::ControlFlow::{self, Break, Continue};

/// So little data is decoded without a look for an index or the end marker.
const NEAR: u64 = 128 << 10;

/// Hopping over this many bytes of data costs less than decoding one.
const HOPS_PER_DECODE: u64 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Target {
    At(u64),
    FromEnd(i64),
}

pub(crate) enum Move {
    /// Serve the seeker's explorer.
    Explore(Request),
    /// Move the source to this offset.
    PlaceSource(u64),
    /// Supply the decoder.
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
    /// Exploring no further than `horizon`, for an end marker behind `position`.
    Confirming {
        position: u64,
        horizon: u64,
    },
    /// Exploring up to the stretch of a position that is confirmed, or past the end.
    Locating(Landing),
    Fetching(Landing, Stretch),
    /// Decoding and dropping the data before this position.
    Decoding(u64),
    /// Decoding has met this error. The end marker can still vouch for the length of a block whose body is damaged.
    Rescuing(u64, Error),
    Arriving(u64),
}

/// Where the decoder is to restart, and what for.
#[derive(Clone, Copy)]
struct Landing {
    position: u64,
    purpose: Purpose,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// Before a caller's index may say where the data ends, its last stretch has to be in the input.
    MatchEnd,
    DecodeUpTo(u64),
    Arrive,
}

/// What a trip had done when the source failed.
pub(crate) struct Stalled {
    target: Target,
    purpose: Purpose,
    phase: Phase,
    decoder: Decoder,
    /// The explorer that was tried in place of the seeker's own, if one was.
    hopping: Option<Explorer>,
}

pub(crate) struct Trip {
    target: Target,
    phase: Phase,
    /// Whether the phase begins with putting the source where the decoder needs it.
    must_place_source: bool,
    /// What the phases are working towards, which tells whether a stalled trip is the same. Unknown while finding the end.
    purpose: Option<Purpose>,
    stalled: Option<Box<Stalled>>,
    /// The seeker's explorer, while hopping is tried in its place because its stored index did not match.
    distrusted: Option<Explorer>,
    /// The decoder's place and position before the trip.
    origin: (Framer, u64),
}

impl Trip {
    pub(crate) fn new(target: Target, stalled: Option<Box<Stalled>>, seeker: &mut Seeker, decoder: &Decoder) -> Self {
        seeker.explorer.note_checked(decoder.checked());
        let origin = (decoder.place(), decoder.position());
        Self {
            target,
            phase: Phase::Starting,
            must_place_source: false,
            purpose: None,
            stalled,
            distrusted: None,
            origin,
        }
    }

    /// Goes on up to the next move. After an error or [`Move::Invalid`], call [`give_up`](Self::give_up).
    pub(crate) fn step(&mut self, seeker: &mut Seeker, decoder: &mut Decoder) -> Result<Move, Error> {
        loop {
            if std::mem::take(&mut self.must_place_source)
                && let Some(offset) = seeker.place_source(decoder)
            {
                return Ok(Move::PlaceSource(offset));
            }
            match self.advance(seeker, decoder) {
                Ok(Break(next)) => return Ok(next),
                Ok(Continue(phase)) => self.enter(phase, seeker),
                Err(Error::Corrupt { fault: Fault::IndexMismatch, .. })
                    if seeker.given().is_none() && self.distrusted.is_none() =>
                {
                    let hopping = Explorer::hopping(self.origin.0.single_stream);
                    self.distrusted = Some(std::mem::replace(&mut seeker.explorer, hopping));
                    restart(seeker, decoder, Framer::new(false), 0);
                    self.phase = Phase::Starting;
                }
                Err(error) => {
                    self.purpose = None;
                    return Err(error);
                }
            }
        }
    }

    /// For a [`Move::Fetch`] that would have to wait: returns true if the trip goes on without it. Reads then fetch the
    /// rest of the stretch. They check its first CRC, which is enough for the input's own index.
    pub(crate) fn do_without(&mut self, seeker: &mut Seeker) -> bool {
        let (Phase::Fetching(landing, _), None) = (&self.phase, seeker.given()) else { return false };
        self.enter(landing.next_phase(), seeker);
        true
    }

    /// Takes the decoder back to where it was. Returns what a later trip can go on from.
    pub(crate) fn give_up(self, seeker: &mut Seeker, decoder: &mut Decoder) -> Option<Box<Stalled>> {
        // If hopping has failed too, it is the input that is damaged, so the stored index stays.
        let hopping = self.distrusted.map(|own| std::mem::replace(&mut seeker.explorer, own));
        let Self { target, phase, .. } = self;
        let stall =
            |purpose| Box::new(Stalled { target, purpose, phase, decoder: decoder.replace_with_new(), hopping });
        let stalled = self.purpose.map(stall).or(self.stalled);
        restart(seeker, decoder, self.origin.0, self.origin.1);
        stalled
    }

    fn enter(&mut self, phase: Phase, seeker: &mut Seeker) {
        let explorer = &mut seeker.explorer;
        match phase {
            Phase::Starting => {}
            Phase::FindingEnd(_) => explorer.begin(u64::MAX, u64::MAX),
            Phase::Confirming { position, horizon } => explorer.begin(position, horizon),
            Phase::Rescuing(position, _) => explorer.begin(position, u64::MAX),
            Phase::Locating(Landing { position, .. }) => {
                let known = position.min(explorer.confirmed);
                explorer.begin(known, known);
            }
            Phase::Fetching(..) | Phase::Decoding(_) | Phase::Arriving(_) => self.must_place_source = true,
        }
        self.phase = phase;
    }

    /// Breaks with a move, or continues with the next phase.
    fn advance(&mut self, seeker: &mut Seeker, decoder: &mut Decoder) -> Result<ControlFlow<Move, Phase>, Error> {
        Ok(match self.phase {
            Phase::Starting => Continue(self.start(seeker, decoder)),
            Phase::Fetching(landing, stretch) => fetch(landing, stretch, seeker, decoder)?,
            Phase::Decoding(position) => match decode_up_to(position, decoder) {
                Ok(true) => Continue(Phase::Arriving(position)),
                Ok(false) => Break(Move::Fetch),
                Err(_) if position <= seeker.explorer.confirmed => Continue(land(position, Purpose::Arrive)),
                Err(error) => Continue(Phase::Rescuing(position, error)),
            },
            Phase::Arriving(position) => Break(Move::Arrived(position)),
            _ => match seeker.explorer.step() {
                Ok(Progress::Needs(request)) => {
                    seeker.lose_source();
                    Break(Move::Explore(request))
                }
                outcome => self.after_exploring(outcome, seeker, decoder)?,
            },
        })
    }

    fn start(&mut self, seeker: &mut Seeker, decoder: &mut Decoder) -> Phase {
        if self.distrusted.is_none() {
            self.purpose = None;
        }
        let reaches = |last: &Stretch| !matches!(self.target, Target::At(position) if position < last.end.decoded);
        match (seeker.unmatched_end().filter(reaches), self.target) {
            (Some(last), _) => {
                self.resume(Purpose::MatchEnd, seeker, decoder).unwrap_or(land(last.start.decoded, Purpose::MatchEnd))
            }
            (None, Target::At(position)) => self.head_for(position, seeker, decoder),
            (None, Target::FromEnd(delta)) => Phase::FindingEnd(delta),
        }
    }

    /// Takes over from a stalled trip, if that had the same target and purpose.
    fn resume(&mut self, purpose: Purpose, seeker: &mut Seeker, decoder: &mut Decoder) -> Option<Phase> {
        // A later trip begins by the stored index again, and has to find this one under the purpose that it gives.
        self.purpose.get_or_insert(purpose);
        let stalled =
            self.stalled.take().filter(|stalled| (stalled.target, stalled.purpose) == (self.target, purpose))?;
        self.distrusted = stalled.hopping.map(|hopping| std::mem::replace(&mut seeker.explorer, hopping));
        *decoder = stalled.decoder;
        seeker.lose_source();
        Some(stalled.phase)
    }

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

    fn after_exploring(
        &mut self,
        outcome: Result<Progress, Error>,
        seeker: &mut Seeker,
        decoder: &mut Decoder,
    ) -> Result<ControlFlow<Move, Phase>, Error> {
        let has_ended = matches!(outcome, Ok(Progress::Ended));
        let confirms = |position| has_ended || position <= seeker.explorer.confirmed;
        Ok(Continue(match self.phase.clone() {
            Phase::Confirming { position, .. } => approach(position, confirms(position), seeker, decoder),
            Phase::Rescuing(position, _) if confirms(position) => land(position, Purpose::Arrive),
            Phase::Rescuing(_, error) => return Err(error),
            Phase::FindingEnd(delta) => match outcome.map(|_| seeker.explorer.index.frontier.decoded)? {
                len if let Some(position) = len.checked_add_signed(delta) => self.head_for(position, seeker, decoder),
                _ => return Ok(Break(Move::Invalid)),
            },
            Phase::Locating(landing) => outcome.map(|_| touch_down(landing, seeker, decoder))?,
            _ => unreachable!("only those phases explore"),
        }))
    }
}

impl Landing {
    fn next_phase(self) -> Phase {
        match self.purpose {
            Purpose::MatchEnd => Phase::Starting,
            Purpose::DecodeUpTo(position) => Phase::Decoding(position),
            Purpose::Arrive => Phase::Arriving(self.position),
        }
    }
}

fn land(position: u64, purpose: Purpose) -> Phase {
    Phase::Locating(Landing { position, purpose })
}

fn restart(seeker: &mut Seeker, decoder: &mut Decoder, place: Framer, position: u64) {
    decoder.restart(place, position);
    seeker.lose_source();
}

/// Lands as near to `position` as is confirmed, unless the decoder is before it and has all that a landing would fetch.
fn approach(position: u64, is_confirmed: bool, seeker: &Seeker, decoder: &Decoder) -> Phase {
    let (index, confirmed) = (&seeker.explorer.index, seeker.explorer.confirmed);
    let known = position.min(confirmed);
    let (start, end) = index.stretch(known).map_or((known, 0), |stretch| (stretch.start.decoded, stretch.end.offset));
    let is_on_the_way = decoder.position() <= position && decoder.block_end() >= start;
    if is_on_the_way && decoder.total_supplied() >= end && !decoder.has_lost_jobs() {
        return Phase::Decoding(position);
    }
    land(if is_confirmed { position } else { confirmed }, Purpose::DecodeUpTo(position))
}

/// Restarts the decoder at the stretch of the landing, or at the frontier if that is past all data.
fn touch_down(landing: Landing, seeker: &mut Seeker, decoder: &mut Decoder) -> Phase {
    let index = &seeker.explorer.index;
    let stretch = index.stretch(landing.position);
    let place = stretch.map_or(index.frontier, |stretch| stretch.start.place());
    restart(seeker, decoder, place, landing.position);
    stretch.map_or(landing.next_phase(), |stretch| Phase::Fetching(landing, stretch))
}

/// Once the decoder has all of `stretch`, checks it and passes to the block of the landing.
fn fetch(
    landing: Landing,
    stretch: Stretch,
    seeker: &mut Seeker,
    decoder: &mut Decoder,
) -> Result<ControlFlow<Move, Phase>, Error> {
    if decoder.total_supplied() < stretch.end.offset && !decoder.input().has_ended {
        decoder.input().wanted = stretch.input_len();
        return Ok(Break(Move::Fetch));
    }
    let place = stretch.find(landing.position, decoder.input().unread())?;
    decoder.pass_to(place);
    seeker.has_matched_end |= landing.purpose == Purpose::MatchEnd;
    Ok(Continue(landing.next_phase()))
}

/// Returns false if the decoder needs input first.
fn decode_up_to(position: u64, decoder: &mut Decoder) -> Result<bool, Error> {
    while let distance @ 1.. = position - decoder.position() {
        match decoder.step(&mut [])? {
            Step::NeedsInput => return Ok(false),
            Step::Ready if !decoder.has_buffered() => decoder.move_past_end(position),
            _ => decoder.consume(usize::try_from(distance).unwrap_or(usize::MAX)),
        }
    }
    Ok(true)
}
