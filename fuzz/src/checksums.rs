//! Mends the CRCs of mutated streams, which would otherwise all stop at their first changed block.
//!
//! The targets call this themselves. In a custom mutator, a crash of the decoder would lose the input that caused it.

use crate::LIMIT;
use crc32fast::Hasher;
use huffio::{BlockKind, Blocks, Error, Fault};

const CRC_LEN: usize = 4;
const MAX_BLOCKS: usize = 64;

/// Mends seven inputs in eight, so that wrong CRCs still occur.
pub fn mostly_mended(packed: &[u8]) -> Vec<u8> {
    if crc32fast::hash(packed).is_multiple_of(8) { packed.to_vec() } else { mended(packed) }
}

/// Gives each block the CRC that the library wants, up to the first that it refuses for another reason.
///
/// It has to be the library's: a block that only the library lets pass would otherwise hide behind a wrong CRC. Each
/// block is decoded once, and `LIMIT` bytes in all.
fn mended(packed: &[u8]) -> Vec<u8> {
    let mut mended = packed.to_vec();
    let mut budget = LIMIT;
    let mut stream = None;
    for block in Blocks::new(packed).map_while(Result::ok).take(MAX_BLOCKS) {
        if block.kind == BlockKind::End {
            stream = None;
            continue;
        }
        let start = block.offset as usize;
        let end = start + block.encoded_len;
        let (header, running) = stream.get_or_insert_with(|| (header_at_end(&packed[..start]), Hasher::new()));
        let Some(mut crc) = packed.get(start..end).and_then(|block| crc_alone(header, block, budget)) else { break };
        budget -= block.decoded_len;
        if block.kind != BlockKind::Skippable {
            running.combine(&Hasher::new_with_initial_len(crc, block.decoded_len as u64));
            crc = running.clone().finalize();
        }
        mended[end - CRC_LEN..end].copy_from_slice(&crc.to_le_bytes());
    }
    mended
}

/// The magic and the version, which is never zero, and the reserved zero if the version has one.
fn header_at_end(bytes: &[u8]) -> &[u8] {
    &bytes[bytes.len() - if bytes.ends_with(&[0]) { 6 } else { 5 }..]
}

/// The CRC that `block` needs as the first of its stream.
fn crc_alone(header: &[u8], block: &[u8], limit: usize) -> Option<u32> {
    match huffio::decompress(&[header, block].concat(), limit) {
        Err(Error::Corrupt { fault: Fault::Checksum { found, .. }, .. }) => Some(found),
        // The block passed, and only the end marker is missing.
        Err(Error::Truncated { .. }) => block.last_chunk().copied().map(u32::from_le_bytes),
        _ => None,
    }
}
