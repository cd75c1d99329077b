//! A fast Huffman stream codec.
//!
//! [`HuffWriter`] compresses into any [`Write`](std::io::Write) and [`HuffReader`] decompresses from any
//! [`Read`](std::io::Read):
//!
//! ```
//! use huffio::{HuffReader, HuffWriter};
//! use std::io;
//!
//! let data = b"abracadabra ".repeat(1000);
//!
//! let mut writer = HuffWriter::new(Vec::new());
//! io::copy(&mut data.as_slice(), &mut writer)?;
//! let packed = writer.finish()?;
//! assert!(packed.len() < data.len() / 3);
//!
//! let mut restored = Vec::new();
//! io::copy(&mut HuffReader::new(packed.as_slice()), &mut restored)?;
//! assert_eq!(restored, data);
//! # Ok::<(), io::Error>(())
//! ```
//!
//! Huffman coding gives frequent byte values short codewords. It does not look for repeats, so it is very fast, and it
//! suits data in which other compressors find none: model weights, samples, columns, or the output of another format's
//! modelling stage. On ordinary text, zstd is about twice as small.
//!
//! | To | Use |
//! |---|---|
//! | code data that is in memory | [`compress`], [`decompress`], [`compress_into`], [`decompress_into`] |
//! | set the level, block size, element type or threads | [`Options`] |
//! | read a stream inside another format | [`HuffReader::single_stream`] |
//! | read from the middle | [`Seek`](std::io::Seek) on a [`HuffReader`] |
//! | list blocks without decoding | [`Blocks`] |
//! | build a Huffman code for your own use | [`Code`] |
//!
//! Every block carries a CRC-32 and is checked before any of it is handed out. Damaged input gives an [`Error`] that
//! says what is wrong and where. The same data, options and flushes give the same bytes on every CPU.
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `threads` | `Options::threads` |
//! | `tokio` | `AsyncHuffWriter` and `AsyncHuffReader` |
//! | `cli` | the `huff` command |

#![deny(unsafe_code)]

mod buffers;
mod code;
mod error;
mod format;
mod io;
mod kernel;
mod parallel;
mod plan;
mod stream;

pub use code::{Code, Codeword};
pub use error::{Error, Fault};
pub use format::BlockKind;
#[cfg(feature = "tokio")]
pub use io::{AsyncHuffReader, AsyncHuffWriter};
pub use io::{
    BlockInfo, Blocks, CompressReader, DecompressWriter, HuffReader, HuffWriter, compress_stream, decompress_stream,
};
pub use kernel::Backend;
pub use plan::{Element, Level};
pub use stream::{Options, compress, compress_into, decompress, decompress_into, max_compressed_len};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct ReadmeExamples;
