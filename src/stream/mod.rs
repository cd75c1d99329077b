//! Whole streams of blocks: state machines that encode, decode, seek and repair, and the functions for slices.
//!
//! The state machines do no I/O. Each has a `step` that says when it needs input, a `space` to read that input into,
//! and a `supply` to say how much came. An *adapter* in `io` does the reading and writing.
//!
//! | Word | Meaning in this layer |
//! |---|---|
//! | input, offset | the compressed bytes, and a count of them |
//! | data, position | the decoded bytes, and a count of them |
//! | frame | a stream's header, a block, an end marker, or zeros between streams |
//! | place | a frame boundary, as the `Framer` that can parse on from it |
//! | hop | to go from block header to block header without decoding |
//! | mark, interval | a place in the seek index, and the blocks between two of those |

mod decoder;
mod detect;
mod encoder;
mod hopper;
mod index;
mod input;
mod options;
mod repair;
mod seek;
mod slices;
mod survey;

pub(crate) use decoder::{Decoder, Skip, Step};
pub(crate) use encoder::{Encoder, Goal};
pub(crate) use hopper::Hopper;
pub use index::{IndexFinder, SeekIndex};
pub use options::Options;
pub(crate) use repair::{Finding, Inspector};
pub(crate) use seek::{
    Action, Exploration, Explorer, Request, SeekOperation, SeekTarget, Seeker, Supply, SuspendedSeek,
};
pub use slices::{compress, compress_into, decoded_len, decompress, decompress_into, max_compressed_len};
