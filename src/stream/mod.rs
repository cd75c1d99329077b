//! Streams of blocks: one encoder and one decoder state machine that do no I/O, and the one-shot functions.

mod decoder;
mod encoder;
mod index;
mod input;
mod options;
mod repair;
mod slices;

pub(crate) use decoder::{Decoder, Skip, Step};
pub(crate) use encoder::{Encoder, Goal};
pub(crate) use index::Index;
pub use index::{IndexFinder, SeekIndex};
pub(crate) use input::Input;
pub use options::Options;
pub(crate) use repair::{Finding, Inspector};
pub use slices::{compress, compress_into, decoded_len, decompress, decompress_into, max_compressed_len};
