//! Reading and writing the bytes of a stream, as `docs/format.md` specifies them. Each writer stands beside its reader,
//! and writes what it is told to: the choices are made in `plan`.
//!
//! ```text
//! stream = magic, version, blocks, end marker          stream.rs, version.rs
//! block  = kind, lengths, body, CRC                    block.rs, kind.rs
//! body   = stored | run                                body.rs
//!        | Huffman-coded bytes behind a code table     lanes.rs, bitmaps.rs, table.rs
//!        | one common byte and the exceptions to it    sparse.rs
//!        | numbers, split into byte planes             arrays/
//! ```
//!
//! Throughout, an *offset* counts bytes of the compressed input, and *decoded* lengths count bytes of the data.

pub(crate) mod arrays;
pub(crate) mod bitmaps;
mod block;
pub(crate) mod body;
mod coding;
mod fields;
pub(crate) mod index;
mod kind;
pub(crate) mod lanes;
mod slot;
pub(crate) mod sparse;
pub(crate) mod stream;
mod table;
mod version;

pub(crate) use block::{
    Block, BlockDecoder, CRC_LEN, Header, MAX_HEADER_LEN, decodes_to, read_skippable, rebase_crcs, write_block,
    write_skippable,
};
pub(crate) use coding::Coding;
pub(crate) use fields::Output;
pub use kind::BlockKind;
pub(crate) use kind::Kind;
pub(crate) use stream::{Frame, Framer};
pub(crate) use version::Version;

/// The most that a block decodes to, and the longest body.
pub(crate) const MAX_BLOCK_LEN: usize = 1 << 20;
