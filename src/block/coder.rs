//! From data to one block, once its extent and layout are decided.

use super::huffman::HuffmanBody;
use super::planes::Layout;
use super::{BlockKind, Header, Level, Output, Settings, clear_for, continue_crc, interleave, scratch, varint_len};
use crate::code::{Code, Counts};
use crate::kernel::{MAX_LANES, PackedLanes};

/// A lane costs about 1.25 bytes, so with this many coded bytes in each the lanes add at most 0.5%.
const BYTES_PER_LANE: usize = 256;

/// The first few lanes are worth more than that, since a scalar decoder waits without them. Each is had for this many
/// symbols, and [`Level::Best`] takes no others.
const SCALAR_LANES: usize = 8;
const SYMBOLS_PER_SCALAR_LANE: usize = 256;
const BEST_SYMBOLS_PER_LANE: usize = 4096;

/// A stored body decodes several times faster, so Huffman coding has to save one byte in this many.
const MIN_SAVING: usize = 256;

/// Writes blocks, keeping its buffers from one to the next.
#[derive(Default)]
pub(super) struct Coder {
    lanes: PackedLanes,
    planes: Vec<u8>,
    planes_body: Vec<u8>,
}

impl Coder {
    /// Writes a stored, run or Huffman block, whichever suits, and moves `crc` past `data`.
    pub(super) fn plain(
        &mut self,
        settings: Settings,
        data: &[u8],
        counts: &Counts,
        crc: &mut u32,
        output: &mut dyn Output,
    ) {
        write_body(settings, data, counts, &mut self.lanes, Header::write, output);
        write_crc(data, crc, output);
    }

    /// Writes a planes block, and moves `crc` past `data`, which holds at least one whole element.
    pub(super) fn planes(
        &mut self,
        settings: Settings,
        data: &[u8],
        layout: Layout,
        crc: &mut u32,
        output: &mut dyn Output,
    ) {
        let elements = layout.elements(data.len());
        let body = &mut self.planes_body;
        clear_for(body, data.len() + 1 + layout.width);
        body.push(layout.to_byte());
        body.put(&data[..elements.start]);
        body.put(&data[elements.end..]);

        let planes = scratch(&mut self.planes, elements.len());
        interleave::split(settings.backend, layout, &data[elements], planes);
        for plane in planes.chunks_exact(layout.element_count(data.len())) {
            write_body(settings, plane, &settings.backend.count(plane), &mut self.lanes, Header::write_for_plane, body);
        }
        Header { kind: BlockKind::Planes, decoded_len: data.len(), body_len: body.len() }.write(output);
        output.put(body);
        write_crc(data, crc, output);
    }
}

/// Writes a stored block, and moves `crc` past `data`.
pub(super) fn stored(data: &[u8], crc: &mut u32, output: &mut dyn Output) {
    Header::stored(data.len()).write(output);
    output.put(data);
    write_crc(data, crc, output);
}

fn write_crc(data: &[u8], crc: &mut u32, output: &mut dyn Output) {
    *crc = continue_crc(*crc, data);
    output.put(&crc.to_le_bytes());
}

/// Writes the header and body of a stored, run or Huffman block or plane.
fn write_body(
    settings: Settings,
    data: &[u8],
    counts: &Counts,
    lanes: &mut PackedLanes,
    write_header: fn(&Header, &mut dyn Output),
    output: &mut dyn Output,
) {
    let decoded_len = data.len();
    if counts[usize::from(data[0])] as usize == decoded_len {
        write_header(&Header { kind: BlockKind::Run, decoded_len, body_len: 1 }, output);
        output.put(&data[..1]);
    } else if let Some(body) = huffman_body(settings, data, counts, lanes) {
        write_header(&Header { kind: BlockKind::Huffman, decoded_len, body_len: body.len() }, output);
        body.write(output);
    } else {
        write_header(&Header::stored(decoded_len), output);
        output.put(data);
    }
}

/// Codes `data`, unless that saves too little.
fn huffman_body<'a>(
    settings: Settings,
    data: &[u8],
    counts: &Counts,
    lanes: &'a mut PackedLanes,
) -> Option<HuffmanBody<'a>> {
    // If no count is over twice another, the best code has eight bits for every byte value.
    let is_flat = settings.backend.vectorize(
        #[inline(always)]
        || counts.iter().copied().fold(0, u32::max) <= 2 * counts.iter().copied().fold(u32::MAX, u32::min),
    );
    if is_flat {
        return None;
    }
    let is_best = settings.level == Level::Best;
    let code = if is_best { Code::optimal(counts) } else { Code::aligned(counts) };
    let coded_len = settings.backend.vectorize(
        #[inline(always)]
        || code.block_cost(counts) / 8,
    );
    let worthwhile = if is_best { data.len() } else { data.len() - data.len() / MIN_SAVING };
    // A table takes at least two bits for each symbol.
    if coded_len + code.symbol_count() / 4 >= worthwhile {
        return None;
    }
    settings.backend.pack(&code, data, lane_count(settings.level, data.len(), coded_len), lanes);
    let body = HuffmanBody::new(settings.backend, &code, lanes);
    (varint_len(body.len() as u64) + body.len() < worthwhile).then_some(body)
}

/// How many lanes a body gets whose `len` symbols take `coded_len` bytes.
pub(super) fn lane_count(level: Level, len: usize, coded_len: usize) -> usize {
    let affordable = match level {
        Level::Best => (len / BEST_SYMBOLS_PER_LANE).min(SCALAR_LANES),
        _ => (coded_len / BYTES_PER_LANE).clamp((len / SYMBOLS_PER_SCALAR_LANE).min(SCALAR_LANES), MAX_LANES),
    };
    1 << affordable.max(1).ilog2()
}
