//! Running sums, against a loop over single numbers.

use super::Random;
use crate::kernel::Backend;

fn naive_sums(width: usize, lag: usize, bytes: &[u8]) -> Vec<u8> {
    let read = |element: &[u8]| element.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte));
    let mut numbers: Vec<_> = bytes.chunks(width).map(read).collect();
    (lag..numbers.len()).for_each(|index| numbers[index] = numbers[index].wrapping_add(numbers[index - lag]));
    numbers.into_iter().flat_map(|number| number.to_le_bytes().into_iter().take(width)).collect()
}

#[test]
fn running_sums_at_every_width_and_lag() {
    let noise = Random(17).bytes(20_000);
    for width in [1, 2, 4, 8] {
        for lag in (1..=35).chain([63, 64, 100, 255, 256, 1000]) {
            for count in [0, 1, 3, 16, 17, 70, 513, noise.len() / width] {
                let bytes = &noise[..count * width];
                let expected = naive_sums(width, lag, bytes);
                for backend in Backend::available() {
                    let mut found = bytes.to_vec();
                    backend.add_earlier(width, lag, &mut found);
                    assert!(found == expected, "{backend:?}: {count} numbers of {width} bytes at lag {lag}");
                }
            }
        }
    }
}
