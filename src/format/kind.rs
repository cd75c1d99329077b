//! The *kind*: the byte in front of every body that says how it is coded, and which kinds are allowed where.
//! [`BlockKind`] is the coarser, public view of it.

use super::fields::Cursor;
use crate::error::{Error, Fault};

/// Stands in place of a block's kind at the end of a stream.
pub(super) const END_MARKER: u8 = 0x20;

/// Each has an odd number of bits set, so that no flipped bit turns one into another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Kind {
    Stored = 0x01,
    Run = 0x02,
    Lanes = 0x04,
    Planes = 0x08,
    Skippable = 0x10,
    Bitmaps = 0x40,
    Sparse = 0x80,
    Array = 0x0B,
    Numbers = 0x0D,
    Records = 0x0E,
}

impl Kind {
    /// The kinds that a plane may have in version 1's planes body.
    pub(super) const OF_PLANES: &[Self] = &[Self::Stored, Self::Run, Self::Lanes];

    /// The kinds of any other body that lies within a body. It may be sparse only if `nesting` more levels of that are
    /// allowed.
    pub(super) fn nested(nesting: usize) -> &'static [Self] {
        let kinds = &[Self::Stored, Self::Run, Self::Lanes, Self::Bitmaps, Self::Sparse];
        if nesting > 0 { kinds } else { &kinds[..4] }
    }

    /// Reads a kind, refusing any but the `allowed` ones.
    #[inline]
    pub(super) fn read(cursor: &mut Cursor<'_>, allowed: &[Self]) -> Result<Self, Error> {
        let offset = cursor.offset();
        let found = cursor.byte()?;
        allowed.iter().copied().find(|&kind| kind as u8 == found).ok_or(Fault::UnknownKind { found }.at(offset))
    }

    /// The length of a body of this kind, or `None` if a length field gives it.
    pub(super) const fn implied_body_len(self, decoded_len: usize) -> Option<usize> {
        match self {
            Self::Stored => Some(decoded_len),
            Self::Run => Some(1),
            _ => None,
        }
    }
}

/// How a block holds its data.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BlockKind {
    /// The bytes as they are.
    Stored,
    /// One byte value, repeated.
    Run,
    /// The bytes in a Huffman code.
    Huffman,
    /// Each byte position of an array of numbers, coded on its own.
    Planes,
    /// No data: readers check it and pass over it.
    Skippable,
    /// No data: the marker that ends a stream.
    End,
}

impl Kind {
    /// What the public API calls this kind.
    pub(crate) fn family(self) -> BlockKind {
        match self {
            Self::Stored => BlockKind::Stored,
            Self::Run => BlockKind::Run,
            Self::Lanes | Self::Bitmaps | Self::Sparse => BlockKind::Huffman,
            Self::Planes | Self::Array | Self::Numbers | Self::Records => BlockKind::Planes,
            Self::Skippable => BlockKind::Skippable,
        }
    }
}

impl std::fmt::Display for BlockKind {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(["stored", "run", "huffman", "planes", "skippable", "end"][*self as usize])
    }
}
