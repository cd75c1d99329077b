//! Seeded data for all test programs. The golden files were made from it, so what it gives must never change.

#![allow(dead_code, reason = "each test program uses a part")]

pub mod numbers;

use huffio::{HuffReader, HuffWriter, Options};
use std::io::{self, Write};

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.next() % bound as u64) as usize
    }
}

pub fn noise(len: usize) -> Vec<u8> {
    let mut random = Random(1);
    (0..len).map(|_| random.next() as u8).collect()
}

/// Letters, each group of four half as likely as the one before: about four bits each, with a long tail.
pub fn text(len: usize) -> Vec<u8> {
    let mut random = Random(2);
    let letter = |bits: u64| b'0' + 4 * (bits | 1 << 17).trailing_zeros() as u8 + (bits >> 62) as u8;
    (0..len).map(|_| letter(random.next())).collect()
}

/// All 256 values, the low ones more often: about seven bits each.
pub fn binary(len: usize) -> Vec<u8> {
    let mut random = Random(3);
    (0..len).map(|_| (random.below(256) * random.below(257) / 256) as u8).collect()
}

/// Like model weights: the top `width` bytes of floats with a random sign and mantissa and few exponents.
pub fn floats(width: usize, len: usize) -> Vec<u8> {
    let mut random = Random(4);
    let float = |bits: u64| (bits as u32 & 0x807F_FFFF) | (124 - (bits >> 32 | 1 << 20).trailing_zeros()) << 23;
    std::iter::repeat_with(|| float(random.next()).to_le_bytes().into_iter().skip(4 - width))
        .flatten()
        .take(len)
        .collect()
}

/// Rising 64-bit numbers: planes that are noise, skewed and constant.
pub fn timestamps(len: usize) -> Vec<u8> {
    let (mut random, mut now) = (Random(5), 0x0102_0304_0000_0000u64);
    let tick = || {
        now += random.below(300) as u64;
        now.to_le_bytes()
    };
    std::iter::repeat_with(tick).flatten().take(len).collect()
}

/// Like a recording: interleaved `channels` of `width`-byte numbers, each of which drifts at a slowly changing speed.
pub fn samples(width: usize, channels: usize, len: usize) -> Vec<u8> {
    let mut random = Random(6);
    let mut states: Vec<(u64, i64)> = (0..channels).map(|_| (random.next(), 0)).collect();
    let sample = |index: usize| {
        let (value, speed) = &mut states[index % channels];
        *speed += random.below(5) as i64 - 2 - *speed / [2, 16, 64][width.min(3) - 1];
        *value = value.wrapping_add_signed(*speed);
        value.to_le_bytes().into_iter().take(width)
    };
    (0..).flat_map(sample).take(len).collect()
}

/// Zeros, and in one place of about `rarity` a value from 1 to 7.
pub fn mostly_zeros(rarity: usize, len: usize) -> Vec<u8> {
    let mut random = Random(7);
    (0..len).map(|_| if random.below(rarity) == 0 { 1 + random.below(7) as u8 } else { 0 }).collect()
}

/// Stretches of every kind, `each` bytes long.
pub fn mixture(each: usize) -> Vec<u8> {
    [text(each), vec![7; each], floats(2, each), noise(each), binary(each), timestamps(each)].concat()
}

pub fn blocks_of(size: usize) -> Options {
    Options::new().block_size(size).unwrap()
}

/// A stream with a flush after each part.
pub fn flushed(options: Options, parts: &[impl AsRef<[u8]>]) -> Vec<u8> {
    let mut writer = HuffWriter::with_options(Vec::new(), options);
    for part in parts {
        writer.write_all(part.as_ref()).unwrap();
        writer.flush().unwrap();
    }
    writer.finish().unwrap()
}

/// The codec's own error inside `error`, which must be of the kind that goes with it.
pub fn cause(error: io::Error) -> huffio::Error {
    let kind = error.kind();
    let cause = error.downcast::<huffio::Error>().unwrap();
    let is_truncation = matches!(cause, huffio::Error::Truncated { .. });
    assert_eq!(kind, if is_truncation { io::ErrorKind::UnexpectedEof } else { io::ErrorKind::InvalidData });
    cause
}

/// Reads on after every error, and returns how many there were.
pub fn errors_in_salvaging(packed: &[u8]) -> usize {
    let mut reader = HuffReader::new(packed);
    let mut errors = 0;
    while io::copy(&mut reader, &mut io::sink()).is_err() {
        errors += 1;
        if reader.skip_damage().unwrap().is_none() {
            break;
        }
    }
    errors
}

/// Runs `work` for each back end, on a thread with the documented stack. That is for release builds, whose frames are
/// smaller. AVX-512 takes the most, so the others are held to less, which keeps room for it where it cannot be tried.
pub fn on_small_stacks(work: impl Fn(Options) + Sync) {
    for backend in huffio::Backend::available() {
        let limit = if backend.name() == "avx512" { 64 << 10 } else { 56 << 10 };
        let thread = std::thread::Builder::new().stack_size(if cfg!(debug_assertions) { 96 << 10 } else { limit });
        std::thread::scope(|scope| _ = thread.spawn_scoped(scope, || work(Options::new().backend(backend))).unwrap());
    }
}
