//! Decimals: floats as integers and a power of ten. Those that have no such integer are exceptions, kept as they are.

use super::dictionary::{Part, WritePart};
use super::planes;
use crate::error::{Error, Fault};
use crate::format::body::{self, Slot, WriteNested};
use crate::format::fields::{Cursor, Output, has_padding_set};
use crate::format::{Kind, sparse};
use crate::kernel::numbers::Column;
use crate::kernel::numbers::decimals::{Scale, insert_exceptions, max_exponent};
use crate::kernel::{ROW, Workspace};

/// Floats, taken apart.
pub(crate) struct Parts<'a> {
    scale: Scale,
    width: usize,
    pub(crate) integers: &'a [u8],
    pub(crate) exceptions: &'a [u8],
    mask: &'a [u8],
}

impl<'a> Parts<'a> {
    /// Also returns what is left of `work`.
    pub(crate) fn new(work: &'a mut Workspace<'_>, scale: Scale, column: Column<'_>) -> (Self, Workspace<'a>) {
        let width = column.number.width();
        let (parts, work) = work.lend(column.count * width + column.count.div_ceil(8));
        let (numbers, mask) = parts.split_at_mut(column.count * width);
        let exception_count = scale.take_apart(column, mask, numbers);
        let (integers, exceptions) = numbers.split_at((column.count - exception_count) * width);
        (Self { scale, width, integers, exceptions, mask }, work)
    }

    /// There is at least one integer.
    pub(crate) fn write(
        &self,
        work: &mut Workspace<'_>,
        output: &mut Output<'_>,
        write_part: &WritePart<'_>,
        write_mask: &WriteNested<'_>,
    ) {
        output.put_guarded(self.scale.exponent as u64);
        output.put_guarded(self.scale.multiplies.into());
        output.put_guarded((self.exceptions.len() / self.width) as u64);
        write_part(work, Part::Main, self.width, self.integers, output);
        if !self.exceptions.is_empty() {
            write_part(work, Part::Side, self.width, self.exceptions, output);
            write_mask(work, self.mask, Slot::nested(output));
        }
    }
}

/// Reads the scale of `count` floats, and how many of them are exceptions.
pub(in crate::format) fn read_front(
    cursor: &mut Cursor<'_>,
    width: usize,
    count: usize,
) -> Result<(Scale, usize), Error> {
    let exponent = cursor.guarded("decimal exponent", 0, max_exponent(width))?;
    let multiplies = cursor.guarded("decimal operation", 0, 1)? == 1;
    Ok((Scale { exponent, multiplies }, cursor.guarded("number of exceptions", 0, count - 1)?))
}

pub(super) fn decode(
    work: &mut Workspace<'_>,
    cursor: &mut Cursor<'_>,
    width: usize,
    elements: &mut [u8],
) -> Result<(), Error> {
    let count = elements.len() / width;
    let (scale, exception_count) = read_front(cursor, width, count)?;
    let (integers, exceptions) = elements.split_at_mut((count - exception_count) * width);
    planes::decode(work, cursor, width, integers)?;
    scale.restore(width, integers);
    if exception_count == 0 {
        return Ok(());
    }
    planes::decode(work, cursor, width, exceptions)?;

    let start = cursor.offset();
    let mask_len = count.div_ceil(8);
    let (mask, mut work) = work.lend(mask_len + ROW);
    let kind = Kind::read(cursor, Kind::nested(sparse::MAX_NESTING))?;
    body::decode(&mut work, kind, body::take(cursor, kind, mask_len)?, &mut mask[..mask_len], sparse::MAX_NESTING)?;
    if has_padding_set(mask, count) {
        return Err(Fault::NonZeroPadding.at(start));
    }
    let ones = work.backend.count_ones(mask, mask_len) as u64;
    Fault::check_range("number of set bits in the mask", ones, exception_count, exception_count)
        .map_err(|fault| fault.at(start))?;

    let (set_aside, _) = work.lend(exceptions.len());
    set_aside.copy_from_slice(exceptions);
    insert_exceptions(width, &mask[..mask_len], set_aside, elements);
    Ok(())
}
