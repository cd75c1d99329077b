//! A dictionary: each number's index among the distinct values, and those values, both as planes.

use super::planes;
use crate::error::{Error, Fault};
use crate::format::fields::{Cursor, Output};
use crate::kernel::Workspace;
use crate::kernel::numbers::dictionary::{Dictionary, index_width, look_up};

/// The most values that `count` numbers may have.
pub(crate) fn max_values(count: usize) -> usize {
    (count / 2).min(1 << 16)
}

/// Which part of a dictionary or of decimals some planes are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    /// The indices or the integers, which stand in for the numbers.
    Main,
    /// The values or the exceptions.
    Side,
}

/// Makes planes of elements of some width.
pub(crate) type WritePart<'a> = dyn Fn(&mut Workspace<'_>, Part, usize, &[u8], &mut Output<'_>) + 'a;

pub(crate) fn write(
    work: &mut Workspace<'_>,
    dictionary: &Dictionary<'_>,
    output: &mut Output<'_>,
    write_part: &WritePart<'_>,
) {
    let Dictionary { count, indices, values } = *dictionary;
    output.put_guarded(count as u64);
    write_part(work, Part::Main, index_width(count), indices, output);
    write_part(work, Part::Side, values.len() / count, values, output);
}

/// Reads how many values `count` numbers have.
pub(in crate::format) fn read_front(cursor: &mut Cursor<'_>, count: usize) -> Result<usize, Error> {
    cursor.guarded("dictionary size", 1, max_values(count))
}

pub(super) fn decode(
    work: &mut Workspace<'_>,
    cursor: &mut Cursor<'_>,
    width: usize,
    elements: &mut [u8],
) -> Result<(), Error> {
    let count = elements.len() / width;
    let value_count = read_front(cursor, count)?;
    let start = cursor.offset();
    let index_width = index_width(value_count);
    planes::decode(work, cursor, index_width, &mut elements[count * (width - index_width)..])?;
    let (values, mut work) = work.lend(value_count * width);
    planes::decode(&mut work, cursor, width, values)?;
    look_up(width, values, elements).map_err(|found| {
        Fault::OutOfRange { field: "dictionary index", found: found as u64, min: 0, max: value_count as u64 - 1 }
            .at(start)
    })
}
