//! What is measured, and the frame that makes a bare block coder comparable.

use crate::layout::Section;

#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub data: &'a [u8],
    /// Empty if it is unknown.
    pub layout: &'a [Section],
    /// The data is coded in separate calls, of this many bytes each.
    pub call_len: usize,
}

pub trait Codec {
    /// Gets ready for a file, outside the timing, and says whether the codec takes it. `packed` is scratch space.
    fn prepare(&mut self, _input: Input<'_>, _packed: &mut [u8]) -> bool {
        true
    }

    /// Returns the compressed length. `packed` has room for twice the data and more.
    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize;

    /// `data` has exactly the original length.
    fn decode(&mut self, packed: &[u8], data: &mut [u8]);
}

/// Cuts the data into blocks and gives each what a huffio block has: its length, and a running CRC-32 that is
/// computed while the block is in cache and checked on decoding.
pub struct Framed<C> {
    pub coder: C,
    pub block_size: usize,
}

impl<C> Framed<C> {
    fn length_bytes(&self) -> usize {
        if self.block_size <= 1 << 15 { 2 } else { 3 }
    }
}

impl<C: Codec> Codec for Framed<C> {
    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        let mut crc = crc32fast::Hasher::new();
        let mut end = 0;
        for block in data.chunks(self.block_size) {
            let (length, body) = packed[end..].split_at_mut(self.length_bytes());
            let len = self.coder.encode(block, body);
            length.copy_from_slice(&len.to_le_bytes()[..length.len()]);
            crc.update(block);
            body[len..len + 4].copy_from_slice(&crc.clone().finalize().to_le_bytes());
            end += length.len() + len + 4;
        }
        end
    }

    fn decode(&mut self, mut packed: &[u8], data: &mut [u8]) {
        let mut crc = crc32fast::Hasher::new();
        for block in data.chunks_mut(self.block_size) {
            let (length, body) = packed.split_at(self.length_bytes());
            let len = length.iter().rev().fold(0, |len, &byte| len << 8 | usize::from(byte));
            self.coder.decode(&body[..len], block);
            crc.update(block);
            assert_eq!(body[len..len + 4], crc.clone().finalize().to_le_bytes());
            packed = &body[len + 4..];
        }
    }
}
