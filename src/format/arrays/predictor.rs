//! The byte that says which differences an array's planes hold.

use crate::error::{Error, Fault};
use crate::format::fields::{Cursor, with_even_parity};
use crate::kernel::planes::Filter;

pub(super) fn to_byte(filter: Filter) -> u8 {
    match filter {
        Filter::Differences { order, channels } => with_even_parity((order << 2 | (channels - 1)) as u8),
        Filter::None | Filter::Rotation => 0,
    }
}

/// `None` if the planes hold the elements themselves.
pub(super) fn read(cursor: &mut Cursor<'_>) -> Result<Option<Filter>, Error> {
    let offset = cursor.offset();
    let found = cursor.byte()?;
    let order = usize::from(found >> 2 & 3);
    let filter = Filter::Differences { order, channels: usize::from(found & 3) + 1 };
    match order {
        0 if found == 0 => Ok(None),
        1 | 2 if found == to_byte(filter) => Ok(Some(filter)),
        _ => Err(Fault::Predictor { found }.at(offset)),
    }
}
