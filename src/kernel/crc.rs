//! The CRC-32, which `crc32fast` computes. WebAssembly has no instruction for it, and its tables would take half the
//! time of decoding, so there long data is first folded into a few kilobytes with the same CRC.
//!
//! x^300 + x^155 + x^117 + x^89 + 1 is a multiple of the CRC's polynomial, and stays one with whole words for bits. So a
//! word can be cleared by adding it to four later ones. This is Sam Russell's "Chorba" method.

use crc32fast::Hasher;

const WORD: usize = 16;

type Word = [u64; WORD / 8];

/// How many words later those four lie.
const LAGS: [usize; 4] = [300 - 155, 300 - 117, 300 - 89, 300];

/// So many words cannot be cleared.
const LEFT: usize = LAGS[3];

const RING: usize = LEFT.next_power_of_two();

/// The CRC-32 of the data that `crc` covers, followed by `bytes`.
pub(crate) fn continue_crc(crc: u32, bytes: &[u8]) -> u32 {
    let is_worth_folding = cfg!(target_family = "wasm") && bytes.len() >= 2 * LEFT * WORD;
    if is_worth_folding { folded(crc, bytes) } else { direct(crc, bytes) }
}

fn direct(crc: u32, bytes: &[u8]) -> u32 {
    let mut hasher = Hasher::new_with_initial(crc);
    hasher.update(bytes);
    hasher.finalize()
}

/// `bytes` has [`LEFT`] words or more.
fn folded(crc: u32, bytes: &[u8]) -> u32 {
    let (words, tail) = bytes.as_chunks::<WORD>();
    let (cleared, left) = words.split_at(words.len() - LEFT);
    let mut ring = [Word::default(); RING];
    // The CRC's register is added to the first word, and then starts from zero.
    ring[RING - LEFT][0] = u64::from(!crc).to_le();
    let sum = |ring: &[Word; RING], index: usize, word: &[u8; WORD]| {
        let mut sum: Word = std::array::from_fn(|half| u64::from_ne_bytes(word.as_chunks().0[half]));
        for earlier in LAGS.map(|lag| &ring[index.wrapping_sub(lag) % RING]) {
            sum = [sum[0] ^ earlier[0], sum[1] ^ earlier[1]];
        }
        sum
    };
    for (index, word) in cleared.iter().enumerate() {
        ring[index % RING] = sum(&ring, index, word);
    }
    let mut rest = [[[0; 8]; WORD / 8]; LEFT];
    for ((index, word), rest) in (cleared.len()..).zip(left).zip(&mut rest) {
        *rest = sum(&ring, index, word).map(u64::to_ne_bytes);
        ring[index % RING] = Word::default();
    }
    direct(direct(!0, rest.as_flattened().as_flattened()), tail)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folding_keeps_the_crc() {
        let bytes: Vec<_> = (0..70_000u64).map(|index| (index.pow(3) % 65_521) as u8).collect();
        for len in (LEFT * WORD..bytes.len()).step_by(997) {
            for crc in [0, !0, 0x1234_ABCD] {
                assert_eq!(folded(crc, &bytes[..len]), direct(crc, &bytes[..len]), "{len} bytes after {crc:x}");
            }
        }
    }
}
