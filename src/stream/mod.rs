//! Streams of blocks: state machines that encode, decode, seek and repair without I/O, and the one-shot functions.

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

pub(crate) use decoder::{Decoder, Skip, Step};
pub(crate) use encoder::{Encoder, Goal};
pub(crate) use hopper::Hopper;
pub use index::{IndexFinder, SeekIndex};
pub use options::Options;
pub(crate) use repair::{Finding, Inspector};
pub(crate) use seek::{Explorer, Move, Progress, Request, Seeker, Stalled, Supply, Target, Trip};
pub use slices::{compress, compress_into, decoded_len, decompress, decompress_into, max_compressed_len};
