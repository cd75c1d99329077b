//! A fast Huffman stream codec.
//!
//! [`HuffWriter`] compresses into any [`Write`](std::io::Write) and [`HuffReader`] decompresses from any
//! [`Read`](std::io::Read):
//!
//! ```
//! use huffio::{HuffReader, HuffWriter};
//! use std::io::{Read, Write};
//!
//! let data = b"abracadabra ".repeat(1000);
//!
//! let mut writer = HuffWriter::new(Vec::new());
//! writer.write_all(&data)?;
//! let packed = writer.finish()?;
//!
//! let mut restored = Vec::new();
//! HuffReader::new(packed.as_slice()).read_to_end(&mut restored)?;
//! assert_eq!(restored, data);
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! Huffman coding gives frequent byte values short codewords. It does not look for repeats, so it is very fast, and it
//! suits data in which other compressors find none: model weights, images, recordings, tables, or the output of another
//! format's modelling stage. The encoder finds the numbers in such data by itself. On text, zstd's output is smaller.
//!
//! | To | Compress with | Decompress with |
//! |---|---|---|
//! | code data that is in memory | [`compress`], [`compress_into`] | [`decompress`], [`decompress_into`] |
//! | copy a whole source to a sink | [`compress_stream`] | [`decompress_stream`] |
//! | write the bytes yourself | [`HuffWriter`] | [`DecompressWriter`] |
//! | read the bytes yourself | [`CompressReader`] | [`HuffReader`], which also seeks and skips damage |
//! | read any part with one fetch | [`Options::seek_index`] | [`SeekIndex`], which does no I/O, or a seek of a [`HuffReader`] |
//! | keep a log that outlives a crash | a [`HuffWriter`] that you flush, after [`repair`] | [`HuffReader`], which goes on as the file grows |
//! | code both directions of a socket | `HuffWriter::new(HuffReader::new(socket))` | the same value |
//! | embed a stream in another format | any of these | [`HuffReader::single_stream`], [`Options::decompress_prefix`] |
//!
//! [`Options`] sets the level, block size and element type, [`Blocks`] lists a stream without decoding it, and [`Code`]
//! and [`PreparedCode`] give you bare codewords for your own use.
//!
//! Every block carries a CRC-32 and is checked before any of it is handed out. Damaged input gives an [`Error`] that
//! says what is wrong and where. The same data, options and flushes give the same bytes on every CPU.
//!
//! The feature `threads` adds `Options::threads`, `tokio` adds `AsyncHuffWriter` and `AsyncHuffReader`, and `cli` builds
//! the `huff` command.

#![deny(unsafe_code)]

mod buffers;
mod code;
mod error;
mod format;
mod io;
mod kernel;
mod layout;
mod parallel;
mod plan;
mod prepared;
mod stream;

pub use code::{Code, Codeword};
pub use error::{Error, Fault};
pub use format::BlockKind;
pub use format::stream::MAGIC;
#[cfg(feature = "tokio")]
pub use io::{AsyncHuffReader, AsyncHuffWriter};
pub use io::{
    BlockInfo, Blocks, CompressReader, DecompressWriter, HuffReader, HuffWriter, Repair, compress_stream,
    decompress_stream, repair,
};
pub use kernel::Backend;
pub use layout::{Element, Layout, LayoutError};
pub use plan::Level;
pub use prepared::PreparedCode;
pub use stream::{
    IndexFinder, Options, SeekIndex, compress, compress_into, decoded_len, decompress, decompress_into,
    max_compressed_len,
};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct ReadmeExamples;
