//! The bodies for arrays of numbers in format versions 1 ([`Kind::Planes`]) and 2 ([`Kind::Array`]).
//!
//! Both split little-endian elements into byte planes, where plane p has byte p of every element, and code each plane
//! as a nested body. The *lead* and *tail* are the bytes before the first whole element and after the last.
//!
//! ```text
//! planes body = layout byte, lead, tail, (kind, body) for each plane
//! array body  = layout byte, predictor byte, the planes' kinds, lead, tail, a body for each plane
//! ```
//!
//! The predictor is delta coding of order 1 or 2 over c interleaved channels: `x[i] - x[i-c]`, applied once or twice.

use super::planes;
use crate::error::{Error, Fault};
use crate::format::body::{Slot, WriteNested};
use crate::format::fields::{Cursor, with_even_parity};
use crate::format::{Kind, sparse};
use crate::kernel::Workspace;
use crate::kernel::numbers::WIDTHS;
use crate::kernel::numbers::planes::{Filter, Planes, Scheme};
use std::ops::Range;

/// The predictor byte has two bits for the number of channels.
const MAX_CHANNELS: u32 = 4;

/// What the layout and predictor bytes say: how the data divides into elements, and which filter they pass through.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct ArrayHead {
    kind: Kind,
    width: usize,
    /// Bytes in front of the first whole element.
    lead: usize,
    filter: Filter,
}

/// Whether a body of this `kind` can express elements of `width` bytes with this `filter`.
pub(crate) fn can_hold(kind: Kind, width: usize, filter: Filter) -> bool {
    let is_array = kind == Kind::Array;
    match filter {
        Filter::Differences([first, second]) => {
            is_array && WIDTHS.contains(&width) && (1..=MAX_CHANNELS).contains(&first) && [0, first].contains(&second)
        }
        _ => WIDTHS[1..].contains(&width) && (is_array || width != 3),
    }
}

impl ArrayHead {
    /// The layout for `len` bytes of data, or `None` if the format forbids it. Readers and writers share this check.
    pub(crate) fn new(kind: Kind, len: usize, width: usize, lead: usize, filter: Filter) -> Option<Self> {
        debug_assert!(matches!(kind, Kind::Planes | Kind::Array));
        let fits = lead < width && lead + width <= len;
        (fits && can_hold(kind, width, filter)).then_some(Self { kind, width, lead, filter })
    }

    pub(in crate::format) fn width(self) -> usize {
        self.width
    }

    pub(in crate::format) fn filter(self) -> Filter {
        self.filter
    }

    /// Where the whole elements lie in `len` bytes.
    fn elements(self, len: usize) -> Range<usize> {
        self.lead..self.lead + len.saturating_sub(self.lead) / self.width * self.width
    }

    /// From the top bit down. Array: parity, rotated, width - 1 (3 bits), lead (3 bits). Planes: parity, 0,
    /// log2(width) (2 bits), rotated, lead (3 bits).
    fn to_byte(self) -> u8 {
        let rotated = u8::from(self.filter == Filter::Rotation);
        let fields = match self.kind {
            Kind::Array => rotated << 6 | (self.width as u8 - 1) << 3,
            _ => (self.width.ilog2() as u8) << 4 | rotated << 3,
        };
        with_even_parity(fields | self.lead as u8)
    }

    /// Reads the layout of a body of `len` bytes, and an array's predictor.
    pub(in crate::format) fn read(cursor: &mut Cursor<'_>, kind: Kind, len: usize) -> Result<Self, Error> {
        let offset = cursor.offset();
        let found = cursor.byte()?;
        let (width, rotated, predicted) = match kind {
            Kind::Array => (usize::from(found >> 3 & 7) + 1, found & 0x40, read_predictor(cursor)?),
            _ => (1 << (found >> 4 & 3), found & 8, None),
        };
        let filter = predicted.unwrap_or(if rotated == 0 { Filter::None } else { Filter::Rotation });
        let layout = Self::new(kind, len, width, usize::from(found & 7), filter);
        // Writing the byte again checks its parity and its reserved bit.
        layout.filter(|layout| layout.to_byte() == found).ok_or(Fault::PlaneLayout { found }.at(offset))
    }
}

/// From the top bit down: parity, 000, order (2 bits), channels - 1 (2 bits). It is 0 without delta coding.
fn predictor_byte(filter: Filter) -> u8 {
    match filter.lags() {
        [0, _] => 0,
        [channels, second] => with_even_parity((1 + u8::from(second > 0)) << 2 | (channels as u8 - 1)),
    }
}

/// Reads the predictor byte. Returns `None` for order 0, where the planes hold the elements themselves.
fn read_predictor(cursor: &mut Cursor<'_>) -> Result<Option<Filter>, Error> {
    let offset = cursor.offset();
    let found = cursor.byte()?;
    let channels = u32::from(found & 3) + 1;
    let filter = Filter::Differences([channels, if found & 8 == 0 { 0 } else { channels }]);
    match found {
        0 => Ok(None),
        _ if found == predictor_byte(filter) => Ok(Some(filter)),
        _ => Err(Fault::Predictor { found }.at(offset)),
    }
}

/// Writes `data` as a body into `slot`. `write_plane` chooses each plane's coding.
pub(crate) fn write(
    work: &mut Workspace<'_>,
    layout: ArrayHead,
    data: &[u8],
    slot: &mut Slot<'_, '_>,
    write_plane: &WriteNested<'_>,
) {
    debug_assert!(layout.lead + layout.width <= data.len(), "the layout is for other data");
    let kind = layout.kind;
    let elements = layout.elements(data.len());
    let (planes, mut work) = Planes::split(work, Scheme::simple(layout.width, layout.filter), &data[elements.clone()])
        .expect("only a divisor can fail");
    slot.fill(kind, data.len(), |output| {
        output.put(&[layout.to_byte()]);
        let kinds = (kind == Kind::Array).then(|| {
            output.put(&[predictor_byte(layout.filter)]);
            output.advance(layout.width);
            output.position() - layout.width
        });
        output.put(&data[..elements.start]);
        output.put(&data[elements.end..]);
        for (index, plane) in planes.iter().enumerate() {
            let slot = match kinds {
                Some(kinds) => Slot::listed(output, kinds + index),
                None => Slot::nested(output),
            };
            planes::write_body(&mut work, plane, slot, write_plane);
        }
    });
}

/// Fills `data` from `whole`, which is all of a body of this `kind`.
pub(in crate::format) fn decode(
    work: &mut Workspace<'_>,
    kind: Kind,
    whole: Cursor<'_>,
    data: &mut [u8],
) -> Result<(), Error> {
    let mut cursor = whole;
    let layout = ArrayHead::read(&mut cursor, kind, data.len())?;
    let mut kinds = if kind == Kind::Array { Some(cursor.split(layout.width)?) } else { None };
    let elements = layout.elements(data.len());
    cursor.fill(&mut data[..elements.start])?;
    cursor.fill(&mut data[elements.end..])?;
    let next_kind = &mut |cursor: &mut Cursor<'_>| match &mut kinds {
        Some(kinds) => Kind::read(kinds, Kind::nested(sparse::MAX_NESTING)),
        None => Kind::read(cursor, Kind::OF_PLANES),
    };
    let scheme = Scheme::simple(layout.width, layout.filter);
    planes::decode_bodies(work, &mut cursor, scheme, &mut data[elements], next_kind)?;
    cursor.expect_end(whole)
}
