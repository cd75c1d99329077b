use super::Random;
use crate::kernel::Backend;
use crate::kernel::planes::{Filter, MAX_CHANNELS, WIDTHS, join, split};

/// The numbers whose bytes the planes hold.
fn naive_filter(width: usize, filter: Filter, elements: &[u8]) -> Vec<u128> {
    let modulus = 1u128 << (8 * width);
    let mut numbers: Vec<u128> = elements
        .chunks(width)
        .map(|bytes| bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | u128::from(byte)))
        .collect();
    match filter {
        Filter::None => {}
        Filter::Rotation => {
            let low_bits = 8 * width - 16;
            for number in &mut numbers {
                let top = (*number >> low_bits) as u16;
                *number ^= u128::from(top ^ top.rotate_left(1)) << low_bits;
            }
        }
        Filter::Differences { order, channels } => {
            for place in (0..order).flat_map(|_| (channels..elements.len() / width).rev()) {
                numbers[place] = (numbers[place] + modulus - numbers[place - channels]) % modulus;
            }
            for number in &mut numbers {
                *number = if *number < modulus / 2 { 2 * *number } else { 2 * (modulus - *number) - 1 };
            }
        }
    }
    numbers
}

#[test]
fn every_width_and_filter_splits_and_joins() {
    let differences =
        (1..=2).flat_map(|order| (1..=MAX_CHANNELS).map(move |channels| Filter::Differences { order, channels }));
    let filters: Vec<Filter> = [Filter::None, Filter::Rotation].into_iter().chain(differences).collect();
    let mut random = Random(17);
    for width in WIDTHS {
        for &filter in &filters[if width == 1 { 2 } else { 0 }..] {
            for count in [1, 3, 13, 383, 384, 385, 1000] {
                let elements = random.bytes(width * count);
                let numbers = naive_filter(width, filter, &elements);
                let expected: Vec<u8> = (0..width)
                    .flat_map(|plane| numbers.iter().map(move |number| (number >> (8 * plane)) as u8))
                    .collect();
                for backend in Backend::available() {
                    let mut found = vec![0xEE; elements.len()];
                    split(backend, width, filter, &elements, &mut found, count);
                    assert!(found == expected, "{backend:?}: {count} of width {width}, {filter:?}");
                    let planes = std::array::from_fn(|plane| expected.chunks(count).nth(plane).unwrap_or_default());
                    join(backend, width, filter, &planes, &mut found);
                    assert!(found == elements, "{backend:?}: {count} of width {width}, {filter:?}");
                }
            }
        }
    }
}
