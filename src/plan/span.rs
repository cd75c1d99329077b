//! From a span of data to one or more blocks: what each level tries.

use super::census::Census;
use super::cut::{self, Segment};
use super::layout::Layout;
use super::{Advice, Level, Settings, arrays, body};
use crate::format::arrays::array;
use crate::format::sparse::MAX_NESTING;
use crate::format::{self, Header, Kind, Output, write_block};
use crate::kernel::Workspace;

/// The most that a span of `len` bytes can become: one stored block.
pub(crate) const fn max_encoded_len(len: usize) -> usize {
    Header::stored(len).block_len()
}

/// Up to a block size of data, which is coded without regard to the spans around it.
#[derive(Clone, Copy)]
pub(crate) struct Span<'a> {
    /// Not empty.
    pub(crate) data: &'a [u8],
    /// How many bytes of the stream's data come before it.
    pub(crate) position: u64,
}

/// How a span is divided into blocks.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Division {
    Whole,
    Planes(Layout),
    Cut,
}

/// What [`Level::Fast`] and [`Level::Default`] do with a span.
fn divide(level: Level, layout: Option<Layout>) -> Division {
    match layout {
        Some(layout) => Division::Planes(layout),
        None if level == Level::Fast => Division::Whole,
        None => Division::Cut,
    }
}

/// The memory for coding `len` bytes. With the table of segments it stays within the documented limit.
fn workspace(memory: &mut Vec<u8>, settings: Settings, len: usize) -> Workspace<'_> {
    let budget = if settings.level == Level::Fast { 2 * len } else { 4 * len - len / 8 };
    Workspace::new(settings.backend, memory, budget + (4 * len).min(8192))
}

#[derive(Default)]
pub(crate) struct SpanEncoder {
    memory: Vec<u8>,
    segments: Vec<Segment>,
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
        let room = &mut room[..max_encoded_len(span.data.len())];
        let (level, division) = match settings.level {
            Level::Best => self.smallest(settings, span, advice, room),
            level => (level, divide(level, advice.layout)),
        };
        let previous_crc = *crc;
        let mut output = Output::new(room);
        self.write(Settings { level, ..settings }, span.data, division, crc, &mut output);
        if output.has_overflowed() {
            output.rewind(0);
            *crc = previous_crc;
            write_block(span.data, crc, &mut output, |mut slot| format::body::write_stored(span.data, &mut slot));
        }
        output.position()
    }

    /// Measures the candidates. What the other levels would do is among them, so those never come out smaller.
    fn smallest(&mut self, settings: Settings, span: Span<'_>, advice: &Advice, room: &mut [u8]) -> (Level, Division) {
        let at = |level| Settings { level, ..settings };
        let work = &mut workspace(&mut self.memory, settings, span.data.len());
        let fast = divide(Level::Fast, arrays::layouts(work, at(Level::Fast), span.data, span.position)[0]);
        let default = divide(Level::Default, advice.layout);
        let own = arrays::layouts(work, settings, span.data, span.position).map(|layout| layout.map(Division::Planes));
        let also = [Division::Whole, Division::Cut].into_iter().chain(own.into_iter().flatten());
        let at_best = std::iter::once(default).chain(also.filter(|&division| division != default));
        let candidates = [(Level::Fast, fast), (Level::Default, default)]
            .into_iter()
            .chain(at_best.map(|division| (Level::Best, division)));
        let size = |&(level, division): &(Level, Division)| {
            let mut output = Output::new(room);
            self.write(at(level), span.data, division, &mut 0, &mut output);
            output.position()
        };
        candidates.min_by_key(size).unwrap_or((Level::Default, default))
    }

    fn write(
        &mut self,
        settings: Settings,
        mut data: &[u8],
        division: Division,
        crc: &mut u32,
        output: &mut Output<'_>,
    ) {
        let Settings { level, version, .. } = settings;
        let work = &mut workspace(&mut self.memory, settings, data.len());
        match division {
            Division::Planes(layout) => write_block(data, crc, output, |mut slot| {
                let kind = if version.has(Kind::Array) { Kind::Array } else { Kind::Planes };
                array::write(work, kind, layout.for_format(), data, &mut slot, &|work, plane, slot| {
                    body::write_plane(work, settings, plane, slot)
                });
            }),
            Division::Cut if cut::can_cut(level, data.len()) => {
                cut::cut(work, settings, data, &mut self.segments);
                for Segment { census, len, .. } in &mut self.segments {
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
    }
}
