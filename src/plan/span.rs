//! From a span of data to one or more blocks: what each level tries.

use super::census::Census;
use super::cut::{self, Segment};
use super::{Level, Settings, arrays, body, sparse};
use crate::buffers::aligned_scratch;
use crate::format::planes::{self, Layout};
use crate::format::sparse::MAX_NESTING;
use crate::format::{self, Header, Kind, Output, array, write_block};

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
fn divide(settings: Settings, span: Span<'_>, scratch: &mut [u8]) -> Division {
    match arrays::layouts(settings, span.data, span.position, scratch)[0] {
        Some(layout) => Division::Planes(layout),
        None if settings.level == Level::Fast => Division::Whole,
        None => Division::Cut,
    }
}

/// What writing `len` bytes gets. It depends on nothing else, since it limits how deep sparse bodies nest.
fn scratch_len(settings: Settings, len: usize, division: Division) -> usize {
    let for_parts = |len| if sparse::is_open_to(settings, len) { format::sparse::writing_scratch_len(len) } else { 0 };
    let for_body = |len| for_parts(len) + body::scratch_len(settings, len);
    match division {
        // The bound, which is that of the documented memory limit, only bites on a single plane.
        Division::Planes(layout) => {
            (planes::scratch_len(len) + for_body(layout.element_count(len))).min(4 * len + 6144)
        }
        Division::Whole | Division::Cut => for_body(len),
    }
}

#[derive(Default)]
pub(crate) struct SpanEncoder {
    scratch: Vec<u8>,
    segments: Vec<Segment>,
}

impl SpanEncoder {
    /// Writes the span's blocks into `room`, which has at least [`max_encoded_len`] bytes, and returns their length.
    /// `crc` moves past the span. What follows the blocks in those bytes is undefined.
    pub(crate) fn encode(&mut self, settings: Settings, span: Span<'_>, crc: &mut u32, room: &mut [u8]) -> usize {
        let room = &mut room[..max_encoded_len(span.data.len())];
        let (level, division) = match settings.level {
            Level::Best => self.smallest(settings, span, room),
            level => (level, divide(settings, span, self.scratch(settings, span))),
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

    fn scratch(&mut self, settings: Settings, span: Span<'_>) -> &mut [u8] {
        aligned_scratch(&mut self.scratch, arrays::scratch_len(settings, span.data.len()))
    }

    /// Measures the candidates. What the other levels would do is among them, so those never come out smaller.
    fn smallest(&mut self, settings: Settings, span: Span<'_>, room: &mut [u8]) -> (Level, Division) {
        let at = |level| Settings { level, ..settings };
        let scratch = self.scratch(settings, span);
        let fast = divide(at(Level::Fast), span, scratch);
        let default = divide(at(Level::Default), span, scratch);
        let own =
            arrays::layouts(settings, span.data, span.position, scratch).map(|layout| layout.map(Division::Planes));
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
        let Settings { backend, level, version, .. } = settings;
        let scratch = aligned_scratch(&mut self.scratch, scratch_len(settings, data.len(), division));
        match division {
            Division::Planes(layout) => write_block(data, crc, output, |mut slot| {
                let write = if version.has(Kind::Array) { array::write } else { planes::write };
                write(backend, layout, data, scratch, &mut slot, &|plane, scratch, slot| {
                    body::write_plane(settings, plane, scratch, slot)
                });
            }),
            Division::Cut if cut::can_cut(level, data.len()) => {
                cut::cut(settings, data, scratch, &mut self.segments);
                for Segment { census, len, .. } in &mut self.segments {
                    let block;
                    (block, data) = data.split_at(*len);
                    // A block of another length wants another sample.
                    let step = body::sampling_step(settings, *len);
                    if census.step != step {
                        *census = Census::sampled(backend, block, step, scratch);
                    }
                    write_block(block, crc, output, |slot| {
                        body::write_counted(settings, block, census, MAX_NESTING, scratch, slot)
                    });
                }
            }
            _ => write_block(data, crc, output, |slot| body::write(settings, data, MAX_NESTING, scratch, slot)),
        }
    }
}
