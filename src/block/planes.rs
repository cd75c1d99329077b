//! How a planes block divides its data into elements.

use super::{Cursor, Element};
use crate::error::{Error, Fault};

pub(super) const MAX_WIDTH: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Layout {
    /// Bytes in an element: 2, 4 or 8.
    pub(super) width: usize,
    /// Bytes in front of the first whole element; fewer than `width`.
    pub(super) lead: usize,
    /// Whether each element's top 16 bits are rotated left by one, which moves a float's sign out of the way of its
    /// 8-bit exponent.
    pub(super) rotated: bool,
}

impl Layout {
    /// The layout that `element` names, for data that begins `position` bytes into an array.
    pub(super) fn named(element: Element, position: u64) -> Option<Self> {
        let (width, rotated) = match element {
            Element::Auto | Element::Byte => return None,
            Element::Int16 | Element::F16 => (2, false),
            Element::Int32 => (4, false),
            Element::Int64 | Element::F64 => (8, false),
            Element::Bf16 => (2, true),
            Element::F32 => (4, true),
        };
        Some(Self { width, lead: position.wrapping_neg() as usize % width, rotated })
    }

    /// How many whole elements `len` bytes hold, which is also the length of each plane.
    pub(super) fn element_count(self, len: usize) -> usize {
        len.saturating_sub(self.lead) / self.width
    }

    /// Where the whole elements lie in `len` bytes that hold at least one.
    pub(super) fn elements(self, len: usize) -> std::ops::Range<usize> {
        self.lead..self.lead + self.width * self.element_count(len)
    }

    /// The top bit makes the parity even. Without it a flipped bit could go unnoticed, since some data decodes the
    /// same under two layouts.
    pub(super) fn to_byte(self) -> u8 {
        let fields = (self.width.ilog2() as u8) << 4 | u8::from(self.rotated) << 3 | self.lead as u8;
        fields | (fields.count_ones() as u8) << 7
    }

    /// Reads the layout of a block of `len` bytes.
    pub(super) fn read(cursor: &mut Cursor<'_>, len: usize) -> Result<Self, Error> {
        let offset = cursor.offset();
        let found = cursor.byte()?;
        let layout = Self { width: 1 << (found >> 4 & 3), lead: usize::from(found & 7), rotated: found & 8 != 0 };
        let is_valid = layout.to_byte() == found && layout.width > 1 && layout.lead < layout.width;
        if is_valid && layout.element_count(len) > 0 {
            Ok(layout)
        } else {
            Err(Fault::PlaneLayout { found }.at(offset))
        }
    }
}
