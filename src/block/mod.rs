//! One block to bytes and back, and the choice of where blocks end. `docs/format.md` specifies the bytes.
//!
//! A block knows nothing of its neighbours but the running CRC-32.

mod bits;
mod buffers;
mod coder;
mod cursor;
mod decode;
mod encode;
mod header;
mod huffman;
mod interleave;
mod output;
mod plan;
mod planes;
mod settings;
mod table;

pub(crate) use buffers::{clear_for, scratch};
pub(crate) use cursor::Cursor;
pub(crate) use decode::{Block, BlockDecoder};
pub(crate) use encode::{BlockEncoder, Span, max_encoded_len};
pub use header::BlockKind;
pub(crate) use header::{CRC_LEN, END_MARKER, Header, MAX_BLOCK_LEN, MAX_HEADER_LEN};
pub(crate) use output::{MAX_VARINT_LEN, Output, SliceOutput, varint_len};
pub(crate) use settings::Settings;
pub use settings::{Element, Level};

/// The CRC-32 of the data that `crc` covers, followed by `bytes`.
fn continue_crc(crc: u32, bytes: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(crc);
    hasher.update(bytes);
    hasher.finalize()
}
