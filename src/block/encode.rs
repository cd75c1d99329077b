//! From a span of data to one or more blocks: what each level tries.

use super::coder::{self, Coder};
use super::plan::{self, Segment};
use super::planes::Layout;
use super::{Element, Header, Level, Output, Settings};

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
#[derive(Clone, Copy)]
enum Division {
    Whole,
    Planes(Layout),
    Cut,
}

#[derive(Default)]
pub(crate) struct BlockEncoder {
    coder: Coder,
    segments: Vec<Segment>,
}

impl BlockEncoder {
    /// Writes the span's blocks, at most [`max_encoded_len`] bytes, and returns the running CRC after them.
    pub(crate) fn encode(&mut self, settings: Settings, span: Span<'_>, output: &mut dyn Output) -> u32 {
        let layout: Option<Layout> = match (settings.element, settings.level) {
            (Element::Auto, Level::Default | Level::Best) => plan::detect_layout(settings.backend, span.data),
            (element, _) => Layout::named(element, span.position),
        };
        let planes: Option<Division> =
            layout.filter(|layout: &Layout| layout.element_count(span.data.len()) > 0).map(Division::Planes);

        let start: usize = output.position();
        let (level, division): (Level, Division) = match settings.level {
            Level::Fast => (Level::Fast, planes.unwrap_or(Division::Whole)),
            Level::Default => (Level::Default, planes.unwrap_or(Division::Cut)),
            Level::Best => self.smallest(settings, span, planes),
        };
        let mut crc: u32 = self.write(Settings { level, ..settings }, span, division, output);
        if output.position() - start > max_encoded_len(span.data.len()) {
            output.rewind(start);
            crc = span.previous_crc;
            coder::stored(span.data, &mut crc, output);
        }
        crc
    }

    /// Tries every division. What the other levels would do is among the candidates, so they never come out smaller.
    fn smallest(&mut self, settings: Settings, span: Span<'_>, planes: Option<Division>) -> (Level, Division) {
        let candidates: [Option<(Level, Division)>; 5] = [
            Some((Level::Fast, Division::Whole)),
            Some((Level::Default, planes.unwrap_or(Division::Cut))),
            Some((Level::Best, Division::Whole)),
            planes.map(|planes: Division| (Level::Best, planes)),
            Some((Level::Best, Division::Cut)),
        ];
        let size = |&(level, division): &(Level, Division)| -> usize {
            let mut counter: super::SliceOutput<'_> = super::SliceOutput::new(&mut []);
            self.write(Settings { level, ..settings }, span, division, &mut counter);
            counter.position()
        };
        candidates.into_iter().flatten().min_by_key(size).unwrap_or((Level::Best, Division::Whole))
    }

    fn write(&mut self, settings: Settings, span: Span<'_>, division: Division, output: &mut dyn Output) -> u32 {
        let (mut data, mut crc): (&[u8], u32) = (span.data, span.previous_crc);
        match division {
            Division::Planes(layout) => self.coder.planes(settings, data, layout, &mut crc, output),
            Division::Cut if plan::can_cut(settings.level, data.len()) => {
                plan::cut(settings, data, &mut self.segments);
                for segment in &self.segments {
                    let block: &[u8];
                    (block, data) = data.split_at(segment.len);
                    self.coder.plain(settings, block, &segment.counts, &mut crc, output);
                }
            }
            _ => self.coder.plain(settings, data, &settings.backend.count(data), &mut crc, output),
        }
        crc
    }
}
