//! The versions of the format. Each adds kinds of block to the one before, and version 3 a reserved byte to the header.

use super::Kind;
use crate::error::Fault;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Version(u8);

impl Version {
    pub(crate) const NEWEST: Self = Self(3);

    pub(crate) fn new(number: u8) -> Result<Self, Fault> {
        Fault::check_range("format version", number.into(), 1, Self::NEWEST.0.into()).map(|_| Self(number))
    }

    pub(crate) fn number(self) -> u8 {
        self.0
    }

    /// What follows the version byte. One flipped bit turns a 3 into a 1 or 2, or back. Version 3 therefore adds a
    /// zero, which is no kind of block, so that such a stream fails at the next byte.
    pub(super) fn reserved_bytes(self) -> &'static [u8] {
        if self.0 < 3 { &[] } else { &[0] }
    }

    pub(crate) fn has(self, kind: Kind) -> bool {
        self.block_kinds().contains(&kind)
    }

    pub(super) fn block_kinds(self) -> &'static [Kind] {
        use Kind::*;
        match self.0 {
            1 => &[Stored, Run, Lanes, Planes, Skippable],
            2 => &[Stored, Run, Lanes, Planes, Skippable, Bitmaps, Sparse, Array],
            _ => &[Stored, Run, Lanes, Planes, Skippable, Bitmaps, Sparse, Array, Numbers, Records],
        }
    }
}

impl Default for Version {
    fn default() -> Self {
        Self::NEWEST
    }
}
