//! The fields in front of a block's body, which give its size without decoding it.

use super::{Cursor, Output, varint_len};
use crate::error::{Error, Fault};

/// The most that a block decodes to, and the longest body.
pub(crate) const MAX_BLOCK_LEN: usize = 1 << 20;

/// A kind and two lengths.
pub(crate) const MAX_HEADER_LEN: usize = 1 + 2 * varint_len(MAX_BLOCK_LEN as u64);

pub(crate) const CRC_LEN: usize = 4;

/// Stands in place of a block's kind at the end of a stream.
pub(crate) const END_MARKER: u8 = BlockKind::End.to_byte();

/// How a block holds its data.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BlockKind {
    /// The bytes as they are.
    Stored,
    /// One byte value, repeated.
    Run,
    /// One table and its lanes.
    Huffman,
    /// Each byte position of an array of numbers, coded on its own.
    Planes,
    /// No data: readers check it and pass over it.
    Skippable,
    /// No data: the marker that ends a stream.
    End,
}

impl BlockKind {
    const ALL: [Self; 6] = [Self::Stored, Self::Run, Self::Huffman, Self::Planes, Self::Skippable, Self::End];

    /// One bit for each kind, so that no flipped bit turns one into another.
    pub(super) const fn to_byte(self) -> u8 {
        1 << self as u8
    }

    /// Reads a kind, refusing those after `last`.
    #[inline]
    pub(super) fn read(cursor: &mut Cursor<'_>, last: Self) -> Result<Self, Error> {
        let offset = cursor.offset();
        let found = cursor.byte()?;
        let known = &Self::ALL[..=last as usize];
        known.iter().copied().find(|kind| kind.to_byte() == found).ok_or(Fault::UnknownKind { found }.at(offset))
    }

    /// The length of a body of this kind, unless it takes a field to say.
    const fn implied_body_len(self, decoded_len: usize) -> Option<usize> {
        match self {
            Self::Stored => Some(decoded_len),
            Self::Run => Some(1),
            _ => None,
        }
    }
}

impl std::fmt::Display for BlockKind {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(["stored", "run", "huffman", "planes", "skippable", "end"][*self as usize])
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Header {
    pub(crate) kind: BlockKind,
    pub(crate) decoded_len: usize,
    pub(crate) body_len: usize,
}

impl Header {
    pub(super) const fn stored(len: usize) -> Self {
        Self { kind: BlockKind::Stored, decoded_len: len, body_len: len }
    }

    #[inline]
    pub(crate) fn read(cursor: &mut Cursor<'_>) -> Result<Self, Error> {
        let kind = BlockKind::read(cursor, BlockKind::Skippable)?;
        let decoded_len =
            if kind == BlockKind::Skippable { 0 } else { cursor.length("decoded length", 1, MAX_BLOCK_LEN)? };
        Self::read_body_len(cursor, kind, decoded_len)
    }

    /// Reads a plane's header, which leaves out the decoded length.
    pub(super) fn read_for_plane(cursor: &mut Cursor<'_>, decoded_len: usize) -> Result<Self, Error> {
        let kind = BlockKind::read(cursor, BlockKind::Huffman)?;
        Self::read_body_len(cursor, kind, decoded_len)
    }

    #[inline]
    fn read_body_len(cursor: &mut Cursor<'_>, kind: BlockKind, decoded_len: usize) -> Result<Self, Error> {
        let body_len = match kind.implied_body_len(decoded_len) {
            Some(implied) => implied,
            None => cursor.length("body length", 0, MAX_BLOCK_LEN)?,
        };
        Ok(Self { kind, decoded_len, body_len })
    }

    pub(super) fn write(&self, output: &mut dyn Output) {
        output.put(&[self.kind.to_byte()]);
        output.put_varint(self.decoded_len as u64);
        self.write_body_len(output);
    }

    pub(super) fn write_for_plane(&self, output: &mut dyn Output) {
        output.put(&[self.kind.to_byte()]);
        self.write_body_len(output);
    }

    fn write_body_len(&self, output: &mut dyn Output) {
        if self.kind.implied_body_len(self.decoded_len).is_none() {
            output.put_varint(self.body_len as u64);
        }
    }

    /// Where the body begins in the block.
    #[inline]
    pub(super) const fn len(&self) -> usize {
        let decoded = if self.decoded_len == 0 { 0 } else { varint_len(self.decoded_len as u64) };
        let has_body_len = self.kind.implied_body_len(self.decoded_len).is_none();
        1 + decoded + if has_body_len { varint_len(self.body_len as u64) } else { 0 }
    }

    /// The size of the whole block: header, body and CRC.
    #[inline]
    pub(crate) const fn block_len(&self) -> usize {
        self.len() + self.body_len + CRC_LEN
    }
}
