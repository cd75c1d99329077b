//! From a span of data to one or more blocks: what each level tries.

use super::census::Census;
use super::cut::{self, Segment};
use super::fields::Layout;
use super::{Advice, Level, Settings, body, search, sparse};
use crate::format::sparse::MAX_NESTING;
use crate::format::{self, Header, Output, write_block};
use crate::kernel::Workspace;

/// A layout has surprised if its size is off the forecast by more than one part in this many.
const MAX_SURPRISE: u64 = 16;

/// So many bytes then show whether the span would be smaller without it.
const GLANCE_LEN: usize = 2048;

/// The most that a span of `len` bytes can become: one stored block.
pub(crate) const fn max_encoded_len(len: usize) -> usize {
    Header::stored(len).block_len()
}

/// Up to a block size of data. Its blocks depend on nothing but it and its [`Advice`].
#[derive(Clone, Copy)]
pub(crate) struct Span<'a> {
    pub(crate) data: &'a [u8],
    /// How many bytes of the stream's data come before it.
    pub(crate) position: u64,
}

impl Span<'_> {
    pub(super) fn split_at(self, len: usize) -> (Self, Self) {
        let (front, back) = self.data.split_at(len);
        (Self { data: front, ..self }, Self { data: back, position: self.position + len as u64 })
    }

    pub(super) fn end(&self) -> u64 {
        self.position + self.data.len() as u64
    }
}

/// How a span is divided into blocks.
#[derive(Clone, Copy)]
enum Division<'a> {
    Whole,
    Cut,
    Numbers(&'a Layout),
}

impl<'a> Division<'a> {
    /// What [`Level::Fast`] and [`Level::Default`] do with a span.
    fn new(level: Level, span: Span<'_>, layout: Option<&'a Layout>) -> Self {
        match layout {
            Some(layout) if layout.fits(span.position, span.data.len()) => Self::Numbers(layout),
            _ if level == Level::Fast => Self::Whole,
            _ => Self::Cut,
        }
    }
}

#[derive(Default)]
pub(crate) struct SpanEncoder {
    memory: Vec<u8>,
    segments: Vec<Segment>,
}

/// The memory for coding `len` bytes. With the table of segments it stays within the documented limit.
fn workspace(memory: &mut Vec<u8>, settings: Settings, len: usize) -> Workspace<'_> {
    let budget =
        if settings.level == Level::Fast && !settings.checks_output() { 2 * len + len / 3 } else { 4 * len - len / 8 };
    Workspace::new(settings.backend, memory, budget + (4 * len).min(8192))
}

/// Whether `data` looks larger as plain bytes than so many `bits`.
fn beats_bytes(work: &mut Workspace<'_>, settings: Settings, data: &[u8], bits: u64) -> bool {
    let by_counts = search::price_of_bytes(work, settings, data, GLANCE_LEN);
    let may_be_sparse = sparse::is_open_to(settings, data.len()) && by_counts < 4 * data.len() as u64;
    let is_in_doubt = may_be_sparse && bits > by_counts / 2;
    bits <= by_counts && !(is_in_doubt && sparse::price(work, data).is_some_and(|price| price < bits))
}

impl SpanEncoder {
    pub(super) fn workspace(&mut self, settings: Settings, len: usize) -> Workspace<'_> {
        workspace(&mut self.memory, settings, len)
    }

    /// Writes the span's blocks into `room`, which has at least [`max_encoded_len`] bytes, and returns their length.
    /// `crc` moves past the span. What follows the blocks in those bytes is undefined.
    pub(crate) fn encode(
        &mut self,
        settings: Settings,
        span: Span<'_>,
        advice: &Advice,
        crc: &mut u32,
        room: &mut [u8],
    ) -> usize {
        let work = &mut workspace(&mut self.memory, settings, span.data.len());
        let room = &mut room[..max_encoded_len(span.data.len())];
        let mut writer = SpanWriter { settings, span, segments: &mut self.segments, room, previous_crc: *crc, crc };
        let len = writer.write_all(work, advice);
        let previous_crc = writer.previous_crc;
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
fn comes_back(work: &mut Workspace<'_>, settings: Settings, blocks: &[u8], previous_crc: u32, data: &[u8]) -> bool {
    let is_sound = !settings.checks_output() || format::decodes_to(work, settings.version, blocks, previous_crc, data);
    debug_assert!(is_sound || settings.verifies, "the encoder wrote blocks that do not decode to their data");
    is_sound
}

/// Writes one span, as often as it takes. Each method returns a length, which is over that of `room` if it did not fit.
struct SpanWriter<'a> {
    settings: Settings,
    span: Span<'a>,
    segments: &'a mut Vec<Segment>,
    room: &'a mut [u8],
    previous_crc: u32,
    crc: &'a mut u32,
}

impl SpanWriter<'_> {
    fn write_all(&mut self, work: &mut Workspace<'_>, advice: &Advice) -> usize {
        let front_len = advice.border.saturating_sub(self.span.position) as usize;
        if front_len == 0 {
            return self.write_part(work, advice);
        }
        let in_two = self.write_in_two(work, front_len, advice);
        if self.settings.level != Level::Best {
            return in_two;
        }
        let in_one = self.write_part(work, advice);
        if in_one <= in_two { in_one } else { self.write_in_two(work, front_len, advice) }
    }

    /// The advice is for the back. The front gets a search of its own.
    fn write_in_two(&mut self, work: &mut Workspace<'_>, front_len: usize, advice: &Advice) -> usize {
        let Self { settings, mut previous_crc, .. } = *self;
        let (front, back) = self.span.split_at(front_len);
        let mut len = 0;
        for (span, advice) in [(front, &Advice::search(work, settings, front, 0)), (back, advice)] {
            let Some(room) = self.room.get_mut(len..) else { break };
            let mut writer = SpanWriter { settings, span, segments: self.segments, room, previous_crc, crc: self.crc };
            len = writer.write_part(work, advice).saturating_add(len);
            previous_crc = *self.crc;
        }
        len
    }

    fn write_part(&mut self, work: &mut Workspace<'_>, advice: &Advice) -> usize {
        match self.settings.level {
            Level::Best => self.write_smallest(work, advice),
            level => self.write_advised(work, level, advice),
        }
    }

    /// Holds the layout to its forecast, which came from a sample, and perhaps of another span.
    fn write_advised(&mut self, work: &mut Workspace<'_>, level: Level, advice: &Advice) -> usize {
        let data = self.span.data;
        let division = Division::new(level, self.span, advice.layout());
        let len = self.write(work, level, division);
        let (Division::Numbers(_), Some(forecast)) = (division, advice.forecast) else { return len };
        let (bits, forecast) = (8 * len as u64, (forecast * data.len() as u64) >> 10);
        let settings = Settings { level, ..self.settings };
        if bits.abs_diff(forecast) <= forecast / MAX_SURPRISE || beats_bytes(work, settings, data, bits) {
            return len;
        }
        let as_bytes = self.write(work, level, Division::Cut);
        if as_bytes <= len { as_bytes } else { self.write(work, level, division) }
    }

    /// Measures the candidates. What the other levels would do is among them, so those never come out smaller.
    fn write_smallest(&mut self, work: &mut Workspace<'_>, advice: &Advice) -> usize {
        let (settings, span) = (self.settings, self.span);
        let mut best = (usize::MAX, Level::Best, Division::Whole, None);
        let mut measure = |work: &mut Workspace<'_>, level, division: Division<'_>| {
            let len = self.write(work, level, division);
            if len < best.0 {
                best = match division {
                    Division::Whole => (len, level, Division::Whole, None),
                    Division::Cut => (len, level, Division::Cut, None),
                    Division::Numbers(layout) => (len, level, Division::Whole, Some(*layout)),
                };
            }
        };
        measure(work, Level::Fast, Division::new(Level::Fast, span, Layout::named(settings).as_ref()));
        let advised = Division::new(Level::Default, span, advice.layout());
        measure(work, Level::Default, Division::Cut);
        if let Division::Numbers(_) = advised {
            measure(work, Level::Default, advised);
            measure(work, Level::Best, advised);
        }
        measure(work, Level::Best, Division::Whole);
        measure(work, Level::Best, Division::Cut);
        if search::is_open_to(settings, span.data.len()) {
            search::layouts(work, settings, span, 0, &mut |work, found| {
                if advice.layout().is_none_or(|advised| !advised.equals(&found.choice.layout)) {
                    measure(work, Level::Best, Division::Numbers(&found.choice.layout));
                }
            });
        }
        let (_, level, division, layout) = &best;
        self.write(work, *level, layout.as_ref().map_or(*division, Division::Numbers))
    }

    fn write(&mut self, work: &mut Workspace<'_>, level: Level, division: Division<'_>) -> usize {
        let settings = Settings { level, ..self.settings };
        let Span { mut data, position } = self.span;
        *self.crc = self.previous_crc;
        let (crc, output) = (&mut *self.crc, &mut Output::new(self.room));
        match division {
            Division::Numbers(layout) => {
                let block_len = layout.block_len(data.len());
                for (block, position) in data.chunks(block_len).zip((position..).step_by(block_len)) {
                    write_block(block, crc, output, |slot| layout.write(work, settings, block, position, slot));
                }
            }
            Division::Cut if cut::can_cut(level, data.len()) => {
                cut::cut(work, settings, data, self.segments);
                for Segment { census, len, .. } in self.segments.iter_mut() {
                    let block;
                    (block, data) = data.split_at(*len);
                    // A block of another length wants another sample.
                    let step = body::sampling_step(settings, *len);
                    if census.step != step {
                        *census = Census::sampled(work, block, step);
                    }
                    write_block(block, crc, output, |slot| {
                        body::write_counted(work, settings, block, census, MAX_NESTING, slot)
                    });
                }
            }
            _ => write_block(data, crc, output, |slot| body::write(work, settings, data, MAX_NESTING, slot)),
        }
        output.position()
    }
}
