//! Walking block headers without decoding anything.

use super::hop::Hopper;
use crate::format::{BlockKind, Coding, Frame, Framer, index, read_skippable};
use std::io::{self, Read, Seek};

/// What the headers say about one block or end marker.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockInfo {
    /// How the block holds its data. Each stream's last item is [`BlockKind::End`].
    pub kind: BlockKind,
    /// Where it begins in the input.
    pub offset: u64,
    /// Its size in the input, header and CRC included.
    pub encoded_len: usize,
    /// How many bytes it decodes to.
    pub decoded_len: usize,
    /// The CRC-32 of the stream's data up to here, as stored. At the end marker it is that of the whole stream.
    pub crc32: u32,
    coding: Coding,
}

impl BlockInfo {
    /// How the block is coded, in more detail than [`kind`](Self::kind) has: `bitmaps`, `sparse` or
    /// `planes 16-bit x2 delta`, for example. This is for people to read, and its wording may change.
    pub fn coding(&self) -> impl std::fmt::Display + use<> {
        self.coding
    }
}

/// An iterator over the blocks of one or more joined streams, which reads only their headers.
///
/// It checks the frame of each stream but neither bodies nor checksums, and it ends after the first error.
///
/// ```
/// use huffio::{BlockKind, Blocks};
///
/// let packed = huffio::compress(&[0; 1000]);
/// let blocks = Blocks::new(packed.as_slice()).collect::<Result<Vec<_>, _>>()?;
/// assert_eq!((blocks[0].kind, blocks[0].decoded_len), (BlockKind::Run, 1000));
/// assert_eq!(blocks[1].kind, BlockKind::End);
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Blocks<R> {
    hopper: Hopper<R>,
    is_done: bool,
}

impl<R: Read> Blocks<R> {
    /// Walks `inner`, reading and discarding the bodies.
    pub fn new(inner: R) -> Self {
        Self { hopper: Hopper::reading(inner, Framer::new(false)), is_done: false }
    }

    /// Like [`new`](Self::new), but stops after one stream and takes no byte past it.
    pub fn single_stream(inner: R) -> Self {
        Self { hopper: Hopper::reading(inner, Framer::new(true)), is_done: false }
    }

    /// Goes on to the next skippable block that is no part of a stored index, and returns it with its bytes, which are
    /// checked. The blocks before it are passed over.
    ///
    /// ```
    /// use std::io::Write;
    ///
    /// let mut writer = huffio::HuffWriter::new(Vec::new());
    /// writer.write_all(b"some data")?;
    /// writer.write_skippable(b"a note")?;
    /// let packed = writer.finish()?;
    /// assert_eq!(huffio::decompress(&packed, 100)?, b"some data");
    ///
    /// let mut blocks = huffio::Blocks::new(packed.as_slice());
    /// assert_eq!(blocks.next_skippable()?.unwrap().1, b"a note");
    /// assert_eq!(blocks.next_skippable()?, None);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of the iterator, which ends with them, or a wrong CRC of a skippable block, after which it goes on.
    pub fn next_skippable(&mut self) -> io::Result<Option<(BlockInfo, Vec<u8>)>> {
        loop {
            self.hopper.skippable = Some(Vec::new());
            let (item, bytes) = (self.next(), self.hopper.skippable.take().unwrap_or_default());
            let Some(block) = item.transpose()? else { return Ok(None) };
            if block.kind == BlockKind::Skippable {
                let body = read_skippable(&bytes, block.offset)?;
                if !body.starts_with(&index::TAG) {
                    return Ok(Some((block, body.to_vec())));
                }
            }
        }
    }

    fn next_block(&mut self) -> io::Result<Option<BlockInfo>> {
        loop {
            let offset = self.hopper.framer.offset;
            let (kind, coding, encoded_len, decoded_len) = match self.hopper.next()? {
                Frame::Block(header) => {
                    (header.kind.family(), self.hopper.coding, header.block_len(), header.decoded_len)
                }
                Frame::End(len) => (BlockKind::End, Coding::End, len, 0),
                Frame::Finished => return Ok(None),
                _ => continue,
            };
            return Ok(Some(BlockInfo {
                kind,
                offset,
                encoded_len,
                decoded_len,
                crc32: self.hopper.framer.crc,
                coding,
            }));
        }
    }
}

impl<R: Read + Seek> Blocks<R> {
    /// Walks `inner` from its current position, seeking past all but short bodies.
    pub fn seeking(inner: R) -> Self {
        Self { hopper: Hopper::seeking(inner, Framer::new(false)), is_done: false }
    }
}

impl<R> Blocks<R> {
    /// Returns the source. After the end marker of a [`single_stream`](Self::single_stream) it is just past that
    /// stream; otherwise it may have been read further than the blocks listed.
    pub fn into_inner(self) -> R {
        self.hopper.inner
    }
}

impl<R: Read> Iterator for Blocks<R> {
    type Item = io::Result<BlockInfo>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_done {
            return None;
        }
        let item = self.next_block().transpose();
        self.is_done = !matches!(item, Some(Ok(_)));
        item
    }
}

impl<R: Read> std::iter::FusedIterator for Blocks<R> {}

impl<R: std::fmt::Debug> std::fmt::Debug for Blocks<R> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Hopper { inner, framer, .. } = &self.hopper;
        formatter.debug_struct("Blocks").field("inner", inner).field("offset", &framer.offset).finish_non_exhaustive()
    }
}
