//! Adapters for `std::io` and tokio. They move bytes between a source or sink and the state machines in `stream`, which
//! do the coding and no I/O. Each can stop after any call and go on later, which is what `WouldBlock`, retries and
//! cancelled futures need.

#[cfg(feature = "tokio")]
mod async_duplex;
#[cfg(feature = "tokio")]
mod async_reader;
#[cfg(feature = "tokio")]
mod async_writer;
mod blocks;
mod common;
mod compress_reader;
mod copy;
mod decompress_writer;
mod duplex;
mod explore;
mod index;
mod reader;
mod repair;
mod seek;
#[cfg(feature = "tokio")]
mod turn;
mod writer;

pub use blocks::{BlockInfo, Blocks};
pub use compress_reader::CompressReader;
pub use copy::{compress_stream, decompress_stream};
pub use decompress_writer::DecompressWriter;
pub use reader::HuffReader;
pub use repair::{Repair, repair};
pub use writer::HuffWriter;
#[cfg(feature = "tokio")]
pub use {async_reader::AsyncHuffReader, async_writer::AsyncHuffWriter};
