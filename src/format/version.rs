//! The versions of the format, which differ only in the kinds of block that they allow.

use super::Kind;
use crate::error::Fault;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Version(u8);

impl Version {
    pub(crate) const NEWEST: Self = Self(2);

    pub(crate) fn new(number: u8) -> Result<Self, Fault> {
        Fault::check_range("format version", number.into(), 1, Self::NEWEST.0.into()).map(|_| Self(number))
    }

    pub(crate) fn number(self) -> u8 {
        self.0
    }

    pub(crate) fn has(self, kind: Kind) -> bool {
        self.block_kinds().contains(&kind)
    }

    pub(super) fn block_kinds(self) -> &'static [Kind] {
        use Kind::*;
        match self.0 {
            1 => &[Stored, Run, Lanes, Planes, Skippable],
            _ => &[Stored, Run, Lanes, Planes, Skippable, Bitmaps, Sparse, Array],
        }
    }
}

impl Default for Version {
    fn default() -> Self {
        Self::NEWEST
    }
}
