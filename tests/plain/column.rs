//! Numbers of one width and byte order, in one of three forms.

use super::conventions::Reader;
use super::{Checked, decimals, dictionary, number_planes, require};

pub struct Column {
    pub width: usize,
}

impl Column {
    /// Reads only the width, since the count of numbers follows from it.
    pub fn read(body: &mut Reader) -> Checked<Self> {
        let width = body.guarded()?;
        require([1, 2, 3, 4, 8].contains(&width), "the column width is unknown")?;
        Ok(Column { width: width as usize })
    }

    /// Reads the rest of the column, and returns its `count` numbers as the data has them.
    pub fn data(&self, body: &mut Reader, count: usize) -> Checked<Vec<u8>> {
        let width = self.width;
        let big_endian = body.guarded_in(0..=1, "the byte order is unknown")? == 1;
        require(!big_endian || width != 1, "single bytes are big-endian")?;
        let numbers = match (body.guarded()?, width) {
            (0, _) => number_planes::numbers(body, count, width)?,
            (1, 2..) => dictionary::numbers(body, count, width)?,
            (2, 4 | 8) => decimals::numbers(body, count, width)?,
            _ => return Err("the column form is unknown, or not for this width"),
        };
        let significance = |place| if big_endian { width - 1 - place } else { place };
        let bytes = |number: u64| (0..width).map(move |place| (number >> (8 * significance(place))) as u8);
        Ok(numbers.into_iter().flat_map(bytes).collect())
    }
}
