//! The plumbing that every part of the format is read and written with: varints, bit fields and cursors.

mod bits;
mod cursor;
mod output;

pub(super) use bits::{BitReader, BitWriter, has_padding_set, with_even_parity};
pub(super) use cursor::Cursor;
pub(crate) use output::Output;
pub(super) use output::{MAX_VARINT_LEN, varint_len};
