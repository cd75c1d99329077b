//! The bytes of a stream, with no choice about them: one file for each heading of `docs/format.md`, its writer beside
//! its reader.

pub(crate) mod arrays;
pub(crate) mod bitmaps;
mod block;
pub(crate) mod body;
mod coding;
mod fields;
pub(crate) mod index;
mod kind;
pub(crate) mod lanes;
pub(crate) mod sparse;
pub(crate) mod stream;
mod table;
mod version;

pub(crate) use block::{
    Block, BlockDecoder, CRC_LEN, Header, MAX_BLOCK_LEN, MAX_HEADER_LEN, decodes_to, read_skippable, rebase_crcs,
    write_block, write_skippable,
};
pub(crate) use coding::Coding;
pub(crate) use fields::Output;
pub use kind::BlockKind;
pub(crate) use kind::Kind;
pub(crate) use stream::{Frame, Framer};
pub(crate) use version::Version;
