//! Encoding part of a stream before the part in front of it is done.
//!
//! Only the running CRC ties a block to those before it. So such a part is encoded as if its CRC began at zero, and
//! the stored values are corrected once the true start is known.

use super::pipeline::Job;
use crate::block::{BlockEncoder, CRC_LEN, Cursor, Header, Settings, Span, clear_for, max_encoded_len};
use byteorder::{ByteOrder, LittleEndian};
use crc32fast::Hasher;

/// Makes the CRCs of `blocks`, which ran on from zero, run on from `previous_crc`. Returns the last.
pub(super) fn rebase_crcs(mut blocks: &mut [u8], previous_crc: u32) -> u32 {
    let mut crc = previous_crc;
    let mut covered = 0;
    while let Ok(header) = Header::read(&mut Cursor::new(blocks, 0)) {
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

/// Empties `output` and makes room for a span of `len` bytes, for the frame around it, and for an attempt that comes
/// out a little too long and is taken back.
pub(super) fn clear_for_span(output: &mut Vec<u8>, len: usize) {
    clear_for(output, max_encoded_len(len) + len / 1024 + 32);
}

/// One span, on its way through a worker.
#[derive(Default)]
pub(super) struct EncodeJob {
    pub(super) settings: Settings,
    pub(super) position: u64,
    pub(super) input: Vec<u8>,
    pub(super) output: Vec<u8>,
    encoder: BlockEncoder,
}

impl Job for EncodeJob {
    fn run(&mut self) {
        clear_for_span(&mut self.output, self.input.len());
        let span = Span { data: &self.input, position: self.position, previous_crc: 0 };
        self.encoder.encode(self.settings, span, &mut self.output);
    }
}
