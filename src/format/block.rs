//! Writing, decoding and checking one block.
//!
//! ```text
//! block = kind, decoded length, body length (unless the kind implies it), body, CRC-32
//! ```
//!
//! The CRC is a *running* one: it covers the stream's data from the first byte to this block's last. Nothing else ties
//! a block to its neighbours, so it can be decoded alone, given the CRC that the block before it stored. A skippable
//! block has no data and no decoded length, and its CRC covers its body alone.

use super::arrays::{array, records};
use super::body::{self, Slot};
use super::fields::{Cursor, Output, varint_len};
use super::{Kind, MAX_BLOCK_LEN, Version, sparse};
use crate::error::{Error, Fault};
use crate::kernel::{Backend, Scratch, Upcoming, Workspace, continue_crc};
use byteorder::{ByteOrder, LittleEndian};
use crc32fast::Hasher;

/// A kind and two lengths.
pub(crate) const MAX_HEADER_LEN: usize = 1 + 2 * varint_len(MAX_BLOCK_LEN as u64);

pub(crate) const CRC_LEN: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Header {
    pub(crate) kind: Kind,
    pub(crate) decoded_len: usize,
    pub(crate) body_len: usize,
}

impl Header {
    pub(crate) const fn stored(len: usize) -> Self {
        Self { kind: Kind::Stored, decoded_len: len, body_len: len }
    }

    pub(crate) const fn skippable(len: usize) -> Self {
        Self { kind: Kind::Skippable, decoded_len: 0, body_len: len }
    }

    #[inline]
    pub(super) fn read(cursor: &mut Cursor<'_>, version: Version) -> Result<Self, Error> {
        let kind = Kind::read(cursor, version.block_kinds())?;
        let decoded_len =
            if kind == Kind::Skippable { 0 } else { cursor.length("decoded length", 1, MAX_BLOCK_LEN)? };
        Ok(Self { kind, decoded_len, body_len: body::read_len(cursor, kind, decoded_len)? })
    }

    /// The size of the header, and so where the body begins in the block.
    #[inline]
    pub(crate) const fn len(&self) -> usize {
        let decoded = if self.decoded_len == 0 { 0 } else { varint_len(self.decoded_len as u64) };
        let has_body_len = self.kind.implied_body_len(self.decoded_len).is_none();
        1 + decoded + if has_body_len { varint_len(self.body_len as u64) } else { 0 }
    }

    /// The size of the whole block: header, body and CRC.
    #[inline]
    pub(crate) const fn block_len(&self) -> usize {
        self.len() + self.body_len + CRC_LEN
    }
}

/// Writes a block of `data` around the body that `write_body` makes, and updates the running `crc` with `data`.
pub(crate) fn write_block(data: &[u8], crc: &mut u32, output: &mut Output<'_>, write_body: impl FnOnce(Slot<'_, '_>)) {
    debug_assert!((1..=MAX_BLOCK_LEN).contains(&data.len()));
    *crc = continue_crc(*crc, data);
    write_body(Slot::of_block(output));
    output.put(&crc.to_le_bytes());
}

pub(crate) fn write_skippable(body: &[u8], output: &mut Output<'_>) {
    debug_assert!(body.len() <= MAX_BLOCK_LEN);
    output.put(&[Kind::Skippable as u8]);
    output.put_varint(body.len() as u64);
    output.put(body);
    output.put(&continue_crc(0, body).to_le_bytes());
}

/// The body of the skippable block that `bytes` begin with, at `offset` in the input, if its CRC is right.
pub(crate) fn read_skippable(bytes: &[u8], offset: u64) -> Result<&[u8], Error> {
    let cursor = &mut Cursor::new(bytes, offset);
    let kind = Kind::read(cursor, &[Kind::Skippable])?;
    let body = body::take(cursor, kind, 0)?.rest();
    let (expected, found) = (LittleEndian::read_u32(cursor.take(CRC_LEN)?), continue_crc(0, body));
    if found == expected { Ok(body) } else { Err(Fault::Checksum { expected, found }.at(offset)) }
}

/// Corrects whole data `blocks` that were encoded with a running CRC of zero, so that they can follow a block that
/// stored `previous_crc`. Returns the last CRC. This is zlib's `crc32_combine`, and lets threads encode parts of one
/// stream.
pub(crate) fn rebase_crcs(mut blocks: &mut [u8], previous_crc: u32) -> u32 {
    let mut crc = previous_crc;
    let mut covered = 0;
    while let Ok(header) = Header::read(&mut Cursor::new(blocks, 0), Version::NEWEST) {
        let block;
        (block, blocks) = blocks.split_at_mut(header.block_len());
        let field = &mut block[header.block_len() - CRC_LEN..];
        covered += header.decoded_len as u64;
        let mut hasher = Hasher::new_with_initial(previous_crc);
        hasher.combine(&Hasher::new_with_initial_len(LittleEndian::read_u32(field), covered));
        crc = hasher.finalize();
        LittleEndian::write_u32(field, crc);
    }
    crc
}

/// A whole block, and what it needs to know of the stream before it.
#[derive(Clone, Copy)]
pub(crate) struct Block<Bytes> {
    pub(crate) header: Header,
    /// Header, body and CRC.
    pub(crate) bytes: Bytes,
    pub(crate) offset: u64,
    /// The running CRC before this block.
    pub(crate) previous_crc: u32,
}

impl<Bytes: AsRef<[u8]>> Block<Bytes> {
    fn body(&self) -> &[u8] {
        &self.bytes.as_ref()[self.header.len()..][..self.header.body_len]
    }

    /// The CRC that the block stores.
    fn crc(&self) -> u32 {
        LittleEndian::read_u32(&self.bytes.as_ref()[self.header.block_len() - CRC_LEN..])
    }

    /// Fills `data`, and returns the CRC that the block should have stored for it.
    fn crc_after_decoding(&self, work: &mut Workspace<'_>, data: &mut [u8]) -> Result<u32, Error> {
        let body = Cursor::new(self.body(), self.offset + self.header.len() as u64);
        match self.header.kind {
            Kind::Skippable => return Ok(continue_crc(0, self.body())),
            kind @ (Kind::Planes | Kind::Array) => array::decode(work, kind, body, data)?,
            kind @ (Kind::Numbers | Kind::Records) => records::decode(work, kind, body, data)?,
            kind => body::decode(work, kind, body, data, sparse::MAX_NESTING)?,
        }
        Ok(continue_crc(self.previous_crc, data))
    }
}

/// The scratch memory for one body: twice its decoded length, and at most 4/3 MiB. The format's bounds make that enough
/// for any body, and the documented limits rest on it.
fn scratch_len(kind: Kind, decoded_len: usize) -> usize {
    /// For rounding the buffers up to whole vectors.
    const SLACK: usize = 3712;
    match kind {
        Kind::Stored | Kind::Run | Kind::Lanes => 0,
        _ => (2 * decoded_len).min(MAX_BLOCK_LEN / 3 * 4) + SLACK,
    }
}

/// Decodes blocks, and keeps the scratch memory for that from one to the next.
#[derive(Default)]
pub(crate) struct BlockDecoder {
    scratch: Scratch,
}

impl BlockDecoder {
    /// Decodes and checks `block`. `data` has its decoded length, and is all zeros after an error, so that no byte of
    /// a bad block can reach a caller.
    pub(crate) fn decode(
        &mut self,
        backend: Backend,
        block: &Block<impl AsRef<[u8]>>,
        data: &mut [u8],
    ) -> Result<(), Error> {
        let error = match self.crc_after_decoding(backend, block, data) {
            Ok(found) if found == block.crc() => return Ok(()),
            Ok(found) => Fault::Checksum { expected: block.crc(), found }.at(block.offset),
            Err(error) => error,
        };
        data.fill(0);
        Err(error)
    }

    /// Whether [`decode`](Self::decode) would succeed. Salvaging asks this of many false candidates, most of them
    /// stored blocks or runs, so it writes as little of `data` as it can.
    pub(crate) fn checks_out(&mut self, backend: Backend, block: &Block<&[u8]>, data: &mut [u8]) -> bool {
        const BUFFER_LEN: usize = 8 << 10;
        let found = match block.header.kind {
            Kind::Stored => Ok(continue_crc(block.previous_crc, block.body())),
            Kind::Run => {
                let len = data.len();
                let buffer = &mut data[..len.min(BUFFER_LEN)];
                buffer.fill(block.body()[0]);
                let first = continue_crc(block.previous_crc, &buffer[..len % BUFFER_LEN]);
                Ok((0..len / BUFFER_LEN).fold(first, |crc, _| continue_crc(crc, buffer)))
            }
            _ => self.crc_after_decoding(backend, block, data),
        };
        found == Ok(block.crc())
    }

    fn crc_after_decoding(
        &mut self,
        backend: Backend,
        block: &Block<impl AsRef<[u8]>>,
        data: &mut [u8],
    ) -> Result<u32, Error> {
        const UNFETCHED_LEN: usize = 4096;
        debug_assert_eq!(data.len(), block.header.decoded_len);
        let len = scratch_len(block.header.kind, data.len());
        let work = &mut Workspace::new(backend, &mut self.scratch, len);
        // Only the last step writes to `data`, which is seldom in the cache. A few stores can wait for it unnoticed.
        *work.upcoming = Upcoming::of(data.get(UNFETCHED_LEN..).unwrap_or_default());
        block.crc_after_decoding(work, data)
    }
}

/// Whether `blocks` decode to exactly `data`, for a reader of this `version` whose running CRC is `previous_crc`. The
/// encoder verifies its own output with this.
pub(crate) fn decodes_to(
    work: &mut Workspace<'_>,
    version: Version,
    mut blocks: &[u8],
    mut previous_crc: u32,
    mut data: &[u8],
) -> bool {
    while !blocks.is_empty() {
        let Ok(header) = Header::read(&mut Cursor::new(blocks, 0), version) else { return false };
        let Some(bytes) = blocks.split_off(..header.block_len()) else { return false };
        let Some(expected) = data.split_off(..header.decoded_len) else { return false };
        let block = Block { header, bytes, offset: 0, previous_crc };
        let (found, mut work) = work.lend(expected.len());
        if block.crc_after_decoding(&mut work, found) != Ok(block.crc()) || found != expected {
            return false;
        }
        previous_crc = block.crc();
    }
    data.is_empty()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_right_blocks_decode_to_the_data() {
        let data = b"aaaaaaaatext";
        let mut buffer = [0; 32];
        let (output, crc) = (&mut Output::new(&mut buffer), &mut 7);
        write_block(&data[..8], crc, output, |mut slot| body::write_run(&data[..8], &mut slot));
        write_block(&data[8..], crc, output, |mut slot| body::write_stored(&data[8..], &mut slot));
        let len = output.position();
        let check = |blocks: &[u8], previous_crc, data: &[u8]| {
            let memory = &mut Scratch::default();
            decodes_to(&mut Workspace::new(Backend::default(), memory, 0), Version::NEWEST, blocks, previous_crc, data)
        };
        assert!(check(&buffer[..len], 7, data));
        assert!(!check(&buffer[..len], 8, data) && !check(&buffer[..len], 7, b"aaaaaaaatest"));
        assert!(!check(&buffer[..len], 7, &data[..11]) && !check(&buffer[..len], 7, b"aaaaaaaatexts"));
        for place in 0..len {
            let mut damaged = buffer;
            damaged[place] ^= 3;
            assert!(!check(&damaged[..len], 7, data) && !check(&buffer[..place], 7, data), "{place}");
        }
    }
}
