use super::Random;
use crate::kernel::numbers::WIDTHS;
use crate::kernel::numbers::planes::{Filter, Plane, Planes, Scheme, join};
use crate::kernel::{Backend, Scratch, Workspace};

fn numbers_of(width: usize, elements: &[u8]) -> Vec<i128> {
    elements.chunks(width).map(|bytes| bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | i128::from(byte))).collect()
}

/// The seeds, and then the numbers whose bytes the planes hold. `None` if the divisor does not divide.
pub(super) fn naive_filter(Scheme { width, filter, divisor, seeds }: Scheme, elements: &[u8]) -> Option<Vec<i128>> {
    let modulus = 1 << (8 * width);
    let mut numbers = numbers_of(width, elements);
    match filter {
        Filter::None => {}
        Filter::Rotation => {
            let low_bits = 8 * width - 16;
            for number in &mut numbers {
                let top = (*number >> low_bits) as u16;
                *number ^= i128::from(top ^ top.rotate_left(1)) << low_bits;
            }
        }
        Filter::Differences(lags) => {
            for (lag, start) in lags.map(|lag| lag as usize).into_iter().zip([0, seeds[0]]).filter(|&(lag, _)| lag > 0)
            {
                for place in (start + lag..numbers.len()).rev() {
                    numbers[place] = (numbers[place] - numbers[place - lag]).rem_euclid(modulus);
                }
            }
            for number in &mut numbers[seeds[0] + seeds[1]..] {
                let signed = if *number < modulus / 2 { *number } else { *number - modulus };
                let quotient = (signed % i128::from(divisor) == 0).then(|| signed / i128::from(divisor))?;
                *number = if quotient < 0 { -2 * quotient - 1 } else { 2 * quotient };
            }
        }
    }
    Some(numbers)
}

pub(super) fn schemes(width: usize) -> Vec<Scheme> {
    let lags = [[0, 0], [1, 0], [3, 0], [12, 0], [700, 0], [1, 1], [2, 2], [4, 4], [1, 5], [3, 90], [70, 600]];
    let differences = lags.into_iter().flat_map(|lags: [u32; 2]| {
        let simple = Scheme::simple(width, Filter::Differences(lags));
        [simple, Scheme { seeds: lags.map(|lag| if lag <= 64 { lag as usize } else { 0 }), ..simple }]
    });
    let filters = if width == 1 { &[Filter::None][..] } else { &[Filter::None, Filter::Rotation] };
    filters.iter().map(|&filter| Scheme::simple(width, filter)).chain(differences).collect()
}

fn assert_splits_and_joins(scheme: Scheme, elements: &[u8]) {
    let Scheme { width, .. } = scheme;
    let numbers = naive_filter(scheme, elements);
    for backend in Backend::available() {
        let case = format!("{backend:?}: {} bytes, {scheme:?}", elements.len());
        let mut memory = Scratch::default();
        memory.memory = vec![0xEE; 1 << 17];
        let work = &mut Workspace::new(backend, &mut memory, 1 << 16);
        let found = Planes::split(work, scheme, elements).map(|(planes, _)| {
            assert!(planes.iter().all(|(plane, is_zeros)| !is_zeros || plane.iter().all(|&byte| byte == 0)), "{case}");
            planes.iter().map(|(plane, _)| plane.to_vec()).collect::<Vec<_>>()
        });
        let Some(numbers) = &numbers else {
            assert!(found.is_none(), "{case}");
            continue;
        };
        let (seeds, residuals) = numbers.split_at(scheme.seed_count());
        let plane = |plane| residuals.iter().map(|number| (number >> (8 * plane)) as u8).collect();
        let expected: Vec<Vec<u8>> = (0..width).map(plane).collect();
        assert!(found.as_ref() == Some(&expected), "{case}");
        let seed_bytes: Vec<u8> =
            scheme.seeds_of(elements).flat_map(|seed| seed.to_le_bytes()[..width].to_vec()).collect();
        assert_eq!(numbers_of(width, &seed_bytes), seeds, "{case}");

        let mut restored = vec![0xEE; elements.len()];
        let planes: Vec<_> = expected.iter().map(|plane| Plane::Bytes(plane)).collect();
        assert!(join(work, scheme, &seed_bytes, &planes, &mut restored) && restored == elements, "{case}");
    }
}

#[test]
fn every_width_and_filter_splits_and_joins() {
    let mut random = Random(17);
    for width in WIDTHS {
        for scheme in schemes(width) {
            for count in [1, 3, 13, 511, 512, 513, 4500] {
                assert_splits_and_joins(scheme, &random.bytes(width * (scheme.seed_count() + count)));
            }
        }
    }
}

#[test]
fn a_divisor_is_taken_out_of_its_multiples_and_refused_for_others() {
    let mut random = Random(18);
    for width in WIDTHS {
        for divisor in [2, 3, 10, 1000, 1 << 20].into_iter().filter(|divisor| divisor >> (8 * width - 4) == 0) {
            let mut multiple = || (random.next() % 5).wrapping_sub(2).wrapping_mul(divisor).to_le_bytes();
            let mut elements: Vec<u8> = (0..2000).flat_map(|_| multiple()[..width].to_vec()).collect();
            let schemes = schemes(width).into_iter().filter(|scheme| matches!(scheme.filter, Filter::Differences(_)));
            let schemes: Vec<_> = schemes.map(|scheme| Scheme { divisor, ..scheme }).collect();
            for is_spoilt in [false, true] {
                elements[1500 * width] ^= u8::from(is_spoilt);
                assert_eq!(naive_filter(schemes[0], &elements).is_none(), is_spoilt);
                schemes.iter().for_each(|&scheme| assert_splits_and_joins(scheme, &elements));
            }
        }
    }
}
