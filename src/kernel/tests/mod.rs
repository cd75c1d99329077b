//! One suite for every back end, against naive oracles.

mod bitmaps;
#[cfg(unix)]
mod guard_pages;
mod lanes;
mod numbers;
mod samples;
mod sums;

use super::*;

/// Xorshift: seeded, so that failures repeat.
struct Random(u64);

impl Random {
    fn next(&mut self) -> u64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        self.0
    }

    fn bytes(&mut self, len: usize) -> Vec<u8> {
        (0..len).map(|_| self.next() as u8).collect()
    }
}

fn assert_counts(bytes: &[u8]) {
    let mut expected = [0; 256];
    bytes.iter().for_each(|&byte| expected[usize::from(byte)] += 1);
    for backend in Backend::available() {
        assert_eq!(backend.count(bytes), expected, "{backend:?}, {} bytes", bytes.len());
    }
}

#[test]
fn the_default_is_the_first_and_portable_is_the_last() {
    let names: Vec<&str> = Backend::available().map(Backend::name).collect();
    println!("back ends under test: {names:?}");
    assert_eq!(Backend::default().name(), names[0]);
    assert_eq!(names.last(), Some(&"portable"));
}

#[test]
fn counting() {
    let noise = Random(3).bytes((1 << 20) + 3);
    let ascii: Vec<u8> = noise.iter().map(|byte| byte % 128).collect();
    for len in [0, 1, 63, 1023, 1024, 1025, 4095, 4096, 4097, 4352, 20_000, 1 << 20] {
        assert_counts(&noise[3..][..len]);
        assert_counts(&ascii[..len]);
        for common_below in [60, 128, 250] {
            assert_counts(&Vec::from_iter(noise[..len].iter().map(|&byte| if byte < common_below { 7 } else { byte })));
        }
        [0, 64, 191, 255].iter().for_each(|&byte| assert_counts(&vec![byte; len]));
    }
}
