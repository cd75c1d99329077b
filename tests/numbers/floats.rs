//! Every bit pattern of a float comes back.

use crate::support::Random;
use crate::support::numbers::*;
use crate::{assert_decodes, codings};
use huffio::{Backend, Element, Level, Options};

const COUNT: usize = 6000;

/// Returns the codings at the default level, for each byte order.
fn round_trip(array: &Array) -> [String; 2] {
    let named = Options::new().element(if array.width == 4 { Element::F32 } else { Element::F64 });
    [array.bytes(), array.clone().big_endian().bytes()].map(|data| {
        for options in [Options::new().level(Level::Best), named, named.level(Level::Fast)] {
            assert_decodes(&options.compress(&data), &data);
        }
        let packed = huffio::compress(&data);
        assert_decodes(&packed, &data);
        for backend in Backend::available() {
            assert!(Options::new().backend(backend).compress(&data) == packed, "{backend:?}");
        }
        codings(&packed)
    })
}

#[track_caller]
fn round_trip_as(step: &str, array: &Array) {
    for codings in round_trip(array) {
        assert!(codings.contains(step), "no {step} in {codings}");
    }
}

/// Each exponent with each sign, and with the least, the greatest and some other fraction.
fn every_exponent(width: usize) -> Vec<i64> {
    let (fraction_bits, mut random) = (if width == 4 { 23 } else { 52 }, Random(1));
    let full = (1 << fraction_bits) - 1;
    let tops = (0..1 << (8 * width - fraction_bits)).map(|top: i64| top << fraction_bits);
    tops.flat_map(|top| [top, top | full, top | random.next() as i64 & full]).collect()
}

#[test]
fn floats_of_every_kind_come_back() {
    for width in [4, 8] {
        round_trip(&Array::new(width, [every_exponent(width), special_floats(width)].concat()));
        for special in special_floats(width) {
            round_trip(&Array::new(width, [special; 300]));
        }
    }
}

#[test]
fn special_floats_come_back_from_a_dictionary() {
    for width in [4, 8] {
        round_trip_as("dictionary", &Array::new(width, [0; COUNT]).sprinkled(1, &special_floats(width)));
    }
}

#[test]
fn floats_of_every_kind_come_back_among_decimals() {
    // They cross zero, where −0 is the nearest to pass for a decimal.
    let integers = sound(3, COUNT);
    for width in [4, 8] {
        for decimals in [integers.divided(width, 100.0), integers.scaled(width, 0.01)] {
            for others in [special_floats(width), every_exponent(width)] {
                round_trip_as("decimals", &decimals.clone().sprinkled(30, &others));
            }
            for rarity in [2, 2000] {
                round_trip(&decimals.clone().sprinkled(rarity, &special_floats(width)));
            }
        }
    }
}

#[test]
fn floats_that_are_nearly_decimals_come_back() {
    for (width, precision) in [(4, 24), (8, 53)] {
        let decimals = sound(3, COUNT).divided(width, 1000.0);
        let neighbours = decimals.numbers.iter().flat_map(|bits| [bits - 1, bits + 1]);
        // Around these, integers stop being exact or stop fitting.
        let edges = (precision - 3..8 * width - 1).flat_map(|power| [-1, 0, 1].map(|step| (1 << power) + step));
        let large = Array::new(8, edges.chain([i64::MAX]).flat_map(|integer| [integer, -integer]));
        for others in [neighbours.collect(), large.divided(width, 1000.0).numbers] {
            round_trip_as("decimals", &decimals.clone().sprinkled(30, &others));
        }
    }
}

#[test]
fn special_floats_come_back_from_the_fields_of_records() {
    let field = |width| sound(3, COUNT).divided(width, 100.0).sprinkled(50, &special_floats(width));
    let fields = [times(COUNT), field(4), labels(1, 3, COUNT), field(8)];
    for data in [interleaved(&fields), interleaved(&fields.map(Array::big_endian))] {
        let packed = huffio::compress(&data);
        assert!(codings(&packed).contains("records of 21 bytes"), "{}", codings(&packed));
        assert_decodes(&packed, &data);
    }
}
