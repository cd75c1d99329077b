//! A block is a body between a decoded length and a CRC.

use super::conventions::{Reader, crc32};
use super::kinds::Body;
use super::{Checked, OVER_LIMIT, Settings, bodies, require};

/// Appends a block's data only if all of the block passes, and returns its CRC.
pub fn block(kind: Body, input: &mut Reader, settings: &Settings, crc: u32, data: &mut Vec<u8>) -> Checked<u32> {
    let length = input.size(1, "a decoded length is out of range")?;
    let start = data.len();
    grow(data, length, settings.limit)?;
    let out = &mut data[start..];
    let filled = bodies::body(kind, input, out);
    filled.and_then(|()| check_crc(input, settings, crc, out)).inspect_err(|_| data.truncate(start))
}

pub fn skippable(input: &mut Reader, settings: &Settings) -> Checked<()> {
    let skipped = bodies::fields(input)?.rest;
    check_crc(input, settings, 0, skipped).map(drop)
}

fn grow(data: &mut Vec<u8>, more: usize, limit: usize) -> Checked<()> {
    let length = data.len().checked_add(more).filter(|&length| length <= limit).ok_or(OVER_LIMIT)?;
    if length > data.capacity() {
        // Left to itself, the vector would double past the limit, and panic once it outgrew a 32-bit address space.
        let capacity = data.len().saturating_mul(2).clamp(length, limit);
        data.try_reserve_exact(capacity - data.len()).map_err(|_| "there is no memory for the data")?;
    }
    data.resize(length, 0);
    Ok(())
}

/// Reads a CRC, which should run on from `before` over `bytes`, and returns it.
fn check_crc(input: &mut Reader, settings: &Settings, before: u32, bytes: &[u8]) -> Checked<u32> {
    let stored = u32::from_le_bytes([input.byte()?, input.byte()?, input.byte()?, input.byte()?]);
    require(!settings.check_crcs || stored == crc32(before, bytes), "a CRC is wrong")?;
    Ok(stored)
}
