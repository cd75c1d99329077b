//! An array body: planes of more widths and kinds than a [planes body](super::planes) has, after a predictor.

use super::planes::{Layout, WritePlane};
use super::predictor;
use crate::error::{Error, Fault};
use crate::format::body::Slot;
use crate::format::fields::{Cursor, with_even_parity};
use crate::format::{Kind, sparse};
use crate::kernel::Workspace;
use crate::kernel::planes::{Filter, WIDTHS};

const ROTATED: u8 = 0x40;

fn layout_byte(Layout { width, lead, filter }: Layout) -> u8 {
    with_even_parity(if filter == Filter::Rotation { ROTATED } else { 0 } | (width as u8 - 1) << 3 | lead as u8)
}

pub(crate) fn write(
    work: &mut Workspace<'_>,
    layout: Layout,
    data: &[u8],
    slot: &mut Slot<'_, '_>,
    write_plane: &WritePlane<'_>,
) {
    let (planes, mut work) = layout.split(work, data);
    slot.fill(Kind::Array, data.len(), |output| {
        output.put(&[layout_byte(layout), predictor::to_byte(layout.filter)]);
        let kinds = output.position();
        output.advance(layout.width);
        layout.write_loose_bytes(data, output);
        for (index, plane) in planes.enumerate() {
            write_plane(&mut work, plane, Slot::listed(output, kinds + index));
        }
    });
}

/// Reads the layout of an array of `len` bytes, and takes the list of its planes' kinds.
pub(in crate::format) fn read_front<'a>(cursor: &mut Cursor<'a>, len: usize) -> Result<(Layout, Cursor<'a>), Error> {
    let offset = cursor.offset();
    let found = cursor.byte()?;
    let filter = predictor::read(cursor)?.unwrap_or(if found & ROTATED == 0 { Filter::None } else { Filter::Rotation });
    let layout = Layout { width: usize::from(found >> 3 & 7) + 1, lead: usize::from(found & 7), filter };
    let has_use = layout.width > 1 || matches!(filter, Filter::Differences { .. });
    if layout_byte(layout) != found || !WIDTHS.contains(&layout.width) || !has_use || !layout.fits(len) {
        return Err(Fault::PlaneLayout { found }.at(offset));
    }
    Ok((layout, cursor.split(layout.width)?))
}

pub(in crate::format) fn decode(work: &mut Workspace<'_>, whole: Cursor<'_>, data: &mut [u8]) -> Result<(), Error> {
    let mut cursor = whole;
    let (layout, mut kinds) = read_front(&mut cursor, data.len())?;
    layout.decode(work, &mut cursor, data, |_| Kind::read(&mut kinds, Kind::nested(sparse::MAX_NESTING)))?;
    cursor.expect_end(whole)
}
