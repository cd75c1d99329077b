//! From a span and its plan to blocks. It needs nothing else, so any thread can do it.
//!
//! A recipe is only a hint: [`column`](mod@column) finds each block's own divisor, decimal exponent and dictionary, and
//! falls back to plainer steps if they do not fit. Plain bytes are [`cut`] where a new Huffman table pays. For those
//! and for each plane, [`body`] goes by a histogram to pick stored, run, Huffman or [`sparse`] coding.

mod body;
mod column;
mod cut;
mod sparse;

use super::cost;
use super::effort::{SampleSize, Search};
use super::recipe::{Plan, Recipe, Span};
use super::settings::{Level, Settings};
use super::tracker::Tracker;
use crate::format::arrays::heads::MAX_RECORDS_LEN;
use crate::format::sparse::MAX_NESTING;
use crate::format::{self, Header, Output, write_block};
use crate::kernel::{Scratch, Upcoming, Workspace};
use body::Body;
use std::cell::Cell;

/// The most that a span of `len` bytes can become: one stored block.
pub(crate) const fn max_encoded_len(len: usize) -> usize {
    Header::stored(len).block_len()
}

#[derive(Default)]
pub(crate) struct SpanEncoder {
    scratch: Scratch,
    /// For the plans that [`Level::Best`] tries besides the one that it is given.
    other_plan: Plan,
}

/// The memory for coding `len` bytes: what the documented limit leaves beside the input, the output and the plan.
/// Without a search or a check, the planes and the coding of one need less.
fn workspace<'a>(scratch: &'a mut Scratch, settings: &Settings, len: usize) -> Workspace<'a> {
    let is_plain = settings.level == Level::Fast && !settings.checks_output();
    let budget = if is_plain { 2 * len + len / 3 } else { 4 * len - len / 8 };
    Workspace::new(settings.backend, scratch, budget + (4 * len).min(8192))
}

impl SpanEncoder {
    /// Lends the `tracker` memory to make a `plan` for `span`. [`Level::Best`] gets that of [`Level::Default`], and
    /// makes its own when it writes, on any thread.
    pub(crate) fn plan(
        &mut self,
        tracker: &mut Tracker,
        settings: &Settings,
        span: Span<'_>,
        is_full: bool,
        plan: &mut Plan,
    ) {
        let work = workspace(&mut self.scratch, settings, span.data.len());
        let level = if settings.level == Level::Best { Level::Default } else { settings.level };
        tracker.plan(work, &Settings { level, ..*settings }, span, is_full, plan);
    }

    /// Writes the blocks of the part of `span` that `plan` is for into `room`, which has at least [`max_encoded_len`]
    /// bytes, and returns their length. `crc` moves past that part. What follows the blocks in those bytes is
    /// undefined.
    pub(crate) fn encode(
        &mut self,
        settings: &Settings,
        span: Span<'_>,
        plan: &Plan,
        crc: &mut u32,
        room: &mut [u8],
    ) -> usize {
        let span = span.part(0..plan.len());
        let work = &mut workspace(&mut self.scratch, settings, span.data.len());
        *work.upcoming = Upcoming::after(span.data);
        let room = &mut room[..max_encoded_len(span.data.len())];
        let previous_crc = *crc;
        let mut write = |level: Level, plan: Option<&Plan>| {
            let settings = &Settings { level, ..*settings };
            let plan = plan.unwrap_or_else(|| {
                Tracker::default().plan(work.rest(), settings, span, false, &mut self.other_plan);
                &self.other_plan
            });
            *crc = previous_crc;
            write_span(work, settings, span, plan, crc, &mut Output::new(room))
        };
        let len = if settings.level == Level::Best {
            // What the other levels would write is among the ways, so those never come out smaller. There is room for
            // one way only, so the smallest may have to be written again.
            let ways =
                [(Level::Fast, None), (Level::Default, Some(plan)), (Level::Best, Some(plan)), (Level::Best, None)];
            let [others @ .., last] = ways.map(|(level, plan)| write(level, plan));
            let smaller = others.into_iter().zip(ways).filter(|&(len, _)| len < last).min_by_key(|&(len, _)| len);
            smaller.map_or(last, |(_, (level, plan))| write(level, plan))
        } else {
            write(settings.level, Some(plan))
        };
        if room.get(..len).is_some_and(|blocks| comes_back(work, settings, blocks, previous_crc, span.data)) {
            return len;
        }
        *crc = previous_crc;
        let mut output = Output::new(room);
        write_block(span.data, crc, &mut output, |mut slot| format::body::write_stored(span.data, &mut slot));
        output.position()
    }
}

/// Whether `blocks` decode to `data`, as far as the settings ask for a look.
fn comes_back(work: &mut Workspace<'_>, settings: &Settings, blocks: &[u8], previous_crc: u32, data: &[u8]) -> bool {
    let is_sound = !settings.checks_output() || format::decodes_to(work, settings.version, blocks, previous_crc, data);
    debug_assert!(is_sound || settings.verifies, "the encoder wrote blocks that do not decode to their data");
    is_sound
}

/// Returns the length of the blocks, which may be more than `output` has room for.
fn write_span(
    work: &mut Workspace<'_>,
    settings: &Settings,
    span: Span<'_>,
    plan: &Plan,
    crc: &mut u32,
    output: &mut Output<'_>,
) -> usize {
    plan.for_each(span, |segment, recipe| {
        let (start, previous_crc) = (output.position(), *crc);
        if !recipe.is_bytes() {
            for block in blocks(segment, recipe) {
                write_block(block.data, crc, output, |slot| column::write_all(work, settings, block, recipe, slot));
            }
            // The recipe may have been chosen for other data. Mostly a small sample shows that it has still won.
            let bits = 8 * (output.position() - start).saturating_sub(max_encoded_len(0)) as u64;
            let spent = Cell::new(0);
            let search = Search::new(segment, settings, work.rest(), &spent);
            let wins = |size| search.effort.is_close(bits, cost::of_bytes(&search, segment.data, size).bits);
            if settings.level == Level::Fast || wins(SampleSize::Small) || wins(SampleSize::Large) {
                return;
            }
            output.rewind(start);
            *crc = previous_crc;
        }
        cut::write(work, settings, segment.data, &mut |work, block, histogram| {
            write_block(block, crc, output, |slot| {
                Body { settings, data: block, histogram, slot }.write(work, MAX_NESTING)
            });
        });
    });
    output.position()
}

/// A `segment` of records may be too long for one block, and is then shared out evenly.
fn blocks<'a>(segment: Span<'a>, recipe: &Recipe) -> impl Iterator<Item = Span<'a>> {
    let (len, record_len) = (segment.data.len(), recipe.record_len());
    let count = if recipe.fields().len() > 1 { len.div_ceil(MAX_RECORDS_LEN / record_len * record_len) } else { 1 };
    let block_len = len.div_ceil(count).next_multiple_of(record_len);
    (0..len).step_by(block_len).map(move |start| segment.part(start..len.min(start + block_len)))
}
