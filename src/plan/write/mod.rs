//! From a span and its plan to blocks.

mod body;
mod census;
mod column;
mod cut;
mod sparse;

use super::cost;
use super::effort::{SampleSize, Search};
use super::recipe::{Field, Plan, Recipe, Span};
use super::settings::{Level, Settings};
use super::tracker::Tracker;
use crate::format::arrays::heads::{BodyHead, MAX_RECORDS_LEN};
use crate::format::arrays::{array, records};
use crate::format::body::Slot;
use crate::format::sparse::MAX_NESTING;
use crate::format::{self, Header, Output, write_block};
use crate::kernel::{Scratch, Upcoming, Workspace};
use census::Census;
use cut::Piece;

/// The most that a span of `len` bytes can become: one stored block.
pub(crate) const fn max_encoded_len(len: usize) -> usize {
    Header::stored(len).block_len()
}

#[derive(Default)]
pub(crate) struct SpanEncoder {
    scratch: Scratch,
    pieces: Vec<Piece>,
    /// For the plans that [`Level::Best`] tries besides the one that it is given.
    other_plan: Plan,
}

/// The memory for coding `len` bytes. With the plan and the table of pieces it stays within the documented limit.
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
        let work = &mut workspace(&mut self.scratch, settings, span.data.len());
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
        let writer = &mut Writer { pieces: &mut self.pieces, output: Output::new(room), crc };
        match settings.level {
            Level::Best => writer.write_smallest(work, settings, span, plan, &mut self.other_plan),
            _ => writer.write(work, settings, span, plan),
        }
        let len = writer.output.position();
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

struct Writer<'a> {
    pieces: &'a mut Vec<Piece>,
    output: Output<'a>,
    crc: &'a mut u32,
}

impl Writer<'_> {
    /// Has `write` put the same data in each of so many numbered `ways`, and keeps the smallest. The output has room
    /// for one only, so the best may have to be written again.
    fn keep_smallest(&mut self, ways: usize, write: &mut dyn FnMut(&mut Self, usize)) {
        let start = self.mark();
        let mut end_of = |way| {
            self.rewind(start);
            write(self, way);
            self.output.position()
        };
        if let Some(best) = (0..ways).min_by_key(|&way| end_of(way)).filter(|&best| best != ways - 1) {
            end_of(best);
        }
    }

    /// The output's position and the running CRC.
    fn mark(&self) -> (usize, u32) {
        (self.output.position(), *self.crc)
    }

    fn rewind(&mut self, (position, crc): (usize, u32)) {
        self.output.rewind(position);
        *self.crc = crc;
    }

    /// What the other levels would write is among the candidates, so those never come out smaller.
    fn write_smallest(
        &mut self,
        work: &mut Workspace<'_>,
        settings: &Settings,
        span: Span<'_>,
        plan: &Plan,
        other: &mut Plan,
    ) {
        use Level::{Best, Default, Fast};
        // The level that plans, unless the plan is plain bytes, and the level that writes.
        const WAYS: [(Option<Level>, Level); 5] =
            [(Some(Fast), Fast), (Some(Default), Default), (Some(Default), Best), (None, Best), (Some(Best), Best)];
        self.keep_smallest(WAYS.len(), &mut |writer, way| {
            let (planner, level) = WAYS[way];
            let settings = &Settings { level, ..*settings };
            match planner {
                None => writer.write_bytes(work, settings, span.data),
                Some(Default) => writer.write(work, settings, span, plan),
                Some(_) => {
                    Tracker::default().plan(work, settings, span, false, other);
                    writer.write(work, settings, span, other);
                }
            }
        });
    }

    /// A recipe may have been chosen for other data, so it has to hold its own against an estimate for plain bytes.
    fn write(&mut self, work: &mut Workspace<'_>, settings: &Settings, span: Span<'_>, plan: &Plan) {
        for (segment, recipe) in plan.segments(span) {
            let start = self.mark();
            if !recipe.is_bytes() {
                self.write_numbers(work, settings, segment, &recipe);
                let bits = 8 * (self.output.position() - start.0) as u64;
                let wins =
                    |look| bits <= cost::of_bytes(&Search::new(settings), segment.data, look).bits * 33 / 32 + 100;
                if settings.level == Level::Fast || wins(SampleSize::Small) || wins(SampleSize::Large) {
                    continue;
                }
                self.rewind(start);
            }
            self.write_bytes(work, settings, segment.data);
        }
    }

    fn write_numbers(&mut self, work: &mut Workspace<'_>, settings: &Settings, span: Span<'_>, recipe: &Recipe) {
        let len = span.data.len();
        let record_len = recipe.record_len();
        let blocks =
            if recipe.fields().len() > 1 { len.div_ceil(MAX_RECORDS_LEN / record_len * record_len) } else { 1 };
        let block_len = len.div_ceil(blocks).next_multiple_of(record_len);
        for start in (0..len).step_by(block_len) {
            let block = span.part(start..len.min(start + block_len));
            write_block(block.data, self.crc, &mut self.output, |slot| write_body(work, settings, block, recipe, slot));
        }
    }

    fn write_bytes(&mut self, work: &mut Workspace<'_>, settings: &Settings, data: &[u8]) {
        // Cuts rest on estimates, so the best level also measures the data in one block.
        let ways = if settings.level == Level::Best && cut::can_cut(settings.level, data.len()) { 2 } else { 1 };
        let write = &mut |Self { pieces, output, crc, .. }: &mut Self, way| {
            if way > 0 || !cut::can_cut(settings.level, data.len()) {
                return write_block(data, crc, output, |slot| body::write(work, settings, data, MAX_NESTING, slot));
            }
            cut::cut(work, settings, data, pieces);
            let mut rest = data;
            for Piece { census, len, .. } in pieces.iter_mut() {
                let block = rest.split_off(..*len).expect("the pieces make up the data");
                // A block of another length wants another sample.
                let step = body::sampling_step(settings, *len);
                if census.step != step {
                    *census = Census::sampled(work, block, step);
                }
                write_block(block, crc, output, |slot| {
                    body::write_counted(work, settings, block, census, MAX_NESTING, slot)
                });
            }
        };
        self.keep_smallest(ways, write);
    }
}

/// Writes `block` with this `recipe`, or as plain bytes if the format has no such body.
fn write_body(work: &mut Workspace<'_>, settings: &Settings, block: Span<'_>, recipe: &Recipe, mut slot: Slot<'_, '_>) {
    let data = block.data;
    let fields = recipe.fields();
    let (lead, first) = recipe.first_field(block);
    let field = |place: usize| fields[(first + place) % fields.len()];
    let numbers = (0..fields.len()).map(|place| field(place).number);
    if settings.has_all_steps() {
        if let Some(head) = BodyHead::new(data.len(), lead, numbers.clone()) {
            return records::write(head, numbers, data, &mut slot, &mut |place, numbers, output| {
                column::write(work, settings, field(place), numbers, output);
            });
        }
    } else if let &[Field { number, filter, .. }] = fields
        && let Some(layout) = array::ArrayHead::new(settings.array_kind(), data.len(), number.width(), lead, filter)
    {
        return array::write(work, layout, data, &mut slot, &column::plane_writer(settings));
    }
    body::write(work, settings, data, MAX_NESTING, slot);
}
