//! A column of format version 3: numbers of one width and byte order, stored in one of three forms.
//!
//! After its head, a column has one or two *plane sets*: numbers that are filtered and split into byte planes.
//!
//! | Form | Main plane set | Side plane set | Then |
//! |---|---|---|---|
//! | planes | the numbers | | |
//! | dictionary | each number's index | the distinct values | |
//! | decimals | the integers `x * 10^e` | the exceptions: floats that no integer restores | their bit mask |
//!
//! Decimals without exceptions have no side and no mask. Plane sets are little-endian, so the decoder swaps the bytes
//! of a big-endian column last.

use super::heads::{ColumnHead, Extent, Form};
use super::planes;
use crate::error::{Error, Fault};
use crate::format::body::{self, Slot, WriteNested};
use crate::format::fields::{Cursor, Output, has_padding_set};
use crate::format::{Kind, sparse};
use crate::kernel::numbers::decimals::{Scale, insert_exceptions};
use crate::kernel::numbers::dictionary::look_up;
use crate::kernel::numbers::swap_bytes;
use crate::kernel::{ROW, Workspace};

/// What follows a column's head, as little-endian numbers. A part that the form lacks is empty.
#[derive(Clone, Copy, Default)]
pub(crate) struct Contents<'a> {
    pub(crate) main: &'a [u8],
    pub(crate) side: &'a [u8],
    pub(crate) mask: &'a [u8],
}

/// Which of a column's two plane sets is meant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Main,
    Side,
}

/// Chooses a filter for one plane set, and writes it. The slice has its numbers.
pub(crate) type WritePart<'a> = dyn Fn(&mut Workspace<'_>, Part, Extent, &[u8], &mut Output<'_>) + 'a;

/// Writes `head`, and has the callbacks write `contents`, whose lengths must be those that `head` gives.
pub(crate) fn write(
    work: &mut Workspace<'_>,
    head: ColumnHead,
    contents: Contents<'_>,
    output: &mut Output<'_>,
    write_part: &WritePart<'_>,
    write_mask: &WriteNested<'_>,
) {
    debug_assert_eq!(contents.main.len(), head.main().count * head.main().width);
    head.write(output);
    write_part(work, Part::Main, head.main(), contents.main, output);
    let Some(side) = head.side() else { return };
    debug_assert_eq!(contents.side.len(), side.count * side.width);
    write_part(work, Part::Side, side, contents.side, output);
    if let Form::Decimals { .. } = head.form() {
        debug_assert_eq!(contents.mask.len(), head.count().div_ceil(8));
        write_mask(work, contents.mask, Slot::nested(output));
    }
}

/// Fills `numbers`, in the column's byte order, from the bytes at `cursor`, which is just past `head`.
pub(super) fn decode(
    work: &mut Workspace<'_>,
    head: ColumnHead,
    cursor: &mut Cursor<'_>,
    numbers: &mut [u8],
) -> Result<(), Error> {
    let width = head.number().width();
    debug_assert_eq!(numbers.len(), head.count() * width);
    match head.form() {
        Form::Planes => planes::decode(work, cursor, width, numbers),
        Form::Dictionary { values } => decode_dictionary(work, head, values, cursor, numbers),
        Form::Decimals { scale, .. } => decode_decimals(work, head, scale, cursor, numbers),
    }?;
    if head.number().is_big_endian {
        swap_bytes(work.backend, width, numbers);
    }
    Ok(())
}

/// Decodes the indices and the values, and sets `numbers[i] = values[indices[i]]`.
fn decode_dictionary(
    work: &mut Workspace<'_>,
    head: ColumnHead,
    value_count: usize,
    cursor: &mut Cursor<'_>,
    numbers: &mut [u8],
) -> Result<(), Error> {
    let width = head.number().width();
    let start = cursor.offset();
    // The indices wait at the end of the output, so they take no memory of their own.
    let indices = head.main();
    planes::decode(work, cursor, indices.width, &mut numbers[indices.count * (width - indices.width)..])?;
    let (values, mut work) = work.lend(value_count * width);
    planes::decode(&mut work, cursor, width, values)?;
    look_up(width, values, numbers).map_err(|found| {
        Fault::OutOfRange { field: "dictionary index", found: found as u64, min: 0, max: value_count as u64 - 1 }
            .at(start)
    })
}

/// Decodes the integers into the front of `numbers` and turns them into floats. The exceptions are decoded behind them,
/// and then moved to the positions that the mask marks.
fn decode_decimals(
    work: &mut Workspace<'_>,
    head: ColumnHead,
    scale: Scale,
    cursor: &mut Cursor<'_>,
    numbers: &mut [u8],
) -> Result<(), Error> {
    let width = head.number().width();
    let (integers, exceptions) = numbers.split_at_mut(head.main().count * width);
    planes::decode(work, cursor, width, integers)?;
    scale.restore(work.backend, width, integers);
    let Some(Extent { count: exception_count, .. }) = head.side() else { return Ok(()) };
    planes::decode(work, cursor, width, exceptions)?;

    let start = cursor.offset();
    let mask_len = head.count().div_ceil(8);
    let (mask, mut work) = work.lend(mask_len + ROW);
    let kind = Kind::read(cursor, Kind::nested(sparse::MAX_NESTING))?;
    body::decode(&mut work, kind, body::take(cursor, kind, mask_len)?, &mut mask[..mask_len], sparse::MAX_NESTING)?;
    if has_padding_set(mask, head.count()) {
        return Err(Fault::NonZeroPadding.at(start));
    }
    let ones = work.backend.count_ones(mask, mask_len) as u64;
    Fault::check_range("number of set bits in the mask", ones, exception_count, exception_count)
        .map_err(|fault| fault.at(start))?;

    // Spreading the numbers out overwrites the end of the output, where the exceptions are.
    let (set_aside, _) = work.lend(exceptions.len());
    set_aside.copy_from_slice(exceptions);
    mask[mask_len..].fill(0);
    insert_exceptions(width, mask, set_aside, numbers);
    Ok(())
}
