//! From a block's bytes to its data.

use super::planes::{Layout, MAX_WIDTH};
use super::{BlockKind, CRC_LEN, Cursor, Header, continue_crc, huffman, interleave};
use crate::error::{Error, Fault};
use crate::kernel::Backend;
use byteorder::{ByteOrder, LittleEndian};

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

#[derive(Default)]
pub(crate) struct BlockDecoder {
    planes: Vec<u8>,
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
        let Block { header, offset, previous_crc, .. } = *block;
        let (body, crc) = block.bytes.as_ref()[header.len()..].split_at(header.body_len);
        let cursor = Cursor::new(body, offset + header.len() as u64);
        let found = match header.kind {
            BlockKind::Skippable => Ok(continue_crc(0, body)),
            BlockKind::Planes => self.decode_planes(backend, cursor, data).map(|()| continue_crc(previous_crc, data)),
            kind => decode_body(backend, kind, cursor, data).map(|()| continue_crc(previous_crc, data)),
        };
        let expected = LittleEndian::read_u32(&crc[..CRC_LEN]);
        let error = match found {
            // A fuzzer cannot guess checksums, and would never see a second block.
            Ok(found) if found == expected || cfg!(fuzzing) => return Ok(()),
            Ok(found) => Fault::Checksum { expected, found }.at(offset),
            Err(error) => error,
        };
        data.fill(0);
        Err(error)
    }

    fn decode_planes(&mut self, backend: Backend, mut body: Cursor<'_>, data: &mut [u8]) -> Result<(), Error> {
        let start = body.offset();
        let body_len = body.rest().len() as u64;
        let layout = Layout::read(&mut body, data.len())?;
        let elements = layout.elements(data.len());
        let plane_len = layout.element_count(data.len());
        for loose in [0..elements.start, elements.end..data.len()] {
            data[loose.clone()].copy_from_slice(body.take(loose.len())?);
        }

        let mut planes = [&[][..]; MAX_WIDTH];
        let buffers = super::scratch(&mut self.planes, elements.len());
        for (plane, buffer) in planes.iter_mut().zip(buffers.chunks_exact_mut(plane_len)) {
            let header = Header::read_for_plane(&mut body, plane_len)?;
            let plane_body = body.split(header.body_len)?;
            *plane = if header.kind == BlockKind::Stored {
                plane_body.rest()
            } else {
                decode_body(backend, header.kind, plane_body, buffer)?;
                buffer
            };
        }
        if !body.rest().is_empty() {
            return Err(Fault::BodyLength { expected: body_len, found: body.offset() - start }.at(start));
        }
        interleave::join(backend, layout, &planes, &mut data[elements]);
        Ok(())
    }
}

/// Decodes a stored, run or Huffman body.
fn decode_body(backend: Backend, kind: BlockKind, body: Cursor<'_>, data: &mut [u8]) -> Result<(), Error> {
    match kind {
        BlockKind::Stored => data.copy_from_slice(body.rest()),
        BlockKind::Run => data.fill(body.rest()[0]),
        _ => huffman::decode(backend, body, data)?,
    }
    Ok(())
}
