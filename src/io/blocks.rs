//! [`Blocks`]: listing the blocks of an input from their headers, without decoding.
//!
//! A [`Hopper`] parses the headers and says which input it needs next, and this file reads that, seeking past long
//! bodies if the source can. The hopper keeps a prefix of each block, from which its coding can be described.

use super::common::uninterrupted;
use crate::format::{BlockKind, Coding, Frame, Framer, Header, Kind, index, read_skippable};
use crate::stream::Hopper;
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

type SeekRelative<R> = fn(&mut R, i64) -> io::Result<()>;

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
    inner: R,
    /// Only if the source can seek.
    seek_relative: Option<SeekRelative<R>>,
    /// Where the source is in the input.
    source_offset: u64,
    hopper: Hopper,
    is_done: bool,
}

impl<R: Read> Blocks<R> {
    /// Walks `inner`, reading and discarding the bodies.
    pub fn new(inner: R) -> Self {
        Self::with(inner, false, None)
    }

    /// Like [`new`](Self::new), but stops after one stream and takes no byte past it.
    pub fn single_stream(inner: R) -> Self {
        Self::with(inner, true, None)
    }

    fn with(inner: R, single_stream: bool, seek_relative: Option<SeekRelative<R>>) -> Self {
        let hopper =
            Hopper::new(Framer::new(single_stream), seek_relative.is_some()).with_body_prefix(Coding::PREFIX_LEN);
        Self { inner, seek_relative, source_offset: 0, hopper, is_done: false }
    }

    /// Returns the next item with its [`coding`](BlockInfo::coding), which for a block of records goes on with the
    /// steps of each field: `records of 12 bytes: 64-bit, lag 1; 32-bit, dictionary`. For that it reads such a block
    /// whole.
    ///
    /// # Errors
    ///
    /// Those of the iterator, which ends with them.
    pub fn next_described(&mut self) -> io::Result<Option<(BlockInfo, String)>> {
        let block = self.next_keeping(Some(Kind::Records))?;
        Ok(block.map(|block| (block, block.coding.with_fields(&self.hopper.prefix))))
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
        while let Some(block) = self.next_keeping(Some(Kind::Skippable))? {
            if block.kind == BlockKind::Skippable {
                let body = read_skippable(&self.hopper.prefix, block.offset)?;
                if !body.starts_with(&index::TAG) {
                    return Ok(Some((block, body.to_vec())));
                }
            }
        }
        Ok(None)
    }

    /// The next item, or `None` after the end or an error. If it is a block of the kind `whole`, the hopper's prefix is
    /// all of it.
    fn next_keeping(&mut self, whole: Option<Kind>) -> io::Result<Option<BlockInfo>> {
        if self.is_done {
            return Ok(None);
        }
        let item = self.next_block(whole);
        self.is_done = !matches!(item, Ok(Some(_)));
        item
    }

    fn next_block(&mut self, whole: Option<Kind>) -> io::Result<Option<BlockInfo>> {
        let prefix_len = |header: Header| match whole == Some(header.kind) {
            true => header.block_len(),
            false => header.len() + header.body_len.min(Coding::PREFIX_LEN),
        };
        loop {
            let offset = self.hopper.framer.offset;
            let (kind, coding, encoded_len, decoded_len) = match self.hopper.step(prefix_len)? {
                Some(Frame::Block(header)) => {
                    let coding = Coding::new(header, offset, &self.hopper.prefix);
                    (header.kind.family(), coding, header.block_len(), header.decoded_len)
                }
                Some(Frame::End(len)) => (BlockKind::End, Coding::End, len, 0),
                Some(Frame::Finished) => return Ok(None),
                Some(_) => continue,
                None => {
                    self.fetch()?;
                    continue;
                }
            };
            let crc32 = self.hopper.framer.crc;
            return Ok(Some(BlockInfo { kind, offset, encoded_len, decoded_len, crc32, coding }));
        }
    }

    /// Reads once for the hopper, at the offset that it asks for.
    fn fetch(&mut self) -> io::Result<()> {
        let offset = self.hopper.offset();
        if let Some(seek_relative) = self.seek_relative.filter(|_| offset != self.source_offset) {
            // Unlike `seek`, this lets a `BufReader` keep its buffer.
            seek_relative(&mut self.inner, offset.wrapping_sub(self.source_offset) as i64)?;
        }
        debug_assert!(self.seek_relative.is_some() || offset == self.source_offset);
        let len = uninterrupted(|| self.inner.read(self.hopper.space()))?;
        self.hopper.supply(len);
        self.source_offset = offset + len as u64;
        Ok(())
    }
}

impl<R: Read + Seek> Blocks<R> {
    /// Walks `inner` from its current position, seeking past all but short bodies.
    pub fn seeking(inner: R) -> Self {
        Self::with(inner, false, Some(R::seek_relative))
    }
}

impl<R> Blocks<R> {
    /// Returns the source. After the end marker of a [`single_stream`](Self::single_stream) it is just past that
    /// stream; otherwise it may have been read further than the blocks listed.
    pub fn into_inner(self) -> R {
        self.inner
    }
}

impl<R: Read> Iterator for Blocks<R> {
    type Item = io::Result<BlockInfo>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_keeping(None).transpose()
    }
}

impl<R: Read> std::iter::FusedIterator for Blocks<R> {}

impl<R: std::fmt::Debug> std::fmt::Debug for Blocks<R> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Blocks");
        fields.field("inner", &self.inner).field("offset", &self.hopper.framer.offset).finish_non_exhaustive()
    }
}
