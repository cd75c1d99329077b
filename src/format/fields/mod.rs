//! The primitives that every part of the format is read and written with: bytes, varints and bit fields.

mod bits;
mod cursor;
mod output;

pub(super) use bits::{BitReader, BitWriter, has_padding_set, with_even_parity};
pub(super) use cursor::Cursor;
pub(crate) use output::Output;
pub(super) use output::{MAX_VARINT_LEN, varint_len};
