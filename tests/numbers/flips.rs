//! A flipped bit is an error even where the data gives a setting nothing to do.

use crate::support::numbers::*;
use huffio::{Level, Options};

const COUNT: usize = 400;

/// Arrays that more than one choice of lags, divisor, byte order, exponent or operation would give.
fn indifferent_arrays(width: usize) -> Vec<Array> {
    let from = |number: &dyn Fn(i64) -> i64| Array::new(width, (0..COUNT as i64).map(number));
    let few = labels(1, 3, COUNT).map(width, |label| label & 3);
    let mut arrays = vec![
        // No difference is left for a lag or a divisor.
        from(&|_| 0x0102_0304_0506_0708),
        from(&|place| place * 1000),
        from(&|place| place * place),
        from(&|place| [77_777, -5, 123_456_789][place as usize % 3]),
        // Both byte orders are the same.
        few.map(width, |number| number * 0x0101_0101_0101_0101),
        // A divisor would push the high bits of its quotients out.
        few.map(width, |number| number << (8 * width - 2)),
        residuals(width, COUNT).map(width, |number| number * 4),
        residuals(width, COUNT).map(width, |number| number * 768),
        // Planes and masks are nearly all zeros.
        from(&|place| if place == 300 { -1 } else { 1000 }),
        from(&|place| 5000 * (place / 150)),
        labels(width, 2, COUNT),
    ];
    if width >= 4 {
        let walk = readings(2, 0, COUNT);
        arrays.extend([
            // Dividing and multiplying give the same.
            walk.divided(width, 1.0),
            walk.divided(width, 2.0),
            from(&|place| place).divided(width, 10.0),
            // Integers near the largest that are exact, whose last bits a float could lose.
            walk.map(8, |number| number + (1 << if width == 4 { 22 } else { 51 }) - 4000).divided(width, 10.0),
            walk.map(8, |number| number + (1 << if width == 4 { 24 } else { 53 })).divided(width, 10.0),
            walk.divided(width, 100.0).sprinkled(100, &special_floats(width)),
        ]);
    }
    arrays
}

#[test]
fn every_flipped_bit_and_every_prefix_is_an_error() {
    let mut codings = String::new();
    for array in [1, 2, 3, 4, 8].into_iter().flat_map(indifferent_arrays) {
        let in_records = interleaved(&[array.clone(), Array::new(1, (0..COUNT as i64).map(|place| place / 3))]);
        let big_endian = array.clone().big_endian().bytes();
        for data in [&array.bytes(), &big_endian[1..], &in_records] {
            let mut streams =
                [Level::Default, Level::Best].map(|level| Options::new().level(level).compress(data)).to_vec();
            streams.dedup();
            for packed in streams {
                codings += &crate::codings(&packed);
                check(packed, data.len());
            }
        }
    }
    for step in ["big-endian", "zigzag", "lag ", "lags", "divisor", "dictionary", "decimals", "records"] {
        assert!(codings.contains(step), "no {step}");
    }
}

fn check(mut packed: Vec<u8>, len: usize) {
    let (codings, mut output) = (crate::codings(&packed), vec![0; len]);
    let mut is_refused = |packed: &[u8]| Options::new().decompress_into(packed, &mut output).is_err();
    assert!(!is_refused(&packed));
    for place in 0..packed.len() {
        assert!(is_refused(&packed[..place]), "{place} bytes of {codings}");
        for bit in 0..8 {
            packed[place] ^= 1 << bit;
            assert!(is_refused(&packed), "bit {bit} of byte {place} in {packed:02X?}: {codings}");
            packed[place] ^= 1 << bit;
        }
    }
}
