//! One lane of any length, with tables that are built once.

use super::ROWS;
use super::pack::{Entry, STORE, entries};
use super::unpack::{Table, fill, look_up, window_at};
use crate::code::Code;
use byteorder::{BigEndian, ByteOrder};

#[derive(Clone)]
pub(crate) struct SingleLane {
    entries: [Entry; 256],
    table: Table,
}

/// Where unpacking stopped short.
pub(crate) struct Stop {
    pub(crate) symbols: usize,
    pub(crate) bits: u64,
    /// Whether the input ended there. If not, no codeword fits it.
    pub(crate) has_ended: bool,
}

impl SingleLane {
    pub(crate) fn new(code: &Code) -> Self {
        let mut table = [0; _];
        fill(&mut table, code);
        Self { entries: entries(code), table }
    }

    /// Appends the codewords of `symbols`, which come to `bits`.
    pub(crate) fn pack(&self, symbols: &[u8], bits: u64, packed: &mut Vec<u8>) {
        let mut offset = packed.len();
        let end = offset + bits.div_ceil(8) as usize;
        packed.resize(end + STORE, 0);
        // The bits that are in no whole byte yet are at the top.
        let mut pending = 0;
        let mut pending_len = 0;
        for round in symbols.chunks(ROWS) {
            for &symbol in round {
                let entry = self.entries[usize::from(symbol)];
                pending |= (entry & !0xFF) >> pending_len;
                pending_len += entry as u8;
            }
            BigEndian::write_u64(&mut packed[offset..], pending);
            offset += usize::from(pending_len / 8);
            pending <<= pending_len & !7;
            pending_len %= 8;
        }
        packed.truncate(end);
    }

    /// Fills `symbols`, and returns how many bits that took.
    pub(crate) fn unpack(&self, packed: &[u8], symbols: &mut [u8]) -> Result<u64, Stop> {
        let available = 8 * packed.len() as u64;
        let mut bits = 0;
        for (round_index, round) in symbols.chunks_mut(ROWS).enumerate() {
            let mut window = window_at(packed, (bits / 8) as usize) << (bits % 8);
            for (index, symbol) in round.iter_mut().enumerate() {
                let [length, found] = look_up(&self.table, window).to_le_bytes();
                let has_ended = bits + u64::from(length.max(1)) > available;
                if has_ended || length == 0 {
                    return Err(Stop { symbols: ROWS * round_index + index, bits, has_ended });
                }
                *symbol = found;
                window <<= length;
                bits += u64::from(length);
            }
        }
        Ok(bits)
    }
}
