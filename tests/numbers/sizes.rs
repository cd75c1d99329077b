//! How numbers are saved hardly matters: behind any header, they take about the room that they would as plain arrays.

use crate::support::numbers::*;
use crate::support::text;

const COUNT: usize = 100_000;

/// Every alignment, the headers of some well-known formats, and lengths around a block's.
const HEADER_LENS: [usize; 22] = [
    0, 1, 2, 3, 4, 5, 6, 7, 12, 20, 44, 128, 227, 2880, 4099, 16_641, 70_001, 110_002, 122_000, 131_071, 131_075,
    200_006,
];

/// Gathers the cases that pass a bound, so that a failure shows all of them.
struct Bound {
    percent: usize,
    misses: Vec<String>,
}

impl Bound {
    fn within(percent: usize) -> Self {
        Self { percent, misses: Vec::new() }
    }

    /// The header is allowed the room that it would take alone.
    fn compare(&mut self, name: &str, plain: &[Array], saved: &[u8], header_lens: &[usize]) {
        let plain: usize = plain.iter().map(|array| huffio::compress(&array.bytes()).len()).sum();
        for &header_len in header_lens {
            let header = text(header_len);
            let file = [&header, saved].concat();
            let packed = huffio::compress(&file);
            assert!(huffio::decompress(&packed, file.len()).unwrap() == file, "{name} behind {header_len} bytes");
            let size = packed.len() - huffio::compress(&header).len();
            if 100 * size > (100 + self.percent) * plain {
                let (excess, codings) = (100.0 * size as f64 / plain as f64 - 100.0, crate::codings(&packed));
                let codings = codings.lines().take(4).collect::<Vec<_>>().join("; ");
                self.misses.push(format!("{name} behind {header_len} bytes: {excess:.1}% more, as {codings}"));
            }
        }
    }

    #[track_caller]
    fn assert_met(self) {
        assert!(self.misses.is_empty(), "{} over {}%:\n{}", self.misses.len(), self.percent, self.misses.join("\n"));
    }
}

fn integers() -> Vec<(&'static str, Array)> {
    vec![
        ("16-bit readings", readings(2, 0, COUNT)),
        ("32-bit readings", readings(4, 1, COUNT)),
        ("16-bit sound", sound(2, COUNT)),
        ("24-bit sound", sound(3, COUNT)),
        ("times", times(COUNT)),
        ("prices", prices(COUNT)),
        ("quantities", quantities(4, COUNT)),
    ]
}

#[test]
fn big_endian_numbers_are_within_2_percent() {
    let others = [
        ("an image", image(2, 500, COUNT)),
        ("labels", labels(4, 300, COUNT)),
        ("f32 readings", readings(4, 2, COUNT).scaled(4, std::f64::consts::PI)),
        ("f64 prices", prices(COUNT).divided(8, 100.0)),
    ];
    let mut bound = Bound::within(2);
    for (name, array) in integers().into_iter().chain(others) {
        let saved = array.clone().big_endian().bytes();
        bound.compare(name, &[array], &saved, &HEADER_LENS);
    }
    bound.assert_met();
}

fn assert_within_10_percent(save: impl Fn(&Array) -> Array) {
    let mut bound = Bound::within(10);
    for (name, array) in integers() {
        let saved = save(&array).bytes();
        bound.compare(name, &[array], &saved, &HEADER_LENS);
    }
    bound.assert_met();
}

#[test]
fn numbers_multiplied_by_a_million_are_within_10_percent() {
    assert_within_10_percent(|array| array.map(8, |number| number * 1_000_000));
}

#[test]
fn numbers_divided_by_a_thousand_into_f64_are_within_10_percent() {
    assert_within_10_percent(|array| array.divided(8, 1000.0));
}

#[test]
fn from_5_to_64_interleaved_channels_are_within_15_percent() {
    let mut bound = Bound::within(15);
    let mut header_lens = HEADER_LENS.into_iter().cycle();
    for width in [2, 3, 4] {
        let sensors: Vec<_> = (0..64).map(|seed| readings(width, seed, COUNT / 10)).collect();
        for channels in (5..=64).map(|count| &sensors[..count]) {
            let name = format!("{} channels of {} bits", channels.len(), 8 * width);
            bound.compare(&name, channels, &interleaved(channels), &[header_lens.next().unwrap()]);
        }
    }
    bound.assert_met();
}

#[test]
fn records_of_mixed_fields_are_within_15_percent() {
    let count = COUNT / 2;
    let sensor = |width, seed| readings(width, seed, count);
    let seconds = times(count).map(4, |time| time - 1_698_300_000_000);
    let tables = [
        ("times and prices", vec![times(count), prices(count).divided(8, 100.0)]),
        ("times and cents", vec![times(count), prices(count)]),
        ("trades", trades(count)),
        ("big-endian trades", trades(count).into_iter().map(Array::big_endian).collect()),
        ("weather", vec![seconds, sensor(2, 1).divided(4, 10.0), sensor(2, 2), sensor(1, 3)]),
        (
            "points",
            vec![sensor(4, 4), sensor(4, 5), sensor(4, 6), quantities(2, count), labels(1, 5, count), times(count)],
        ),
    ];
    let mut bound = Bound::within(15);
    for (name, fields) in tables {
        let plain: Vec<_> = fields.iter().map(|field| Array::new(field.width, field.numbers.clone())).collect();
        bound.compare(name, &plain, &interleaved(&fields), &HEADER_LENS);
    }
    bound.assert_met();
}
