//! From a span of data to one or more blocks: what each level tries.

use super::coder::{self, Coder};
use super::plan::{self, Segment};
use super::planes::Layout;
use super::{Element, Header, Level, Output, Settings, SliceOutput};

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
    /// The CRC-32 of those bytes.
    pub(crate) previous_crc: u32,
}

/// How a span is divided into blocks.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Division {
    Whole,
    Planes(Layout),
    Cut,
}

/// What a level does without measuring.
fn divide(settings: Settings, span: Span<'_>) -> Division {
    planes(settings, span).unwrap_or(if settings.level == Level::Fast { Division::Whole } else { Division::Cut })
}

fn planes(settings: Settings, span: Span<'_>) -> Option<Division> {
    let layout = match settings.element {
        Element::Auto => plan::detect_layout(settings, span.data),
        element => Layout::named(element, span.position),
    }?;
    (layout.element_count(span.data.len()) > 0).then_some(Division::Planes(layout))
}

#[derive(Default)]
pub(crate) struct BlockEncoder {
    coder: Coder,
    segments: Vec<Segment>,
}

impl BlockEncoder {
    /// Writes the span's blocks, at most [`max_encoded_len`] bytes, and returns the running CRC after them.
    pub(crate) fn encode(&mut self, settings: Settings, span: Span<'_>, output: &mut dyn Output) -> u32 {
        let start = output.position();
        let (level, division) = match settings.level {
            Level::Best => self.smallest(settings, span),
            level => (level, divide(settings, span)),
        };
        let mut crc = self.write(Settings { level, ..settings }, span, division, output);
        if output.position() - start > max_encoded_len(span.data.len()) {
            output.rewind(start);
            crc = span.previous_crc;
            coder::stored(span.data, &mut crc, output);
        }
        crc
    }

    /// Measures the candidates. What the other levels would do is among them, so those never come out smaller.
    fn smallest(&mut self, settings: Settings, span: Span<'_>) -> (Level, Division) {
        let at = |level| Settings { level, ..settings };
        let default = divide(at(Level::Default), span);
        let candidates = [
            Some((Level::Fast, divide(at(Level::Fast), span))),
            Some((Level::Default, default)),
            Some((Level::Best, Division::Whole)),
            Some((Level::Best, Division::Cut)),
            (default != Division::Cut).then_some((Level::Best, default)),
            planes(settings, span).filter(|&own| own != default).map(|own| (Level::Best, own)),
        ];
        let size = |&(level, division): &(Level, Division)| {
            let mut counter = SliceOutput::new(&mut []);
            self.write(at(level), span, division, &mut counter);
            counter.position()
        };
        candidates.into_iter().flatten().min_by_key(size).unwrap_or((Level::Best, Division::Whole))
    }

    fn write(&mut self, settings: Settings, span: Span<'_>, division: Division, output: &mut dyn Output) -> u32 {
        let mut data = span.data;
        let mut crc = span.previous_crc;
        match division {
            Division::Planes(layout) => self.coder.planes(settings, data, layout, &mut crc, output),
            Division::Cut if plan::can_cut(settings.level, data.len()) => {
                plan::cut(settings, data, &mut self.segments);
                for segment in &self.segments {
                    let block;
                    (block, data) = data.split_at(segment.len);
                    self.coder.plain(settings, block, &segment.counts, &mut crc, output);
                }
            }
            _ => self.coder.plain(settings, data, &settings.backend.count(data), &mut crc, output),
        }
        crc
    }
}
