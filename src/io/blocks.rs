//! Walking block headers without decoding anything.

use crate::format::{BlockKind, CRC_LEN, Frame, Framer, Header};
use std::io::{self, Read, Seek, SeekFrom};

/// One read takes a block's CRC and the next header.
const READ_LEN: usize = 32;
const _: () = assert!(READ_LEN >= CRC_LEN + Framer::LOOKAHEAD);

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
#[derive(Debug)]
pub struct Blocks<R> {
    inner: R,
    /// Passes up to so many bytes, and returns how many there were.
    skip: fn(&mut R, u64) -> io::Result<u64>,
    pub(super) framer: Framer,
    /// The input from the framer's offset on.
    ahead: Vec<u8>,
    is_done: bool,
}

impl<R: Read> Blocks<R> {
    /// Walks `inner`, reading and discarding the bodies.
    pub fn new(inner: R) -> Self {
        let skip = |inner: &mut R, len: u64| io::copy(&mut inner.take(len), &mut io::sink());
        Self { inner, skip, framer: Framer::new(false), ahead: Vec::new(), is_done: false }
    }

    /// Tops `ahead` up, and returns whether the input has ended.
    fn read_ahead(&mut self) -> io::Result<bool> {
        let mut bytes = [0; READ_LEN];
        loop {
            match self.inner.read(&mut bytes) {
                Ok(len) => {
                    self.ahead.extend_from_slice(&bytes[..len]);
                    return Ok(len == 0);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
    }

    fn next_block(&mut self) -> io::Result<Option<BlockInfo>> {
        let mut has_ended = false;
        loop {
            let offset = self.framer.offset;
            let (kind, encoded_len, decoded_len) = match self.framer.next(&self.ahead, has_ended)? {
                Frame::Incomplete => {
                    has_ended = self.read_ahead()?;
                    continue;
                }
                Frame::Start(len) | Frame::Padding(len) => {
                    self.ahead.drain(..len);
                    continue;
                }
                Frame::Finished => return Ok(None),
                Frame::End(len) => {
                    self.ahead.drain(..len);
                    (BlockKind::End, len, 0)
                }
                Frame::Block(header) => {
                    self.hop(header)?;
                    (header.kind.family(), header.block_len(), header.decoded_len)
                }
            };
            return Ok(Some(BlockInfo { kind, offset, encoded_len, decoded_len, crc32: self.framer.crc }));
        }
    }

    /// Passes a block, of which only the CRC is read.
    fn hop(&mut self, header: Header) -> io::Result<()> {
        let before_crc = header.block_len() - CRC_LEN;
        let mut passed = self.ahead.drain(..before_crc.min(self.ahead.len())).len();
        if passed < before_crc {
            passed += (self.skip)(&mut self.inner, (before_crc - passed) as u64)? as usize;
        }
        while self.ahead.len() < CRC_LEN {
            if passed < before_crc || self.read_ahead()? {
                return Err(self.framer.truncated(passed + self.ahead.len()).into());
            }
        }
        self.framer.pass_block(header, self.ahead.drain(..CRC_LEN).as_slice());
        Ok(())
    }
}

impl<R: Read + Seek> Blocks<R> {
    /// Walks `inner` from its current position, seeking past the bodies.
    pub fn seeking(inner: R) -> Self {
        // A seek past the end succeeds, so the end has to be asked for.
        let skip = |inner: &mut R, len: u64| {
            let here = inner.stream_position()?;
            let end = inner.seek(SeekFrom::End(0))?;
            let len = len.min(end.saturating_sub(here));
            inner.seek(SeekFrom::Start(here + len)).map(|_| len)
        };
        Self { skip, ..Self::new(inner) }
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
